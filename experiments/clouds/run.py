"""Draw two clouds from the paper's mixture, match them, and count the plan's non-zero entries."""

from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

from baselines.interface import Problem
from baselines.internals import instances
from experiments.clouds import Settings
from experiments.problems import uniform_problem
from experiments.records import Outcome
from experiments.scoring import pairs
from experiments.worker import Trial


def load(settings: Settings, seed: int, folder: Path | None) -> Problem:
    rng, n = np.random.default_rng(seed), settings.points
    x, y = instances.mixture_points(n, rng), instances.mixture_points(n, rng)
    cost = cdist(x, y, "sqeuclidean")
    if settings.scaling == "max":
        cost /= cost.max()
    budget = settings.budget
    return uniform_problem(
        cost, budget, budget, gamma=settings.gamma, q=settings.q, row_points=x, col_points=y
    )


def run(problem: Problem, trial: Trial) -> Outcome:
    solution = trial.solve(problem)
    metrics: dict[str, Any] = {"nonzero": 100 * len(pairs(solution)[0]) / problem.cost.size}
    if "restarts" in (details := solution.details):
        # In percent, so that its mean over runs is a share.
        metrics["own_stop"] = 100.0 * (details["ended_by"] == "tolerance" and not details["restarts"])
    return trial.score(problem, solution, **metrics)
