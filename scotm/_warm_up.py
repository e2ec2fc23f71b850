"""Compile every kernel ahead of time."""

from contextlib import suppress

import numpy as np

from scotm._errors import InfeasibleError
from scotm._model import instances
from scotm._penalty.settings import Penalty
from scotm._solve import solve


def warm_up() -> None:
    """Compile the solvers, or load them from the cache, so that no later call pays for it.

    Some kernels serve only large or hard problems, so one solve is not enough before taking timings.
    """
    random = np.random.default_rng(0)
    solve(random.random((180, 180)), row_budget=180, col_budget=180, gamma=0.3)
    solve(**instances.band(800, seed=0))  # a support so thin that its fit needs a Cholesky factor
    solve(random.random((4, 4)), row_budget=2, col_budget=2, time_limit=0)

    solve(**instances.unequal(200, 102, 3, seed=0))  # a support that needs rewiring

    with suppress(InfeasibleError):  # two rows with only one column between them
        solve(np.where([[1, 0, 0], [1, 0, 0], [0, 1, 1]], 0, np.inf), row_budget=3, col_budget=3, gamma=0)

    # Budgets that only just admit a plan call for the repair.
    cost = random.random((12, 12))
    support = np.eye(12) + np.eye(12, k=1) + np.eye(12, k=-4)
    cost[0, 0], support[0, 0] = np.inf, 0
    plan = support * random.lognormal(size=support.shape)
    a, b, rows, cols = plan.sum(axis=1), plan.sum(axis=0), support.sum(axis=1), support.sum(axis=0)
    for gamma in (0.1, 0.0):
        solve(cost, a, b, row_budget=rows, col_budget=cols, gamma=gamma)
    for method in Penalty(max_stages=2), Penalty(form="printed", tolerance=10.0):
        solve(cost, a, b, row_budget=rows, col_budget=cols, method=method)
