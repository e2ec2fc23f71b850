"""Measure the solver against its targets. Run it on an idle machine; all data is generated."""

import argparse
import os
import platform
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import scotm
from baselines.internals import write_atomically
from experiments.bench import parts
from experiments.bench.report import Report
from experiments.harness.files import ROOT

PARTS = ("gaps", "speed", "penalty", "start_up", "feasibility", "growth", "large")


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m experiments.bench", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS, help="the parts to run")
    parser.add_argument("--seeds", nargs="+", type=int, default=range(5), help="default: 0 to 4")
    parser.add_argument(
        "--yardstick",
        type=Path,
        default=Path("../shared/bench"),
        help="a folder with algorithm1_numpy.py; without it that comparison is skipped",
    )
    parser.add_argument("--output", type=Path, default=ROOT / "results/bench", help="default: results/bench")
    options = parser.parse_args(arguments)

    scotm.warm_up()
    report = Report()
    for name in options.only:
        part: Callable[..., None] = getattr(parts, name)
        (partial(part, yardstick=options.yardstick) if name == "penalty" else part)(report, options.seeds)
    machine = f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}"
    text = f"Generated data; medians over seeds {list(options.seeds)}; {machine}.\n\n{report.markdown()}\n"
    print(f"\n{text}")
    write_atomically(options.output / "bench.md", text)
    if report.growth:
        report.draw(options.output / "growth.png")


if __name__ == "__main__":
    main()
