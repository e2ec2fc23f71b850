"""Exact b-matching.

Maximum flows give the number of pairs, or the limits that clash. The cheapest matching of that size is a
vertex of a linear program, which HiGHS solves on a set of candidate pairs that grows by the duals' prices.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array, vstack

from scotm._errors import InfeasibleError
from scotm._inputs import as_counts, as_matrix
from scotm._types import Floats, Ints, Mask

_TOLERANCE = 1e-10  # on reduced costs, for costs scaled to [0, 1]; the least that HiGHS accepts
_RESCALE_BELOW = 1e-2


@dataclass(frozen=True, eq=False)
class Matching:
    """A set of pairs.

    Attributes:
        pairs: the (row, column) pairs as a sorted k x 2 array.
        cost: the sum of their costs.
        plan: the m x n array with a 1 for each pair.
    """

    pairs: Ints = field(repr=False)
    cost: float
    plan: csr_array = field(repr=False)


def exact_matching(
    cost: ArrayLike,
    *,
    row_budget: ArrayLike,
    col_budget: ArrayLike,
    row_min: ArrayLike = 0,
    col_min: ArrayLike = 0,
) -> Matching:
    """The cheapest of the matchings with the most pairs, among those within the limits.

    Row i gets from `row_min[i]` to `row_budget[i]` different columns, and likewise each column. A limit is
    one integer, or one for each row or column. A cost of `inf` forbids the pair.

    The limits and the number of pairs are exact. The cost is optimal to about 1e-10 of the range of the
    costs for each pair, where the range leaves out costs far above the whole matching's.

    Raises:
        InfeasibleError: if the lower limits cannot be met; it names the rows and columns that clash.
    """
    cost = as_matrix(cost)
    m, n = cost.shape
    allowed = np.isfinite(cost)
    row_low, row_high = as_counts(row_min, m, "row_min"), as_counts(row_budget, m, "row_budget")
    col_low, col_high = as_counts(col_min, n, "col_min"), as_counts(col_budget, n, "col_budget")
    row_high, col_high = np.minimum(row_high, allowed.sum(1)), np.minimum(col_high, allowed.sum(0))

    # If each side's lower limits can be met, some largest matching within these three meets both
    # (Mendelsohn and Dulmage; and augmenting paths never take a pair from a node).
    for_rows = _meet_minimum(allowed, row_low, row_high, col_high, "row")
    for_cols = _meet_minimum(allowed.T, col_low, col_high, row_high, "column").T
    chosen = _largest_matching(allowed, row_high, col_high)[0]
    size, candidates = int(chosen.sum()), chosen | for_rows | for_cols

    while size:
        scaled = _unit_costs(cost, allowed)
        chosen = _cheapest(scaled, candidates, size, np.r_[row_low, col_low], np.r_[row_high, col_high])
        # A pair that costs more than this whole matching is in no better one. Dropping such pairs keeps
        # a few huge costs from hiding the differences between the others.
        total = scaled[chosen].sum()
        if total >= _RESCALE_BELOW or not scaled[allowed].any():
            break
        allowed, candidates = scaled <= total, chosen
    rows, cols = np.nonzero(chosen)
    plan = csr_array((np.ones(size), (rows, cols)), shape=(m, n))
    return Matching(np.c_[rows, cols], float(cost[chosen].sum()), plan)


def _unit_costs(cost: Floats, allowed: Mask) -> Floats:
    """Allowed costs moved into [0, 1], which keeps the order of matchings of one size; inf elsewhere."""
    halves = np.where(allowed, cost / 2, np.inf)  # so that the range cannot overflow
    halves -= halves.min()
    return halves / (halves.max(where=allowed, initial=0) or 1)


def _largest_matching(allowed: Mask, row_high: Ints, col_high: Ints) -> tuple[Mask, Mask]:
    """A matching with the most pairs, and the rows then columns on the source's side of a minimum cut."""
    from scipy.sparse.csgraph import breadth_first_order, maximum_flow

    m, n = allowed.shape
    source, sink = m + n, m + n + 1
    heads = np.r_[m + np.nonzero(allowed)[1], np.full(n, sink), np.arange(m)].astype(np.int32)
    starts = np.cumsum(np.r_[0, allowed.sum(1), np.ones(n, int), m, 0]).astype(np.int32)
    capacities = np.r_[np.ones(len(heads) - m - n, np.int32), col_high, row_high].astype(np.int32)
    network = csr_array((capacities, heads, starts), shape=(sink + 1, sink + 1))
    flow = maximum_flow(network, source, sink).flow
    reached = np.zeros(sink + 1, dtype=bool)
    reached[breadth_first_order(network - flow > 0, source, return_predecessors=False)] = True
    return (flow[:m, m:source] > 0).toarray(), reached[:source]


