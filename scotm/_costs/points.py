"""Costs between two sets of points."""

from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from scotm._costs import kd_tree, products
from scotm._costs.base import Cost, Index
from scotm._costs.lines import DISTANCE, MINUS_DOT, POINTS, SQUARED_DISTANCE, Lines, frozen
from scotm._inputs.checks import as_floats, refuse_entries
from scotm._inputs.labels import Labels, axes_of, positions
from scotm._kernels.types import Floats, Ints

Metric = Literal["sqeuclidean", "euclidean", "cosine", "dot"]

LARGEST_COORDINATE = 1e150
_KERNEL_METRICS = {"euclidean": DISTANCE, "dot": MINUS_DOT}


class PointCost(Cost):
    """The costs between the points `x` (m x d) and `y` (n x d), computed as they are needed.

    A vector is taken as points on a line. The columns of two DataFrames are matched by label, or by position
    if they share none.

    Args:
        metric: "sqeuclidean" is `|x - y|^2`, "euclidean" is `|x - y|`, "cosine" is 1 less the cosine of the
            angle, and "dot" is `-x . y`, so that a larger product is cheaper.
    """

    _metric: Metric = "sqeuclidean"  # for pickles that have none
    _point_labels: tuple[Any, ...] = (None, None)

    def __init__(self, x: ArrayLike, y: ArrayLike, metric: Metric = "sqeuclidean") -> None:
        if metric not in get_args(Metric):
            raise ValueError(f"metric must be one of {', '.join(get_args(Metric))}, not {metric!r}")
        self._metric = metric
        self._x, self._y = self._as_points(x, "x"), self._as_points(y, "y")
        if self._x.shape[1] != self._y.shape[1]:
            raise ValueError(f"x has {self._x.shape[1]} coordinates per point, but y has {self._y.shape[1]}")
        wanted, given = Labels.of(x).cols, Labels.of(y).cols
        if wanted is not None and given is not None and not set(wanted).isdisjoint(given):
            self._y = frozen(self._y[:, positions(wanted, given, "y", "coordinate")])
        self._point_labels = tuple(axes[0] if (axes := axes_of(points)) else None for points in (x, y))
        self.shape = (len(self._x), len(self._y))

    def _as_points(self, value: ArrayLike, name: str) -> Floats:
        points = as_floats(value, name)
        if points.ndim not in (1, 2) or points.size == 0:
            raise ValueError(f"{name} must have one row of coordinates per point, not shape {points.shape}")
        rule = f"coordinates must be finite and below {LARGEST_COORDINATE:g}"
        refuse_entries(points, ~(np.abs(points) < LARGEST_COORDINATE), name, rule)
        points = points.reshape(len(points), -1)
        return frozen(_on_sphere(points, name) if self._metric == "cosine" else points.copy())

    def rows(self, start: int, stop: int) -> Floats:
        from scipy.spatial.distance import cdist

        if self._metric == "dot":
            return -(self._x[start:stop] @ self._y.T)
        return cdist(
            self._x[start:stop], self._y, "euclidean" if self._metric == "euclidean" else "sqeuclidean"
        )

    def at(self, rows: ArrayLike, cols: ArrayLike) -> Floats:
        rows, cols = np.asarray(rows), np.asarray(cols)
        by_axis = ((x[rows], y[cols]) for x, y in zip(self._x.T, self._y.T, strict=True))
        total = np.asarray(sum(-x * y if self._metric == "dot" else (x - y) ** 2 for x, y in by_axis))
        return np.sqrt(total) if self._metric == "euclidean" else total

    def _lines(self) -> tuple[Lines, Lines]:
        x, y = frozen(self._x), frozen(self._y)
        metric = _KERNEL_METRICS.get(self._metric, SQUARED_DISTANCE)
        return Lines(POINTS, x, y, frozen(y.T), metric), Lines(POINTS, y, x, frozen(x.T), metric)

    def _order(self) -> tuple[Ints, Ints] | None:
        if not kd_tree.pays(self._x, self._y):
            return None
        return kd_tree.spatial_order(self._x), kd_tree.spatial_order(self._y)

    def _indexes(self) -> tuple[Index, Index]:
        x, y = self._x, self._y
        if kd_tree.pays(x, y):
            return kd_tree.KDTree(y), kd_tree.KDTree(x)
        if products.pays(x, y):
            return products.both_ways(x, y, _KERNEL_METRICS.get(self._metric, SQUARED_DISTANCE))
        return None, None

    def _subset(self, rows: Ints, cols: Ints) -> Cost:
        return self._between(self._x[rows], self._y[cols])

    def _between(self, x: Floats, y: Floats) -> "PointCost":
        """The same cost between points that derive from these. For the cosine, those are scaled already."""
        return PointCost(x, y, metric="sqeuclidean" if self._metric == "cosine" else self._metric)

    def _lowest(self) -> float:
        return -self._largest_product() if self._metric == "dot" else 0.0

    def _highest(self) -> float:
        if self._metric == "dot":
            return self._largest_product()
        squared_diagonal = float((np.ptp(np.concatenate([self._x, self._y]), axis=0) ** 2).sum())
        return squared_diagonal**0.5 if self._metric == "euclidean" else squared_diagonal

    def _largest_product(self) -> float:
        return float(np.linalg.norm(self._x, axis=1).max() * np.linalg.norm(self._y, axis=1).max())

    def _forbids(self) -> bool:
        return False


def _on_sphere(points: Floats, name: str) -> Floats:
    """At a radius of sqrt(1/2), the squared distance is 1 less the cosine."""
    largest = np.abs(points).max(axis=1, keepdims=True)
    if not largest.all():
        raise ValueError(f"{name}[{largest.argmin()}] is all zeros, which has no direction and so no cosine")
    points = points / largest  # so that the squares do not underflow
    return points / np.sqrt(2 * (points**2).sum(axis=1, keepdims=True))
