"""The parts of the benchmark on costs that are not stored, on time limits and on upper limits."""

from collections.abc import Sequence
from functools import partial
from statistics import median

import numpy as np
import ot
from scipy.sparse import coo_array

import scotm
from baselines.internals import instances
from experiments.bench import measure
from experiments.bench.measure import Instance, solved
from experiments.bench.report import Report

LISTED_SIZES = (5_000, 50_000)
EMBEDDINGS, LIMITED_POINTS, LIMITED_SIDE = 4_000, 12_000, 1_000
POINTS, MOST_POINTS = 100_000, 1_000_000
SHIFT, DIMENSIONS = 0.3, (384, 512)
SPARE = 1.25  # upper limits, as a multiple of the weights


def listed(report: Report, seeds: Sequence[int]) -> None:
    """On the first seed."""
    small, large = (instances.listed(size, seeds[0]) for size in LISTED_SIZES)
    pairs = coo_array(large["cost"]._listed)
    plain = partial(ot.emd, large["a"], large["b"], pairs, numItermax=10**9)
    runs = measure.side_by_side(
        {"small": partial(solved, small), "large": partial(solved, large), "emd": plain}
    )
    measure.checked(large, runs["large"].answer)
    name, seconds = f"listed({LISTED_SIZES[1]:,})", runs["large"].seconds
    report.note(f"{name}: seconds", f"{seconds:.3g}")
    report.at_most(f"{name}: time over POT's sparse ot.emd", seconds / runs["emd"].seconds, 1)
    report.at_most(f"{name}: time over listed({LISTED_SIZES[0]:,})", seconds / runs["small"].seconds, 20)


def points(report: Report, seeds: Sequence[int]) -> None:
    """On the first seed."""
    _many_points(report, POINTS, 0.0, seeds[0], most_passes=0.7)
    _many_points(report, POINTS, SHIFT, seeds[0], most_passes=0.7)


def million(report: Report, seeds: Sequence[int]) -> None:
    """On the first seed."""
    _many_points(report, MOST_POINTS, 0.0, seeds[0], most_passes=0.2)


def _many_points(report: Report, size: int, shift: float, seed: int, most_passes: float) -> None:
    name = f"cube({size:,}, 8{f', shift={shift}' if shift else ''})"
    seconds, passes, gibibytes, share = measure.in_new_process(_points_run, size, shift, seed)
    report.note(f"{name}: seconds", f"{seconds:.3g}")
    report.at_most(f"{name}: passes", passes, most_passes)
    report.at_most(f"{name}: GiB", gibibytes, 8)
    report.at_most(f"{name}: gap over transport cost", share, 0.05)


def _points_run(size: int, shift: float, seed: int) -> tuple[float, float, float, float]:
    problem = instances.cube(size, 8, seed, shift=shift)
    scotm.warm_up()
    seconds, result = measure.timed(partial(solved, problem))
    peak = measure.peak_gibibytes()
    measure.checked_plan(problem, result)
    return seconds, seconds / measure.pass_seconds(size, size), peak, result.gap / result.transport_cost


def embeddings(report: Report, seeds: Sequence[int]) -> None:
    """On the first seed, with budgets of 8."""
    for dimensions in DIMENSIONS:
        _embedded(report, dimensions, seeds[0])


def _embedded(report: Report, dimensions: int, seed: int) -> None:
    x, y = instances.embeddings(EMBEDDINGS, seed, dimensions)
    budgets = {"row_budget": 8, "col_budget": 8, "gamma": 0.1}

    def stored() -> scotm.Result:
        cost = x @ y.T
        cost *= -2
        cost += 0.5  # both squared norms
        return scotm.solve(cost, row_budget=8, col_budget=8, gamma=0.1)

    unstored = partial(solved, {"cost": scotm.PointCost(x, y)} | budgets)
    runs = measure.side_by_side({"unstored": unstored, "stored": stored})
    measure.checked({"cost": 0.5 - 2 * x @ y.T} | budgets, runs["unstored"].answer)
    what = f"embeddings({EMBEDDINGS:,}, {dimensions}) as points: time over a matrix product and a dense solve"
    report.at_most(what, runs["unstored"].seconds / runs["stored"].seconds, 3)


def time_limit(report: Report, seeds: Sequence[int]) -> None:
    problems = [instances.cube(LIMITED_POINTS, 8, seed, dimensions=2) for seed in seeds]
    wholes = [measure.timed(partial(solved, problem)) for problem in problems]
    for share, most in (0.1, 0.6), (0.5, 1):
        times, costs = [], []
        for problem, whole in zip(problems, wholes, strict=True):
            seconds, result = measure.timed(partial(solved, problem, time_limit=share * whole.seconds))
            measure.checked_plan(problem, result)
            times.append(seconds / whole.seconds)
            costs.append(result.transport_cost / whole.answer.transport_cost)
        name = f"{LIMITED_POINTS:,} 2-D points, time_limit at {share} of a whole solve"
        report.at_most(f"{name}: time over that solve's", median(times), most)
        report.note(f"{name}: transport cost over that solve's", f"{median(costs):.3g}")


def upper_limits(report: Report, seeds: Sequence[int]) -> None:
    side = LIMITED_SIDE
    families = {
        f"clouds({side}, {side}, 16)": partial(instances.clouds, side, side, 16),
        f"routing({4 * side}, 40)": partial(instances.routing, 4 * side, 40),
    }
    for name, family in families.items():
        ratios: dict[str, list[float]] = {}
        for seed in seeds:
            balanced = family(seed)
            forms = _limited_forms(balanced)
            calls = {form: partial(solved, problem) for form, problem in forms.items()}
            runs = measure.side_by_side(calls | {"balanced": partial(solved, balanced)})
            for form, problem in forms.items():
                measure.checked(problem, runs[form].answer)
                ratios.setdefault(form, []).append(runs[form].seconds / runs["balanced"].seconds)
        for form, measured in ratios.items():
            report.at_most(f"{name}, {form} at most: time over the balanced problem's", median(measured), 2)


def _limited_forms(balanced: Instance) -> dict[str, Instance]:
    columns = balanced | {"b": SPARE * balanced["b"], "col_marginal": "at_most"}
    if np.all(balanced["row_budget"] == 1):
        return {"columns": columns}
    rows = balanced | {"a": SPARE * balanced["a"], "row_marginal": "at_most"}
    both = balanced | {"row_marginal": "at_most", "col_marginal": "at_most", "mass": 0.85}
    return {"columns": columns, "rows": rows, "both": both}
