"""The parts of the benchmark on thin supports, small budgets, weak regularisers and batches."""

from collections.abc import Callable, Sequence
from functools import partial
from statistics import median

import numpy as np

import scotm
from baselines.internals import instances
from experiments.bench import measure
from experiments.bench.measure import Instance, solved
from experiments.bench.report import Report

THIN_SIZES = (2_000, 20_000)
PARTIAL: Instance = {"row_marginal": "at_most", "col_marginal": "at_most", "mass": 0.8}
THIN: dict[str, tuple[Callable[..., Instance], float, float]] = {  # with the most growth in time, and gap
    "band": (instances.band, 15, 1e-3),
    "neighbours": (instances.neighbours, 40, 1e-4),
    "neighbours with mass=0.8": (partial(instances.neighbours, **PARTIAL), 40, 1e-4),
}
# With the most time over that of ot.emd, and gap.
SMALL_BUDGETS = {(1000, 700, 3): (4, 0.0038), (1000, 510, 3): (20, 0.0055), (1000, 990, 2): (20, 0.0083)}
WEAK_SIDE, WEAK_GAMMAS = 1000, (1e-4, 1e-5)
BATCH, BATCH_SIDE = 256, 32
LIMITS = (0.1, 0.5)  # in seconds


def thin(report: Report, seeds: Sequence[int]) -> None:
    small, large = THIN_SIZES
    for name, (family, growth, gap) in THIN.items():
        ratios, seconds, gaps = [], [], []
        for seed in seeds:
            problems = {"small": family(small, seed), "large": family(large, seed)}
            runs = measure.side_by_side({key: partial(solved, problem) for key, problem in problems.items()})
            measure.checked(problems["large"], runs["large"].answer)
            ratios.append(runs["large"].seconds / runs["small"].seconds)
            seconds.append(runs["large"].seconds)
            gaps.append(runs["large"].answer.gap)
        report.note(f"{name}: seconds at {large:,}", f"{median(seconds):.3g}")
        report.at_most(f"{name}: time at {large:,} over time at {small:,}", median(ratios), growth)
        report.at_most(f"{name}: worst gap at {large:,}", max(gaps), gap)


def _beside_emd(problems: list[Instance]) -> tuple[float, float]:
    """The medians of the time over that of `ot.emd`, and of the gap."""
    ratios, gaps = [], []
    for problem in problems:
        runs = measure.side_by_side({"ours": partial(solved, problem), "emd": partial(measure.emd, problem)})
        measure.checked(problem, runs["ours"].answer)
        ratios.append(runs["ours"].seconds / runs["emd"].seconds)
        gaps.append(runs["ours"].answer.gap)
    return median(ratios), median(gaps)


def small_budgets(report: Report, seeds: Sequence[int]) -> None:
    for size, (most_time, most_gap) in SMALL_BUDGETS.items():
        ratio, gap = _beside_emd([instances.unequal(*size, seed) for seed in seeds])
        report.at_most(f"unequal{size}: time over ot.emd", ratio, most_time)
        report.at_most(f"unequal{size}: gap", gap, most_gap)
    size = WEAK_SIDE, WEAK_SIDE, 8
    for gamma in WEAK_GAMMAS:
        ratio, _ = _beside_emd([instances.unequal(*size, seed, gamma=gamma) for seed in seeds])
        report.at_most(f"unequal{size} at gamma = {gamma:g}: time over ot.emd", ratio, 2)


def batch(report: Report, seeds: Sequence[int]) -> None:
    ratios, speed_ups, gaps = [], [], []
    for seed in seeds:
        problems = [instances.clouds(BATCH_SIDE, BATCH_SIDE, 4, BATCH * seed + k) for k in range(BATCH)]
        costs = np.stack([problem["cost"] for problem in problems])
        runs = measure.side_by_side(
            {
                "batch": partial(scotm.solve_batch, costs, row_budget=4, col_budget=4, gamma=0.1),
                "solve": partial(_each, solved, problems),
                "emd": partial(_each, measure.emd, problems),
            }
        )
        for problem, result in zip(problems, runs["batch"].answer, strict=True):
            measure.checked(problem, result)
        ratios.append(runs["batch"].seconds / runs["emd"].seconds)
        speed_ups.append(runs["solve"].seconds / runs["batch"].seconds)
        gaps.append([np.mean([result.gap for result in runs[key].answer]) for key in ("batch", "solve")])
    name = f"{BATCH} of clouds({BATCH_SIDE}, {BATCH_SIDE}, 4)"
    report.at_most(f"{name}: time of solve_batch over a loop of ot.emd", median(ratios), 5)
    report.note(f"{name}: time of a loop of solve over solve_batch", f"{median(speed_ups):.3g}")
    report.note(
        f"{name}: mean gap in the batch / alone", " / ".join(f"{gap:.2g}" for gap in np.median(gaps, axis=0))
    )


def _each(method: Callable[[Instance], object], problems: list[Instance]) -> list[object]:
    return [method(problem) for problem in problems]


def overrun(report: Report, seeds: Sequence[int]) -> None:
    """On the first seed."""
    problems = [family(THIN_SIZES[1], seeds[0]) for family, _, _ in THIN.values()]
    problems += [instances.unequal(*size, seeds[0]) for size in SMALL_BUDGETS]
    for limit in LIMITS:
        runs = [measure.timed(partial(solved, problem, time_limit=limit)) for problem in problems]
        for problem, run in zip(problems, runs, strict=True):
            measure.checked(problem, run.answer)
        what = f"band, neighbours, unequal with time_limit={limit}: most seconds over it"
        report.at_most(what, max(run.seconds for run in runs) - limit, 1)
