"""Plot one metric of a sweep: one swept key along the axis, one as lines, and the rest as panels."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from experiments import style
from experiments.collect import labels
from experiments.collect.panels import TIME, is_logarithmic, is_numeric, lay_out
from experiments.collect.sweep import NOT_RUN, Sweep

# The first of these that every finished run has is plotted by default.
HEADLINES = ("top1", "nonzero", "pppm", "f1", "rate", "transport_cost", "pair_cost", "seconds")
FAILURE_MARKERS = {"infeasible": "x", "timeout": "+", "error": "1", NOT_RUN: "|"}
INVALID_MARKER: dict[str, Any] = {"marker": "o", "markersize": 8, "color": "#CC0000", "mfc": "none", "ls": ""}
SOLID, DASHED = "-", "--"  # dashed for a method that is not meant to keep every constraint, and does not
MARKERS = "os^Dv<>p"
MOST_TICKS = 8
LEGEND_LETTERS_PER_INCH, LEGEND_HANDLE = 20, 7  # A handle is about as wide as this many letters.
LEAST_LOG_RATIO = 8  # between the ends of an axis that may be logarithmic
FAILURE_ROW = 0.045  # of a panel's height, for each line's failures


def headline(sweep: Sweep) -> str:
    ended = sweep.table[sweep.table["status"] == "ok"]
    return next(key for key in HEADLINES if key in ended and ended[key].notna().all())


def draw(
    sweep: Sweep,
    metric: str,
    x: str | None = None,
    lines: str | None = None,
    *,
    x_scale: str | None = None,
    scale: str | None = None,
) -> Figure:
    panels, against_time = lay_out(sweep, metric, x, lines, bars=True), x == TIME
    figure, table, x, hue = panels.figure, panels.table, panels.x, panels.second
    looks = _looks(table[hue].unique().tolist() if hue else [None], hue)
    if is_logarithmic(table[metric], scale):
        figure.axes[0].set_yscale("log")
    shown: set[Any] = set()
    for axes, part in panels.parts:
        levels = table[x].unique().tolist()
        if against_time:
            axes.set_xscale(x_scale or "log")
            part = part.assign(position=part[TIME].where(part[metric].notna()).astype(float))
        else:
            part = part.assign(position=part[x].map(_lay_out_axis(axes, sweep, x, levels, x_scale)))
        for row, (level, look) in enumerate(looks.items(), start=1):
            runs = (part[part[hue] == level] if hue else part).dropna(subset="position")
            marks = _draw_values(axes, runs, x, metric, look, joined=is_numeric(levels))
            marks |= _draw_failures(axes, runs, look, _strip(len(looks)) * row / (len(looks) + 1))
            shown |= {(level, mark) for mark in marks}
    for axes in panels.first_column:
        axes.set_ylabel(labels.axis(metric))
    if table[metric].isna().all():
        figure.axes[0].set_yticks([])
    elif any(mark in FAILURE_MARKERS for _, mark in shown):
        _make_room_for_failures(figure.axes, len(looks))

    if legend := _legend(sweep, hue, looks, shown):
        widest = max(len(str(entry.get_label())) for entry in legend) + LEGEND_HANDLE
        columns = max(int(LEGEND_LETTERS_PER_INCH * figure.get_figwidth() / widest), 1)
        figure.legend(handles=legend, loc="outside upper center", ncols=columns, columnspacing=1)
    return figure


def _legend(sweep: Sweep, hue: str | None, looks: dict[Any, Any], shown: set[Any]) -> list[Line2D]:
    """Only what is drawn. `shown` holds each level with the kinds of mark that it has."""
    entries = []
    for level, look in looks.items():
        if hue and (marks := {mark for own, mark in shown if own == level}):
            line = next((style for style in (SOLID, DASHED) if style in marks), "")
            entries.append(Line2D([], [], label=labels.setting(sweep, hue, level), ls=line, **look))
    others = {
        name: {"marker": marker, "color": "black", "ls": ""} for name, marker in FAILURE_MARKERS.items()
    }
    for name, look in (others | {labels.INVALID: INVALID_MARKER}).items():
        if any(mark == name for _, mark in shown):
            entries.append(Line2D([], [], label=name, **look))
    return entries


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


def _lay_out_axis(
    axes: Axes, sweep: Sweep, key: str, levels: list[Any], scale: str | None
) -> dict[Any, float]:
    """Set the scale and the ticks, and return each level's position."""
    names = [labels.value(sweep, key, level) for level in levels]
    if not is_numeric(levels):
        axes.set_xticks(range(len(levels)), names, rotation=30, ha="right")
        axes.set_xlim(-0.5, len(levels) - 0.5)
        return {level: position for position, level in enumerate(levels)}
    positive = sorted(level for level in levels if level > 0)
    logarithmic = bool(positive) and (scale == "log" if scale else _suits_log(positive))
    if logarithmic and len(positive) == len(levels):
        axes.set_xscale("log")
    elif logarithmic:
        axes.set_xscale("symlog", linthresh=positive[0], linscale=0.6)  # which has room for zero
    axes.update_datalim([(level, 0) for level in levels], updatey=False)  # failed runs need room too
    axes.autoscale(axis="x")
    if len(levels) <= MOST_TICKS and (logarithmic or all(isinstance(level, int) for level in levels)):
        axes.set_xticks(levels, [f"{level:.3g}" if level < 1000 else f"{level:,.0f}" for level in levels])
        axes.set_xticks([], minor=True)
    return {level: level for level in levels}


