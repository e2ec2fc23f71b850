"""The four projections. None sorts, and U, V and W are kept as a few facts about T, not as matrices.

A line is a row or a column. Each line's results have a place of their own, so threads change none of them.
"""

from typing import NamedTuple

import numpy as np

from scotm._kernels.jit import kernel, leaf
from scotm._kernels.types import Floats, Ints
from scotm._support.selection import kth_largest

TILE = 8  # columns that are gathered at once, since they share the processor's cache lines


class Constraints(NamedTuple):
    """What U, V and W keep to. `budget` has the m rows' and then the n columns'."""

    b: Floats
    allowed_per_col: Ints
    budget: Ints


class Copies(NamedTuple):
    """The projections of a plan T. All but `shift` have an entry for each row, and then for each column.

    Attributes:
        shift: U is `max(T - shift[j], 0)` on the allowed pairs.
        cutoff, tie_end: V keeps a row's entries above its cutoff, and those equal to it that lie before
            `tie_end`. W does the same in a column.
        distance: each line's share of `|T - U|^2 + |T - V|^2 + |T - W|^2`.
    """

    shift: Floats
    cutoff: Floats
    tie_end: Ints
    distance: Floats


def new_copies(m: int, n: int) -> Copies:
    return Copies(np.zeros(n), np.zeros(m + n), np.zeros(m + n, np.int64), np.zeros(m + n))


@leaf
def is_kept(mass: float, place: int, cutoff: float, tie_end: int) -> bool:
    return (mass > cutoff) | ((mass == cutoff) & (place < tie_end))


@leaf
def _above(values: Floats, level: float) -> tuple[int, float]:
    """The number and sum of the values above `level`. This vectorises, so a few calls beat any sort."""
    count, total = 0, 0.0
    for k in range(len(values)):
        count += values[k] > level
        total += values[k] if values[k] > level else 0.0
    return count, total


@leaf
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


@leaf
def _split_at(values: Floats, level: float) -> tuple[int, float]:
    """The number of the values above `level`, and the sum of the others' squares."""
    count, squares = 0, 0.0
    for k in range(len(values)):
        count += values[k] > level
        squares += 0.0 if values[k] > level else values[k] ** 2
    return count, squares


@leaf
def keep_largest(values: Floats, budget: int, guess: float, scratch: Floats) -> tuple[float, int, float]:
    """The cutoff and `tie_end` that keep the `budget` largest values, and the sum of the others' squares.

    The cutoff lies midway between the kept and the dropped, so that it mostly serves the next step as well.
    """
    if len(values) <= budget:
        return 0.0, 0, 0.0
    count, squares = _split_at(values, guess)
    if count == budget or (count < budget and guess == 0):
        return guess, 0, squares
    dropped = kth_largest(values, budget + 1, scratch)
    count, squares = _split_at(values, dropped)
    if count == budget:
        least_kept = np.inf
        for value in values:
            least_kept = min(least_kept, value if value > dropped else np.inf)
        midway = (dropped + least_kept) / 2
        return midway if midway < least_kept else dropped, 0, squares
    ties, tie_end = budget - count if dropped else 0, 0
    squares -= ties * dropped**2
    while ties:
        ties -= values[tie_end] == dropped
        tie_end += 1
    return dropped, tie_end, squares


@leaf
def _onto_column_sum(column: Floats, total: float, allowed: int) -> tuple[float, float]:
    """U's shift, and the column's share of `|T - U|^2`."""
    shift = (_above(column, 0.0)[1] - total) / allowed
    if shift <= 0:  # A column that is short gains the same on every allowed pair, those at zero too.
        return shift, allowed * shift**2
    shift, squares = simplex_shift(column, total, shift), 0.0
    for k in range(len(column)):
        squares += (column[k] if column[k] < shift else shift) ** 2
    return shift, squares


@kernel
def project(first: int, last: int, plan: Floats, constraints: Constraints, copies: Copies) -> None:
    """Project these lines onto the column sums (U), the row budgets (V) and the column budgets (W)."""
    m, n = plan.shape
    b, allowed, budget = constraints
    shift, cutoff, tie_end, distance = copies
    scratch, columns = np.empty(max(m, n)), np.empty((TILE, m))
    for i in range(first, min(last, m)):
        cutoff[i], tie_end[i], distance[i] = keep_largest(plan[i], budget[i], cutoff[i], scratch)
    for left in range(max(first - m, 0), last - m, TILE):
        width = min(TILE, last - m - left)
        _gather(plan, left, width, columns)
        for k in range(width):
            j, line, column = left + k, m + left + k, columns[k]
            shift[j], from_u = _onto_column_sum(column, b[j], allowed[j])
            cutoff[line], tie_end[line], from_w = keep_largest(column, budget[line], cutoff[line], scratch)
            distance[line] = from_u + from_w


@leaf
def _gather(plan: Floats, left: int, width: int, columns: Floats) -> None:
    """A tile at the right edge repeats its last column, so that the inner loop has a fixed length."""
    for i in range(len(plan)):
        for k in range(TILE):
            columns[k, i] = plan[i, np.uint64(left + min(k, width - 1))]
