"""Write a CSV file with one line to a run, and a plot of one metric, from the folders of sweeps."""

import argparse
import sys
from pathlib import Path

from baselines.internals import write_atomically
from experiments import style
from experiments.collect import heatmap, plot
from experiments.collect.panels import TIME
from experiments.collect.sweep import SweepError, read


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m experiments.collect", description=__doc__)
    parser.add_argument("folder", type=Path, help="a folder with multirun.yaml, which gets the files")
    parser.add_argument("more", type=Path, nargs="*", help="other sweeps to collect with it")
    parser.add_argument("--metric", help="the column to plot (default: the experiment's main metric)")
    parser.add_argument("--x", metavar="KEY", help="the swept key on the horizontal axis, or seconds")
    second = parser.add_mutually_exclusive_group()
    second.add_argument("--lines", metavar="KEY", help="the swept key that has a line for each value")
    second.add_argument(
        "--heatmap", metavar="KEY", help="draw a heat map, with this key on the vertical axis"
    )
    scales = ["linear", "log"]
    parser.add_argument("--x-scale", choices=scales, help="default: whichever spaces the values more evenly")
    parser.add_argument(
        "--scale", choices=scales, help="of the metric; default: log if it spans a factor of 100"
    )
    return parser.parse_args()


def main(job: argparse.Namespace) -> None:
    sweep = read(job.folder, *job.more)
    stem = "sweeps" if job.more else "sweep"  # The first folder keeps its own files.
    table = job.folder / f"{stem}.csv"
    write_atomically(table, sweep.table.to_csv(index=False, lineterminator="\n"))
    print(sweep.summary(), table, sep="\n")
    metric = job.metric or plot.headline(sweep)
    if job.heatmap:
        figure = heatmap.draw(sweep, metric, job.x, job.heatmap, scale=job.scale)
    else:
        figure = plot.draw(sweep, metric, job.x, job.lines, x_scale=job.x_scale, scale=job.scale)
    path = job.folder / f"{stem}_{metric}{'_heatmap' * bool(job.heatmap)}{'_by_time' * (job.x == TIME)}.png"
    style.write(figure, path)
    print(path)


if __name__ == "__main__":
    try:
        main(arguments())
    except (SweepError, OSError) as error:
        sys.exit(f"error: {error}")
