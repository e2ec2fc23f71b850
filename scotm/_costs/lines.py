"""A cost as kernels see it, and the kernels that read every kind."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from scotm._kernels.jit import kernel, leaf
from scotm._kernels.types import Floats, Indices, Ints

DENSE_ROWS, DENSE_COLUMNS, POINTS, LISTED = range(4)
SQUARED_DISTANCE, DISTANCE, MINUS_DOT = range(3)  # between points


def frozen(array: ArrayLike, dtype: type = np.float64) -> Any:
    """A read-only contiguous view, so that every input gives kernels the same type."""
    view: Any = np.ascontiguousarray(array, dtype)
    view = view.view() if view.flags.aligned else view.copy()
    view.flags.writeable = False
    return view


NO_MATRIX = frozen(np.empty((0, 0)))


class Lines(NamedTuple):
    """A cost seen from one side: a line is a row, or a column."""

    kind: int
    matrix: Floats = NO_MATRIX  # the costs, or this side's points
    others: Floats = NO_MATRIX  # the other side's points
    by_axis: Floats = NO_MATRIX  # their transpose, with which a run of pairs vectorises
    metric: int = SQUARED_DISTANCE
    start: Ints = frozen(np.empty(0), np.int64)  # the listed pairs, as CSR
    index: Indices = frozen(np.empty(0), np.int32)  # type: ignore[assignment]
    value: Floats = frozen(np.empty(0))
    default: float = 0.0


@leaf
def read_costs(lines: Lines, line: int, first: int, out: Floats) -> None:
    """Fill `out` with the costs of `line`, from position `first` on."""
    size = len(out)
    if lines.kind == DENSE_ROWS:
        row = lines.matrix[line, first : first + size]
        for k in range(size):
            out[k] = row[k]
    elif lines.kind == DENSE_COLUMNS:
        for k in range(size):
            out[k] = lines.matrix[first + k, line]
    elif lines.kind == POINTS:
        _read_points(lines, line, first, out)
    else:
        for k in range(size):
            out[k] = lines.default
        for entry in range(_first_listed(lines, line, first), lines.start[line + 1]):
            if lines.index[entry] >= first + size:
                break
            out[lines.index[entry] - first] = lines.value[entry]


@leaf
def _read_points(lines: Lines, line: int, first: int, out: Floats) -> None:
    size = len(out)
    for axis in range(len(lines.by_axis)):
        here, there = lines.matrix[line, axis], lines.by_axis[axis, first : first + size]
        for k in range(size):
            term = -here * there[k] if lines.metric == MINUS_DOT else (here - there[k]) ** 2
            out[k] = term + (out[k] if axis else 0.0)
    if lines.metric == DISTANCE:
        for k in range(size):
            out[k] = np.sqrt(out[k])


@leaf
def _first_listed(lines: Lines, line: int, position: int) -> int:
    """The line's first entry at or after `position`, by bisection."""
    low, high = lines.start[line], lines.start[line + 1]
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if lines.index[middle] < position else (low, middle)
    return low


@leaf
def pair_cost(lines: Lines, line: int, other: int) -> float:
    if lines.kind == DENSE_ROWS:
        return lines.matrix[line, other]
    if lines.kind == DENSE_COLUMNS:
        return lines.matrix[other, line]
    if lines.kind == POINTS:
        return point_cost(lines.metric, lines.matrix[line], lines.others[other])
    entry = _first_listed(lines, line, other)
    is_listed = entry < lines.start[line + 1] and lines.index[entry] == other
    return lines.value[entry] if is_listed else lines.default


@leaf
def point_cost(metric: int, here: Floats, there: Floats) -> float:
    total = 0.0
    if metric == MINUS_DOT:
        for axis in range(len(here)):
            total -= here[axis] * there[axis]
    else:
        for axis in range(len(here)):
            total += (here[axis] - there[axis]) ** 2
    return np.sqrt(total) if metric == DISTANCE else total


@kernel
def _read_pairs(lines: Lines, rows: Ints, cols: Ints, out: Floats) -> None:
    for k in range(len(out)):
        out[k] = pair_cost(lines, rows[k], cols[k])


def costs_at(lines: Lines, rows: ArrayLike, cols: ArrayLike) -> Floats:
    """The costs of pairs that are known to be in range."""
    rows, cols = np.array(rows, dtype=np.int64), np.array(cols, dtype=np.int64)
    out = np.empty(len(rows))
    _read_pairs(lines, rows, cols, out)
    return out
