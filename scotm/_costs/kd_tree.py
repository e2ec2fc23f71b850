"""A k-d tree that bounds `credit_j - C_ij` over each of its cells, for points in few dimensions.

The points are kept in the tree's order, so a cell is a range of them. Cell 1 holds all, and cell k is halved
into cells 2k and 2k + 1. Where clouds are shifted or stretched the credits have a steep slope, so each cell
bounds them by a plane, `credit_j <= height + slope . (y_j - centre)`, and not by their maximum alone.
"""

from typing import NamedTuple

import numpy as np

from scotm._costs.lines import DISTANCE, MINUS_DOT, NO_MATRIX, frozen
from scotm._kernels.jit import leaf
from scotm._kernels.types import Floats, Ints

MOST_DIMENSIONS = 6
FEWEST_POINTS = 1500  # on each side; fewer are scanned faster than the tree is built
LEAF_SIZE = 48  # at most; a leaf has at least half as many points
ROUNDING = 1e-12  # a margin, relative to the size of the terms
RIDGE = 1e-9  # of a cell's variance, so that flat cells have a slope too


class Cells(NamedTuple):
    """One row for each cell."""

    centre: Floats = NO_MATRIX
    radius: Floats = NO_MATRIX  # half the box's width on each axis
    slope: Floats = NO_MATRIX
    height: Floats = frozen(np.empty(0))
    top: Floats = frozen(np.empty(0))  # the largest credit


def pays(x: Floats, y: Floats) -> bool:
    return x.shape[1] <= MOST_DIMENSIONS and min(len(x), len(y)) >= FEWEST_POINTS


