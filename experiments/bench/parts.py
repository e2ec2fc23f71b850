"""The parts of the benchmark. Each takes medians over `seeds` and adds its rows to the report."""

import subprocess
import sys
import tracemalloc
from collections.abc import Callable, Sequence
from functools import partial
from statistics import median

import numba
import numpy as np

import scotm
from baselines.interface import Problem
from baselines.internals import instances
from baselines.scotm_textbook import algorithm1, feasible_start
from experiments.bench import measure
from experiments.bench.measure import Instance, solved
from experiments.bench.report import Report

Family = Callable[..., Instance]

MAIN: dict[str, tuple[Family, float]] = {  # with the most time allowed, over that of ot.emd
    "clouds(1000, 1000, 16)": (partial(instances.clouds, 1000, 1000, 16), 0.8),
    "priority(512, 6)": (partial(instances.priority, 512, 6), 0.8),
    "courses(20)": (partial(instances.courses, 20), 3),
}
SMALL = {"clouds(80, 60, 8, gamma=0.01)": (partial(instances.clouds, 80, 60, 8, gamma=0.01), 5)}
GAPS: dict[str, tuple[list[Family], float]] = {
    "clouds, equal sides": (
        [partial(instances.clouds, n, n, k) for n, k in [(30, 4), (200, 8), (500, 2), (1000, 16)]],
        5e-5,
    ),
    "clouds, unequal sides": (
        [
            partial(instances.clouds, *size)
            for size in [(80, 60, 8), (100, 90, 5), (1000, 700, 5), (1000, 900, 16)]
        ],
        1e-3,
    ),
    "clouds, sides near 2 to 1, budgets 5": (
        [partial(instances.clouds, 100, 50, 5), partial(instances.clouds, 300, 170, 5)],
        1e-3,
    ),
    "courses": ([partial(instances.courses, seats) for seats in (10, 20, 40)], 2e-4),
    "priority, h up to 7": (
        [partial(instances.priority, n, h) for n in (32, 128, 512) for h in (6, 7)],
        2e-3,
    ),
}
THREAD_TURNS = 3
GROWTH_SIZES, LARGEST_DENSE = (250, 500, 1000, 2000, 5000, 10_000, 20_000), 5000


def gaps(report: Report, seeds: Sequence[int]) -> None:
    def median_gap(family: Family) -> float:
        return median(_checked_gap(family(seed)) for seed in seeds)

    for name, (families, limit) in GAPS.items():
        report.at_most(
            f"Gap on {name}, worst of {len(families)} sizes", max(map(median_gap, families)), limit
        )
    worst = max(median_gap(partial(instances.priority, n, 8)) for n in (32, 128, 256, 512))
    report.note("Gap on priority, h = 8, worst of 4 sizes", f"{worst:.3g}")


def _checked_gap(problem: Instance) -> float:
    gap = measure.checked(problem, scotm.solve(**problem)).gap
    assert gap is not None
    return gap


def speed(report: Report, seeds: Sequence[int]) -> None:
    for name, (family, limit) in (MAIN | SMALL).items():
        problems, methods = [family(seed) for seed in seeds], {"certified": solved, "ot.emd": measure.emd}
        if name in MAIN:
            methods["POT semi-dual"] = measure.semi_dual
            methods |= {f"certified, q = {q}": partial(solved, q=q) for q in (0.5, 0.87)}
        runs = [measure.side_by_side({k: partial(run, p) for k, run in methods.items()}) for p in problems]
        for method, run in methods.items():
            changed = [problem | getattr(run, "keywords", {}) for problem in problems]
            _add_run(report, name, method, changed, [timings[method] for timings in runs])

        def ratio(one: str, another: str, runs: list[dict[str, measure.Timed]] = runs) -> float:
            return median(timings[one].seconds / timings[another].seconds for timings in runs)

        report.note(f"{name}: milliseconds", f"{1e3 * median(run['certified'].seconds for run in runs):.3g}")
        report.at_most(f"{name}: time over ot.emd", ratio("certified", "ot.emd"), limit)
        if name in MAIN:
            report.at_least(
                f"{name}: POT semi-dual's time over ours", ratio("POT semi-dual", "certified"), 20
            )
            for q in (0.5, 0.87):
                report.at_most(
                    f"{name}: time at q = {q} over 0.9", ratio(f"certified, q = {q}", "certified"), 4
                )


def _add_run(
    report: Report, name: str, method: str, problems: list[Instance], runs: list[measure.Timed]
) -> None:
    checks = [measure.checked(problem, run.answer) for problem, run in zip(problems, runs, strict=True)]
    misses, gaps = (
        [check.residuals for check in checks],
        [check.gap for check in checks if check.gap is not None],
    )
    marginal = max(max(miss.row_marginal, miss.col_marginal) for miss in misses)
    report.runs.append(
        {
            "Problem": name,
            "Method": method,
            "Time (ms)": f"{1e3 * median(run.seconds for run in runs):,.2f}",
            "Objective": f"{median(check.objective for check in checks):.5f}",
            "Gap": f"{median(gaps):.1e}" if gaps else "",
            "Worst marginal error": f"{marginal:.0e}",
            "Most pairs over a budget": f"{max(max(miss.row_budget, miss.col_budget) for miss in misses)}",
        }
    )


