"""Lower bounds on the costs between points in many dimensions, from matrix products in single precision.

A product of d terms in float32 is off by at most `(d + 2) u |x| |y|`, with u the unit roundoff, in whatever
order BLAS sums it. Since `2 |x| |y| <= |x|^2 + |y|^2`, that margin goes into one term for each point.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scotm._costs.lines import DISTANCE, MINUS_DOT
from scotm._kernels.jit import leaf
from scotm._kernels.types import Floats

FEWEST_DIMENSIONS, FEWEST_TERMS = 12, 1e7  # less is computed directly
BLOCK_ENTRIES, LEAST_HEIGHT = 1 << 22, 64  # BLAS is slow on a thinner block
MOST_KEPT = 1 << 26  # products, or 256 MiB; more are computed again in each pass
SINGLE = np.finfo(np.float32)


class ProductBlock(NamedTuple):
    """For the lines from `first` on, `cost >= own[line] + other[j] + factor * products[line - first, j]`.

    For a distance, that bounds its square.
    """

    first: int = 0
    products: NDArray[np.float32] = np.empty((0, 0), np.float32)
    own: Floats = np.empty(0)
    other: Floats = np.empty(0)
    factor: float = 0.0


@dataclass(frozen=True, eq=False)
class Products:
    """Both sides' points in single precision, and the terms of `ProductBlock`."""

    own_points: NDArray[np.float32]
    other_points: NDArray[np.float32]
    own: Floats
    other: Floats
    factor: float
    keep: bool

    @cached_property
    def _whole(self) -> ProductBlock:
        return ProductBlock(0, self.own_points @ self.other_points.T, self.own, self.other, self.factor)

    def blocks(self) -> Iterator[ProductBlock]:
        """Each block overwrites the one before."""
        if self.keep:
            yield self._whole
            return
        height = min(max(BLOCK_ENTRIES // len(self.other), LEAST_HEIGHT), len(self.own))
        buffer = np.empty((height, len(self.other)), np.float32)
        for first in range(0, len(self.own), height):
            points = self.own_points[first : first + height]
            products = np.matmul(points, self.other_points.T, out=buffer[: len(points)])
            yield ProductBlock(first, products, self.own, self.other, self.factor)


def pays(x: Floats, y: Floats) -> bool:
    return x.shape[1] >= FEWEST_DIMENSIONS and x.size * len(y) >= FEWEST_TERMS


def both_ways(x: Floats, y: Floats, metric: int) -> tuple[Products, Products]:
    """For the rows, and for the columns."""
    if metric != MINUS_DOT:  # an offset would only widen the margin
        centre = x.mean(axis=0)
        x, y = x - centre, y - centre
    scale = float(max(np.abs(x).max(), np.abs(y).max())) or 1.0
    dimensions = x.shape[1]
    relative = (dimensions + 4) * float(SINGLE.eps)  # twice the unit roundoff, for second-order terms
    underflow = 4 * dimensions * float(SINGLE.tiny) * scale**2
    square_share, factor = (0.0, -(scale**2)) if metric == MINUS_DOT else (1.0, -2 * scale**2)
    x_term, y_term = ((square_share - relative) * np.einsum("ij,ij->i", p, p) - underflow for p in (x, y))
    x_single, y_single = (x / scale).astype(np.float32), (y / scale).astype(np.float32)
    by_row = Products(x_single, y_single, x_term, y_term, factor, keep=len(x) * len(y) <= MOST_KEPT)
    return by_row, Products(
        y_single, x_single, y_term, x_term, factor, keep=False
    )  # scanned only at the start


@leaf
def least_costs(block: ProductBlock, metric: int, line: int, first: int, out: Floats) -> None:
    """Fill `out` with lower bounds on the costs of `line`, from position `first` on."""
    products, other = block.products[line - block.first, first:], block.other[first:]
    for k in range(len(out)):
        out[k] = block.own[line] + other[k] + block.factor * products[k]
    if metric == DISTANCE:
        for k in range(len(out)):
            out[k] = np.sqrt(max(out[k], 0.0))
