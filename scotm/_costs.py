"""The kinds of cost, and the one kernel that reads them all."""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array, issparse

from scotm._inputs.checks import as_floats, as_matrix, as_number, refuse_entries
from scotm._kernels.jit import kernel, leaf
from scotm._kernels.types import Floats, Indices, Ints

DENSE_ROWS, DENSE_COLUMNS, POINTS, LISTED = range(4)
LARGEST_COORDINATE = 1e150


def _frozen(array: ArrayLike, dtype: type) -> Any:
    """A read-only contiguous view, so that every input gives kernels the same type."""
    view: Any = np.ascontiguousarray(array, dtype)
    view = view.view() if view.flags.aligned else view.copy()
    view.flags.writeable = False
    return view


class Lines(NamedTuple):
    """A cost seen from one side, as kernels take it: a line is a row, or a column."""

    kind: int
    matrix: Floats = _frozen(np.empty((0, 0)), np.float64)  # the costs, or this side's points
    others: Floats = _frozen(np.empty((0, 0)), np.float64)  # the other side's points, by coordinate
    start: Ints = _frozen(np.empty(0), np.int64)  # the listed pairs, as CSR
    index: Indices = _frozen(np.empty(0), np.int32)  # type: ignore[assignment]
    value: Floats = _frozen(np.empty(0), np.float64)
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
        for axis in range(len(lines.others)):
            here, there = lines.matrix[line, axis], lines.others[axis, first : first + size]
            for k in range(size):
                out[k] = (here - there[k]) ** 2 + (out[k] if axis else 0.0)
    else:
        for k in range(size):
            out[k] = lines.default
        low, high = lines.start[line], lines.start[line + 1]
        while low < high:  # the first listed position at or after `first`
            middle = (low + high) // 2
            low, high = (middle + 1, high) if lines.index[middle] < first else (low, middle)
        while low < lines.start[line + 1] and lines.index[low] < first + size:
            out[lines.index[low] - first] = lines.value[low]
            low += 1


@kernel
def _read_pairs(lines: Lines, rows: Ints, cols: Ints, out: Floats) -> None:
    for k in range(len(out)):
        read_costs(lines, rows[k], cols[k], out[k : k + 1])


def costs_at(lines: Lines, rows: ArrayLike, cols: ArrayLike) -> Floats:
    """The costs of pairs that are known to be in range."""
    rows, cols = np.array(rows, dtype=np.int64), np.array(cols, dtype=np.int64)
    out = np.empty(len(rows))
    _read_pairs(lines, rows, cols, out)
    return out


class Cost(ABC):
    """An m x n matrix of costs that need not be stored."""

    shape: tuple[int, int]

    @abstractmethod
    def rows(self, start: int, stop: int) -> Floats:
        """The dense block of rows from `start` up to `stop`."""

    @abstractmethod
    def at(self, rows: ArrayLike, cols: ArrayLike) -> Floats:
        """The costs of the pairs `(rows[k], cols[k])`."""

    @abstractmethod
    def _lines(self) -> tuple[Lines, Lines]:
        """The views by row and by column."""

    @abstractmethod
    def _subset(self, rows: Ints, cols: Ints) -> "Cost": ...

    @abstractmethod
    def _lowest(self) -> float:
        """A number that no cost is below."""

    @abstractmethod
    def _highest(self) -> float:
        """A number that no allowed cost is above."""

    @abstractmethod
    def _forbids(self) -> bool:
        """Whether some pair may be forbidden."""

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of shape {self.shape}>"


class DenseCost(Cost):
    def __init__(self, matrix: ArrayLike) -> None:
        self._matrix = _frozen(as_matrix(matrix), np.float64)
        self.shape = self._matrix.shape

    def rows(self, start: int, stop: int) -> Floats:
        return self._matrix[start:stop]

    def at(self, rows: ArrayLike, cols: ArrayLike) -> Floats:
        return self._matrix[rows, cols]

    def _lines(self) -> tuple[Lines, Lines]:
        return Lines(DENSE_ROWS, self._matrix), Lines(DENSE_COLUMNS, self._matrix)

    def _subset(self, rows: Ints, cols: Ints) -> Cost:
        return DenseCost(self._matrix[np.ix_(rows, cols)])

    def _lowest(self) -> float:
        return float(self._matrix.min())

    def _highest(self) -> float:
        return float(self._matrix.max(where=self._matrix < np.inf, initial=-np.inf))

    def _forbids(self) -> bool:
        return bool(self._matrix.max() == np.inf)


