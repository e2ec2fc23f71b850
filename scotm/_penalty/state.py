"""The four matrices of Algorithm 1, and what its loops ask of them."""

from typing import NamedTuple

import numpy as np

from scotm._kernels.jit import kernel
from scotm._kernels.threads import in_blocks
from scotm._kernels.types import Floats, Ints
from scotm._model.entropy import log_q
from scotm._penalty.projections import Constraints, Copies, is_kept, new_copies, project
from scotm._penalty.step import SUMS_PER_ROW, Iterate, column_totals, descend, gradient
from scotm._result import Iterates

ARMIJO = 1e-4
MAX_HALVINGS = 40
ROUNDING = 1e-14  # relative to the regulariser, whose change is a difference of two sums
PASS_WORK = 3  # nanoseconds per pair


class Step(NamedTuple):
    """A step's Frobenius length, the change in J with U, V and W held fixed, and `-H_q` at its end."""

    length: float
    change: float
    regulariser: float


class State:
    """T, and U, V and W, which are its projections at every step of both forms."""

    def __init__(
        self, cost: Floats, a: Floats, b: Floats, row_budget: Ints, col_budget: Ints, gamma: float, q: float
    ) -> None:
        m, n = cost.shape
        self.cost, self.a, self.gamma, self.q = np.ascontiguousarray(cost).view(), a, float(gamma), float(q)
        self.cost.flags.writeable = False  # One compiled version then serves any input.
        budget = np.concatenate([row_budget, col_budget])
        self.constraints = Constraints(b, (cost < np.inf).sum(axis=0), budget)
        self.iterate, self.trial = (Iterate(np.empty((m, n)), np.empty((m, n))) for _ in range(2))
        self.slope, self.sums = np.empty((m, n)), np.empty((m, SUMS_PER_ROW))
        self.copies, self.work = new_copies(m, n), PASS_WORK * m * n
        self.regulariser, self.halvings = 0.0, 0

    def reset(self, start: Floats | None) -> None:
        """Move to `start`, or else to `a b^T`, projected onto the row sums over the allowed pairs."""
        plan, logs = self.iterate
        plan[:] = self._product() if start is None else start
        with np.errstate(divide="ignore"):
            log_q(plan, self.q, out=logs)
        self.regulariser = (float(np.einsum("ij,ij", plan, logs)) - plan.sum()) / (2 - self.q)
        self._project()

    def measure(self) -> tuple[float, float]:
        """G(T), and the residual `sqrt(|T - U|^2 + |T - V|^2 + |T - W|^2)`."""
        paid, squared = _cost_and_distance(self.cost, self.iterate.plan, self.copies.distance)
        return paid + self.gamma * self.regulariser, squared**0.5

    def objective_range(self) -> float:
        """At least the difference in G between any two plans with a total of 1."""
        lowest = self.cost.min()
        span = self.cost.max(where=self.cost < np.inf, initial=lowest) - lowest
        return float(span + self.gamma * np.log(self.cost.size))

    def penalised_after_a_step(self, sigma: float) -> float:
        """J at the restart rule's trial point. T does not move."""
        objective, residual = self.measure()
        step = self.search(sigma)
        return objective + sigma / 2 * residual**2 + (step.change if step else 0.0)

    def take_step(self, sigma: float) -> float:
        """One inner iteration. Returns how far T moved."""
        if (step := self.search(sigma)) is None:
            return 0.0
        self.iterate, self.trial, self.regulariser = self.trial, self.iterate, step.regulariser
        self._project()
        return step.length

    def search(self, sigma: float) -> Step | None:
        """Armijo's search over the halves of `1 / (3 sigma)`. The step's end is left in `trial`.

        It begins at the last step's size and goes either way, to one that passes while its double does not.
        """
        arguments = self.cost, self.iterate, self.copies, self.gamma, sigma, self.slope
        in_blocks(gradient, 0, len(self.a), self.work, *arguments)
        too_long = self.halvings - 1
        while too_long >= 0 and (step := self._attempt(sigma, too_long)):
            if too_long == 0:
                return step
            too_long -= 1
        for halvings in range(too_long + 1, MAX_HALVINGS):
            if step := self._attempt(sigma, halvings):
                return step
        self.halvings = 0
        return None

    def iterates(self, total: float) -> Iterates:
        """The four dense matrices, scaled by `total`. This ends the run, whose memory they take over."""
        t, u, v, w = self.iterate.plan, self.slope, *self.trial
        _expand(self.cost, self.copies, total, t, u, v, w)
        return Iterates(t, u, v, w)

    def _attempt(self, sigma: float, halvings: int) -> Step | None:
        """The step of this size, if it lowers J by `ARMIJO * <slope, T - T_new>`."""
        self.halvings, size = halvings, 0.5**halvings / (3 * sigma)
        arguments = self.iterate, self.slope, self.a, self.q, size, self.trial, self.sums
        in_blocks(descend, 0, len(self.a), self.work, *arguments)
        descent, squared, tangent, regulariser = column_totals(self.sums)
        # The cost is linear and the penalty quadratic, so J's change needs no pass over either.
        change = descent + self.gamma * (regulariser - self.regulariser - tangent) + 1.5 * sigma * squared
        passes = change <= ARMIJO * descent + ROUNDING * self.gamma * abs(self.regulariser)
        return Step(squared**0.5, change, regulariser) if passes else None

    def _project(self) -> None:
        lines = len(self.constraints.budget)
        in_blocks(project, 0, lines, self.work, self.iterate.plan, self.constraints, self.copies)

    def _product(self) -> Floats:
        """It borrows the gradient's memory, which the next step overwrites."""
        product = np.multiply(self.a[:, None], self.constraints.b, out=self.slope)
        # Projecting a row that lost its forbidden pairs adds the same to each pair that is left.
        allowed = self.cost < np.inf
        lost = product.sum(axis=1, where=~allowed)
        product += (lost / allowed.sum(axis=1))[:, None]
        product *= allowed
        return product


@kernel
def _expand(cost: Floats, copies: Copies, total: float, t: Floats, u: Floats, v: Floats, w: Floats) -> None:
    m, n = cost.shape
    shift, cutoff, tie_end, _ = copies
    for i in range(m):
        for j in range(n):
            mass = t[i, j]
            t[i, j] = total * mass
            u[i, j] = total * max(mass - shift[j], 0.0) * (cost[i, j] < np.inf)
            v[i, j] = t[i, j] * is_kept(mass, j, cutoff[i], tie_end[i])
            w[i, j] = t[i, j] * is_kept(mass, i, cutoff[m + j], tie_end[m + j])


@kernel
def _cost_and_distance(cost: Floats, plan: Floats, distance: Floats) -> tuple[float, float]:
    paid = 0.0
    for i in range(len(cost)):
        for j in range(cost.shape[1]):
            paid += cost[i, j] * plan[i, j] if plan[i, j] > 0 else 0.0
    return paid, distance.sum()
