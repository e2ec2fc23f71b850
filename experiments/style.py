"""The look of every figure, and writing one as PDF and PNG with the same bytes each time."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

from baselines.internals import write_atomically
from experiments.marks import legend, marks
from experiments.records import Record
from experiments.tables import FAILURES, run_name
from experiments.validity import faults

STAND_IN = "GENERATED STAND-IN"
COLUMN, PAGE = 3.5, 7.16  # inches: a two-column journal's widths, at which the type is 6 to 8 points

# Okabe and Ito's palette for colour-blind readers, with some of Paul Tol's muted colours.
COLOURS = {
    "scotm_penalty": "#0072B2",
    "scotm_rounded": "#44AA99",
    "scotm_certified": "#D55E00",
    "scotm_printed": "#009E73",
    "scotm_printed_08": "#332288",
    "scotm_finish": "#56B4E9",
    "sinkhorn_rounded": "#6699CC",
    "network_simplex": "#333333",
    "structured": "#CC79A7",
    "q_dot": "#E69F00",
    "sparsity_constrained": "#882255",
    "exact": "#888888",
    "cluster_matching": "#999933",
    "primalign": "#117733",
    "netcoffee2": "#AA4499",
    "scored_pairs": "#332288",
    "random_pairs": "#888888",
}
# Markers tell lines apart without colour, and their sizes keep one from hiding another.
MARKERS = {
    "scotm_printed": ("D", 4.5),
    "scotm_printed_08": ("^", 3.5),
    "scotm_penalty": ("o", 4.2),
    "scotm_rounded": ("P", 3.5),
    "scotm_finish": ("h", 3.5),
    "sinkhorn_rounded": ("*", 4.5),
    "scotm_certified": ("s", 2.2),
    "network_simplex": ("v", 3.5),
    "sparsity_constrained": ("d", 3.5),
    "q_dot": ("p", 3.5),
    "primalign": ("<", 3.5),
    "netcoffee2": (">", 3.5),
    "scored_pairs": ("*", 4.5),
    "random_pairs": (".", 3.5),
}
OTHER_COLOURS = ("#AA7744", "#CC6677", "#88CCEE", "#661100", "#DDCC77")  # for a researcher's own methods

matplotlib.style.use(
    [
        "default",
        {
            "font.size": 7,
            "axes.titlesize": 7.5,
            "figure.titlesize": 7.5,
            "axes.titlepad": 3,
            "axes.linewidth": 0.6,
            "axes.spines.top": False,
            "axes.spines.right": False,
            "lines.linewidth": 1,
            "lines.markeredgewidth": 0.7,
            "legend.frameon": False,
            "pdf.fonttype": 42,  # Publishers refuse the default, Type 3.
            "savefig.dpi": 300,
        },
    ]
)


class Drawing(Figure):
    """A figure that knows whether it shows a generated stand-in."""

    shows_stand_in = False


def figure(width: float, height: float, runs: list[Record], note: str) -> Drawing:
    """An empty figure, with a footnote that says what data and preset made it."""
    made = Drawing(figsize=(width, height), layout="constrained")
    made.shows_stand_in = any(run.data.origin == "generated stand-in" for run in runs)
    _set_footnote(made, f"{note} From {run_name(runs[0].config.preset)}.")
    return made


def _set_footnote(made: Figure, text: str) -> None:
    made.supxlabel(text, x=0.01, ha="left", size=6, color="0.3", wrap=True).set_visible(bool(text))


def label(runs: Sequence[Record]) -> str:
    """The label of these runs' method, with their marks."""
    return runs[0].config.method["label"] + marks(runs)


def literal(text: object) -> str:
    """Text that Matplotlib draws as it is, and not as mathematics."""
    return str(text).replace("$", r"\$")


def colour(method: str) -> str:
    return COLOURS.get(method) or OTHER_COLOURS[sum(method.encode()) % len(OTHER_COLOURS)]


def line(method: str, runs: Sequence[Record] = ()) -> dict[str, Any]:
    """If a plan of `runs` breaks what its method is meant to keep, no line joins the points."""
    marker, size = MARKERS.get(method, ("X", 3.5))
    look = {"color": colour(method), "marker": marker, "markersize": size, "markerfacecolor": "white"}
    return look | {"linestyle": ""} if any(map(faults, runs)) else look


def failed(axes: Axes, run: Record) -> bool:
    """Whether a run has nothing to draw. Its panel then says why."""
    if run.status != "ok":
        axes.text(0.5, 0.5, FAILURES[run.status], ha="center", va="center", transform=axes.transAxes)
    return run.status != "ok"


def write(made: Figure, path: Path, *, footnote: bool = True) -> None:
    """The footnote explains the marks that the figure bears.

    Without it, its text goes to a file, for a caption. A figure of a generated stand-in says so either way.
    """
    signs = legend("".join(text.get_text() for text in made.findobj(Text)))
    note = f"{made.get_supxlabel()} {signs}".strip()
    if not footnote:
        write_atomically(path.with_suffix(".txt"), note + "\n")
        note = STAND_IN * (isinstance(made, Drawing) and made.shows_stand_in)
    _set_footnote(made, note)
    for form, metadata in (("pdf", {"CreationDate": None}), ("png", {})):
        content = io.BytesIO()
        made.savefig(content, format=form, metadata=metadata)
        write_atomically(path.with_suffix(f".{form}"), content.getvalue())
        made.set_layout_engine("none")  # The second form keeps the layout of the first.
