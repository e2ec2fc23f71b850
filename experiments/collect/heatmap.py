"""Plot one metric of a sweep as colours over two swept keys, with the other keys as panels."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from experiments.collect import labels
from experiments.collect.panels import TIME, is_logarithmic, is_numeric, lay_out
from experiments.collect.sweep import Sweep, SweepError

MOST_WRITTEN = 8  # A map with more columns or rows has no room for numbers in its cells.
MOST_TICKS = 12
INVALID_CELL: dict[str, Any] = {"facecolor": "0.94", "edgecolor": "#E8A0A0", "hatch": "////", "linewidth": 0}


def draw(sweep: Sweep, metric: str, x: str | None, y: str, *, scale: str | None = None) -> Figure:
    if x == TIME:
        raise SweepError("a heat map has swept keys on both axes, and not the time")
    panels = lay_out(sweep, metric, x, y, bars=False)
    x, y = panels.x, panels.second or y
    if x == "job":
        raise SweepError("a heat map needs two swept keys")
    columns, rows = _levels(panels.table[x]), _levels(panels.table[y])
    means = [_by_cell(part, metric, y, x, "mean").reindex(rows, columns=columns) for _, part in panels.parts]
    values = pd.Series(np.ravel(means), name=metric, dtype=float)
    if values.isna().all():
        raise SweepError(f"no run has a value of {metric}")
    norm = (LogNorm if is_logarithmic(values, scale) else Normalize)(values.min(), values.max())
    colours = ScalarMappable(norm, "viridis")
    for (axes, part), cells in zip(panels.parts, means, strict=True):
        axes.set_facecolor("0.94")
        axes.imshow(cells.to_numpy(float), colours.cmap, norm, aspect="auto", origin="lower")
        axes.set_xticks(*_ticks(sweep, x, columns), rotation=0 if is_numeric(columns) else 30)
        axes.set_yticks(*_ticks(sweep, y, rows))
        invalid = _by_cell(part, "faults", y, x, "any").reindex(rows, columns=columns).eq(True)
        for row, column in np.argwhere(invalid):
            axes.add_patch(Rectangle((column - 0.5, row - 0.5), 1, 1, **INVALID_CELL))
        if max(cells.shape) <= MOST_WRITTEN:
            failures = _by_cell(part[part["status"] != "ok"], "status", y, x, "first")
            _write_cells(axes, cells, failures.reindex(rows, columns=columns), invalid, norm)
    for axes in panels.first_column:
        axes.set_ylabel(labels.axis(y))
    panels.figure.colorbar(colours, ax=[axes for axes, _ in panels.parts], label=labels.axis(metric))
    if panels.table["faults"].any():
        panels.figure.legend(
            handles=[Patch(label=labels.INVALID, **INVALID_CELL)], loc="outside upper center"
        )
    return panels.figure


def _levels(column: pd.Series) -> list[Any]:
    levels = column.unique().tolist()
    return sorted(levels) if is_numeric(levels) else levels


def _by_cell(part: pd.DataFrame, column: str, y: str, x: str, how: str) -> pd.DataFrame:
    return part.groupby([y, x], sort=False)[column].agg(how).unstack()


def _ticks(sweep: Sweep, key: str, levels: list[Any]) -> tuple[range, list[str]]:
    positions = range(0, len(levels), -(-len(levels) // MOST_TICKS))
    return positions, [labels.value(sweep, key, levels[position]) for position in positions]


def _write_cells(
    axes: Axes, cells: pd.DataFrame, failures: pd.DataFrame, invalid: pd.DataFrame, norm: Normalize
) -> None:
    """Each cell's mean, and the status of any run of it that failed."""
    for (row, column), mean in np.ndenumerate(cells.to_numpy(float)):
        words = [f"{mean:.3g}" if abs(mean) < 1000 else f"{mean:,.0f}"] if np.isfinite(mean) else []
        if isinstance(failure := failures.iat[row, column], str):
            words.append(failure)
        is_dark = np.isfinite(mean) and norm(mean) < 0.55 and not invalid.iat[row, column]
        colour = "white" if is_dark else "black"
        axes.text(column, row, "\n".join(words), ha="center", va="center", size=5.5, color=colour)
