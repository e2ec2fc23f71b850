"""The paper's Algorithm 1, from the library. The settings are those of `scotm.Penalty`."""

from typing import Literal

import scotm
from baselines.interface import Problem, Solution
from baselines.scotm_certified import solve_with


def solve(
    problem: Problem,
    *,
    seed: int,
    form: Literal["working", "printed"] = "working",
    sigma0: float = 10.0,
    theta: float = 2.0,
    epsilon: float = 1e-4,
    epsilon_decay: float = 0.99,
    tolerance: float = 1e-4,
    max_stages: int | None = None,
    max_steps: int | None = None,
) -> Solution:
    penalty = scotm.Penalty(
        form=form,
        sigma0=sigma0,
        theta=theta,
        epsilon=epsilon,
        epsilon_decay=epsilon_decay,
        tolerance=tolerance,
        max_stages=max_stages,
        max_steps=max_steps,
    )
    return solve_with(problem, method=penalty, seed=seed)
