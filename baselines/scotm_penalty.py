"""The paper's Algorithm 1, from the library. The settings are those of `scotm.Penalty`."""

from dataclasses import replace
from typing import Literal

import scotm
from baselines._iterates import PAPER, PairsFrom, details_of, plan_from
from baselines.interface import Problem, Solution
from baselines.scotm_certified import as_solution, result_for


def solve(
    problem: Problem,
    *,
    seed: int,
    form: Literal["working", "printed"] = PAPER.form,
    sigma0: float = PAPER.sigma0,
    theta: float = PAPER.theta,
    epsilon: float = PAPER.epsilon,
    epsilon_decay: float = PAPER.epsilon_decay,
    tolerance: float = PAPER.tolerance,
    max_stages: int | None = PAPER.max_stages,
    max_steps: int | None = PAPER.max_steps,
    start: Literal["corner", "simplex"] = PAPER.start,
    pairs_from: PairsFrom = "VW",
) -> Solution:
    """`pairs_from` names the matrices off which the printed form's pairs are read."""
    if form == "working" and pairs_from != "VW":
        raise ValueError("pairs_from needs form='printed': the working form's pairs come from its rounding")
    penalty = scotm.Penalty(
        form=form,
        sigma0=sigma0,
        theta=theta,
        epsilon=epsilon,
        epsilon_decay=epsilon_decay,
        tolerance=tolerance,
        max_stages=max_stages,
        max_steps=max_steps,
        start=start,
    )
    result = result_for(problem, method=penalty, seed=seed)
    assert result.iterates is not None
    plan = plan_from(problem, result.iterates, pairs_from) if form == "printed" else result.plan
    return replace(as_solution(result), plan=plan, details=details_of(result.history, penalty))
