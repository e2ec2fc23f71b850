"""The summary as a picture."""

import io
from collections import Counter
from importlib.util import find_spec

from scotm._command.cli.summary import Summary
from scotm._command.reading import InputError

PLOT_SUFFIXES = (".png", ".svg", ".pdf")


def require_matplotlib() -> None:
    if find_spec("matplotlib") is None:
        raise InputError("--plot needs Matplotlib; install the extra scotm[plot]")


def picture(summary: Summary, suffix: str) -> bytes:
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    figure = Figure(figsize=(12, 4), layout="constrained")
    by_value, *sides = figure.subplots(1, 3)
    bands = summary["by_value"]
    by_value.bar_label(by_value.barh(range(len(bands)), [band["pairs"] for band in bands]), padding=2)
    by_value.set_yticks(range(len(bands)), [band["label"] for band in bands], parse_math=False)
    by_value.set(title=f"Pairs by {summary['values']}, best first", xlabel="pairs")
    by_value.invert_yaxis()
    by_value.margins(x=0.12)
    for axes, side in zip(sides, ("rows", "columns"), strict=True):
        counts = Counter(summary[side]["loads"].values())
        axes.bar(list(counts), list(counts.values()), color=["C0" if load else "C1" for load in counts])
        title = f"Loads of the {counts.total()} {side}\n{counts[0]} with nothing"
        axes.set(title=title, xlabel=f"pairs of one {side[:-1]}", ylabel=side)
        axes.set_xlim(-0.8, max(counts) * 1.02 + 0.8)
        axes.yaxis.set_major_locator(MaxNLocator("auto", integer=True))
    for axes in figure.axes:
        axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True))
        axes.spines[["top", "right"]].set_visible(False)
    figure.suptitle(
        f"{summary['pairs']} of {summary['most_pairs']} possible pairs, by the {summary['method']} method; "
        f"{summary['first_choice']['share']:.1%} of rows got a first choice; proved gap {summary['gap']:.4g}"
    )
    content = io.BytesIO()
    figure.savefig(content, format=suffix[1:], dpi=120)
    return content.getvalue()