def _levels(size: int) -> list[Ints]:
    """For each level from the root to the leaves, where its cells start, and then the end."""
    depth = ((size - 1) // LEAF_SIZE).bit_length()
    return [np.arange(2**level + 1) * size >> level for level in range(depth + 1)]


def spatial_order(points: Floats) -> Ints:
    """The order in which each cell is halved across its widest axis."""
    order = np.arange(len(points))
    for edges in _levels(len(points))[:-1]:
        ordered = points[order]
        low = np.minimum.reduceat(ordered, edges[:-1])
        width = np.maximum.reduceat(ordered, edges[:-1]) - low
        cell = np.arange(len(low)).repeat(np.diff(edges))
        axis = width.argmax(axis=1)[cell]
        offset = ordered[np.arange(len(points)), axis] - low[cell, axis]
        order = order[np.argsort(2 * cell + offset / np.maximum(width[cell, axis], np.finfo(float).tiny))]
    return order


class KDTree:
    """The boxes around ranges of `points`. Any order is valid, and `spatial_order` makes them small."""

    def __init__(self, points: Floats) -> None:
        self._by_axis, self._levels = np.ascontiguousarray(points.T), _levels(len(points))
        low = _stack([np.minimum.reduceat(points, edges[:-1]) for edges in self._levels])
        high = _stack([np.maximum.reduceat(points, edges[:-1]) for edges in self._levels])
        self._centre = frozen((low + high) / 2)
        self._radius = frozen(np.maximum(high - self._centre, self._centre - low))
        self._regressions = [self._regression(edges) for edges in self._levels]

    def dimension(self) -> float:
        """The d at which cells shrink as the d-th root of their number: about 1 for points along a curve."""
        leaves, diagonal = len(self._radius) // 2, np.linalg.norm(self._radius, axis=1)
        leaf = float(np.median(diagonal[leaves:]))
        return np.log(leaves) / np.log(diagonal[1] / leaf) if 0 < leaf < diagonal[1] else 0.0

    def _offsets(self, edges: Ints) -> Floats:
        """Each point less the centre of its cell at this level, by axis."""
        cells = len(edges) - 1
        return self._by_axis - self._centre[cells : 2 * cells].T.repeat(np.diff(edges), axis=1)

    def _regression(self, edges: Ints) -> Floats:
        """The inverse of each cell's covariance, for least squares."""
        offsets = _less_mean(self._offsets(edges), edges)
        covariance = np.array([_cell_means(offsets * one, edges) for one in offsets]).T
        variance = np.trace(covariance, axis1=1, axis2=2)[:, None, None]
        variance = np.where(variance > ROUNDING**20, variance, np.inf)  # a cell of one point has no slope
        return np.linalg.inv(covariance / variance + RIDGE * np.eye(len(offsets))) / variance

    def bounding(self, credit: Floats) -> Cells:
        """Fit a plane over the credits of each cell. A credit of -inf leaves its point out."""
        finite = np.where(credit > -np.inf, credit, credit.max() if credit.max() > -np.inf else 0.0)
        slopes, heights, tops = [], [], []
        for edges, regression in zip(self._levels, self._regressions, strict=True):
            offsets = self._offsets(edges)
            moments = _cell_means(offsets * _less_mean(finite, edges), edges)
            slope = np.einsum("cij,jc->ci", regression, moments)
            tilt = np.einsum("ij,ij->j", offsets, slope.T.repeat(np.diff(edges), axis=1))
            slopes.append(slope)
            heights.append(np.maximum.reduceat(credit - tilt, edges[:-1]))
            tops.append(np.maximum.reduceat(credit, edges[:-1]))
        return Cells(self._centre, self._radius, _stack(slopes), _stack(heights), _stack(tops))


def _stack(levels: list[Floats]) -> Floats:
    """Cells count from 1, so the root stands twice."""
    return frozen(np.concatenate([levels[0], *levels]))


def _cell_means(values: Floats, edges: Ints) -> Floats:
    return np.add.reduceat(values, edges[:-1], axis=-1) / np.diff(edges)


def _less_mean(values: Floats, edges: Ints) -> Floats:
    return values - _cell_means(values, edges).repeat(np.diff(edges), axis=-1)


@leaf
def leaf_range(cells: Cells, cell: int, size: int) -> tuple[int, int]:
    """The first of a leaf's points and their number, among `size` in all."""
    leaves = len(cells.top) // 2
    first = (cell - leaves) * size // leaves
    return first, (cell - leaves + 1) * size // leaves - first


@leaf
def best_in_cell(cells: Cells, cell: int, metric: int, point: Floats) -> float:
    """A number that `credit_j - cost(point, y_j)` does not pass in the cell: the lower of two bounds."""
    if cells.top[cell] == -np.inf:
        return -np.inf
    if metric == MINUS_DOT:
        flat, tilted, size = _dot_bounds(cells, cell, point)
    else:
        flat, tilted, size = _distance_bounds(cells, cell, metric, point)
    top, height = cells.top[cell], cells.height[cell]
    return min(top + flat, height + tilted) + ROUNDING * (size + abs(top) + abs(height))


@leaf
def _dot_bounds(cells: Cells, cell: int, point: Floats) -> tuple[float, float, float]:
    """The maxima of -cost and of slope . (y - centre) - cost over the box, and the size of their terms."""
    flat = tilted = size = 0.0
    for axis in range(len(point)):
        x, radius, slope = point[axis], cells.radius[cell, axis], cells.slope[cell, axis]
        at_centre = x * cells.centre[cell, axis]
        flat += at_centre + abs(x) * radius
        tilted += at_centre + abs(x + slope) * radius
        size += abs(at_centre) + (abs(x) + abs(slope)) * radius
    return flat, tilted, size


@leaf
def _distance_bounds(cells: Cells, cell: int, metric: int, point: Floats) -> tuple[float, float, float]:
    """The same for distances. For squared ones, the best y is `point + slope / 2`, clipped to the box."""
    to_box = to_centre = tilted = rise = 0.0
    for axis in range(len(point)):
        x, radius = point[axis] - cells.centre[cell, axis], cells.radius[cell, axis]
        slope = cells.slope[cell, axis]
        best = min(max(x + slope / 2, -radius), radius)
        to_box += max(abs(x) - radius, 0.0) ** 2
        to_centre += x * x
        tilted += slope * best - (x - best) ** 2
        rise += abs(slope) * radius
    if metric != DISTANCE:
        return -to_box, tilted, rise + to_centre + abs(tilted)
    # A distance is convex, so it lies above its tangent at the centre.
    to_centre = np.sqrt(to_centre)
    tilted = -to_centre
    for axis in range(len(point)):
        towards = (point[axis] - cells.centre[cell, axis]) / to_centre if to_centre else 0.0
        tilted += abs(cells.slope[cell, axis] + towards) * cells.radius[cell, axis]
    return -np.sqrt(to_box), tilted, rise + to_centre + abs(tilted)