class PointCost(Cost):
    """Squared Euclidean distances between the points `x` (m x d) and `y` (n x d).

    A vector is taken as points on a line.
    """

    def __init__(self, x: ArrayLike, y: ArrayLike) -> None:
        self._x, self._y = self._as_points(x, "x"), self._as_points(y, "y")
        if self._x.shape[1] != self._y.shape[1]:
            raise ValueError(f"x has {self._x.shape[1]} coordinates per point, but y has {self._y.shape[1]}")
        self.shape = (len(self._x), len(self._y))

    @staticmethod
    def _as_points(value: ArrayLike, name: str) -> Floats:
        points = as_floats(value, name)
        if points.ndim not in (1, 2) or points.size == 0:
            raise ValueError(f"{name} must have one row of coordinates per point, not shape {points.shape}")
        rule = f"coordinates must be finite and below {LARGEST_COORDINATE:g}"
        refuse_entries(points, ~(np.abs(points) < LARGEST_COORDINATE), name, rule)
        return _frozen(points.reshape(len(points), -1).copy(), np.float64)

    def rows(self, start: int, stop: int) -> Floats:
        from scipy.spatial.distance import cdist

        return cdist(self._x[start:stop], self._y, "sqeuclidean")

    def at(self, rows: ArrayLike, cols: ArrayLike) -> Floats:
        rows, cols = np.asarray(rows), np.asarray(cols)
        return np.asarray(sum((x[rows] - y[cols]) ** 2 for x, y in zip(self._x.T, self._y.T, strict=True)))

    def _lines(self) -> tuple[Lines, Lines]:
        x, y = _frozen(self._x, np.float64), _frozen(self._y, np.float64)
        return Lines(POINTS, x, _frozen(y.T, np.float64)), Lines(POINTS, y, _frozen(x.T, np.float64))

    def _subset(self, rows: Ints, cols: Ints) -> Cost:
        return PointCost(self._x[rows], self._y[cols])

    def _lowest(self) -> float:
        return 0.0

    def _highest(self) -> float:
        return float((np.ptp(np.concatenate([self._x, self._y]), axis=0) ** 2).sum())

    def _forbids(self) -> bool:
        return False


class SparseCost(Cost):
    """The costs stored in a SciPy sparse `matrix`, and `default` for every other pair.

    A stored zero is a pair that costs 0. A `default` of `inf` forbids the pairs that are not listed.
    """

    def __init__(self, matrix: Any, default: float = np.inf) -> None:
        if not bool(issparse(matrix)) or matrix.ndim != 2 or 0 in matrix.shape:
            raise TypeError("matrix must be a SciPy sparse matrix with at least one row and column")
        self._default = as_number(default, "default", -np.finfo(float).max)
        listed = matrix.tocoo()
        values = as_floats(listed.data, "matrix")
        for k in np.flatnonzero(~(values > -np.inf))[:1]:
            raise ValueError(f"matrix[{listed.row[k]}, {listed.col[k]}] is {values[k]}, which is no cost")
        self._listed = csr_array((values, (listed.row, listed.col)), shape=listed.shape)
        if self._listed.nnz < len(values):
            pairs, counts = np.unique(np.column_stack([listed.row, listed.col]), axis=0, return_counts=True)
            raise ValueError(f"matrix lists the pair {tuple(pairs[counts.argmax()].tolist())} more than once")
        self.shape = self._listed.shape

    def rows(self, start: int, stop: int) -> Floats:
        listed = self._listed[start:stop].tocoo()
        block = np.full(listed.shape, self._default)
        block[listed.row, listed.col] = listed.data
        return block

    def at(self, rows: ArrayLike, cols: ArrayLike) -> Floats:
        listed = self._listed.tocoo()
        keys = np.append(np.ravel_multi_index((listed.row, listed.col), self.shape), np.iinfo(np.int64).max)
        wanted = np.ravel_multi_index((np.asarray(rows, np.int64), np.asarray(cols, np.int64)), self.shape)
        place = np.searchsorted(keys, wanted)
        return np.where(keys[place] == wanted, np.append(listed.data, 0.0)[place], self._default)

    def _lines(self) -> tuple[Lines, Lines]:
        def view(listed: Any) -> Lines:
            return Lines(
                LISTED,
                start=_frozen(listed.indptr, np.int64),
                index=_frozen(listed.indices, np.int32),
                value=_frozen(listed.data, np.float64),
                default=self._default,
            )

        return view(self._listed), view(self._listed.tocsc())

    def _subset(self, rows: Ints, cols: Ints) -> Cost:
        return SparseCost(self._listed[rows][:, cols], self._default)

    def _lowest(self) -> float:
        return float(self._listed.data.min(initial=self._default))

    def _highest(self) -> float:
        costs = np.append(self._listed.data, self._default)
        return float(costs.max(where=costs < np.inf, initial=-np.inf))

    def _forbids(self) -> bool:
        return bool(self._listed.data.max(initial=self._default) == np.inf)


def as_cost(cost: ArrayLike | Cost) -> Cost:
    return cost if isinstance(cost, Cost) else DenseCost(cost)
