"""Plot one metric of a sweep: one swept key along the axis, one as lines, and the rest as panels."""

import math
from typing import Any

import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from experiments import style
from experiments.collect.sweep import NOT_RUN, Sweep, SweepError

# The first of these that every finished run has is plotted by default.
HEADLINES = ("top1", "nonzero", "pppm", "f1", "rate", "transport_cost", "pair_cost", "seconds")
FAILURE_MARKERS = {"infeasible": "x", "timeout": "+", "error": "1", NOT_RUN: "|"}
MARKERS = "os^Dv<>p"
MOST_PANELS, MOST_COLUMNS, MOST_TICKS = 48, 4, 8
LOG_RATIO = 20  # An axis whose ends differ by this factor is logarithmic.
FAILURE_ROW = 0.045  # of a panel's height, for each line's failures


def headline(sweep: Sweep) -> str:
    ended = sweep.table[sweep.table["status"] == "ok"]
    return next(key for key in HEADLINES if key in ended and ended[key].notna().all())


def draw(sweep: Sweep, metric: str, x: str | None = None) -> Figure:
    table = sweep.table.copy()
    metrics = [key for key in table.loc[:, "seconds":].columns if _is_numeric(table[key].dropna())]
    if metric not in metrics:
        raise SweepError(f"the metrics are {', '.join(metrics)}, not {metric}")
    table[metric] = table[metric].where(table["status"] == "ok").astype(float)
    x, hue, rest = _roles(table, sweep.keys, x)
    panels = list(table.groupby(rest, sort=False)) if rest else [((), table)]
    if len(panels) > MOST_PANELS:
        raise SweepError(f"a plot of this sweep would need {len(panels)} panels; plot from sweep.csv instead")

    columns = min(MOST_COLUMNS, table[rest[-1]].nunique() if len(rest) > 1 else len(panels))
    rows = math.ceil(len(panels) / columns)
    averaged = "seed" in sweep.keys and x != "seed"
    note = sweep.summary() + " Means over the seeds that are ok, with standard deviations." * averaged
    width = style.PAGE if columns > 1 else 1.4 * style.COLUMN
    figure = style.figure(width, 0.9 + 1.9 * rows, sweep.records, _text(note))
    grid = figure.subplots(rows, columns, sharey=True, squeeze=False).ravel()
    looks = _looks(table[hue].unique().tolist() if hue else [None], hue)
    for axes, (values, part) in zip(grid, panels, strict=False):
        axes.set_title(", ".join(map(_named, rest, values)), wrap=True)
        places = _lay_out_axis(axes, table[x].unique().tolist())
        part = part.assign(place=part[x].map(places))
        lines = [(part[part[hue] == level] if hue else part, look) for level, look in looks.items()]
        _draw_panel(axes, lines, metric, joined=_is_numeric(places))
        axes.set_xlabel(_short(x))
    for axes in grid[::columns]:
        axes.set_ylabel(metric)
    for axes in grid[len(panels) :]:
        axes.remove()
    if table[metric].isna().all():
        grid[0].set_yticks([])
    elif (table["status"] != "ok").any():
        _make_room_for_failures(figure.axes, len(looks))

    legend = [Line2D([], [], label=_named(hue, level), **look) for level, look in looks.items() if hue]
    legend += [
        Line2D([], [], label=status, marker=marker, color="black", ls="")
        for status, marker in FAILURE_MARKERS.items()
        if (table["status"] == status).any()
    ]
    if legend:
        figure.legend(handles=legend, loc="outside right upper")
    return figure


def _roles(table: pd.DataFrame, swept: list[str], x: str | None) -> tuple[str, str | None, list[str]]:
    """The keys of the axis, of the lines and of the panels. Seeds are averaged unless they are the axis."""
    if x and not (x := next((key for key in swept if x in (key, _short(key))), None)):
        raise SweepError(f"--x is one of the swept keys: {', '.join(swept)}")
    keys = sorted((key for key in swept if key != "seed"), key=lambda key: -table[key].nunique())
    x = x or next((key for key in keys if _is_numeric(table[key])), [*keys, *swept, "job"][0])
    keys = sorted((key for key in keys if key != x), key=lambda key: key != "method")
    hue, rest = keys[0] if keys else None, keys[1:]
    # A file may change during a sweep, or a download succeed late. Such runs must not share a line.
    data = (table["origin"] + " " + table["sha256"]).str.strip()
    names = [key for key in swept if not _is_numeric(table[key])]
    if (data.groupby([table[key] for key in names]).nunique().max() if names else data.nunique()) > 1:
        table["input"] = data.fillna("unknown")
        rest.append("input")
    return x, hue, rest


def _looks(levels: list[Any], hue: str | None) -> dict[Any, dict[str, Any]]:
    if hue == "method":
        return {level: style.line(level) for level in levels}
    return {
        level: {
            "color": colormaps["viridis"](0.8 * k / max(len(levels) - 1, 1)),
            "marker": MARKERS[k % len(MARKERS)],
            "markersize": 4,
            "markerfacecolor": "none",  # so that equal values all show
        }
        for k, level in enumerate(levels)
    }


def _lay_out_axis(axes: Axes, levels: list[Any]) -> dict[Any, float]:
    """Set the scale and the ticks, and return each level's place."""
    if not _is_numeric(levels):
        axes.set_xticks(range(len(levels)), map(_text, levels), rotation=30, ha="right")
        axes.set_xlim(-0.5, len(levels) - 0.5)
        return {level: place for place, level in enumerate(levels)}
    if 0 < LOG_RATIO * min(levels) <= max(levels):
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:g}")
    elif len(levels) <= MOST_TICKS and all(isinstance(level, int) for level in levels):
        axes.set_xticks(levels)
    axes.update_datalim([(level, 0) for level in levels], updatey=False)  # failed runs have a place too
    return {level: level for level in levels}


def _draw_panel(
    axes: Axes, lines: list[tuple[pd.DataFrame, dict[str, Any]]], metric: str, joined: bool
) -> None:
    for row, (runs, look) in enumerate(lines, start=1):
        values = runs.groupby("place")[metric].agg(["mean", "std"])
        axes.errorbar(values.index, values["mean"], values["std"], ls="-" if joined else "", **look)
        for status, part in runs[runs["status"] != "ok"].groupby("status"):
            axes.plot(
                part["place"],
                [_strip(len(lines)) * row / (len(lines) + 1)] * len(part),
                FAILURE_MARKERS[str(status)],
                color=look["color"],
                markersize=4.5,
                transform=axes.get_xaxis_transform(),
            )


def _make_room_for_failures(panels: list[Axes], lines: int) -> None:
    """Failed runs have no value, so they stand in a grey strip below the lowest one."""
    first, strip = panels[0], _strip(lines)
    low, high = first.get_ylim()
    bottom = low - (high - low) * strip / (1 - strip)
    first.set_yticks([tick for tick in first.get_yticks() if low <= tick <= high])
    for axes in panels:
        axes.axhspan(bottom, low, color="0.94", lw=0, zorder=0)
    first.set_ylim(bottom, high)


def _strip(lines: int) -> float:
    return min((lines + 1) * FAILURE_ROW, 0.4)


def _is_numeric(values: Any) -> bool:
    return all(isinstance(value, int | float) for value in values)


def _short(key: str) -> str:
    return key.removeprefix("experiment.")


def _named(key: str, value: Any) -> str:
    return _text(value if key == "method" else f"{_short(key)} = {value}")


def _text(value: Any) -> str:
    return str(value).replace("$", r"\$")
