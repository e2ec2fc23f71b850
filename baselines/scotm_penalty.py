"""The paper's Algorithm 1, from the library. The settings are those of `scotm.Penalty`."""

from dataclasses import replace
from functools import partial
from typing import Literal

import scotm
from baselines._iterates import PAPER, PairsFrom, details_of, plan_from
from baselines.interface import Problem, Solution
from baselines.internals import Floats
from baselines.scotm_certified import result_for, rounded_result


def solve(
    problem: Problem,
    *,
    seed: int,
    form: Literal["working", "printed"] = PAPER.form,
    sigma0: float | None = PAPER.sigma0,
    theta: float = PAPER.theta,
    epsilon: float = PAPER.epsilon,
    epsilon_decay: float = PAPER.epsilon_decay,
    tolerance: float = PAPER.tolerance,
    max_stages: int | None = PAPER.max_stages,
    max_steps: int | None = PAPER.max_steps,
    start: Literal["corner", "simplex"] = PAPER.start,
    pairs_from: PairsFrom = "VW",
    rounding: bool = False,
) -> Solution:
    """The plan is the last T on the pairs of the matrices that `pairs_from` names, with nothing added.

    With `rounding`, it is our rounding of that T to a feasible plan.
    """
    if rounding and pairs_from != "VW":
        raise ValueError("pairs_from needs rounding=false, since the rounding chooses its own pairs")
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
        rounding=False,
    )
    result = result_for(problem, method=penalty, seed=seed)
    assert result.iterates is not None
    plan = result.plan if pairs_from == "VW" else plan_from(problem, result.iterates, pairs_from)
    details = details_of(problem, result.iterates.T, result.history, result.status)
    unrounded = Solution(plan, "transport", result.status, None, result.history, details)
    rounded = partial(_rounded, unrounded, result.iterates.T, seed)
    del result  # Its three other dense matrices can take gigabytes.
    return rounded(problem) if rounding else replace(unrounded, rounded=rounded)


def _rounded(unrounded: Solution, last: Floats, seed: int, problem: Problem) -> Solution:
    result = rounded_result(problem, last, seed)
    finish = replace(result.history[-1], steps=unrounded.history[-1].steps)
    details = {**unrounded.details, "rounding": "approximate" if finish.approximate else "exact"}
    return replace(unrounded, plan=result.plan, history=(*unrounded.history, finish), details=details)
