"""Pictures of a plan. Matplotlib is loaded only when one is drawn."""

from __future__ import annotations

from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import coo_array, issparse

from scotm._inputs.checks import as_floats, refuse_entries
from scotm._inputs.labels import Labels, is_pandas, positions
from scotm._kernels.types import Floats
from scotm._result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_CELLS = 200  # on a side; more would be smaller than a pixel, and vanish
MOST_TICKS = 40


def plot(
    plan: Any, x: ArrayLike | None = None, y: ArrayLike | None = None, *, ax: Axes | None = None
) -> Axes:
    """Draw a plan as a matrix or, given the points `x` and `y`, as lines between two clouds.

    It needs Matplotlib, which the extra `scotm[plot]` installs, and returns the axes that it drew on.

    Args:
        plan: a `Result`, a `Matching`, or a dense or sparse array. Past 200 rows or columns, a cell of the
            matrix adds up several.
        x, y: one or two coordinates for each row, and for each column. Heavier pairs have wider lines, and
            a point without a pair is a cross.
        ax: where to draw; by default a new figure.
    """
    if (x is None) != (y is None):
        raise ValueError("x and y must be given together, as the points of the rows and of the columns")
    pairs, labels = _pairs_of(plan)
    clouds = None if x is None else _clouds(x, y, pairs.shape, labels)
    if ax is None:
        if find_spec("matplotlib") is None:
            raise ImportError("scotm.plot needs Matplotlib; install the extra scotm[plot]")
        from matplotlib import pyplot

        _, ax = pyplot.subplots(layout="constrained")
    if clouds is None:
        _draw_matrix(ax, pairs, labels)
    else:
        _draw_clouds(ax, pairs, *clouds)
    return ax


def _pairs_of(plan: Any) -> tuple[coo_array, Labels]:
    labels = Labels.of(plan)
    if isinstance(plan, Result) and plan.settings is not None:
        labels = Labels(plan.settings.row_labels, plan.settings.col_labels)
    matrix = plan.plan if issparse(getattr(plan, "plan", None)) else plan
    if not issparse(matrix):
        matrix = as_floats(matrix, "plan")
    if matrix.ndim != 2 or 0 in matrix.shape:
        raise ValueError(f"plan must be a matrix with rows and columns, not of shape {matrix.shape}")
    pairs = coo_array(matrix, dtype=np.float64, copy=True)
    pairs.sum_duplicates()
    pairs.eliminate_zeros()
    if not (np.isfinite(pairs.data) & (pairs.data > 0)).all():
        raise ValueError("the entries of plan must be finite and >= 0")
    return pairs, labels


def _clouds(x: Any, y: Any, shape: tuple[int, ...], labels: Labels) -> tuple[Floats, Floats]:
    """Both in the plane. Points on a line are drawn on two, the rows above the columns."""
    x, y = _points(x, "x", "row", shape[0], labels.rows), _points(y, "y", "column", shape[1], labels.cols)
    if x.shape[1] != y.shape[1] or x.shape[1] > 2:
        raise ValueError(
            f"x and y must both have one coordinate or both two, not {x.shape[1]} and {y.shape[1]}; "
            "choose two, as in x[:, :2]"
        )
    if x.shape[1] == 2:
        return x, y
    return np.c_[x, np.ones(len(x))], np.c_[y, np.zeros(len(y))]


def _points(value: Any, name: str, side: str, size: int, labels: Any) -> Floats:
    if labels is not None and (is_pandas(value, "DataFrame") or is_pandas(value, "Series")):
        value = value.iloc[positions(labels, value.index, name, side)]
    points = as_floats(value, name)
    if points.ndim not in (1, 2) or len(points) != size:
        raise ValueError(f"{name} must have one point per {side}, {size} in all, not shape {points.shape}")
    refuse_entries(points, ~np.isfinite(points), name, "coordinates must be finite", value)
    return points.reshape(size, -1)


def _draw_matrix(ax: Axes, pairs: coo_array, labels: Labels) -> None:
    from matplotlib.ticker import MaxNLocator

    m, n = pairs.shape
    height, width = -(-m // MOST_CELLS), -(-n // MOST_CELLS)
    cells = coo_array(
        (pairs.data, (pairs.row // height, pairs.col // width)), (-(-m // height), -(-n // width))
    )
    # Zero is left blank, so that the lightest pair still shows.
    image = ax.imshow(
        np.ma.masked_equal(cells.toarray(), 0),
        cmap="viridis_r",
        vmin=0,
        aspect="auto",
        interpolation="nearest",
        extent=(-0.5, cells.shape[1] * width - 0.5, cells.shape[0] * height - 0.5, -0.5),
    )
    ax.figure.colorbar(
        image, ax=ax, label="mass" if height * width == 1 else f"mass of {height} x {width} pairs"
    )
    ax.set(xlabel="column", ylabel="row", xlim=(-0.5, n - 0.5), ylim=(m - 0.5, -0.5))
    for axis, names, rotation in (ax.yaxis, labels.rows, 0), (ax.xaxis, labels.cols, 90):
        if names is None or len(names) > MOST_TICKS:
            axis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
        else:
            axis.set_ticks(range(len(names)), list(map(str, names)), rotation=rotation, parse_math=False)


def _draw_clouds(ax: Axes, pairs: coo_array, x: Floats, y: Floats) -> None:
    from matplotlib.collections import LineCollection

    lines = list(np.stack([x[pairs.row], y[pairs.col]], axis=1))
    widths = 0.2 + 1.3 * pairs.data / pairs.data.max(initial=0)
    ax.add_collection(LineCollection(lines, linewidths=widths, colors="0.45", alpha=0.7, zorder=1))
    area = np.clip(2000 / (len(x) + len(y)), 2, 30)
    for points, used, name, marker, colour in (
        (x, pairs.row, "rows", "o", "C0"),
        (y, pairs.col, "columns", "s", "C1"),
    ):
        matched = np.bincount(used, minlength=len(points)) > 0
        ax.scatter(points[matched, 0], points[matched, 1], area, marker=marker, color=colour, label=name)
        if not matched.all():
            left = points[~matched]
            ax.scatter(left[:, 0], left[:, 1], 2 * area, marker="x", color=colour, label=f"{name}, unmatched")
    if (x[:, 1] == 1).all() and not y[:, 1].any():
        ax.set_yticks([0, 1], ["columns", "rows"])
    else:
        ax.set_aspect("equal", "datalim")
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.08), ncols=2, frameon=False)
