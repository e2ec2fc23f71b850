"""The four projections. None sorts, and U, V and W are kept as a few facts about T, not as matrices."""

from typing import NamedTuple

import numpy as np

from scotm._kernels.jit import kernel
from scotm._kernels.types import Floats, Ints, Mask
from scotm._penalty.bands import Band, Banded, Offsets
from scotm._support.selection import kth_largest

ONE = np.uint64(1)


class Constraints(NamedTuple):
    """What U, V and W keep to."""

    b: Floats
    allowed_per_col: Ints
    row_budget: Ints
    col_budget: Ints


class Copies(NamedTuple):
    """The projections of a plan T.

    Attributes:
        shift: U is `max(T - shift[j], 0)` on the allowed pairs.
        kept: for each band, which of its entries V keeps (first row) and W keeps (second row).
        distance: `|T - U|^2 + |T - V|^2 + |T - W|^2`.
    """

    shift: Floats
    kept: list[Mask]
    distance: float


def project(plan: Banded, constraints: Constraints, spare: Banded) -> Copies:
    """Project T onto the column sums (U), the row budgets (V) and the column budgets (W).

    Among equal entries, V and W keep the first. `spare` is room to work in.
    """
    count, n = len(plan.bands), plan.shape[1]
    col_starts, col_ties = np.zeros((count, n + 2), np.uint64), np.empty((count, n), np.int64)
    shift, col_cutoff, off_support = np.empty(n), np.empty(n), np.empty(n)

    def transpose(number: int, rows: slice, band: Band) -> None:
        _by_column(band, rows.start * n, col_starts[number], spare.mass)

    def choose(number: int, rows: slice, band: Band) -> tuple[Mask, float]:
        return _choose_entries(band, constraints.row_budget[rows], shift, col_cutoff, col_ties[number])

    plan.each(transpose)
    results = shift, col_cutoff, col_ties, off_support
    plan.in_blocks(_project_columns, n, spare.mass, col_starts, constraints, *results)
    kept, on_support = zip(*plan.each(choose), strict=True)
    return Copies(shift, list(kept), float(off_support.sum()) + sum(on_support))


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
def top_cutoff(values: Floats, budget: int, scratch: Floats) -> tuple[float, int]:
    """The least of the `budget` largest positive values, and how many of those equal it."""
    if len(values) <= budget:
        return 0.0, 0
    least = kth_largest(values, budget, scratch)
    return least, budget - _above(values, least)[0]


@kernel
def _by_column(band: Band, offset: int, starts: Offsets, mass: Floats) -> None:
    """Write the band's masses to `mass[offset:]` in column order.

    `starts` comes as n + 2 zeros. Column j then lies from `starts[j]` up to `starts[j + 1]`.
    """
    cols = band.cols[: band.starts[-1]]
    starts[0] = offset
    for j in cols:
        starts[j + 2] += ONE
    for j in range(1, len(starts)):
        starts[j] += starts[j - 1]
    for p, j in enumerate(cols):
        mass[starts[j + 1]] = band.mass[p]
        starts[j + 1] += ONE


@kernel
def _project_columns(
    first: int,
    last: int,
    mass: Floats,
    starts: Offsets,
    constraints: Constraints,
    shift: Floats,
    cutoff: Floats,
    ties: Ints,
    off_support: Floats,
) -> None:
    """For each column: U's shift, W's least entry, and `|T - U|^2` over the pairs where T is zero.

    `ties[band, j]` is how many entries equal to that least one W can still take, on reaching the band.
    """
    b, allowed, row_budget, col_budget = constraints
    gathered, scratch = np.empty(len(row_budget)), np.empty(len(row_budget))
    ends = np.zeros(len(starts) + 1, np.uint64)
    for j in range(first, last):
        for band in range(len(starts)):
            end = ends[band]
            for p in range(starts[band, j], starts[band, j + 1]):
                gathered[end] = mass[p]
                end += ONE
            ends[band + 1] = end
        column = gathered[: ends[-1]]

        # A column that is short gains the same on every allowed pair, those at zero too.
        shift[j] = (column.sum() - b[j]) / max(allowed[j], 1)
        off_support[j] = (allowed[j] - len(column)) * min(shift[j], 0.0) ** 2
        if shift[j] > 0:
            shift[j] = simplex_shift(column, b[j], shift[j])

        least, left = top_cutoff(column, col_budget[j], scratch)
        cutoff[j], ties[0, j] = least, left
        for band in range(1, len(starts)):
            for p in range(ends[band - 1], ends[band]):
                left -= column[p] == least
            ties[band, j] = left


@kernel
def _choose_entries(
    band: Band, row_budget: Ints, shift: Floats, col_cutoff: Floats, col_ties: Ints
) -> tuple[Mask, float]:
    """Which entries V and W keep, and the three squared distances over the band's entries."""
    kept, scratch = np.empty((2, np.int64(band.starts[-1])), np.bool_), np.empty(len(shift))
    distance = 0.0
    for i in range(len(row_budget)):
        cutoff, ties = top_cutoff(band.mass[band.starts[i] : band.starts[i + 1]], row_budget[i], scratch)
        for p in range(band.starts[i], band.starts[i + 1]):
            j, t = band.cols[p], band.mass[p]
            in_v, in_w = t > cutoff, t > col_cutoff[j]
            if t == cutoff:
                in_v = ties > 0
                ties -= 1
            if t == col_cutoff[j]:
                in_w = col_ties[j] > 0
                col_ties[j] -= 1
            kept[0, p], kept[1, p] = in_v, in_w
            distance += min(t, shift[j]) ** 2 + (2 - in_v - in_w) * t**2
    return kept, distance
