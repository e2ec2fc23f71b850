"""Draw two clouds from the paper's mixture, match them, and count the plan's non-zero entries."""

from pathlib import Path

import numpy as np
from scipy.spatial.distance import cdist

from baselines.interface import Problem
from experiments.clouds import Settings
from experiments.problems import uniform_problem
from experiments.records import Outcome
from experiments.scoring import pairs
from experiments.worker import Trial

CENTRES = np.array([[0.0, 0.0], [2.0, 2.0]])


def load(settings: Settings, seed: int, folder: Path | None) -> Problem:
    rng, n = np.random.default_rng(seed), settings.points
    x, y = (rng.normal(size=(n, 2)) + rng.choice(CENTRES, n) for _ in range(2))
    cost = cdist(x, y, "sqeuclidean")
    if settings.scaling == "max":
        cost /= cost.max()
    budget = settings.budget
    return uniform_problem(
        cost, budget, budget, gamma=settings.gamma, q=settings.q, row_points=x, col_points=y
    )


def run(problem: Problem, trial: Trial) -> Outcome:
    solution = trial.solve(problem)
    return trial.score(problem, solution, nonzero=100 * len(pairs(solution)[0]) / problem.cost.size)
