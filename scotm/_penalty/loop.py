"""The outer and inner loops of Algorithm 1. docs/penalty.md sets the two forms side by side."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from scotm._kernels import threads
from scotm._kernels.types import Floats, Ints
from scotm._model.entropy import log_q
from scotm._penalty.projections import TILE
from scotm._penalty.settings import PAPERS_SIGMA0, Penalty, loop_limits
from scotm._penalty.state import State
from scotm._result import Iterates, Iteration

RunStatus = Literal["converged", "stalled", "step_cap", "iteration_limit", "interrupted"]

LARGEST_SIGMA = 1e200  # short of overflow, and far past the point where G has any say in a step
STALL_STEPS, STALL_FALL = 500, 0.01
# Once `sigma * residual^2` is so many times G's range, G holds the residual up by less than that share.
DOMINANCE = 1 / STALL_FALL


@dataclass(frozen=True, eq=False)
class Run:
    iterates: Iterates
    steps: int
    status: RunStatus


@dataclass
class Progress:
    """The residual and the step count when the run last made progress."""

    objective_range: float
    residual: float = math.inf
    steps: int = 0

    def stalled(self, residual: float, steps: int, sigma: float) -> bool:
        """Whether `STALL_STEPS` steps have lowered the residual by less than the share `STALL_FALL`.

        Steps count only once the penalty dwarfs G, since until then the next sigma may free the run.
        """
        can_grow = sigma < LARGEST_SIGMA and sigma * residual**2 < DOMINANCE * self.objective_range
        if can_grow or residual < (1 - STALL_FALL) * self.residual:
            self.residual, self.steps = residual, steps
        return steps - self.steps >= STALL_STEPS


def memory_needed(m: int, n: int) -> int:
    """The most bytes that `run_stages` holds at once, beside the cost and the start that it is given."""
    # For each pair: T and a trial step with their logarithms, the gradient, and two flags at the start.
    return 42 * m * n + (64 + 8 * (TILE + 1) * threads.thread_count()) * (m + n) + 131_072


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
    start_objective, sigma, steps = state.measure()[0], settings.sigma0 or PAPERS_SIGMA0, 0
    progress = Progress(state.objective_range())

    status: RunStatus = "iteration_limit" if printed else "step_cap"
    for stage in range(max_stages):
        restarted = printed and state.penalised_after_a_step(sigma) > start_objective
        if restarted:
            state.reset(start)
        epsilon, capped, stopped = settings.epsilon * settings.epsilon_decay**stage, False, False
        for count in range(1, max_steps + 1):
            if stopped := interrupted():
                break
            steps += 1
            if state.take_step(sigma) <= epsilon:
                break
            if count % STALL_STEPS == 0 and progress.stalled(state.measure()[1], steps, sigma):
                break
        else:
            capped = True
        objective, residual = state.measure()
        objective = total * (objective + offset)
        after_stage(Iteration("penalty", steps, objective, residual, restarted=restarted, capped=capped))
        converged = residual <= settings.tolerance
        if stopped or converged or progress.stalled(residual, steps, sigma):
            status = "interrupted" if stopped else "converged" if converged else "stalled"
            break
        sigma = min(sigma * settings.theta, LARGEST_SIGMA)
    return Run(state.iterates(total), steps, status)
