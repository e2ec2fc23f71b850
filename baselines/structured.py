"""A reconstruction of structured optimal transport (Alvarez-Melis, Jaakkola and Jegelka 2018).

k-means splits each side into regions, and the pairs between two regions form a block. A set S of pairs costs
`F(S) = sum over blocks of g(the costs of S's pairs in the block)` for a concave g, so that the pairs of a
block discount each other. The plan minimises F's Lovasz extension L, the largest `<K, T>` for K in F's base
polytope, over the plans with the right marginals.

The problem is convex. Douglas-Rachford splitting solves it here, between L's proximal map and the marginals,
and each K proves the lower bound `min <K, T>`.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.cluster.vq import kmeans, vq

from baselines._transport import (
    MARGINAL_TOLERANCE,
    exact_transport,
    misplaced,
    positive_part,
    refuse_forbidden,
    transport_solution,
)
from baselines.interface import Problem, Solution
from baselines.internals import Floats, Ints, as_whole, kernel, refuse_entries

CHECK_EVERY = 50
STEP = 50.0  # in units of mean mass over mean cost; it and RELAXATION affect only the speed
RELAXATION = 1.8


class Discount(NamedTuple):
    """`g(x) = x` up to the threshold t. Beyond it g is `2 sqrt(t x) - t`, or stays at t if capped."""

    threshold: float
    capped: bool


def solve(
    problem: Problem,
    *,
    seed: int,
    clusters: int = 4,
    alpha: float = 1.0,
    discount: str = "sqrt",
    tolerance: float = 1e-5,
    max_iterations: int = 20_000,
) -> Solution:
    """The structured plan. `details` brackets the least L by "structured_lower" and "structured_upper".

    Args:
        clusters: regions on each side. They come from the points, or else from the rows and columns of costs.
        alpha: where the discount begins, as a multiple of the mean cost. `inf` gives plain transport.
        discount: "sqrt" or "capped"; see `Discount`.
        tolerance: the bracket's width at the end, relative to its upper end.
    """
    max_iterations = as_whole(max_iterations, "max_iterations", 1)
    cost, a, b, unit, total = normalised(problem, seed, clusters, alpha, discount)

    step = STEP / cost.cost.size
    point, lower, upper = np.outer(a, b), 0.0, np.inf
    for iteration in range(1, max_iterations + 1):
        prices = cost.project(point / step)
        plan = np.maximum(point - step * prices, 0)  # the proximal map of L on plans >= 0
        point = point + RELAXATION * (_onto_marginals(2 * plan - point, a, b) - plan)
        if iteration % CHECK_EVERY == 0 or iteration == max_iterations:
            lower = max(lower, (prices * exact_transport(prices, a, b)[0]).sum())
            upper = cost.extension(_made_feasible(plan, a, b))
            closed = upper - lower <= tolerance * upper + 1e-12
            if finished := closed and misplaced(plan, a, b) <= MARGINAL_TOLERANCE / 2:
                break
    return transport_solution(
        problem,
        plan * total,
        finished,
        steps=iteration,
        structured_lower=float(lower * unit * total),
        structured_upper=float(upper * unit * total),
    )


def normalised(
    problem: Problem, seed: int, clusters: int, alpha: float, discount: str
) -> tuple["SetCost", Floats, Floats, float, float]:
    """F in units of the mean cost and the weights with a total of 1; then that mean and that total."""
    if discount not in ("sqrt", "capped") or not alpha > 0:
        raise ValueError(f"discount must be 'sqrt' or 'capped' and alpha > 0, not {discount!r} and {alpha}")
    refuse_forbidden(problem, "structured transport")
    refuse_entries(problem.cost, problem.cost < 0, "cost", "structured transport needs costs >= 0")
    part = positive_part(problem)
    unit, total = part.cost.mean() or 1.0, part.a.sum()
    cost = SetCost.of(
        part.cost / unit, blocks(part, clusters, seed), Discount(float(alpha), discount == "capped")
    )
    return cost, part.a / total, part.b / total, unit, total


def blocks(problem: Problem, clusters: int, seed: int) -> Ints:
    """The number of each pair's block."""
    clusters, rng = as_whole(clusters, "clusters", 1), np.random.default_rng(seed)
    regions = []
    for points, costs in [(problem.row_points, problem.cost), (problem.col_points, problem.cost.T)]:
        features = np.array(costs if points is None else points, dtype=np.float64)
        features /= np.abs(features).max() or 1  # SciPy's stopping test is absolute.
        centres, _ = kmeans(features, min(clusters, len(features)), rng=rng)
        regions.append(vq(features, centres)[0].astype(np.int64))
    return regions[0][:, None] * clusters + regions[1]


