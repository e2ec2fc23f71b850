"""Side-by-side timings, memory, and the independent check of what each method returned."""

import contextlib
import io
import resource
import sys
import warnings
from collections.abc import Callable, Mapping
from functools import partial
from statistics import median
from time import perf_counter
from typing import Any, NamedTuple

import loky
import numpy as np
import ot
from scipy.spatial.distance import cdist

import scotm
from baselines.internals import instances

Instance = instances.Instance

SECONDS_PER_TIMING, MOST_REPEATS = 0.4, 30
BLOCK_HEIGHTS = (1, 8, 32)
PASS_SAMPLE = 100_000_000  # pairs


class Timed(NamedTuple):
    seconds: float
    answer: Any


def timed(call: Callable[[], Any]) -> Timed:
    started = perf_counter()
    answer = call()
    return Timed(perf_counter() - started, answer)


def side_by_side(calls: Mapping[str, Callable[[], Any]]) -> dict[str, Timed]:
    """The median time of each call. The calls take turns, and a slow one stops being repeated."""
    runs: dict[str, list[Timed]] = {name: [] for name in calls}
    for _ in range(MOST_REPEATS):
        for name, call in calls.items():
            if sum(run.seconds for run in runs[name]) < SECONDS_PER_TIMING:
                runs[name].append(timed(call))
    return {name: Timed(median(run.seconds for run in done), done[-1].answer) for name, done in runs.items()}


def emd(problem: Instance) -> Any:
    return ot.emd(problem["a"], problem["b"], problem["cost"], numItermax=10**9)


def semi_dual(problem: Instance) -> Any:
    """POT's sparsity-constrained OT, whose stray prints are dropped."""
    with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore"):
        data = problem["a"], problem["b"], problem["cost"], problem["gamma"]
        return ot.smooth.smooth_ot_semi_dual(
            *data, reg_type="sparsity_constrained", max_nz=problem["col_budget"]
        )


def pass_seconds(m: int, n: int) -> float:
    """What `cdist` needs for all squared distances of 3-D points, at its best height of block.

    It is timed on a sample of the rows.
    """
    x, y = np.random.default_rng(0).random((2, max(m, n), 3))
    rows = min(m, PASS_SAMPLE // n)

    def some_rows(height: int) -> None:
        for start in range(0, rows, height):
            cdist(x[start : min(start + height, rows)], y[:n], "sqeuclidean")

    return min(timed(partial(some_rows, height)).seconds for height in BLOCK_HEIGHTS) * m / rows


def solved(problem: Instance, **changes: Any) -> scotm.Result:
    return scotm.solve(**problem | changes)


def checked(problem: Instance, answer: Any) -> scotm.Verification:
    """Other methods may break the constraints, but a result of ours must not."""
    check = scotm.verify(plan=answer, **problem)
    if isinstance(answer, scotm.Result) and not check.ok:
        raise AssertionError(check.failures)
    return check


def checked_plan(problem: Instance, result: scotm.Result) -> None:
    """Without the bound, for which `verify` would read every pair."""
    if failures := scotm.verify(plan=result.plan, **problem).failures:
        raise AssertionError(failures)


def in_new_process(function: Callable[..., Any], *args: Any) -> Any:
    with loky.ProcessPoolExecutor(1) as executor:
        return executor.submit(function, *args).result()


def peak_gibibytes() -> float:
    """The most that this process has held, the interpreter and the libraries included."""
    with contextlib.suppress(OSError), open("/proc/self/status") as status:  # noqa: PTH123
        # On Linux, getrusage also counts the parent's memory at the fork.
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 2**20
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**30 if sys.platform == "darwin" else 2**20)
