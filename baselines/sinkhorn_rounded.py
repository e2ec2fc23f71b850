"""Sinkhorn's algorithm (Cuturi 2013), then our rounding to a feasible plan.

Sinkhorn minimises the paper's G at q = 1 without budgets, and its plan is dense. The paper has no such
baseline. It shows how much of a method's quality is owed to the rounding.
"""

import warnings

import numpy as np

import scotm
from baselines._transport import positive_part
from baselines.interface import Problem, Solution
from baselines.internals import Floats
from baselines.scotm_certified import rounded_result

TOLERANCE = 1e-6  # on the column sums, relative to their norm
LARGEST_EXPONENT = 200.0  # past this the scalings may overflow, and the slower log domain is used


def solve(problem: Problem, *, seed: int, reg_factor: float = 1.0, max_iterations: int = 1000) -> Solution:
    """A feasible plan. The entropy's weight is `reg_factor * gamma`."""
    if not reg_factor * problem.gamma > 0:
        raise ValueError(f"gamma and reg_factor must be positive, not {problem.gamma} and {reg_factor}")
    plan, steps = _sinkhorn(positive_part(problem), reg_factor * problem.gamma, max_iterations)
    dense = np.zeros(problem.cost.shape)
    dense[np.ix_(problem.a > 0, problem.b > 0)] = plan
    result = rounded_result(problem, dense, seed)
    stop = "converged" if steps < max_iterations else "iteration_limit"
    return Solution(result.plan, "transport", stop, details={"steps": steps})


def _sinkhorn(problem: Problem, reg: float, max_iterations: int) -> tuple[Floats, int]:
    import ot

    allowed = np.isfinite(problem.cost)
    if not (allowed.any(0).all() and allowed.any(1).all()):
        raise scotm.InfeasibleError("a row or column has a positive weight and no allowed pair", proven=True)
    # Shifting a row's or a column's costs does not change the plan.
    reduced = problem.cost - problem.cost.min(1, keepdims=True)
    reduced -= reduced.min(0)
    in_range = reduced.max(where=allowed, initial=0) < LARGEST_EXPONENT * reg
    a, b = problem.a / problem.a.sum(), problem.b / problem.b.sum()
    with warnings.catch_warnings(action="ignore"):  # The step count has the news of a limit.
        plan, log = ot.sinkhorn(
            a,
            b,
            reduced,
            reg,
            method="sinkhorn" if in_range else "sinkhorn_log",
            numItermax=max_iterations,
            stopThr=TOLERANCE * np.linalg.norm(b),
            log=True,
        )
    return plan, log["niter"] + 1