def _meet_minimum(allowed: Mask, low: Ints, high: Ints, other_high: Ints, side: str) -> Mask:
    """A matching that gives each row of `allowed` its lower limit. `side` is what those rows are called."""

    def clash(message: str, own: ArrayLike, others: ArrayLike = ()) -> InfeasibleError:
        rows, cols = (own, others) if side == "row" else (others, own)
        return InfeasibleError(f"no matching exists: {message}", rows=np.ravel(rows), cols=np.ravel(cols))

    if not low.any():
        return np.zeros_like(allowed)
    if (low > high).any():
        k = np.argmax(low > high)
        raise clash(f"{side} {k} needs {low[k]} pairs, but its budget and allowed pairs permit {high[k]}", k)
    chosen, reached = _largest_matching(allowed, low, other_high)
    if missing := low.sum() - chosen.sum():
        own, full = np.flatnonzero(reached[: len(low)]), np.flatnonzero(reached[len(low) :])
        listed = ", ".join(map(str, own[:8])) + (f" and {len(own) - 8} more" if len(own) > 8 else "")
        raise clash(
            f"the lower limits of {side}s {listed} add up to {low[own].sum()} pairs, but their allowed "
            f"partners' budgets leave room for {low[own].sum() - missing}",
            own,
            full,
        )
    return chosen


def _cheapest(cost: Floats, candidates: Mask, size: int, low: Ints, high: Ints) -> Mask:
    """The cheapest matching of `size` pairs, from candidates that hold one. Limits list rows first."""
    m = len(cost)
    if size == high[:m].sum() or size == high[m:].sum():  # A full side has no choice of counts.
        full = np.repeat([size == high[:m].sum(), size == high[m:].sum()], cost.shape)
        low = np.where(full, high, low)
    fresh = _lowest(cost, 2 * high[:m]) | _lowest(cost.T, 2 * high[m:]).T
    prices = np.zeros(len(low))
    while True:
        candidates = candidates | fresh
        rows, cols = np.nonzero(candidates)
        # Moving the last prices from the pairs to the nodes' counts changes no total, and starts HiGHS warm.
        costs = np.r_[cost[rows, cols] - prices[rows] - prices[m + cols], prices]
        amounts, corrections = _solve_program(costs, np.r_[rows, m + cols], size, low, high)
        prices += corrections
        reduced = cost - prices[:m, None] - prices[m:]
        reduced[candidates | (reduced >= -_TOLERANCE)] = np.inf
        if reduced.min() == np.inf:
            candidates[rows, cols] = amounts > 0.5
            return candidates
        fresh = _lowest(reduced, high[:m]) | _lowest(reduced.T, high[m:]).T
        fresh.flat[reduced.argmin()] = True


def _lowest(values: Floats, counts: Ints) -> Mask:
    """Marks about the `counts[i]` lowest finite values of each row."""
    depth = int(np.clip(counts.max(), 1, values.shape[1]))
    lowest = np.argpartition(values, depth - 1, axis=1)[:, :depth]
    lowest = np.take_along_axis(lowest, np.take_along_axis(values, lowest, 1).argsort(1), 1)
    marks = np.zeros(values.shape, dtype=bool)
    np.put_along_axis(marks, lowest, np.arange(depth) < counts[:, None], 1)
    return marks & (values < np.inf)


def _solve_program(costs: Floats, ends: Ints, size: int, low: Ints, high: Ints) -> tuple[Floats, Floats]:
    """A best vertex, which is whole, and the price of each node.

    `costs` covers the pairs, then the nodes' counts.
    `ends` lists each pair's row, then each pair's column as a node.
    """
    from scipy.optimize import linprog

    k, nodes = len(ends) // 2, len(low)
    # Each node's count is a variable too, so that its limits are bounds: pairs at the node - count = 0.
    where = np.r_[ends, np.arange(nodes)], np.r_[np.arange(k), np.arange(k + nodes)]
    balance = csr_array((np.repeat([1.0, -1.0], [2 * k, nodes]), where))
    total = np.r_[np.zeros(k), np.ones(nodes)]
    matrix: Any = vstack([balance, csr_array(total[None])])
    answer: Any = linprog(
        costs,
        A_eq=matrix,
        b_eq=np.r_[np.zeros(nodes), 2 * size],
        bounds=np.c_[np.r_[np.zeros(k), low], np.r_[np.ones(k), high]],
        method="highs-ds",
        options={"presolve": False, "dual_feasibility_tolerance": _TOLERANCE},
    )
    if not answer.success:
        raise RuntimeError(f"HiGHS failed on a matching problem that has a solution: {answer.message}")
    return answer.x[:k], answer.eqlin.marginals[:nodes]
