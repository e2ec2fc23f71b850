"""The fit by a primal-dual interior-point method, for supports on which Newton's method on the dual crawls.

That happens where masses must fall to zero, or the regulariser is weak. Here the masses t are variables too,
beside the potentials y and the multipliers z of t >= 0. Each step is Newton's (Mehrotra, 1992) for

    cost + log_q(t) - y_i - y_j = z,    the masses add up to the weights,    t z = mu share

while mu falls to zero, which takes one or two dozen steps at any size. A side's spare weight goes to a slack
node, through pairs that have no regulariser.
"""

from typing import NamedTuple

import numpy as np

from scotm._dual.cholesky import IMMOVABLE, LaplacianSolver, elimination_by_degree
from scotm._dual.system import LIGHT
from scotm._kernels.types import Floats, Ints
from scotm._model import tolerances
from scotm._model.control import Control
from scotm._model.entropy import log_q
from scotm._model.problem import Problem
from scotm._support.graph import Graph

FIRST_MU, LAST_MU, FIRST_MASS = 0.03, 1e-10, 0.2  # the third is the least, of a pair's share
SLOPE_TOLERANCE = 1e-6  # on the first equation, averaged over the mass
TO_BOUNDARY = 0.99  # a step goes at most this share of the way to a mass or a multiplier of zero
PREDICTOR_ACCURACY, CORRECTOR_ACCURACY, CG_ITERATIONS = 0.1, 3e-4, 200
DAMPING, LEAST_CURVATURE = 1e-12, 1e-6  # these keep the Newton system definite, and do not move its solution
MOST_STEPS, PATIENCE = 100, 10  # the second counts steps in a row that halve no error


class _Network(NamedTuple):
    """The support's pairs and then the slack pairs; the problem's nodes and then the slack nodes."""

    one: Ints
    another: Ints
    cost: Floats
    weight: Floats
    sign: Floats  # 1 for a row and -1 for a column

    def sums(self, values: Floats) -> np.ndarray:
        size = len(self.weight)
        return np.bincount(self.one, values, size) + np.bincount(self.another, values, size)


def _network(problem: Problem, support: Graph, headroom: Floats) -> _Network:
    limited, pairs = np.flatnonzero(problem.may_fall_short), support.pair_count
    has_spare = np.array(problem.spare) > 0
    slack_node = problem.size + (limited >= problem.m) * has_spare[0]
    return _Network(
        np.append(support.rows(), limited),
        np.append(support.other[:pairs], slack_node),
        np.append(support.cost[:pairs], headroom[limited]),
        np.append(problem.weight, np.array(problem.spare)[has_spare] / problem.mean_mass),
        np.append(np.repeat([1.0, -1.0], problem.cost.shape), np.array([-1.0, 1.0])[has_spare]),
    )


def _longest_step(values: Floats, change: Floats, to_boundary: float = 1.0) -> float:
    return to_boundary / max(float((-change / values).max()), to_boundary)


class _Iterate:
    def __init__(self, network: _Network, pairs: int, q: float) -> None:
        self.network, self.pairs, self.q = network, pairs, q
        one, another, cost, weight, _ = network
        self.elimination = elimination_by_degree(one, another, len(weight))
        even = weight / np.maximum(network.sums(np.ones(len(one))), 1)
        self.share = np.minimum(even[one], even[another])
        self.mass = np.maximum(1 - (1 - q) * cost, 0) ** (1 / (1 - q))
        self.mass[pairs:] = 0.0
        self.mass[pairs:] = (weight - network.sums(self.mass))[one[pairs:]]
        self.mass = np.clip(self.mass, FIRST_MASS * self.share, np.minimum(weight[one], weight[another]))
        self.cost, self.potential = cost.copy(), np.zeros(len(weight))  # the costs are less the potentials
        self._evaluate()
        self.multiplier = np.maximum(np.abs(self.slope), FIRST_MU * self.share / self.mass)

    def _evaluate(self) -> None:
        self.missing = self.network.weight - self.network.sums(self.mass)
        self.slope = self.cost.copy()
        self.slope[: self.pairs] += log_q(self.mass[: self.pairs], self.q)

    @property
    def mu(self) -> float:
        return float((self.mass * self.multiplier).sum() / self.share.sum())

    def step(self, ground: Floats) -> None:
        (one, another, _, _, sign), t, z = self.network, self.mass, self.multiplier
        curvature = (z + LEAST_CURVATURE) / t
        curvature[: self.pairs] += t[: self.pairs] ** -self.q
        solver = LaplacianSolver(self.elimination, 1 / curvature, ground)

        def direction(product: Floats | float, accuracy: float) -> tuple[Floats, Floats, Floats]:
            """The changes in y, t and z that aim at this value of t z."""
            pull = product / t - self.slope
            missing = self.missing - self.network.sums(pull / curvature)
            dy = sign * solver.solve(sign * missing, accuracy, CG_ITERATIONS)[0]
            dt = (pull + dy[one] + dy[another]) / curvature
            return dy, dt, (product - z * dt) / t - z

        _, dt, dz = direction(0.0, PREDICTOR_ACCURACY)
        dt *= _longest_step(t, dt)
        dz *= _longest_step(z, dz)
        left = ((t + dt) * (z + dz)).sum() / (t * z).sum()
        aim = max(left**2 * self.mu, LAST_MU / 10)
        dy, dt, dz = direction(aim * self.share - dt * dz, CORRECTOR_ACCURACY)
        t += _longest_step(t, dt, TO_BOUNDARY) * dt
        length = _longest_step(z, dz, TO_BOUNDARY)
        z += length * dz
        self.potential += length * dy
        self.cost -= length * (dy[one] + dy[another])
        self._evaluate()


def interior_point(
    problem: Problem, support: Graph, headroom: Floats, control: Control
) -> tuple[Floats, Floats] | None:
    """The masses and the potentials, or None if it stalls. `support` has costs in the regulariser's unit."""
    network, size = _network(problem, support, headroom), problem.size
    ground, least, patience = DAMPING * network.weight, np.full(3, np.inf), PATIENCE
    ground[size : size + 1] = IMMOVABLE  # a first slack node takes whatever the others leave
    scale = np.maximum(network.weight, LIGHT)
    scale[size:] = np.maximum(scale[size:], problem.most_pairs)
    with np.errstate(all="ignore"):  # on a support that cannot carry the weights, the iterates run off
        at = _Iterate(network, support.pair_count, problem.q)
        for _ in range(MOST_STEPS):
            slope_error = (np.abs(at.slope - at.multiplier) * at.mass).sum() / at.mass.sum()
            errors = np.array([np.abs(at.missing / scale).max(), slope_error, at.mu])
            if (errors < (tolerances.ERROR_LEFT_ALONE, SLOPE_TOLERANCE, LAST_MU)).all():
                return at.mass[: support.pair_count], at.potential[:size]
            has_halved = errors < least / 2
            least[has_halved], patience = errors[has_halved], PATIENCE if has_halved.any() else patience - 1
            if not patience or control.out_of_time():
                break
            at.step(ground)
    return None
