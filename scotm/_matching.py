"""Exact b-matching.

Maximum flows give the number of pairs, or the limits that clash. The cheapest matching of that size is a
vertex of a linear program, which HiGHS solves on a set of candidate pairs that grows by the duals' prices.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array, vstack

from scotm._errors import InfeasibleError
from scotm._inputs.checks import as_counts, as_matrix
from scotm._kernels.types import Floats, Ints, Mask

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


@dataclass(frozen=True, eq=False)
class Limits:
    """Rows and columns are numbered together as nodes: row i is node i, and column j is node m + j.

    Attributes:
        low, high: the fewest and the most pairs of each node.
        group: each column's group, numbered from 0. A row gets at most one column of a group.
        names: what messages call each node.
    """

    low: Ints
    high: Ints
    group: Ints
    names: Sequence[object]

    @property
    def grouped(self) -> bool:
        return bool(np.bincount(self.group).max() > 1)

    def shared(self, rows: Ints, cols: Ints) -> tuple[Mask, Ints, Ints]:
        """Which pairs have a rival in their row and group; the slot they compete for; each slot's row."""
        n = len(self.group)
        rival = (np.bincount(self.group) > 1)[self.group][cols]
        keys = rows[rival] * n + self.group[cols[rival]]
        _, inverse, counts = np.unique(keys, return_inverse=True, return_counts=True)
        contested = counts[inverse] > 1
        rival[rival.copy()] = contested
        slots, slot = np.unique(keys[contested], return_inverse=True)
        return rival, slot, slots // n


def exact_matching(
    cost: ArrayLike,
    *,
    row_budget: ArrayLike,
    col_budget: ArrayLike,
    row_min: ArrayLike = 0,
    col_min: ArrayLike = 0,
    col_groups: ArrayLike | None = None,
) -> Matching:
    """The cheapest of the matchings with the most pairs, among those within the limits.

    Row i gets from `row_min[i]` to `row_budget[i]` different columns, and likewise each column. A limit is
    one integer, or one for each row or column. A cost of `inf` forbids the pair. `col_groups` gives each
    column a label, and a row then gets at most one column of each label.

    The limits and the number of pairs are exact. The cost is optimal to about 1e-10 of the range of the
    costs for each pair, where the range leaves out costs far above the whole matching's.

    Raises:
        InfeasibleError: if the lower limits cannot be met; it names the rows and columns that clash.
    """
    cost = as_matrix(cost)
    m, n = cost.shape
    labels = np.arange(n) if col_groups is None else np.asarray(col_groups)
    if labels.shape != (n,):
        raise ValueError(f"col_groups must have one label per column, {n} in all, not shape {labels.shape}")
    limits = Limits(
        low=np.r_[as_counts(row_min, m, "row_min"), as_counts(col_min, n, "col_min")],
        high=np.r_[as_counts(row_budget, m, "row_budget"), as_counts(col_budget, n, "col_budget")],
        group=np.unique(labels, return_inverse=True, equal_nan=False)[1],
        names=[*range(m), *range(n)],
    )
    chosen = best_pairs(cost, limits)
    rows, cols = np.nonzero(chosen)
    plan = csr_array((np.ones(len(rows)), (rows, cols)), shape=(m, n))
    return Matching(np.c_[rows, cols], float(cost[chosen].sum()), plan)


def best_pairs(cost: Floats, limits: Limits, like: Mask | None = None) -> Mask:
    """The cheapest matching with the most pairs, or with as many as `like`, which must keep the limits."""
    allowed = np.isfinite(cost)
    limits = replace(limits, high=np.minimum(limits.high, loads(allowed)))
    if like is None:
        # If each side's lower limits can be met, some largest matching within these three meets both
        # (Mendelsohn and Dulmage; and augmenting paths never take a pair from a node).
        candidates = _meet_minimum(allowed, limits, "row") | _meet_minimum(allowed, limits, "column")
        chosen = _largest_matching(allowed, limits, limits.high)[0]
        candidates |= chosen
    else:
        candidates = chosen = like
    size = int(chosen.sum())
    while size:
        scaled = unit_costs(cost, allowed)
        chosen = _cheapest(scaled, candidates, size, limits)
        # A pair that costs more than this whole matching is in no better one. Dropping such pairs keeps
        # a few huge costs from hiding the differences between the others.
        total = scaled[chosen].sum()
        if total >= _RESCALE_BELOW or not scaled[allowed].any():
            break
        allowed, candidates = scaled <= total, chosen
    return chosen


