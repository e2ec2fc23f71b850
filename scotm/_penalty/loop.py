"""The outer and inner loops of Algorithm 1. docs/penalty.md sets the two forms side by side."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from scotm._kernels.types import Floats, Ints
from scotm._model.entropy import log_q
from scotm._penalty.settings import Penalty, loop_limits
from scotm._penalty.state import State
from scotm._result import Iterates, Iteration

RunStatus = Literal["converged", "step_cap", "iteration_limit", "interrupted"]

LARGEST_SIGMA = 1e200  # far past the point where T stops moving, and short of overflow


@dataclass(frozen=True, eq=False)
class Run:
    iterates: Iterates
    steps: int
    status: RunStatus


def memory_needed(m: int, n: int) -> int:
    """The most bytes that `run_stages` holds at once, beside the cost and the start that it is given."""
    # For each pair: the four iterates' 32 bytes, the last plan's 20 and 2 of flags. The loop needs 53.
    return 54 * m * n + 256 * (m + n) + 65_536


def run_stages(
    cost: Floats,
    a: Floats,
    b: Floats,
    row_budget: Ints,
    col_budget: Ints,
    gamma: float,
    q: float,
    settings: Penalty,
    start: Floats | None,
    after_stage: Callable[[Iteration], object],
    interrupted: Callable[[], bool],
) -> Run:
    """Run Algorithm 1 on checked input, with positive weights and an allowed pair in each row and column.

    Args:
        start: a feasible plan for the printed form, and None for the working form.
        after_stage: gets G(T) and the distance of T from its copies, which `settings.tolerance` limits.
        interrupted: asked before each step.
    """
    printed = settings.form == "printed"
    max_stages, max_steps = loop_limits(settings)
    # The paper's constants presume a total of 1. With T = total * T', G(T) is total * (G'(T') + offset),
    # where G' has the weight gamma * total ** (1 - q).
    total = 1.0 if printed else float(a.sum())
    offset = gamma * float(log_q(np.array([total]), q)[0])
    state = State(cost, a / total, b / total, row_budget, col_budget, gamma * total ** (1 - q), q)
    state.reset(start)
    start_objective, sigma, steps = state.objective(), settings.sigma0, 0

    status: RunStatus | None = None
    for stage in range(max_stages):
        restarted = printed and state.penalised_after_a_step(sigma) > start_objective
        if restarted:
            state.reset(start)
        capped = False
        for _ in range(max_steps):
            if interrupted():
                status = "interrupted"
                break
            steps += 1
            if state.take_step(sigma) <= settings.epsilon * settings.epsilon_decay**stage:
                break
        else:
            capped = True
        objective, residual = total * (state.objective() + offset), state.copies.distance**0.5
        after_stage(Iteration("penalty", steps, objective, residual, restarted=restarted, capped=capped))
        if status or residual <= settings.tolerance:
            status = status or "converged"
            break
        sigma = min(sigma * settings.theta, LARGEST_SIGMA)
    return Run(state.iterates(total), steps, status or ("iteration_limit" if printed else "step_cap"))
