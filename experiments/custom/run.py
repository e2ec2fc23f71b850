"""Solve the user's problem, and store how its files were understood."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from baselines.interface import Problem
from baselines.internals import as_cost, chosen_gamma, cost_span
from experiments.custom import Settings
from experiments.records import Outcome
from experiments.worker import Trial


class Instance(NamedTuple):
    problem: Problem
    notes: list[str]


def load(settings: Settings, seed: int, folder: Path | None) -> Instance:
    cost, a, b, notes = settings.read()
    m, n = cost.shape
    budgets = np.full(m, min(settings.row_budget, n)), np.full(n, min(settings.col_budget, m))
    gamma = settings.gamma
    if gamma is None or gamma == "auto":
        gamma = chosen_gamma(cost_span(as_cost(cost), a, b), a.sum(), settings.q, auto=gamma == "auto")
    # Copies, since the next run gets the same arrays and a method may write to them.
    return Instance(Problem(cost.copy(), a.copy(), b.copy(), *budgets, gamma, settings.q), notes)


def run(instance: Instance, trial: Trial) -> Outcome:
    problem, notes = instance
    (m, n), span = problem.cost.shape, np.ptp(problem.cost[problem.cost < np.inf])
    outcome = trial.score(
        problem, trial.solve(problem), rows=m, cols=n, cost_span=span, gamma_used=problem.gamma
    )
    if notes:
        outcome.details["reading"] = " ".join(notes)
    return outcome
