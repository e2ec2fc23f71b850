"""`exact_matching` beside OR-Tools' plain min-cost flow, and `scotm match` on a whole conference.

All data is generated. It runs by itself as `python -m experiments.bench.matching`.
"""

import argparse
import math
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

import scotm
from baselines.internals import instances
from experiments.bench.measure import side_by_side
from experiments.bench.report import Report

MOST_RATIO, MOST_SECONDS, MOST_GIBIBYTES = 1.5, 15, 1.5
LEVELS = 10**9  # OR-Tools takes whole costs


class Assignment(NamedTuple):
    """`cost` is dense, or sparse with only the allowed pairs."""

    cost: Any
    row_budget: int
    col_budget: int


def uniform(rng: np.random.Generator) -> Assignment:
    return Assignment(rng.random((2000, 2000)), 3, 3)


def product(rng: np.random.Generator) -> Assignment:
    return Assignment(-instances.popular_pairs(1000, rng), 3, 3)


def ratings(rng: np.random.Generator) -> Assignment:
    return Assignment(-instances.ratings(5000, 400, 8, rng), 5, 69)


def conference(rng: np.random.Generator) -> Assignment:
    reviewers, papers, scores = 10_000, 15_000, 1_000_000
    return Assignment(-instances.listed_scores(reviewers, papers, scores, rng), 6, 3)


INSTANCES: dict[str, Callable[[np.random.Generator], Assignment]] = {
    "uniform, 2,000 x 2,000": uniform,
    "product, 1,000 x 1,000": product,
    "ratings 1 to 8, 5,000 x 400": ratings,
    "a million listed, 10,000 x 15,000": conference,
}


def ours(problem: Assignment) -> tuple[int, float]:
    cost = problem.cost if isinstance(problem.cost, np.ndarray) else scotm.SparseCost(problem.cost)
    found = scotm.exact_matching(cost, row_budget=problem.row_budget, col_budget=problem.col_budget)
    return len(found.pairs), found.cost


def plain_flow(problem: Assignment) -> tuple[int, float]:
    """The number of pairs and their total, with one arc for each allowed pair."""
    cost, (m, n) = problem.cost, problem.cost.shape
    if isinstance(cost, np.ndarray):
        (rows, cols), values = np.divmod(np.arange(m * n), n), cost.ravel()
    else:
        (rows, cols), values = cost.coords, cost.data
    whole = np.rint((values - values.min()) / np.ptp(values) * LEVELS).astype(np.int64)
    solver = SimpleMinCostFlow()
    arcs = solver.add_arcs_with_capacity_and_unit_cost(rows, m + cols, np.ones_like(whole), whole)
    solver.set_nodes_supplies(np.arange(m + n), np.repeat([problem.row_budget, -problem.col_budget], [m, n]))
    if (status := solver.solve_max_flow_with_min_cost()) != solver.OPTIMAL:
        raise RuntimeError(f"OR-Tools ended with {status}")
    chosen = solver.flows(arcs) > 0
    return int(chosen.sum()), float(values[chosen].sum())


def matching(report: Report, seeds: Sequence[int]) -> None:
    _whole_command(report, seeds[0])  # first, while this process is small
    for name, generate in INSTANCES.items():
        seconds = []
        for seed in seeds:
            problem = generate(np.random.default_rng(seed))
            runs = side_by_side({"ours": partial(ours, problem), "flow": partial(plain_flow, problem)})
            (pairs, total), (flow_pairs, flow_total) = runs["ours"].answer, runs["flow"].answer
            if pairs != flow_pairs or not math.isclose(total, flow_total, abs_tol=pairs / LEVELS):
                raise AssertionError(f"{name}: {runs['ours'].answer}, but OR-Tools has {runs['flow'].answer}")
            seconds.append((runs["ours"].seconds, runs["flow"].seconds))
        report.at_most(f"exact_matching / OR-Tools, {name}", median(a / b for a, b in seconds), MOST_RATIO)
        report.note(f"Seconds of each, {name}", ", ".join(f"{s:.2f}" for s in np.median(seconds, axis=0)))


def _whole_command(report: Report, seed: int) -> None:
    cost, row_budget, col_budget = conference(np.random.default_rng(seed))
    limits = f"--maximize --row-budget {row_budget} --col-budget {col_budget} --col-min {col_budget}".split()
    with tempfile.TemporaryDirectory() as folder:
        scores, output = Path(folder, "scores.csv"), Path(folder, "matches.csv")
        lines = zip(*cost.coords, -cost.data, strict=True)
        scores.write_text("".join(f"~Reviewer_{i},paper{j},{score:.8f}\n" for i, j, score in lines))
        for missing in "forbid", "0":
            arguments = [str(scores), *limits, "--missing", missing, "-o", str(output)]
            seconds, gibibytes = _run_command(arguments)
            what = f"scotm match on a million scores, --missing {missing}"
            report.at_most(f"{what}: seconds", seconds, MOST_SECONDS)
            report.at_most(f"{what}: GiB", gibibytes, MOST_GIBIBYTES)


def _run_command(arguments: list[str]) -> tuple[float, float]:
    """Its seconds, start-up included, and its peak memory, which on Linux is at least this process's."""
    started = perf_counter()
    with subprocess.Popen(
        [sys.executable, "-m", "scotm", "match", *arguments], stdout=subprocess.DEVNULL
    ) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"scotm match exited with {os.waitstatus_to_exitcode(status)}")
    return perf_counter() - started, usage.ru_maxrss / (2**30 if sys.platform == "darwin" else 2**20)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m experiments.bench.matching", description=__doc__)
    parser.add_argument("--seeds", nargs="+", type=int, default=range(3), help="default: 0 to 2")
    matching(Report(), parser.parse_args().seeds)
