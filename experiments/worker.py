"""What happens inside the worker process: load, warm up, then solve against the clock."""

import hashlib
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module
from pathlib import Path

import numba
import numpy as np
from numba.core import event

import scotm
from baselines.interface import Problem, Solution
from experiments.config import Run, experiment_schema, solver_module
from experiments.problems import uniform_problem
from experiments.records import Outcome
from experiments.scoring import score

MOST_KEPT_PAIRS = 50_000_000  # in the problems that a run keeps for its rounding; about 1 GiB


@dataclass
class Unrounded:
    """What a run keeps of each problem for a next run that only rounds: how to round, and the time so far."""

    run: str = ""
    solves: dict[bytes, tuple[Callable[[Problem], Solution], float]] = field(default_factory=dict)
    pairs: int = 0


_last = Unrounded()
_warmed: set[str] = set()
_prepared: list[Callable[[], Outcome]] = []


class Trial:
    """The method under test, as an experiment sees it. One trial may solve many problems."""

    def __init__(self, run: Run, unrounded: Unrounded | None = None) -> None:
        method = solver_module(run.method["solver"])
        self._solve = partial(method.solve, seed=run.seed, **run.method_settings)
        self.score = partial(score, keep_plan=run.keep_plan)
        self.seconds = 0.0
        self._unrounded, self._rounds = unrounded, bool(run.method.get("rounding"))

    def solve(self, problem: Problem) -> Solution:
        kept, before = self._unrounded, self.seconds
        if kept and self._rounds and (earlier := kept.solves.pop(_fingerprint(problem), None)):
            finish, seconds = earlier
            self.seconds += seconds
            return self._timed(finish, problem)
        solution = self._timed(self._solve, problem)
        if kept and solution.rounded and kept.pairs + problem.cost.size <= MOST_KEPT_PAIRS:
            kept.solves[_fingerprint(problem)] = solution.rounded, self.seconds - before
            kept.pairs += problem.cost.size
        return solution

    def _timed(self, solve: Callable[[Problem], Solution], problem: Problem) -> Solution:
        """Only this is timed, less what Numba spends on a kernel that the warm-up did not reach."""
        compiling: list[float] = []
        start = time.perf_counter()
        try:
            with event.install_timer("numba:compiler_lock", compiling.append):
                return solve(problem)
        finally:
            self.seconds += time.perf_counter() - start - sum(compiling)


def _fingerprint(problem: Problem) -> bytes:
    digest = hashlib.sha256(repr((problem.cost.shape, problem.gamma, problem.q)).encode())
    for array in problem.cost, problem.a, problem.b, problem.row_budget, problem.col_budget:
        digest.update(np.ascontiguousarray(array).data)
    return digest.digest()


def prepare(run: Run, folder: Path | None, threads: int | None = None) -> None:
    """Do all that is not timed. `folder` holds the real data, if the run has any."""
    warnings.simplefilter("ignore", scotm.ConvergenceWarning)  # the record's `stop` says the same
    if threads:
        numba.set_num_threads(usable_threads(threads))
    global _last
    if not (run.method.get("rounding") and _last.run == run.before_rounding()):
        _last = Unrounded(run.before_rounding())
    name = run.experiment["name"]
    experiment = import_module(f"experiments.{name}.run")
    instance = experiment.load(experiment_schema(name)(**run.experiment), run.seed, folder)
    if run.method["name"] not in _warmed:
        _warm_up(run)

    def timed_run() -> Outcome:
        trial = Trial(run, _last)
        try:
            outcome = experiment.run(instance, trial)
        except scotm.InfeasibleError as error:
            outcome = Outcome(status="infeasible", message=str(error), details={"proven": error.proven})
        return outcome.model_copy(update={"seconds": trial.seconds})

    _prepared[:] = [timed_run]


def usable_threads(wanted: int) -> int:
    return min(wanted, numba.config.NUMBA_NUM_THREADS)  # type: ignore[attr-defined]


def execute() -> Outcome:
    return _prepared.pop()()


def _warm_up(run: Run) -> None:
    """Keep compilation out of the run's time limit. Loading a compiled kernel is quick, and is not timed."""
    _warmed.add(run.method["name"])
    with event.install_recorder("numba:compile") as compiled:
        _solve_small_problems(run)
    if compiled.buffer:  # The cache is new, so it lacks the kernels of large and hard problems too.
        scotm.warm_up()


def _solve_small_problems(run: Run) -> None:
    """They load the method's own imports and kernels."""
    m, n = 10, 17
    rng = np.random.default_rng(0)
    x, y = rng.random((m, 2)), rng.random((n, 2))
    cost = ((x[:, None] - y) ** 2).sum(axis=2)
    # Some methods have other kernels for costs that nearly all tie, as the proteins' do. One that was first
    # compiled in a run would count against its time limit.
    nearly_tied = np.where(cost < np.quantile(cost, 0.03), cost, 1.0)
    for costs in (cost, nearly_tied):
        problem = uniform_problem(costs, 4, 3, row_points=x, col_points=y)
        # Settings that suit the real problem may not suit this one. A true fault shows in the run itself.
        with suppress(Exception):
            trial = Trial(run)
            trial.score(problem, trial.solve(problem))
