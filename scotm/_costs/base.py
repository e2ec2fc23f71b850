"""What the solvers ask of a cost, and the cost that is a stored matrix."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from scotm._costs.kd_tree import KDTree
from scotm._costs.lines import DENSE_COLUMNS, DENSE_ROWS, Lines, costs_at, frozen
from scotm._costs.products import Products
from scotm._inputs.checks import as_matrix
from scotm._kernels.types import Floats, Ints, Mask

Index = KDTree | Products | None  # what lets a scan skip pairs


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

    def _has_pairs(self) -> tuple[Mask, Mask]:
        """Which rows, and which columns, have an allowed pair."""
        allowed = self.rows(0, self.shape[0]) < np.inf
        return allowed.max(axis=1), allowed.max(axis=0)

    def _order(self) -> tuple[Ints, Ints] | None:
        """An order of the rows, and one of the columns, in which scans are faster."""
        return None

    def _indexes(self) -> tuple[Index, Index]:
        """For scans of the rows, and of the columns."""
        return None, None

    def _sample(self, by_row: Lines, draws: Floats) -> Floats:
        """Typical costs, one for each column of `draws`, which are 2 x k and uniform in [0, 1)."""
        rows, cols = (draws * np.array(self.shape)[:, None]).astype(np.int64)
        return costs_at(by_row, rows, cols)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of shape {self.shape}>"


class DenseCost(Cost):
    def __init__(self, matrix: ArrayLike) -> None:
        self._matrix = frozen(as_matrix(matrix))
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
        highest = float(self._matrix.max())  # which is several times faster without a mask
        if highest < np.inf:
            return highest
        return float(self._matrix.max(where=self._matrix < np.inf, initial=-np.inf))

    def _forbids(self) -> bool:
        return bool(self._matrix.max() == np.inf)


def as_cost(cost: ArrayLike | Cost) -> Cost:
    return cost if isinstance(cost, Cost) else DenseCost(cost)
