"""The whole reproduction in one figure: our value against the paper's, for each cell of its tables."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, MultipleLocator

from experiments import style
from experiments.claims.catalogue import catalogue
from experiments.report.layouts import SideBySide
from experiments.tables import CERTIFIED, PENALTY, ROUNDED, SECONDS, Cell, run_name

Who = Literal["baseline", "certified", "rounded", "scotm"]
Data = Literal["paper", "sample", "substitute", "stand-in"]


class Panel(NamedTuple):
    title: str
    values: str
    tables: tuple[str, ...] = ()
    metric: str | None = None  # for a panel that shows only one of its tables' metrics

    def shows(self, table: str, metric: str) -> bool:
        return table.startswith(self.tables) and self.metric in (None, metric)


# Table 6 only counts the data. The times of all tables share the last panel.
TIMES = Panel("Running times", "seconds; our computer\nis not the paper's")
PANELS = (
    Panel("Point clouds", "density of the matching:\n% of possible pairs used", ("table01",)),
    Panel(
        "Course allocation",
        "% of students who get one\nof their favourite courses",
        ("table02", "table03", "table04"),
    ),
    Panel(
        "Protein networks",
        "accuracy of the matched proteins:\nrecall, precision and F1, in %",
        ("table07", "table09"),
    ),
    Panel("Object recognition", "% of images in which\nthe object is recognised", ("table10", "table11")),
    Panel("Priority: pairs", "% of matched pairs that\nhave a priority member", ("table12",), "pppm"),
    Panel("Priority: budgets", "how full a priority\nmember's budget is, in %", ("table12",), "psmbpp"),
    TIMES,
)
WHO: dict[str, Who] = {PENALTY: "scotm", ROUNDED: "rounded", CERTIFIED: "certified"}
METHODS: dict[Who, tuple[str, str, float]] = {  # label, colour and size, from the front layer to the back
    "scotm": ("SCOTM, with restarts disabled", style.colour(PENALTY), 3.8),
    "rounded": ("SCOTM, rounded by us to a valid matching", style.colour(ROUNDED), 3.8),
    "certified": ("Our own solver for the paper's problem", style.colour(CERTIFIED), 5.8),
    "baseline": ("The rival methods, as we ran or rebuilt them", "0.6", 3.8),
}
DATA: dict[Data, tuple[str, dict[str, Any]]] = {
    "paper": ("On the paper's data, or data made the same way", {"marker": "o", "alpha": 0.85}),
    "sample": ("On a sample of the paper's data", {"marker": "o", "markerfacecolor": "none"}),
    "substitute": ("On substitute data", {"marker": "^", "markerfacecolor": "none"}),
    "stand-in": (f"On a {style.STAND_IN}, which shows nothing", {"marker": "x"}),
}
POINT: dict[str, Any] = {"linestyle": "", "markeredgewidth": 0.8}
TYPE_SIZE = 8  # points, which stay legible at the width of a README
TOP_ROW = 3  # panels


class Pair(NamedTuple):
    panel: Panel
    who: Who
    data: Data
    paper: float
    ours: float


def pairs(tables: Mapping[str, SideBySide]) -> list[Pair]:
    """The rounded SCOTM appears only where SCOTM itself was not run."""
    found = []
    for name, table in tables.items():
        for paper, cells in table.entries:
            for whose, cell in cells.items():
                metric, mean = cell.fields["metric"], cell.fields["mean"]
                own = next((panel for panel in PANELS if panel.shows(name, metric)), None)
                panel = TIMES if metric == SECONDS.key else own
                if panel and paper and mean is not None and not (whose == "rounded" and "ours" in cells):
                    who = WHO.get(cell.fields["method"], "baseline")
                    found.append(Pair(panel, who, _data(cell), float(paper), mean))
    return found


def _data(cell: Cell) -> Data:
    if cell.fields["origin"] == "generated stand-in":
        return "stand-in"
    if cell.fields["dataset"] in catalogue().substitutes:
        return "substitute"
    return "sample" if cell.sampled else "paper"


def figure(found: Sequence[Pair], preset: str) -> Figure:
    made = Figure(figsize=(style.PAGE, 6.1), layout="constrained")
    smaller = "" if preset == "paper" else " Most problems are smaller than the paper's."
    made.supxlabel(f"From {run_name(preset)}.{smaller}")
    rows = made.add_gridspec(2, 1, height_ratios=(1.1, 1))
    top = made.add_subfigure(rows[0]).subplots(1, TOP_ROW)
    bottom = made.add_subfigure(rows[1]).subplots(1, len(PANELS) - TOP_ROW)
    for axes, panel in zip([*top, *bottom], PANELS, strict=True):
        _draw(axes, panel, [pair for pair in found if pair.panel == panel])
    for axes in top[0], bottom[0]:
        axes.set_ylabel("Our value", size=TYPE_SIZE)
    for axes in bottom:
        axes.set_xlabel("The paper's value", size=TYPE_SIZE)
    _add_legend(made, found)
    return made


def _draw(axes: Axes, panel: Panel, found: Sequence[Pair]) -> None:
    axes.set_title(panel.title, loc="left", size=TYPE_SIZE + 1.5, weight="bold", pad=24)
    axes.text(0, 1.04, panel.values, transform=axes.transAxes, size=TYPE_SIZE - 0.5, color="0.25")
    ends: tuple[float, float] = (-4, 104)
    if panel == TIMES:
        powers = [math.log10(x) for pair in found for x in (pair.paper, pair.ours) if x > 0] or [0]
        ends = 10 ** (min(powers) - 0.4), 10 ** (max(powers) + 0.4)
        axes.set(xscale="log", yscale="log")
        axes.minorticks_off()
    for axis in axes.xaxis, axes.yaxis:
        axis.set_major_locator(LogLocator(1000) if panel == TIMES else MultipleLocator(25))
        axis.set_major_formatter("{x:,g}")
    axes.set(xlim=ends, ylim=ends)
    axes.tick_params(labelsize=TYPE_SIZE - 0.5)
    axes.plot(ends, ends, color="0.2", linewidth=0.6, zorder=1)
    for who, (_, colour, size) in reversed(METHODS.items()):
        for data, (_, look) in DATA.items():
            own = [pair for pair in found if (pair.who, pair.data) == (who, data)]
            x, y = [pair.paper for pair in own], [pair.ours for pair in own]
            axes.plot(x, y, color=colour, markersize=size, **POINT, **look)
    if not found:
        axes.text(0.05, 0.8, "These runs have\nno values.", transform=axes.transAxes, size=TYPE_SIZE)


def _add_legend(made: Figure, found: Sequence[Pair]) -> None:
    """The colours in one column, and the shapes in the other."""
    colours = [
        Line2D([], [], label=label, color=colour, marker="s", **POINT)
        for who, (label, colour, _) in METHODS.items()
        if any(pair.who == who for pair in found)
    ]
    shapes = [
        Line2D([], [], label=label, color="black", **POINT, **look)
        for data, (label, look) in DATA.items()
        if any(pair.data == data for pair in found)
    ]
    rows = max(len(colours), len(shapes))
    blank = Line2D([], [], label=" ", linestyle="")
    handles = [handle for column in (colours, shapes) for handle in [*column, *[blank] * rows][:rows]]
    title = "Our values against the paper's. A point on the diagonal agrees with the paper."
    made.legend(
        handles=handles or [blank],
        loc="outside upper center",
        ncols=2,
        fontsize=TYPE_SIZE + 0.5,
        title=title,
        title_fontproperties={"size": TYPE_SIZE + 2, "weight": "bold"},
    )
