"""Measure the solver against its targets. Run it on an idle machine; all data is generated."""

import argparse
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path

import scotm
from baselines.internals import write_atomically
from experiments import ROOT
from experiments.bench import hard, matching, parts, quality, scaling
from experiments.bench.report import Report

PARTS: dict[str, Callable[[Report, Sequence[int]], None]] = {
    "matching": matching.matching,  # first, while this process is small
    "gaps": parts.gaps,
    "speed": parts.speed,
    "penalty": parts.penalty,
    "start_up": parts.start_up,
    "feasibility": parts.feasibility,
    "quality": quality.quality,
    "growth": parts.growth,
    "large": parts.large,
    "listed": scaling.listed,
    "points": scaling.points,
    "embeddings": scaling.embeddings,
    "time_limit": scaling.time_limit,
    "upper_limits": scaling.upper_limits,
    "thin": hard.thin,
    "small_budgets": hard.small_budgets,
    "batch": hard.batch,
    "overrun": hard.overrun,
    "million": scaling.million,
}
ON_REQUEST = ("million",)


def main(arguments: Sequence[str] | None = None) -> None:
    usual = [name for name in PARTS if name not in ON_REQUEST]
    parser = argparse.ArgumentParser(prog="python -m experiments.bench", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, help="default: all but million")
    parser.add_argument("--seeds", nargs="+", type=int, default=range(5), help="default: 0 to 4")
    parser.add_argument("--output", type=Path, default=ROOT / "results/bench", help="default: results/bench")
    parser.add_argument("--manual", type=Path, help="a page whose tables to rewrite, as make bench does")
    options = parser.parse_args(arguments)

    scotm.warm_up()
    report = Report(list(options.seeds))
    for name in options.only or usual:
        report.part = name
        with warnings.catch_warnings(action="ignore", category=scotm.ConvergenceWarning):  # gaps are reported
            PARTS[name](report, options.seeds)
        # After each part, so that an interrupted run keeps what it has measured.
        write_atomically(options.output / "bench.md", report.markdown())
        if options.manual:
            write_atomically(options.manual, report.filled_in(options.manual.read_text(encoding="utf-8")))
    print(f"\n{report.markdown()}")
    if report.growth:
        report.draw(options.output / "growth.png")


if __name__ == "__main__":
    main()