def loads(pairs: Mask) -> Ints:
    """The number of pairs at each node."""
    return np.r_[pairs.sum(1), pairs.sum(0)]


def unit_costs(cost: Floats, allowed: Mask) -> Floats:
    """Allowed costs moved into [0, 1], which keeps the order of matchings of one size; inf elsewhere."""
    halves = np.where(allowed, cost / 2, np.inf)  # so that the range cannot overflow
    halves -= halves.min()
    return halves / (halves.max(where=allowed, initial=0) or 1)


def listed(names: Sequence[object], most: int = 8) -> str:
    return ", ".join(map(str, names[:most])) + (f" and {len(names) - most} more" if len(names) > most else "")


def _pairs(count: int) -> str:
    return f"{count} pair{'s' * int(count != 1)}"


def _largest_matching(allowed: Mask, limits: Limits, high: Ints, side: str = "row") -> tuple[Mask, Mask]:
    """A matching with the most pairs, and the nodes that alternating paths reach from gaps on `side`.

    The network is source -> row -> column -> sink, with a slot between a row and the columns of a group.
    """
    from scipy.sparse.csgraph import breadth_first_order, maximum_flow

    m, n = allowed.shape
    source, sink = m + n, m + n + 1
    rows, cols = np.nonzero(allowed)
    shared, slot, slot_rows = limits.shared(rows, cols)
    starts, slots = rows.astype(np.int32), sink + 1 + np.arange(len(slot_rows))
    starts[shared] = slots[slot]
    tails = np.concatenate([np.full(m, source), m + np.arange(n), slot_rows, starts], dtype=np.int32)
    heads = np.concatenate([np.arange(m), np.full(n, sink), slots, m + cols], dtype=np.int32)
    capacities = np.ones(len(tails), np.int32)
    capacities[:source] = high
    network = csr_array((capacities, (tails, heads)), shape=(sink + 1 + len(slots),) * 2)
    flow = maximum_flow(network, source, sink).flow
    reached = np.zeros(network.shape[0], dtype=bool)
    spare = network - flow > 0
    graph, origin = (spare, source) if side == "row" else (spare.T, sink)
    reached[breadth_first_order(graph, origin, return_predecessors=False)] = True
    used_starts, used_cols = (flow[:, m:source] > 0).nonzero()
    chosen = np.zeros_like(allowed)
    chosen[np.r_[np.arange(sink + 1), slot_rows][used_starts], used_cols] = True
    return chosen, reached[:source]


def _meet_minimum(allowed: Mask, limits: Limits, side: str) -> Mask:
    """A matching that gives each node of `side` its lower limit."""
    m = len(allowed)
    own = (np.arange(len(limits.low)) < m) == (side == "row")
    low, other = limits.low * own, "column" if side == "row" else "row"

    def clash(message: str, nodes: Ints) -> InfeasibleError:
        return InfeasibleError(
            f"no matching exists: {message}", True, nodes[nodes < m], nodes[nodes >= m] - m
        )

    if not low.any():
        return np.zeros_like(allowed)
    if len(short := np.flatnonzero(low > limits.high)):
        k, alike = int(short[0]), listed([limits.names[k] for k in short[1:].tolist()])
        choices = loads(allowed)[k]
        cause = f"it has {_pairs(choices)} allowed" if choices < low[k] else f"its budget is {limits.high[k]}"
        raise clash(
            f"{side} {limits.names[k]} needs {_pairs(low[k])}, but {cause}"
            + (f" (also short: {alike})" if alike else ""),
            short,
        )
    chosen, reached = _largest_matching(allowed, limits, np.where(own, low, limits.high), side)
    if missing := low.sum() - chosen.sum():
        needy, full = np.flatnonzero(reached & (low > 0)), np.flatnonzero(reached & ~own)
        causes = [
            f"full {other}s: " + listed([f"{limits.names[k]} ({limits.high[k]})" for k in full.tolist()])
        ]
        causes = causes[: len(full)] + ["a row gets one column of a group"] * limits.grouped
        who, needed = listed([limits.names[k] for k in needy.tolist()]), low[needy].sum()
        claim = f"the lower limits of {side}s {who} add up to" if len(needy) > 1 else f"{side} {who} needs"
        raise clash(
            f"{claim} {_pairs(needed)}, but there is room for {needed - missing}; {'; '.join(causes)}",
            np.r_[needy, full],
        )
    return chosen


