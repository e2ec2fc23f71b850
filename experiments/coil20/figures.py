"""Figures 7 and 8, from stored runs."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure

from experiments import style
from experiments.coil20 import picks
from experiments.coil20.rates import data_name, hits, rate, source
from experiments.marks import marks
from experiments.records import Record
from experiments.tables import (
    FAILURES,
    declared,
    for_both_solvers,
    labels,
    levels,
    paper_figures,
    reported_by,
    select,
)

DODGE = 0.7  # percentage points between the methods' error bars
LIFT = 0.3  # of a query's length. A close match would otherwise hide its lines.


def figure7_recognition(runs: list[Record]) -> Figure:
    note = f"{source(runs[0])}. Bars are 95% intervals."
    made = style.figure(style.PAGE, 2.8, runs, note)
    ours, theirs = made.subplots(1, 2, sharex=True, sharey=True)
    methods = labels(runs)
    for number, method in enumerate(methods):
        own = select(runs, method=method)
        label = style.label(own)
        done = [run for run in own if run.status == "ok"]
        failures = sorted({FAILURES[run.status] for run in own if run.status != "ok"})
        removed = np.array([100 * run.config.experiment["removal"] for run in done])
        value, low, high = np.reshape([rate(hits(run).values()) for run in done], (-1, 3)).T
        ours.errorbar(
            removed + DODGE * (number - (len(methods) - 1) / 2),
            value,
            np.abs([value - low, high - value]),
            elinewidth=0.6,
            label=f"{label} ({', '.join(failures)} in {len(own) - len(done)})" if failures else label,
            **_look(method, own),
        )
    ours.set(
        title="Ours", ylabel="Recognition rate (%)", xticks=[100 * share for share in levels(runs, "removal")]
    )
    _draw_reported(theirs, methods)
    for axes in (ours, theirs):
        axes.set_xlabel("Points removed from the query (%)")
        axes.grid(axis="y", linewidth=0.3, color="0.88")
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=3, columnspacing=1)
    return made


def _look(method: str, runs: Sequence[Record] = ()) -> dict[str, Any]:
    return style.line(method, runs) | {"markersize": 3.5}


def _draw_reported(axes: Axes, names: dict[str, str]) -> None:
    """The paper has one SCOTM, which is its own algorithm."""
    paper = for_both_solvers(paper_figures("table10"))
    for method in dict.fromkeys(row["method"] for row in paper if row["method"] != "scotm_certified"):
        rates = reported_by(paper, "removal", method=method)
        axes.plot(
            [100 * float(removal) for removal in rates],
            list(rates.values()),
            label=names.get(method) or declared(method, "label"),
            **_look(method),
        )
    axes.set_title("The paper's Table 10")


def figure8_skeletons(runs: list[Record]) -> Figure:
    methods, seeds = labels(runs), sorted({run.seed for run in runs})
    data, removal = data_name(runs[0]), runs[0].config.experiment["removal"]
    note = (
        f"{data}: the dots are a random image's skeleton with {removal:.0%} of its points removed. The "
        "rings below are the skeleton that a method found most similar. A darker line carries more mass."
    )
    made = style.figure(style.PAGE, 1.55 * len(seeds) + 0.5, runs, note)
    grid = made.subplots(len(seeds), len(methods), squeeze=False)
    for row, seed in zip(grid, seeds, strict=True):
        for axes, (method, label) in zip(row, methods.items(), strict=True):
            (run,) = (run for run in select(runs, method=method) if run.seed == seed)
            axes.set(title=label if seed == seeds[0] else "", xticks=[], yticks=[])
            axes.spines[:].set_visible(False)
            if not style.failed(axes, run):
                _draw_match(axes, run)
    return made


def _draw_match(axes: Axes, run: Record) -> None:
    ((query, pick),) = picks.read(run.details).items()
    axes.set_ylabel("Object {}, view {}".format(*query) if axes.get_subplotspec().is_first_col() else "")  # type: ignore[union-attr]
    if not (run.plan and pick):
        axes.set_xlabel("No view has a plan")
        return
    x, y, mass = np.array(run.plan.row_points), np.array(run.plan.col_points), np.array(run.plan.values)
    x[:, 1] += LIFT * np.ptp(x[:, 0])
    colours = np.tile(to_rgba(style.colour(run.config.method["name"])), (len(mass), 1))
    colours[:, 3] = np.sqrt(mass / mass.max())
    lines = np.stack([x[run.plan.rows], y[run.plan.cols]], axis=1)
    axes.add_collection(LineCollection(list(lines), colors=colours, linewidths=0.5))
    axes.plot(*y.T, "o", markersize=2.2, color="0.45", markerfacecolor="white", markeredgewidth=0.4)
    axes.plot(*x.T, "o", markersize=1.1, color="black")
    axes.set_aspect("equal", adjustable="datalim")
    verdict = "right" if pick[0] == query[0] else "wrong"
    axes.set_xlabel(f"Object {pick[0]}, view {pick[1]} ({verdict}); {len(mass)} pairs{marks([run])}", size=6)
