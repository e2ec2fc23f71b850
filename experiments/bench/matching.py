"""`exact_matching` beside OR-Tools' plain min-cost flow, and `scotm match` on a conference and a timetable.

All data is generated. It runs by itself as `python -m experiments.bench.matching`.
"""

import argparse
import csv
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
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array, eye_array, kron, vstack

import scotm
from baselines.internals import instances
from experiments.bench.measure import side_by_side
from experiments.bench.report import Report

MOST_RATIO, MOST_SECONDS, MOST_GIBIBYTES = 1.5, 15, 1.5
MOST_RATIO_WITH_CLASHES = 3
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
    _timetable(report, seeds)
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


def plain_program(scores: Any, cliques: Any, row_budget: int, seats: Any) -> float:
    """The best total of the most pairs, by one call of `milp` with a constraint for each row and clique."""
    (m, n), rated = scores.shape, np.flatnonzero(scores)
    sums = [
        kron(eye_array(m), np.ones((1, n))),
        kron(np.ones((1, m)), eye_array(n)),
        kron(eye_array(m), cliques),
    ]
    most = np.r_[np.full(m, row_budget), seats, np.ones(m * len(cliques))]
    reward = scores.max() * m * row_budget  # for each pair, so that their number comes first
    best = milp(
        -scores.flat[rated] - reward,
        integrality=np.ones(len(rated), int),
        bounds=Bounds(0, 1),
        constraints=LinearConstraint(csr_array(vstack(sums))[:, rated], ub=most),
        options={"mip_rel_gap": 0},
    )
    if best.x is None:
        raise RuntimeError(f"milp ended with: {best.message}")
    return float(np.rint(best.x) @ scores.flat[rated])


def _timetable(report: Report, seeds: Sequence[int]) -> None:
    """700 students rate half of 96 sections. A section lasts one or two of 30 hours, and has a twin."""
    (m, n), hours, row_budget, seconds = (700, 96), 30, 5, []
    for seed in seeds:
        rng = np.random.default_rng(seed)
        scores = instances.ratings(m, n, 8, rng) * (rng.random((m, n)) < 0.5)
        start, hour = rng.integers(0, hours, n), np.arange(hours)[:, None]
        meets = (start <= hour) & (hour <= start + rng.integers(0, 2, n))
        course, seats = np.arange(n) // 2, rng.integers(20, 130, n)
        cliques = np.r_[meets, course == np.unique(course)[:, None]].astype(float)
        with tempfile.TemporaryDirectory() as folder:
            files = {
                "scores": [
                    ["student", "section", "score"],
                    *np.c_[np.argwhere(scores), scores[scores > 0]].tolist(),
                ],
                "sections": [["section", "seats", "course"], *np.c_[range(n), seats, course].tolist()],
                "clashes": np.argwhere(np.triu(meets.T @ meets, 1)).tolist(),
            }
            for name, lines in files.items():
                Path(folder, f"{name}.csv").write_text(
                    "".join(",".join(map(str, line)) + "\n" for line in lines)
                )
            flags = (
                f"@/scores.csv --maximize --row-budget {row_budget} --col-budget @/sections.csv:seats "
                "--col-groups @/sections.csv:course --clashes @/clashes.csv -o @/matches.csv"
            )
            command = partial(_run_command, [flag.replace("@", folder) for flag in flags.split()])
            runs = side_by_side(
                {"ours": command, "milp": partial(plain_program, scores, cliques, row_budget, seats)}
            )
            with Path(folder, "matches.csv").open() as file:
                total = sum(float(line["value"]) for line in csv.DictReader(file))
        if total != runs["milp"].answer:
            raise AssertionError(f"the timetable's total is {total}, but milp has {runs['milp'].answer}")
        seconds.append((runs["ours"].seconds, runs["milp"].seconds))
    what = "700 x 96 with clashes"
    report.at_most(f"scotm match / milp, {what}", median(a / b for a, b in seconds), MOST_RATIO_WITH_CLASHES)
    report.note(f"Seconds of each, {what}", ", ".join(f"{s:.2f}" for s in np.median(seconds, axis=0)))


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
