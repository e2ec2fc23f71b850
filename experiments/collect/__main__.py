"""Write sweep.csv, with one line to a run, and a plot of one metric into the folder of a sweep."""

import argparse
import sys
from pathlib import Path

from baselines.internals import write_atomically
from experiments import style
from experiments.collect.plot import draw, headline
from experiments.collect.sweep import SweepError, read

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m experiments.collect", description=__doc__)
    parser.add_argument("folder", type=Path, help="the folder with multirun.yaml")
    parser.add_argument("--metric", help="the column to plot (default: the experiment's main metric)")
    parser.add_argument("--x", metavar="KEY", help="the swept key on the horizontal axis")
    arguments = parser.parse_args()
    try:
        sweep = read(arguments.folder)
        table = arguments.folder / "sweep.csv"
        write_atomically(table, sweep.table.to_csv(index=False, lineterminator="\n"))
        print(sweep.summary(), table, sep="\n")
        metric = arguments.metric or headline(sweep)
        plot = arguments.folder / f"sweep_{metric}.png"
        style.write(draw(sweep, metric, arguments.x), plot)
        print(plot)
    except (SweepError, OSError) as error:
        sys.exit(f"error: {error}")
