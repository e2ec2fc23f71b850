"""What both kinds of plot share: the role of each swept key, and one panel for each value of the rest."""

import math
from dataclasses import dataclass
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from experiments import style
from experiments.collect import labels
from experiments.collect.sweep import Sweep, SweepError

TIME = "seconds"
MOST_PANELS, MOST_COLUMNS = 48, 4
LOG_SPAN = 100  # A metric whose values differ by this factor gets a logarithmic scale.


@dataclass(frozen=True)
class Panels:
    """`second` is the key of the lines, or of a heat map's rows. The metric of a failed run is NaN.

    Against time, `x` is the key that tells a line's points apart.
    """

    figure: Figure
    table: pd.DataFrame
    x: str
    second: str | None
    parts: list[tuple[Axes, pd.DataFrame]]
    first_column: list[Axes]


def lay_out(sweep: Sweep, metric: str, x: str | None, second: str | None, *, bars: bool) -> Panels:
    table, against_time = sweep.table.copy(), x == TIME
    metrics = [key for key in table.loc[:, "seconds":].columns if is_numeric(table[key].dropna())]
    if metric not in metrics:
        raise SweepError(f"the metrics are {', '.join(metrics)}, not {metric}")
    table[metric] = table[metric].where(table["status"] == "ok").astype(float)
    table["faults"] = table["faults"].astype(bool)
    x, second, rest = (_roles_against_time if against_time else _roles)(table, sweep.keys, x, second)
    rest += _split_by_input(table, sweep.keys)
    shows_time = against_time or metric == TIME
    if shows_time and table.dropna(subset=TIME)["processor"].nunique() > 1:  # Their times do not compare.
        table["processor"] = table["processor"].where(table[TIME].notna())
        rest.append("processor")
    groups = list(table.groupby(rest, sort=False)) if rest else [((), table)]
    if len(groups) > MOST_PANELS:
        raise SweepError(
            f"a plot of this sweep would need {len(groups)} panels; plot from its CSV file instead"
        )

    columns = min(MOST_COLUMNS, table[rest[-1]].nunique() if len(rest) > 1 else len(groups))
    rows = math.ceil(len(groups) / columns)
    note = sweep.summary()
    if "seed" in sweep.keys and "seed" not in (x, second):
        note += f" Means over the seeds that have a value{', with standard deviations' * bars}."
    if shows_time and not all(record.config.timed for record in sweep.records):
        note += " Without timed=true, a run may have shared the machine."
    width = style.PAGE if columns > 1 else style.COLUMN
    figure = style.figure(width, 0.9 + 1.9 * rows, sweep.records, style.literal(note))
    grid = list(figure.subplots(rows, columns, sharey=True, squeeze=False).ravel())
    for axes in grid[len(groups) :]:
        axes.remove()
    parts = []
    for axes, (levels, part) in zip(grid, groups, strict=False):
        settings = [labels.setting(sweep, key, level) for key, level in zip(rest, levels, strict=True)]
        axes.set_title(", ".join(settings), wrap=True)
        axes.set_xlabel(labels.axis(TIME if against_time else x))
        parts.append((axes, part))
    return Panels(figure, table, x, second, parts, grid[::columns])


def is_numeric(values: Any) -> bool:
    return all(isinstance(value, int | float) for value in values)


def is_logarithmic(values: pd.Series, scale: str | None) -> bool:
    """Whether a metric gets a logarithmic scale. `scale` is the user's choice, if there is one."""
    if scale == "log" and not values.min() > 0:
        raise SweepError(f"{values.name} is not always positive, so it cannot have a logarithmic scale")
    return scale == "log" if scale else bool(0 < LOG_SPAN * values.min() <= values.max())


def _roles(
    table: pd.DataFrame, swept: list[str], x: str | None, second: str | None
) -> tuple[str, str | None, list[str]]:
    """The key of the axis, the second key, and those of the panels. Seeds are averaged unless chosen."""
    x, second = _swept_key(x, swept), _swept_key(second, swept)
    if x and x == second:
        raise SweepError(f"{x} cannot have two roles in one plot")
    free = [key for key in swept if key not in ("seed", x, second)]
    free.sort(key=lambda key: -table[key].nunique())
    if not x:
        numeric = [key for key in free if is_numeric(table[key])]
        x = [*numeric, *free, *(key for key in swept if key != second), "job"][0]
    rest = sorted((key for key in free if key != x), key=lambda key: key != "method")
    if not second and rest:
        second = rest.pop(0)
    return x, second, rest


def _roles_against_time(
    table: pd.DataFrame, swept: list[str], _: str | None, second: str | None
) -> tuple[str, str | None, list[str]]:
    """A line is a method, and its points are the values of the key that would otherwise take the axis."""
    second = _swept_key(second, swept) or ("method" if "method" in swept else None)
    if not set(swept) - {second, "seed"}:
        return "method", second, []
    return _roles(table, swept, None, second)


def _swept_key(name: str | None, swept: list[str]) -> str | None:
    matches = [key for key in swept if name in (key, labels.short(key))]
    if name and not matches:
        raise SweepError(f"the swept keys are {', '.join(swept)}, not {name}")
    return matches[0] if name else None


def _split_by_input(table: pd.DataFrame, swept: list[str]) -> list[str]:
    """A file may change during a sweep, or a download succeed late. Such runs must not share a panel."""
    data = (table["origin"] + " " + table["sha256"]).str.strip()
    names = [key for key in swept if not is_numeric(table[key])]
    versions = data.groupby([table[key] for key in names]).nunique().max() if names else data.nunique()
    if versions <= 1:
        return []
    table["input"] = data.fillna("unknown")
    return ["input"]
