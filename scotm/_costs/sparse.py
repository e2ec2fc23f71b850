"""Costs that are listed for some pairs, and the same for all others."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array, issparse

from scotm._costs.base import Cost
from scotm._costs.lines import LISTED, Lines, frozen
from scotm._inputs.checks import as_floats, as_number
from scotm._kernels.types import Floats, Ints, Mask


class SparseCost(Cost):
    """The costs stored in a SciPy sparse `matrix`, and `default` for every other pair.

    A stored zero is a pair that costs 0. A `default` of `inf` forbids the pairs that are not listed.
    """

    def __init__(self, matrix: Any, default: float = np.inf) -> None:
        if not bool(issparse(matrix)) or matrix.ndim != 2 or 0 in matrix.shape:
            raise TypeError("matrix must be a SciPy sparse matrix with at least one row and column")
        self._default = as_number(default, "default", -np.finfo(float).max)
        listed = _stored_entries(matrix)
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
                start=frozen(listed.indptr, np.int64),
                index=frozen(listed.indices, np.int32),
                value=frozen(listed.data),
                default=self._default,
            )

        return view(self._listed), view(self._listed.tocsc())

    def _subset(self, rows: Ints, cols: Ints) -> Cost:
        return SparseCost(self._listed[rows][:, cols], self._default)

    def _sample(self, by_row: Lines, draws: Floats) -> Floats:
        if self._default < np.inf or not self._listed.nnz:
            return super()._sample(by_row, draws)
        return self._listed.data[(draws[0] * self._listed.nnz).astype(np.int64)]

    def _has_pairs(self) -> tuple[Mask, Mask]:
        listed, (m, n) = self._listed.tocoo(), self.shape
        # Each listed pair changes its line's count of allowed ones from what the default gives.
        unlisted = float(self._default < np.inf)
        change = (listed.data < np.inf) - unlisted
        by_row, by_col = np.bincount(listed.row, change, m), np.bincount(listed.col, change, n)
        return by_row + unlisted * n > 0, by_col + unlisted * m > 0

    def _lowest(self) -> float:
        return float(self._listed.data.min(initial=self._default))

    def _highest(self) -> float:
        costs = np.append(self._listed.data, self._default)
        return float(costs.max(where=costs < np.inf, initial=-np.inf))

    def _forbids(self) -> bool:
        return bool(self._listed.data.max(initial=self._default) == np.inf)


def _stored_entries(matrix: Any) -> Any:
    """As `tocoo`, which drops the stored zeros of a matrix of diagonals."""
    if matrix.format != "dia":
        return matrix.tocoo()
    places = np.arange(1, matrix.data.size + 1).reshape(matrix.data.shape)
    listed = type(matrix)((places, matrix.offsets), shape=matrix.shape).tocoo()
    listed.data = matrix.data.ravel()[listed.data - 1]
    return listed
