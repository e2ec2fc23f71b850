"""Compile every kernel ahead of time."""

import numpy as np

from scotm._penalty.settings import Penalty
from scotm._solve import solve


def warm_up() -> None:
    """Compile the solvers, or load them from the cache, so that no later call pays for it.

    Some kernels serve only hard problems, so one solve is not enough before taking timings.
    """
    random = np.random.default_rng(0)
    cost = random.random((12, 12))
    cost[0, 0] = np.inf
    support = np.eye(12) + np.eye(12, k=1) + np.eye(12, k=-4)
    support[0, 0] = 0
    plan = support * random.lognormal(size=support.shape)
    problem = cost, plan.sum(axis=1), plan.sum(axis=0)
    for gamma, method in (0.1, "certified"), (0.0, "certified"), (0.1, Penalty(max_stages=2)):
        solve(*problem, row_budget=support.sum(1), col_budget=support.sum(0), gamma=gamma, method=method)
