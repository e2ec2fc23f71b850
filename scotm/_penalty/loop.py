"""The outer and inner loops of Algorithm 1. docs/penalty.md sets the two forms side by side."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from scotm._kernels.jit import kernel
from scotm._kernels.types import Floats, Ints
from scotm._model.entropy import log_q
from scotm._penalty.projections import Copies, Plan, append_row, project
from scotm._penalty.settings import DEFAULT_LIMITS, Penalty
from scotm._penalty.step import Point, Step, armijo_step, gradient, point_at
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
    # For each pair: the four iterates' 32 bytes, the last plan's 20 and 2 of flags. The loop needs 52.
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
    default_stages, default_steps = DEFAULT_LIMITS[settings.form]
    # The paper's constants presume a total of 1. With T = total * T', G(T) is total * (G'(T') + offset),
    # where G' has the weight gamma * total ** (1 - q).
    total = 1.0 if printed else float(a.sum())
    offset = gamma * float(log_q(np.array([total]), q)[0])
    state = _State(cost, a / total, b / total, row_budget, col_budget, gamma * total ** (1 - q), q)
    state.reset(start, total)
    start_objective, sigma, steps = state.objective(), settings.sigma0, 0

    status: RunStatus | None = None
    for stage in range(settings.max_stages or default_stages):
        if printed:
            penalised = state.objective() + sigma / 2 * state.copies.distance
            if penalised + state.try_step(sigma).change > start_objective:
                state.reset(start, total)
        for _ in range(settings.max_steps or default_steps):
            if interrupted():
                status = "interrupted"
                break
            steps += 1
            if state.take_step(sigma) <= settings.epsilon * settings.epsilon_decay**stage:
                break
        residual = state.copies.distance**0.5
        after_stage(Iteration("penalty", steps, total * (state.objective() + offset), residual))
        if status or residual <= settings.tolerance:
            status = status or "converged"
            break
        sigma = min(sigma * settings.theta, LARGEST_SIGMA)
    return Run(state.finish(total), steps, status or ("iteration_limit" if printed else "step_cap"))


class _State:
    """T, and U, V and W, which are its projections at every step of both forms."""

    copies: Copies

    def __init__(
        self, cost: Floats, a: Floats, b: Floats, row_budget: Ints, col_budget: Ints, gamma: float, q: float
    ) -> None:
        self.cost, self.a, self.b, self.gamma, self.q = cost.view(), a, b, float(gamma), float(q)
        self.cost.flags.writeable = False  # One compiled version then serves any input.
        self.limits = (cost < np.inf).sum(axis=0), np.array(row_budget), np.array(col_budget)
        self.slope, self.halvings = np.empty(cost.shape), 0
        self.point, self.spare = Point(Plan.empty(*cost.shape), 0.0), Plan.empty(*cost.shape)

    def reset(self, start: Floats | None, total: float) -> None:
        dense = self.slope
        if start is None:
            # Projecting a row that lost its forbidden pairs adds the same to each pair that is left.
            allowed = self.cost < np.inf
            np.multiply(self.a[:, None], self.b, out=dense)
            lost = dense.sum(axis=1, where=~allowed)
            dense += (lost / allowed.sum(axis=1))[:, None]
            dense *= allowed
        else:
            np.divide(start, total, out=dense)
        _compress(dense, self.spare)
        self._move_to(point_at(self.spare, self.q))

    def objective(self) -> float:
        return _transport_cost(self.cost, self.point.plan) + self.gamma * self.point.regulariser

    def try_step(self, sigma: float) -> Step:
        gradient(self.cost, self.point.plan, self.copies, self.gamma, self.q, sigma, self.slope)
        step = armijo_step(
            self.point, self.slope, self.a, self.gamma, self.q, sigma, self.halvings, self.spare
        )
        self.halvings = step.halvings
        return step

    def take_step(self, sigma: float) -> float:
        """One inner iteration. Returns how far T moved."""
        step = self.try_step(sigma)
        if step.point is not self.point:
            self._move_to(step.point)
        return step.length

    def finish(self, total: float) -> Iterates:
        """The four dense matrices, scaled by `total`. The gradient's memory becomes T."""
        del self.spare
        return Iterates(self.slope, *_expand(self.cost, self.point.plan, self.copies, total, self.slope))

    def _move_to(self, point: Point) -> None:
        self.point, self.spare = point, self.point.plan
        self.copies = project(point.plan, self.b, *self.limits, self.spare.mass)


@kernel
def _compress(dense: Floats, plan: Plan) -> None:
    for i in range(len(dense)):
        append_row(plan, i, dense[i], 0.0)


@kernel
def _expand(
    cost: Floats, plan: Plan, copies: Copies, total: float, t: Floats
) -> tuple[Floats, Floats, Floats]:
    u, v, w = np.empty(cost.shape), np.zeros(cost.shape), np.zeros(cost.shape)
    for i in range(len(cost)):
        for j in range(cost.shape[1]):
            t[i, j], u[i, j] = 0.0, total * max(-copies.shift[j], 0.0) * (cost[i, j] < np.inf)
        for p in range(plan.starts[i], plan.starts[i + 1]):
            j, mass = plan.cols[p], plan.mass[p]
            t[i, j], u[i, j] = total * mass, total * max(mass - copies.shift[j], 0.0)
            v[i, j], w[i, j] = t[i, j] * copies.in_v[p], t[i, j] * copies.in_w[p]
    return u, v, w


@kernel
def _transport_cost(cost: Floats, plan: Plan) -> float:
    total = 0.0
    for i in range(len(cost)):
        for p in range(plan.starts[i], plan.starts[i + 1]):
            total += cost[i, plan.cols[p]] * plan.mass[p]
    return total
