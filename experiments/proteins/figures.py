"""Figure 6, from stored runs."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from experiments import style
from experiments.marks import marks
from experiments.proteins.naming import data_name, sample_name
from experiments.proteins.tables import series
from experiments.records import Record
from experiments.tables import labels, paper_figures, reported_by, select, setting

LOW_PRECISION = 15  # Below it the paper's curve runs under ours, and so do its numbers.


def figure6_precision_recall(runs: list[Record]) -> Figure:
    """The runs of Table 9 come first, and name the pair."""
    runs = select(runs, pair=runs[0].config.experiment["pair"])
    # Both tables hold the runs at Table 7's budget, and a curve must pass through them once.
    by_point = {tuple(setting(run, key) for key in ("method", "cost", "budget")): run for run in runs}
    runs = list(by_point.values())
    drawn = [run for run in runs if run.status == "ok" and run.metrics["found"]]
    left_out = labels(run for run in runs if run not in drawn).values()
    note = f"{data_name(runs[0])}, {sample_name(runs)}."
    note += " The numbers are budgets, which double from point to point."
    note += "".join(
        f" A run of '{name}' failed or found no true pair, and is not drawn." for name in left_out
    )
    figure = style.figure(style.PAGE, 3.1, runs, note)
    axes = figure.subplots()
    for label, where in series(drawn).items():
        own = select(drawn, **where)
        look = style.line(where["method"], own)
        if where["cost"] == "spread":
            look.update(linestyle="--", marker="^", markersize=3)
        if len(own) == 1:
            look.update(linestyle="", markersize=4.5)
        points: list[Any] = [[run.metrics[key] for run in own] for key in ("recall", "precision")]
        axes.plot(*points, label=label + marks(own), **look)
        if where["cost"] == "spread":  # Our other curves lie just below, and the paper's crosses the middle.
            for run in own[0], own[-1]:
                point = run.metrics["recall"], run.metrics["precision"]
                _number(axes, setting(run, "budget"), point, above=True, colour=look["color"])
    paper = paper_figures("table09")
    recall, precision = (reported_by(paper, "budget", metric=key) for key in ("recall", "precision"))
    theirs = {budget: (recall[budget], precision[budget]) for budget in recall}
    axes.plot(
        *zip(*theirs.values(), strict=True), ":x", color="black", markersize=3.5, label="The paper's Table 9"
    )
    for budget, point in theirs.items():
        _number(axes, budget, point, above=precision[budget] > LOW_PRECISION)
    axes.set(xscale="log", yscale="log", xlabel="Recall (%)", ylabel="Precision (%)")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter("")
    axes.set_yticks([3, 5, 10, 20, 50, 100])
    axes.legend(loc="center left", bbox_to_anchor=(1.01, 0.5))
    return figure


def _number(axes: Axes, budget: object, point: Sequence[Any], above: bool, colour: str = "black") -> None:
    offset = (4, 5) if above else (-3, -9)
    axes.annotate(
        str(budget), tuple(point), offset, textcoords="offset points", ha="center", size=5.5, color=colour
    )
