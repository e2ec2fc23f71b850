"""The library's certified solver: the paper's formulation, not its algorithm."""

from typing import Any

import scotm
from baselines.interface import Problem, Solution
from baselines.internals import Floats


def solve(
    problem: Problem, *, seed: int, target_gap: float | None = None, max_iterations: int | None = None
) -> Solution:
    result = result_for(problem, seed=seed, target_gap=target_gap, max_iterations=max_iterations)
    steps = max((entry.steps for entry in result.history if entry.phase != "finish"), default=0)
    return Solution(
        result.plan, "transport", result.status, result.certificate, result.history, {"steps": steps}
    )


def result_for(problem: Problem, **options: Any) -> scotm.Result:
    """Call `scotm.solve` on a problem, with its other arguments in `options`."""
    return scotm.solve(problem.cost, **_arguments(problem), **options)


def rounded_result(problem: Problem, dense: Floats, seed: int) -> scotm.Result:
    """Our rounding of a dense plan to a feasible one."""
    return scotm.round_plan(problem.cost, dense, **_arguments(problem), seed=seed)


def _arguments(problem: Problem) -> dict[str, Any]:
    return {name: getattr(problem, name) for name in ("a", "b", "row_budget", "col_budget", "gamma", "q")}
