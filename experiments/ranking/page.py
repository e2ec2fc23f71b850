"""The benchmark's page, with its plot of quality against time, and its table as CSV."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from baselines.internals import write_atomically
from experiments import records, render, style
from experiments.ranking import standings
from experiments.ranking.standings import Standing
from experiments.records import Record
from experiments.report.page import embedded, template

SMALLEST_GAP = 1e-8  # where a gap of zero is drawn, on the logarithmic axis


def from_files(batches: list[Path], output: Path) -> None:
    """Writes `output`, and files of its name that end in .csv, .pdf and .png."""
    runs = records.read(*batches)
    table = standings.table(runs)
    style.write(figure(runs), output)
    write_atomically(output.with_suffix(".csv"), render.as_csv(table))
    plot = embedded(output.with_suffix(".png"))
    families = list(standings.by_family(runs))
    write_atomically(output, template("benchmark.html").render(table=table, families=families, figure=plot))


def figure(runs: list[Record]) -> Figure:
    note = "Generated problems. A method is drawn where all its plans are valid, and it has a gap and a time."
    made = style.figure(style.PAGE, 2.9, runs, note)
    families = standings.by_family(runs)
    row = made.subplots(1, len(families), squeeze=False)[0]
    for axes, (family, own) in zip(row, families.items(), strict=True):
        axes.set(title=family.name, xscale="log", yscale="log", xlabel="Time (s)")
        axes.margins(0.15)
        for standing in own:
            _draw(axes, standing)
    row[0].set_ylabel("Gap to the proved bound")
    drawn = {line.get_label(): line for axes in row for line in axes.lines}
    made.legend(handles=list(drawn.values()), loc="outside upper center", ncols=5)
    return made


def _draw(axes: Axes, standing: Standing) -> None:
    gap, seconds = standing.gap.fields["mean"], standing.seconds.fields["mean"]
    if standing.valid_share == 1 and gap is not None and seconds is not None:
        look = style.line(standing.method)
        look.update(linestyle="", markersize=5.5, markeredgewidth=1.1)
        axes.plot(seconds, max(gap, SMALLEST_GAP), label=style.literal(standing.label), **look)
