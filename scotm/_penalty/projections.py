"""The four projections. None sorts, and U, V and W are kept as a few facts about T, not as matrices."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scotm._kernels.jit import kernel
from scotm._kernels.types import Floats, Ints, Mask

# Unsigned indices spare the kernels a test for negative ones at each access.
Offsets = NDArray[np.uint64]
ONE = np.uint64(1)


class Plan(NamedTuple):
    """The positive entries of T. Row i has those from `starts[i]` up to `starts[i + 1]`.

    The arrays have room for every pair and are reused, since fresh memory costs more than a step does.
    `logs` holds `log_q(mass)`, which an objective and the next gradient share.
    """

    starts: Offsets
    cols: NDArray[np.uint32]
    mass: Floats
    logs: Floats

    @classmethod
    def empty(cls, m: int, n: int) -> "Plan":
        return cls(np.zeros(m + 1, np.uint64), np.empty(m * n, np.uint32), np.empty(m * n), np.empty(m * n))


class Copies(NamedTuple):
    """The projections of a plan T.

    Attributes:
        shift: U is `max(T - shift[j], 0)` on the allowed pairs.
        in_v, in_w: which of the plan's entries V and W keep.
        distance: `|T - U|^2 + |T - V|^2 + |T - W|^2`.
    """

    shift: Floats
    in_v: Mask
    in_w: Mask
    distance: float


@kernel
def _above(values: Floats, level: float) -> tuple[int, float]:
    """The number and sum of the values above `level`. This vectorises, so a few calls beat any sort."""
    count, total = 0, 0.0
    for k in range(len(values)):
        count += values[k] > level
        total += values[k] if values[k] > level else 0.0
    return count, total


@kernel
def simplex_shift(values: Floats, total: float, floor: float) -> float:
    """The s with `sum(max(values - s, 0)) = total`, given `floor <= s`, by Michelot's method.

    Any subset's `(sum - total) / size` is at most s, so values below that can be dropped until none is.
    """
    shift, size = floor, len(values) + 1
    while True:
        kept, kept_sum = _above(values, shift)
        if not 0 < kept < size:
            return shift
        shift, size = (kept_sum - total) / kept, kept


@kernel
def append_row(plan: Plan, i: int, values: Floats, shift: float) -> None:
    """Make `max(values - shift, 0)` row i."""
    end = plan.starts[i]
    for j in range(len(values)):
        plan.cols[end], plan.mass[end] = j, values[j] - shift
        end += np.uint64(values[j] > shift)
    plan.starts[i + 1] = end


@kernel
def top_cutoff(values: Floats, budget: int, heap: Floats) -> tuple[float, int]:
    """The least of the `budget` largest positive values, and how many of those equal it."""
    if len(values) <= budget:
        return 0.0, 0
    # Raise a floor by repeated means while `budget` values stay above it, so that few enter the heap.
    floor, level, size = 0.0, 0.0, len(values) + 1
    while True:
        count, total = _above(values, level)
        if not budget <= count < size:
            break
        floor, level, size = level, total / count, count
    heap[:budget] = floor
    for value in values:
        if value > heap[0]:
            parent, child = 0, 1
            while child < budget:
                child += child + 1 < budget and heap[child + 1] < heap[child]
                if heap[child] >= value:
                    break
                heap[parent] = heap[child]
                parent, child = child, 2 * child + 1
            heap[parent] = value
    ties = 0
    for k in range(budget):
        ties += heap[k] == heap[0]
    return heap[0], ties


@kernel
def by_column(plan: Plan, n: int, mass: Floats) -> Offsets:
    """Write the plan's masses to `mass` in column order, and return where each column starts."""
    starts, cols = np.zeros(n + 2, np.uint64), plan.cols[: plan.starts[-1]]
    for j in cols:
        starts[j + 2] += ONE
    starts = np.cumsum(starts)
    for p, j in enumerate(cols):
        mass[starts[j + 1]] = plan.mass[p]
        starts[j + 1] += ONE
    return starts[:-1]


@kernel
def project(
    plan: Plan, b: Floats, allowed_per_col: Ints, row_budget: Ints, col_budget: Ints, col_mass: Floats
) -> Copies:
    """Project T onto the column sums (U), the row budgets (V) and the column budgets (W).

    Among equal entries, V and W keep the first. `col_mass` is room to work in, as long as the plan.
    """
    m, n = len(row_budget), len(b)
    heap = np.empty(max(m, n))
    shift, col_cutoff, col_ties = np.empty(n), np.empty(n), np.empty(n, np.int64)
    col_starts = by_column(plan, n, col_mass)
    distance = 0.0
    for j in range(n):
        column = col_mass[col_starts[j] : col_starts[j + 1]]
        # A column that is short gains the same on every allowed pair, those at zero too.
        shift[j] = (column.sum() - b[j]) / max(allowed_per_col[j], 1)
        if shift[j] > 0:
            shift[j] = simplex_shift(column, b[j], shift[j])
        else:
            distance += (allowed_per_col[j] - len(column)) * shift[j] ** 2
        col_cutoff[j], col_ties[j] = top_cutoff(column, col_budget[j], heap)

    in_v, in_w = np.empty(plan.starts[m], np.bool_), np.empty(plan.starts[m], np.bool_)
    for i in range(m):
        cutoff, ties = top_cutoff(plan.mass[plan.starts[i] : plan.starts[i + 1]], row_budget[i], heap)
        for p in range(plan.starts[i], plan.starts[i + 1]):
            j, t = plan.cols[p], plan.mass[p]
            v, w = t > cutoff, t > col_cutoff[j]
            if t == cutoff:
                v, ties = ties > 0, ties - 1
            if t == col_cutoff[j]:
                w, col_ties[j] = col_ties[j] > 0, col_ties[j] - 1
            in_v[p], in_w[p] = v, w
            distance += min(t, shift[j]) ** 2 + (2 - v - w) * t**2
    return Copies(shift, in_v, in_w, distance)