def _suits_log(levels: list[float]) -> bool:
    """Whether sorted positive values are far apart, and the smallest step takes more room as a logarithm."""

    def smallest_step(positions: Any) -> float:
        return np.diff(positions).min() / np.ptp(positions)

    if levels[-1] < LEAST_LOG_RATIO * levels[0]:
        return False
    return smallest_step(np.log(levels)) >= smallest_step(levels)


def _draw_values(
    axes: Axes, runs: pd.DataFrame, x: str, metric: str, look: dict[str, Any], joined: bool
) -> set[str]:
    """Returns the kinds of mark drawn. No line reaches a point that has an invalid plan among its seeds."""
    if runs[metric].isna().all():
        return set()
    points = runs.groupby(x, sort=joined).agg(
        position=("position", "mean"), mean=(metric, "mean"), std=(metric, "std"), faults=("faults", "any")
    )
    sound, invalid = points["mean"].mask(points["faults"]), points[points["faults"]].dropna(subset="mean")
    is_relaxed = not runs[runs[metric].notna() & ~runs["faults"]]["valid"].all()
    has_neighbours = (sound.notna() & sound.shift().notna()).any()
    line = (DASHED if is_relaxed else SOLID) if joined and has_neighbours else ""
    axes.errorbar(points["position"], sound, points["std"], ls=line, **look)
    if invalid.empty:
        return {line}
    axes.plot(invalid["position"], invalid["mean"], ls="", alpha=0.6, **look)
    axes.plot(invalid["position"], invalid["mean"], **INVALID_MARKER)
    return {line, labels.INVALID}


def _draw_failures(axes: Axes, runs: pd.DataFrame, look: dict[str, Any], height: float) -> set[str]:
    failed = runs[runs["status"] != "ok"]
    for status, part in failed.groupby("status"):
        place = {"transform": axes.get_xaxis_transform(), "color": look["color"], "markersize": 4.5}
        axes.plot(part["position"], [height] * len(part), FAILURE_MARKERS[str(status)], **place)
    return set(failed["status"])


def _make_room_for_failures(panels: list[Axes], lines: int) -> None:
    """Failed runs have no value, so they stand in a grey strip below the lowest one."""
    first, strip = panels[0], _strip(lines)
    low, high = first.get_ylim()
    if first.get_yscale() == "log":
        bottom = low / (high / low) ** (strip / (1 - strip))
    else:
        bottom = low - (high - low) * strip / (1 - strip)
    first.set_yticks([tick for tick in first.get_yticks() if low <= tick <= high])
    for axes in panels:
        axes.axhspan(bottom, low, color="0.94", lw=0, zorder=0)
    first.set_ylim(bottom, high)


def _strip(lines: int) -> float:
    return min((lines + 1) * FAILURE_ROW, 0.4)