def _cheapest(cost: Floats, candidates: Mask, size: int, limits: Limits) -> Mask:
    """The cheapest matching of `size` pairs, from candidates that hold one."""
    m, high = len(cost), limits.high
    full = np.repeat([size == high[:m].sum(), size == high[m:].sum()], cost.shape)
    limits = replace(limits, low=np.where(full, high, limits.low))  # A full side has no choice of counts.
    fresh = _lowest(cost, 2 * high[:m]) | _lowest(cost.T, 2 * high[m:]).T
    prices = np.zeros(len(high))
    while True:
        candidates = candidates | fresh
        rows, cols = np.nonzero(candidates)
        # Moving the last prices from the pairs to the nodes' counts changes no total, and starts HiGHS warm.
        costs = np.r_[cost[rows, cols] - prices[rows] - prices[m + cols], prices]
        taken, corrections = _solve_program(costs, rows, cols, size, limits)
        prices += corrections
        reduced = cost - prices[:m, None] - prices[m:]
        if limits.grouped:  # To enter, a pair must beat the one that holds its slot.
            holder = np.zeros(cost.shape)
            rows_taken, cols_taken = rows[taken], cols[taken]
            holder[rows_taken, limits.group[cols_taken]] = np.minimum(reduced[rows_taken, cols_taken], 0)
            reduced -= holder[:, limits.group]
        reduced[candidates | (reduced >= -_TOLERANCE)] = np.inf
        if reduced.min() == np.inf:
            candidates[rows, cols] = taken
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


def _solve_program(costs: Floats, rows: Ints, cols: Ints, size: int, limits: Limits) -> tuple[Mask, Floats]:
    """The pairs of a best vertex, which is whole, and the price of each node.

    `costs` covers the pairs, then the nodes' counts.
    """
    from scipy.optimize import linprog

    k, nodes = len(rows), len(limits.low)
    m = nodes - len(limits.group)
    # Each node's count is a variable too, so that its limits are bounds: pairs at the node - count = 0.
    where = np.r_[rows, m + cols, np.arange(nodes)], np.r_[np.arange(k), np.arange(k + nodes)]
    balance = csr_array((np.repeat([1.0, -1.0], [2 * k, nodes]), where))
    total = np.r_[np.zeros(k), np.ones(nodes)]
    matrix: Any = vstack([balance, csr_array(total[None])])
    shared, slot, slot_rows = limits.shared(rows, cols)
    slots: Any = csr_array((np.ones(len(slot)), (slot, np.flatnonzero(shared))), (len(slot_rows), k + nodes))
    answer: Any = linprog(
        costs,
        A_ub=slots,
        b_ub=np.ones(len(slot_rows)),
        A_eq=matrix,
        b_eq=np.r_[np.zeros(nodes), 2 * size],
        bounds=np.c_[np.r_[np.zeros(k), limits.low], np.r_[np.ones(k), limits.high]],
        method="highs-ds",
        options={"presolve": False, "dual_feasibility_tolerance": _TOLERANCE},
    )
    if not answer.success:
        raise RuntimeError(f"HiGHS failed on a matching problem that has a solution: {answer.message}")
    return answer.x[:k] > 0.5, answer.eqlin.marginals[:nodes]