def penalty(report: Report, seeds: Sequence[int]) -> None:
    """The first outer iteration of the printed form, for each inner one, against the textbook code."""
    for name, (family, _) in MAIN.items():
        ratios = [_penalty_ratio(family(seed)) for seed in seeds]
        report.at_least(f"{name}: time of a step in plain NumPy over ours", median(ratios), 5)


def _penalty_ratio(problem: Instance) -> float:
    # A tolerance that any stage meets ends the run after the first.
    settings = scotm.Penalty(form="printed", tolerance=1e9)
    m, n = problem["cost"].shape
    budgets: Instance = {
        "row_budget": np.full(m, problem["row_budget"]),
        "col_budget": np.full(n, problem["col_budget"]),
    }
    posed = Problem(**problem | budgets)
    textbook = measure.timed(partial(algorithm1, posed, feasible_start(posed), settings))
    compiled = measure.timed(partial(solved, problem, method=settings))
    one, another = (run.seconds / run.answer.history[-1].steps for run in (textbook, compiled))
    return one / another


def start_up(report: Report, seeds: Sequence[int]) -> None:
    solve = "import numpy, scotm; scotm.solve(numpy.random.rand(30, 30), row_budget=4, col_budget=4)"

    def seconds(code: str) -> float:
        return measure.timed(lambda: subprocess.run([sys.executable, "-c", code], check=True)).seconds

    report.at_most(
        "A new process solving 30 x 30, over import ot",
        median(seconds(solve) / seconds("import ot") for _ in seeds),
        2,
    )


def feasibility(report: Report, seeds: Sequence[int]) -> None:
    """The rates are stated on fixed numbers of seeds."""
    for spare, count, needed in (1, 300, 300), (0, 100, 70):
        found = []
        for seed in range(seeds[0], seeds[0] + count):
            try:
                found.append(_checked_gap(instances.planted(spare, seed)))
            except scotm.InfeasibleError as error:
                if error.proven:
                    raise
        report.at_least(f"planted({spare}): plans found of {count}", len(found), needed)
        quantiles = " / ".join(f"{gap:.2g}" for gap in np.quantile(found, [0.5, 0.9, 1]))
        report.note(f"planted({spare}): median / 90th percentile / largest gap", quantiles)


def large(report: Report, seeds: Sequence[int]) -> None:
    """On the first seed."""
    for name, family, passes, memory, gap in [
        ("cube(20,000, 16)", partial(instances.cube, 20_000, 16), 8, 1, 5e-5),
        ("ties(22,369, 24,855, 512)", partial(instances.ties, 22_369, 24_855, 512, 1e-4), 60, 3, 2e-3),
    ]:
        run, pass_count, peak, speed_up = measure.in_new_process(_large_run, family, seeds[0])
        _add_run(report, name, "certified", [family(seeds[0])], [run])
        report.note(f"{name}: seconds", f"{run.seconds:.3g}")
        report.at_most(f"{name}: passes", pass_count, passes)
        report.at_most(f"{name}: GiB", peak, memory)
        report.at_most(f"{name}: gap", run.answer.gap, gap)
        if speed_up:
            report.at_least(f"{name}: time on one thread over two", speed_up, 1.5)


def _large_run(family: Family, seed: int) -> tuple[measure.Timed, float, float, float | None]:
    problem, threads = family(seed), min(2, numba.get_num_threads())
    scotm.warm_up()
    numba.set_num_threads(threads)
    one_pass, run = measure.pass_seconds(*problem["cost"].shape), measure.timed(partial(solved, problem))
    peak, speed_up = measure.peak_gibibytes(), None
    if threads == 2 and isinstance(problem["cost"], scotm.PointCost):
        speed_up = median(_seconds_on(1, problem) / _seconds_on(2, problem) for _ in range(THREAD_TURNS))
    return run, run.seconds / one_pass, peak, speed_up


def _seconds_on(threads: int, problem: Instance) -> float:
    numba.set_num_threads(threads)
    return measure.timed(partial(solved, problem)).seconds


def growth(report: Report, seeds: Sequence[int]) -> None:
    """On the first seed. Memory is what the solve itself allocates, as traced in a second run."""
    memory = {}
    for size in GROWTH_SIZES:
        problem = instances.cube(size, 16, seeds[0])
        calls = {"certified": partial(solved, problem)}
        if size <= LARGEST_DENSE:
            calls["ot.emd"] = partial(measure.emd, problem | {"cost": problem["cost"].rows(0, size)})
        timings = measure.side_by_side(calls)
        tracemalloc.start()
        solved(problem)
        memory[size] = tracemalloc.get_traced_memory()[1] / 2**20
        tracemalloc.stop()
        for method, run in timings.items():
            held = memory[size] if method == "certified" else np.nan
            report.growth.append({"method": method, "size": size, "seconds": run.seconds, "mebibytes": held})
    tenfold = [memory[10 * size] / memory[size] for size in memory if 10 * size in memory]
    report.at_most("Memory for ten times the rows and columns, worst ratio", max(tenfold), 12)
