"""A checked problem, as the solvers see it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from scotm._costs import Cost, Lines, as_cost
from scotm._costs.base import Index
from scotm._errors import InfeasibleError
from scotm._inputs.checks import as_counts
from scotm._inputs.marginals import BALANCED, Marginals, weights_for
from scotm._kernels.types import Floats, Ints, Mask
from scotm._model import tolerances
from scotm._model.entropy import log_q

COST_SAMPLE = 64
MOST_PER_NODE = 1536  # candidates at a time; pricing adds more where they are wanted
LARGEST_LIMIT = 2.0  # times the mass that moves: such a limit never binds, and a larger one would cost digits
SUM_ROUNDING = 1e-14  # of a sum: a smaller spare weight or gap is none
SALT_RANGE = (1000, 2000)  # the fractional part of a product of two such numbers is close to uniform


class CostScale(NamedTuple):
    """Of a sample of costs. Repeated values count once, so that neither ties nor one huge cost set it."""

    magnitude: float
    difference: float  # the median less the least
    scatter: float  # the interquartile range


@dataclass(frozen=True, eq=False)
class Problem:
    """Rows and columns are numbered together as nodes: row i is node i, and column j is node m + j.

    Those that can carry no mass are left out. Many points are put in an order that keeps neighbours
    together.

    Attributes:
        given_cost, cost: as the user gave it, and between the nodes.
        by_row, by_col: `cost` as kernels read it.
        nodes: each node's number among all the user's `m + n`.
        given_marginal, marginal: the weights in the user's units, of all `m + n` and of the nodes.
        given_budget, budget: likewise; a node's is cut to the size of the other side.
        marginals: which sides' weights are upper limits.
        salt: a seeded number for each node, which breaks ties; see `tie_break`.
    """

    given_cost: Cost
    cost: Cost
    by_row: Lines
    by_col: Lines
    nodes: Ints
    given_marginal: Floats
    marginal: Floats
    marginals: Marginals
    given_budget: Ints
    budget: Ints
    gamma: float
    q: float
    salt: Floats
    scale: CostScale

    @property
    def m(self) -> int:
        return self.cost.shape[0]

    @property
    def n(self) -> int:
        return self.cost.shape[1]

    @property
    def size(self) -> int:
        return len(self.nodes)

    @cached_property
    def total(self) -> float:
        """The mass that a plan moves."""
        return self.marginals.moved(self.marginal[: self.m], self.marginal[self.m :])

    @cached_property
    def spare(self) -> tuple[float, float]:
        """The weight that every plan leaves unused: of the rows, and of the columns."""
        if self.marginals.balanced:
            return 0.0, 0.0
        rows, cols = (float(side.sum()) - self.total for side in np.split(self.marginal, [self.m]))
        least = SUM_ROUNDING * self.total
        return rows if rows > least else 0.0, cols if cols > least else 0.0

    @cached_property
    def has_spare(self) -> bool:
        return any(self.spare)

    @cached_property
    def may_fall_short(self) -> Mask:
        """The nodes of a side that has spare weight."""
        return np.repeat(np.array(self.spare) > 0, self.cost.shape)

    @cached_property
    def budget_totals(self) -> tuple[int, int]:
        """Of the rows, and of the columns."""
        return int(self.budget[: self.m].sum()), int(self.budget[self.m :].sum())

    @cached_property
    def most_pairs(self) -> int:
        """The most non-zeros that the budgets allow."""
        return max(1, min(self.budget_totals))

    @cached_property
    def mean_mass(self) -> float:
        """What a pair carries on average in a plan with `most_pairs`."""
        return self.total / self.most_pairs

    @cached_property
    def weight(self) -> Floats:
        """The marginals in units of `mean_mass`."""
        return self.marginal / self.mean_mass

    @cached_property
    def likely_weight(self) -> Floats:
        """`weight`, with each side's upper limits scaled down to the mass that moves."""
        if not self.has_spare:
            return self.weight
        return self.weight * np.repeat(self.total / (self.total + np.array(self.spare)), self.cost.shape)

    @cached_property
    def quota(self) -> Ints:
        """How many candidates a node gets at a time: up to twice the pairs that it is likely to have."""
        likely = np.minimum(self.budget, (2 * self.likely_weight).astype(np.int64) + 4)
        return np.minimum(likely + np.minimum(likely, 16 + likely // 8), MOST_PER_NODE)

    @cached_property
    def highest_cost(self) -> float:
        return self.cost._highest()

    @cached_property
    def forbids(self) -> bool:
        return self.cost._forbids()

    @cached_property
    def indexes(self) -> tuple[Index, Index]:
        return self.cost._indexes()

    def with_cost(self, cost: Cost) -> "Problem":
        """The same weights and budgets under other costs, by which pairs can then be selected."""
        by_row, by_col = cost._lines()
        return replace(self, cost=cost, by_row=by_row, by_col=by_col)

    def given_indices(self, nodes: Ints | slice = slice(None)) -> tuple[Ints, Ints]:
        """The user's numbers of the rows, and of the columns, among `nodes`."""
        return _by_side(self.nodes[nodes], self.given_cost.shape[0])

    def unit(self, gamma: float) -> float:
        """The difference in cost that changes the mass of an average pair by about a factor e."""
        return gamma * self.mean_mass ** (1 - self.q)

    def headroom(self, potential: Floats) -> Floats:
        """How far each potential is below the highest of its side; inf on a side without spare weight."""
        highest = np.maximum.reduceat(potential, [0, self.m]).repeat(self.cost.shape)
        return np.where(self.may_fall_short, highest - potential, np.inf)

    def linear_term(self, potential: Floats) -> float:
        """f.a + g.b, in which a side's spare weight lies at its highest potential and does not count."""
        total = float((potential * self.marginal).sum())
        if not self.has_spare:
            return total
        return total - float(np.maximum.reduceat(potential, [0, self.m]) @ self.spare)

    def capped(self, potential: Floats) -> Floats:
        """Cut each side's potentials at its spare weight's quantile, which is best for `linear_term`."""
        capped = potential.copy()
        for side, spare in zip((slice(self.m), slice(self.m, None)), self.spare, strict=True):
            if spare:
                order = np.argsort(potential[side])
                last_needed = np.cumsum(self.marginal[side][order])[:-1].searchsorted(self.total)
                capped[side] = np.minimum(potential[side], potential[side][order[last_needed]])
        return capped

    def objective(self, cost: Floats, mass: Floats) -> tuple[float, float]:
        """G and the transport cost of positive masses, with phi(t) = t (log_q(t) - 1) / (2-q)."""
        transport = float((cost * mass).sum())
        entropy = float((mass * (1 - log_q(mass, self.q))).sum()) / (2 - self.q)
        return transport - self.gamma * entropy, transport


def pose(
    cost: ArrayLike | Cost,
    a: ArrayLike | None,
    b: ArrayLike | None,
    row_budget: ArrayLike,
    col_budget: ArrayLike,
    gamma: float,
    q: float,
    random: np.random.Generator,
    marginals: Marginals = BALANCED,
) -> Problem:
    """For a problem that the library derives itself. A user's goes through `check_arguments`."""
    given = as_cost(cost)
    m, n = given.shape
    marginal = np.concatenate(weights_for(a, b, m, n, marginals))
    budget = np.concatenate([as_counts(row_budget, m, "row_budget"), as_counts(col_budget, n, "col_budget")])
    return pose_checked(given, marginal, budget, gamma, q, random, marginals)


def pose_checked(
    given: Cost,
    marginal: Floats,
    budget: Ints,
    gamma: float,
    q: float,
    random: np.random.Generator,
    marginals: Marginals,
) -> Problem:
    """`marginal` and `budget` have the rows' entries, and then the columns'."""
    m, n = given.shape
    nodes, usable = marginal.nonzero()[0], marginal
    if not marginals.balanced:
        nodes, usable = _usable_limits(given, marginal, budget, marginals)
    kept = given if len(nodes) == m + n else given._subset(*_by_side(nodes, m))
    if order := kept._order():
        nodes = nodes[np.concatenate([order[0], kept.shape[0] + order[1]])]
        kept = kept._subset(*order)
    other_side = np.array(kept.shape[::-1]).repeat(kept.shape)
    by_row, by_col = kept._lines()
    salt = random.uniform(*SALT_RANGE, len(nodes))
    scale = _sample_costs(kept, by_row, random)
    weights = marginal, usable[nodes], marginals
    budgets = budget, np.minimum(budget[nodes], other_side)
    return Problem(given, kept, by_row, by_col, nodes, *weights, *budgets, gamma, q, salt, scale)


def _usable_limits(cost: Cost, marginal: Floats, budget: Ints, marginals: Marginals) -> tuple[Ints, Floats]:
    """The nodes and the weights, where a row or column under an upper limit need have no pair."""
    m = cost.shape[0]
    is_limit = np.repeat(marginals[:2], cost.shape)
    moved = marginals.moved(marginal[:m], marginal[m:])
    usable = np.where(is_limit, np.minimum(marginal, LARGEST_LIMIT * moved) * (budget > 0), marginal)
    nodes = np.flatnonzero(usable)
    rows, cols = _by_side(nodes, m)
    if len(rows) and len(cols) and cost._forbids():
        among = cost if len(nodes) == len(usable) else cost._subset(rows, cols)
        usable[nodes[is_limit[nodes] & ~np.concatenate(among._has_pairs())]] = 0.0
    for side, limits in zip(("rows", "columns"), np.split(usable, [m]), strict=True):
        if limits.sum() < moved * (1 - tolerances.PROOF_SLACK):
            raise InfeasibleError(
                f"no plan exists: a mass of {moved:.9g} must move, but the {side} that have a budget and "
                f"an allowed pair take at most {limits.sum():.9g}",
                proven=True,
            )
    return np.flatnonzero(usable), usable


def _by_side(nodes: Ints, m: int) -> tuple[Ints, Ints]:
    return nodes[nodes < m], nodes[nodes >= m] - m


def _sample_costs(cost: Cost, by_row: Lines, random: np.random.Generator) -> CostScale:
    allowed = set(cost._sample(by_row, random.random((2, COST_SAMPLE))).tolist()) - {math.inf}
    distinct = sorted(allowed) or [cost._lowest()]
    least, lower, median, upper = (distinct[len(distinct) * quarter // 4] for quarter in range(4))
    return CostScale(max(abs(least), abs(median)), median - least, upper - lower)
