"""One assignment: weight the prioritised tasks as the paper does, solve, and count their pairs."""

from pathlib import Path

import numpy as np

import scotm
from baselines.interface import Problem
from baselines.internals import instances
from experiments.priority import Settings
from experiments.records import Outcome
from experiments.scoring import pairs
from experiments.worker import Trial


def load(settings: Settings, seed: int, folder: Path | None) -> Problem:
    rng, n = np.random.default_rng(seed), settings.n
    cost, prioritised = instances.tasks(n, settings.prioritised, rng)
    return Problem(
        cost,
        *scotm.priority_weights(n, n, prioritised, settings.h),
        row_budget=np.full(n, settings.row_budget),
        col_budget=np.full(n, settings.col_budget),
        gamma=settings.gamma,
        q=settings.q,
        row_min=settings.h * prioritised,
    )


def run(problem: Problem, trial: Trial) -> Outcome:
    solution = trial.solve(problem)
    tasks, agents = pairs(solution)
    prioritised = np.flatnonzero(np.asarray(problem.row_min))
    counts = np.bincount(tasks, minlength=len(problem.a))
    return trial.score(
        problem,
        solution,
        pppm=100 * counts[prioritised].sum() / len(tasks),
        psmbpp=100 * counts[prioritised].sum() / problem.row_budget[prioritised].sum(),
        fewest=counts[prioritised].min(),
        mean_cost=problem.cost[tasks, agents].mean(),
    )
