"""The four matrices of Algorithm 1, and what its loops ask of them."""

import numpy as np

from scotm._kernels.jit import kernel
from scotm._kernels.types import Floats, Ints, Mask
from scotm._penalty.bands import Band, Banded, compress
from scotm._penalty.projections import Constraints, Copies, project
from scotm._penalty.step import Iterate, Step, armijo_step, gradient, iterate_at
from scotm._result import Iterates


class State:
    """T, and U, V and W, which are its projections at every step of both forms."""

    copies: Copies

    def __init__(
        self, cost: Floats, a: Floats, b: Floats, row_budget: Ints, col_budget: Ints, gamma: float, q: float
    ) -> None:
        self.cost, self.a, self.gamma, self.q = cost.view(), a, float(gamma), float(q)
        self.cost.flags.writeable = False  # One compiled version then serves any input.
        self.constraints = Constraints(
            b, (cost < np.inf).sum(axis=0), np.array(row_budget), np.array(col_budget)
        )
        self.slope, self.halvings = np.empty(cost.shape), 0
        self.iterate, self.spare = Iterate(Banded(*cost.shape), 0.0), Banded(*cost.shape)

    def reset(self, start: Floats | None) -> None:
        """Move to `start`, or else to `a b^T`, projected onto the row sums over the allowed pairs."""
        dense = self._product() if start is None else start
        self.spare.each(lambda number, rows, band: compress(dense[rows], band))
        self._move_to(iterate_at(self.spare, self.q))

    def objective(self) -> float:
        paid = self.iterate.plan.each(lambda number, rows, band: _transport_cost(self.cost[rows], band))
        return sum(paid) + self.gamma * self.iterate.regulariser

    def penalised_after_a_step(self, sigma: float) -> float:
        """J at the restart rule's trial point. T does not move."""
        penalised = self.objective() + sigma / 2 * self.copies.distance
        return penalised + self.try_step(sigma).change

    def try_step(self, sigma: float) -> Step:
        shift, kept, _ = self.copies

        def differentiate(number: int, rows: slice, band: Band) -> None:
            gradient(self.cost[rows], band, shift, kept[number], self.gamma, self.q, sigma, self.slope[rows])

        self.iterate.plan.each(differentiate)
        step = armijo_step(
            self.iterate, self.slope, self.a, self.gamma, self.q, sigma, self.halvings, self.spare
        )
        self.halvings = step.halvings
        return step

    def take_step(self, sigma: float) -> float:
        """One inner iteration. Returns how far T moved."""
        step = self.try_step(sigma)
        if step.iterate is not self.iterate:
            self._move_to(step.iterate)
        return step.length

    def iterates(self, total: float) -> Iterates:
        """The four dense matrices, scaled by `total`. This ends the run: the gradient's memory becomes T."""
        del self.spare
        shift, kept, _ = self.copies
        t, u, v, w = self.slope, *(np.zeros(self.cost.shape) for _ in range(3))

        def expand(number: int, rows: slice, band: Band) -> None:
            _expand(self.cost[rows], band, shift, kept[number], total, t[rows], u[rows], v[rows], w[rows])

        self.iterate.plan.each(expand)
        return Iterates(t, u, v, w)

    def _product(self) -> Floats:
        """It borrows the gradient's memory, which the next step overwrites."""
        product = np.multiply(self.a[:, None], self.constraints.b, out=self.slope)
        # Projecting a row that lost its forbidden pairs adds the same to each pair that is left.
        allowed = self.cost < np.inf
        lost = product.sum(axis=1, where=~allowed)
        product += (lost / allowed.sum(axis=1))[:, None]
        product *= allowed
        return product

    def _move_to(self, iterate: Iterate) -> None:
        self.iterate, self.spare = iterate, self.iterate.plan
        self.copies = project(iterate.plan, self.constraints, self.spare)


@kernel
def _expand(
    cost: Floats,
    band: Band,
    shift: Floats,
    kept: Mask,
    total: float,
    t: Floats,
    u: Floats,
    v: Floats,
    w: Floats,
) -> None:
    """`v` and `w` are zero to begin with."""
    for i in range(len(cost)):
        for j in range(cost.shape[1]):
            t[i, j] = 0.0
            u[i, j] = total * max(-shift[j], 0.0) * (cost[i, j] < np.inf)
        for p in range(band.starts[i], band.starts[i + 1]):
            j, mass = band.cols[p], band.mass[p]
            t[i, j] = total * mass
            u[i, j] = total * max(mass - shift[j], 0.0)
            v[i, j] = t[i, j] * kept[0, p]
            w[i, j] = t[i, j] * kept[1, p]


@kernel
def _transport_cost(cost: Floats, band: Band) -> float:
    total = 0.0
    for i in range(len(cost)):
        for p in range(band.starts[i], band.starts[i + 1]):
            total += cost[i, band.cols[p]] * band.mass[p]
    return total
