"""One allocation: build the problem from the ranks, solve it, and see whose wishes came true."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from baselines.interface import Problem
from baselines.internals import instances
from experiments.course_allocation import Settings, preferences
from experiments.problems import uniform_problem
from experiments.records import Outcome
from experiments.scoring import pairs
from experiments.worker import Trial


class Instance(NamedTuple):
    problem: Problem
    ranks: preferences.Array


def load(settings: Settings, seed: int, folder: Path | None) -> Instance:
    rng = np.random.default_rng(seed)
    m, n = settings.courses, settings.students
    if settings.dataset == "contested":
        ranks = instances.contested_ranks(m, n, rng)
    elif settings.dataset == "calibrated":
        ranks = preferences.calibrated_ranks(m, n, settings.zipf_power, settings.zipf_shift, rng)
    else:
        ratings = preferences.read_umass(folder) if folder else preferences.stand_in_ratings(m, n, rng)
        ranks = preferences.sample_ranks(ratings, m, n, rng)
    budgets = settings.row_budget, settings.col_budget
    problem = uniform_problem(1 - 1 / ranks, *budgets, gamma=settings.gamma, q=settings.q)
    return Instance(problem, ranks)


def run(instance: Instance, trial: Trial) -> Outcome:
    solution = trial.solve(instance.problem)
    courses, students = pairs(solution)
    granted = instance.ranks[courses, students]

    def top(k: int) -> float:
        """The percentage of students who get at least one of their k favourites."""
        return 100 * len(np.unique(students[granted <= k])) / instance.ranks.shape[1]

    return trial.score(instance.problem, solution, top1=top(1), top5=top(5), preference=(1 / granted).sum())
