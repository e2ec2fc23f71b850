"""A value for every pair, in memory that grows with the listed pairs alone.

A set of pairs is a sorted array of keys: in an m x n problem, the pair (i, j) has the key i * n + j.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from scotm._kernels.types import Floats, Ints, Mask

Shape = tuple[int, int]
NO_PAIRS = np.zeros(0, np.int64)


def pair_keys(rows: ArrayLike, cols: ArrayLike, shape: Shape) -> Ints:
    return np.asarray(rows, np.int64) * shape[1] + np.asarray(cols, np.int64)


def loads(keys: Ints, shape: Shape) -> Ints:
    """The number of pairs at each row, then at each column."""
    m, n = shape
    row_loads = np.diff(np.searchsorted(keys, np.arange(m + 1) * n))
    return np.r_[row_loads, np.bincount(keys % n, minlength=n)]


@dataclass(frozen=True, eq=False)
class PairValues:
    """`values[k]` belongs to the pair `keys[k]`, and `default` to every pair that is not listed."""

    shape: Shape
    keys: Ints
    values: Floats
    default: float

    @classmethod
    def from_dense(cls, matrix: Floats, listed: Mask, default: float) -> "PairValues":
        return cls(matrix.shape, np.flatnonzero(listed), matrix[listed], default)

    @property
    def unlisted(self) -> int:
        return self.shape[0] * self.shape[1] - len(self.keys)

    def dense(self) -> Floats:
        matrix = np.full(self.shape, self.default)
        matrix.flat[self.keys] = self.values
        return matrix

    def at(self, keys: Ints) -> Floats:
        position, is_listed = self._find(keys)
        values = np.full(len(keys), self.default)
        values[is_listed] = self.values[position[is_listed]]
        return values

    def difference(self, keys: Ints, others: Ints) -> float:
        """The total of one set of pairs less that of another, with no rounding on the way."""
        return math.fsum(np.r_[self.at(keys), -self.at(others)])

    def with_values(self, keys: Ints, values: ArrayLike) -> "PairValues":
        """A copy that lists the set of pairs `keys` at `values`."""
        if not len(keys):
            return self
        values = np.broadcast_to(values, keys.shape)
        position, is_listed = self._find(keys)
        changed = self.values.copy()
        changed[position[is_listed]] = values[is_listed]
        new = ~is_listed
        return replace(
            self,
            keys=np.insert(self.keys, position[new], keys[new]),
            values=np.insert(changed, position[new], values[new]),
        )

    def enlarged(self, shape: Shape) -> "PairValues":
        """The same values, with further rows and columns at the end."""
        if shape == self.shape:
            return self
        return replace(self, shape=shape, keys=pair_keys(*np.divmod(self.keys, self.shape[1]), shape))

    def _find(self, keys: Ints) -> tuple[Ints, Mask]:
        position = np.searchsorted(self.keys, keys)
        return position, np.searchsorted(self.keys, keys, side="right") > position
