"""A checked problem, as the solvers see it."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from scotm._costs import Cost, as_cost, costs_at
from scotm._inputs.checks import as_counts, as_number, as_weights, as_whole
from scotm._kernels.types import Floats, Ints
from scotm._model.entropy import log_q

COST_SAMPLE = 64


class Problem:
    """Rows and columns are numbered together as nodes: row i is node i, and column j is node m + j.

    Those of zero weight are left out; `nodes` gives each node's number among all the user's `m + n`.

    Attributes:
        weight: each node's marginal, in units of `mean_mass`.
        mean_mass: what a pair carries on average when the tighter side's budgets are full.
        budget: each node's budget, cut to the size of the other side.
        salt: seeded numbers that break ties; see `tie_break`.
        typical_cost, cost_range, cost_scatter: of a sample of costs, their size, the median less the least,
            and the interquartile range.
    """

    def __init__(
        self,
        cost: ArrayLike | Cost,
        a: ArrayLike | None,
        b: ArrayLike | None,
        row_budget: ArrayLike,
        col_budget: ArrayLike,
        gamma: float,
        q: float,
        seed: int,
    ) -> None:
        self.gamma, self.q = as_number(gamma, "gamma", 0), as_number(q, "q", 0)
        if self.q >= 1:
            raise ValueError(
                f"q must be below 1, not {q}: at q = 1 the objective has no slope at a zero entry"
            )
        if math.isinf(self.gamma):
            raise ValueError("gamma must be finite")
        self.seed = as_whole(seed, "seed", 0)
        self.cost = self.given_cost = as_cost(cost)
        self.m, self.n = self.cost.shape
        self.marginal: Floats = np.concatenate(as_weights(a, b, self.m, self.n))
        budgets = as_counts(row_budget, self.m, "row_budget"), as_counts(col_budget, self.n, "col_budget")
        self.budget = np.concatenate(budgets)
        self.nodes = np.flatnonzero(self.marginal)
        if len(self.nodes) < self.m + self.n:
            self._leave_out_zero_weights()
        np.minimum(self.budget[: self.m], self.n, out=self.budget[: self.m])
        np.minimum(self.budget[self.m :], self.m, out=self.budget[self.m :])

        self.size = self.m + self.n
        self.total = float(self.marginal[: self.m].sum())
        self.row_places, self.col_places = int(self.budget[: self.m].sum()), int(self.budget[self.m :].sum())
        self.places = max(1, min(self.row_places, self.col_places))
        self.mean_mass = self.total / self.places
        self.weight = self.marginal / self.mean_mass
        self.by_row, self.by_col = self.cost._lines()
        self.random = np.random.default_rng(self.seed)
        self.salt = self.random.uniform(1000, 2000, self.size)
        self._sample_costs()

    def _sample_costs(self) -> None:
        """Repeated values count once, so that neither ties nor one huge cost set the scale."""
        rows, cols = (self.random.random((2, COST_SAMPLE)) * [[self.m], [self.n]]).astype(np.int64)
        sample = costs_at(self.by_row, rows, cols)
        distinct = sorted(set(sample.tolist()) - {math.inf}) or [self.cost._lowest()]
        low, lower, middle, upper = (distinct[len(distinct) * quarter // 4] for quarter in range(4))
        self.typical_cost, self.cost_range = max(abs(low), abs(middle)), middle - low
        self.cost_scatter = upper - lower

    def _leave_out_zero_weights(self) -> None:
        self.cost = self.cost._subset(*self.given_indices())
        self.m, self.n = self.cost.shape
        self.marginal, self.budget = self.marginal[self.nodes], self.budget[self.nodes]

    @cached_property
    def highest_cost(self) -> float:
        return self.cost._highest()

    @cached_property
    def forbids(self) -> bool:
        return self.cost._forbids()

    def given_indices(self, nodes: Ints | slice = slice(None)) -> tuple[Ints, Ints]:
        """The user's numbers of the rows, and of the columns, among `nodes`."""
        given, m = self.nodes[nodes], self.given_cost.shape[0]
        return given[given < m], given[given >= m] - m

    def unit(self, gamma: float) -> float:
        """The difference in cost that changes the mass of an average pair by about a factor e."""
        return gamma * self.mean_mass ** (1 - self.q)

    def objective(self, cost: Floats, mass: Floats) -> tuple[float, float]:
        """G and the transport cost of positive masses, with phi(t) = t (log_q(t) - 1) / (2-q)."""
        transport = float((cost * mass).sum())
        entropy = float((mass * (1 - log_q(mass, self.q))).sum()) / (2 - self.q)
        return transport - self.gamma * entropy, transport