@dataclass(frozen=True)
class SetCost:
    """F. `order` lists the flat indices of the pairs that cost something, block by block."""

    cost: Floats
    order: Ints
    starts: Ints
    discount: Discount

    @classmethod
    def of(cls, cost: Floats, blocks: Ints, discount: Discount) -> "SetCost":
        paid = np.flatnonzero(cost)
        starts = np.r_[0, np.cumsum(np.bincount(blocks.flat[paid]))]
        return cls(cost, paid[np.argsort(blocks.flat[paid], stable=True)], starts, discount)

    def extension(self, plan: Floats) -> float:
        """L(plan): within a block, pairs pay their marginal cost in order of falling mass."""
        total = 0.0
        for pairs in np.split(self.order, self.starts[1:-1]):
            pairs = pairs[np.argsort(-plan.flat[pairs])]
            total += _block_extension(plan.flat[pairs], self.cost.flat[pairs], self.discount)
        return total

    def project(self, point: Floats) -> Floats:
        """The nearest point of the base polytope."""
        nearest = _project(point.ravel(), self.cost.ravel(), self.order, self.starts, self.discount)
        return nearest.reshape(point.shape)


def _onto_marginals(plan: Floats, a: Floats, b: Floats) -> Floats:
    """The nearest matrix, of any signs, with these sums."""
    plan = plan + ((a - plan.sum(1)) / len(b))[:, None]
    return plan + (b - plan.sum(0)) / len(a)


def _made_feasible(plan: Floats, a: Floats, b: Floats) -> Floats:
    """Scale down the rows and columns that are over, then spread what the others lack."""
    plan = plan * (a / np.maximum(plan.sum(1), a))[:, None]
    plan = plan * (b / np.maximum(plan.sum(0), b))
    rows, cols = np.maximum(a - plan.sum(1), 0), np.maximum(b - plan.sum(0), 0)
    return plan + np.outer(rows, cols) / (rows.sum() or 1)


@kernel
def _g(x: float, discount: Discount) -> float:
    t = discount.threshold
    if x <= t:
        return x
    return t if discount.capped else 2 * np.sqrt(t * x) - t


@kernel
def _block_extension(mass: Floats, cost: Floats, discount: Discount) -> float:
    total = spent = 0.0
    for k in range(len(mass)):
        total += mass[k] * (_g(spent + cost[k], discount) - _g(spent, discount))
        spent += cost[k]
    return total


@kernel
def _project(point: Floats, cost: Floats, order: Ints, starts: Ints, discount: Discount) -> Floats:
    """Project by Fujishige's decomposition. `order` is rearranged within blocks.

    Shift a range of pairs to its share of F. If some set S then gets more than F(S), S is tight in the
    answer, so S and the rest are solved apart, the rest with S's costs already spent.
    """
    nearest, ratio = np.zeros(len(point)), np.empty(len(point))
    ranges = [(starts[k], starts[k + 1], 0.0) for k in range(len(starts) - 1) if starts[k] < starts[k + 1]]
    while ranges:
        first, last, spent = ranges.pop()
        pairs, paid, all_costs, all_points = order[first:last], _g(spent, discount), 0.0, 0.0
        for e in pairs:
            all_costs, all_points = all_costs + cost[e], all_points + point[e]
        shift = (_g(spent + all_costs, discount) - paid - all_points) / len(pairs)
        # The most violated set is a prefix by falling share over cost. The last call's order is a good
        # start, which suits insertion sort.
        for k in range(len(pairs)):
            e = pairs[k]
            nearest[e] = point[e] + shift
            ratio[e] = nearest[e] / cost[e]
            while k > 0 and ratio[pairs[k - 1]] < ratio[e]:
                pairs[k], k = pairs[k - 1], k - 1
            pairs[k] = e
        worst, cut, cut_spent, running, share = 1e-13, 0, 0.0, spent, paid
        for k in range(len(pairs) - 1):
            running, share = running + cost[pairs[k]], share + nearest[pairs[k]]
            excess = share - _g(running, discount)
            if excess > worst:
                worst, cut, cut_spent = excess, k + 1, running
        if cut:
            ranges.append((first, first + cut, spent))
            ranges.append((first + cut, last, cut_spent))
    return nearest
