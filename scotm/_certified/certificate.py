"""Lower bounds in the user's units, and the way to and from the solver's scale."""

import math
from typing import NamedTuple

import numpy as np

from scotm._dual.smoothed import MULTIPLIER, POTENTIAL
from scotm._kernels.types import Floats
from scotm._model.problem import Problem
from scotm._result import Certificate
from scotm._support.selection import cheapest


class Proof(NamedTuple):
    """A bound, with (f, g) and (lam, mu) by node."""

    bound: float
    potential: Floats
    multiplier: Floats


def best_of(one: Proof | None, another: Proof | None) -> Proof | None:
    """The higher bound, or the first of two equal ones."""
    return another if one is None or (another is not None and another.bound > one.bound) else one


def _mean_slope(problem: Problem, gamma: float) -> float:
    """gamma log_q(mean mass): f_i + g_j - C_ij for a pair of mean mass, which is 0 in the solver's scale."""
    return gamma * math.expm1((1 - problem.q) * math.log(problem.mean_mass)) / (1 - problem.q)


def in_user_units(problem: Problem, value: float, unit: float) -> float:
    """An objective or a bound from the solver's scale."""
    return value * unit * problem.mean_mass + _mean_slope(problem, unit / problem.unit(1.0)) * problem.total


def proof_of(problem: Problem, bound: float, duals: Floats) -> Proof:
    unit = problem.unit(problem.gamma)
    potential = unit * duals[POTENTIAL]
    potential[: problem.m] += _mean_slope(problem, problem.gamma)
    return Proof(in_user_units(problem, bound, unit), potential, unit * problem.mean_mass * duals[MULTIPLIER])


def trivial_proof(problem: Problem) -> Proof:
    """The bound from each row's cheapest cost."""
    g = np.zeros(problem.n)
    return transport_proof(problem, g, cheapest(problem, True, g, np.ones(problem.m, np.int64), 0.0)[2])


def transport_proof(problem: Problem, g: Floats, f: Floats) -> Proof:
    """The bound when no pair has mass, so that no w counts. `f` is each row's least C - g."""
    potential = np.concatenate([f - problem.gamma / (1 - problem.q), g])
    # Rounding must not leave a pair a little mass, which a tiny gamma would turn into a lot.
    if problem.gamma:
        potential[: problem.m] -= 4 * np.spacing(np.abs(potential[: problem.m]) + np.abs(g).max())
    return Proof(float((potential * problem.marginal).sum()), potential, np.zeros(problem.size))


def certificate_of(problem: Problem, proof: Proof) -> Certificate:
    """A row or column of zero weight gets a potential so low that none of its pairs has mass."""
    m, size = problem.given_cost.shape[0], sum(problem.given_cost.shape)
    potential, multiplier = proof.potential, proof.multiplier
    if problem.cost is not problem.given_cost:
        reach = np.abs(potential).max() + abs(problem.given_cost._lowest()) + problem.gamma / (1 - problem.q)
        potential, multiplier = np.full(size, -2 * reach), np.zeros(size)
        potential[problem.nodes], multiplier[problem.nodes] = proof.potential, proof.multiplier
    unit = problem.unit(problem.gamma)
    return Certificate(
        potential[:m], potential[m:], multiplier[:m], multiplier[m:], _scale=(unit, problem.mean_mass)
    )


def duals_of(problem: Problem, certificate: Certificate, unit: float) -> Floats:
    """A start, in the solver's scale, from a certificate for this problem or one like it."""
    potential = np.concatenate([certificate.f, certificate.g])[problem.nodes]
    multiplier = np.concatenate([certificate.lam, certificate.mu])[problem.nodes]
    potential[: problem.m] -= _mean_slope(problem, problem.gamma)
    old_unit, old_mass = certificate._scale or (unit, problem.mean_mass)
    active = multiplier > 0
    if active.any() and old_unit:
        # Multipliers differ from each other as costs do, but their mean follows the regulariser.
        mean = multiplier[active].mean()
        multiplier[active] = np.maximum(multiplier[active] + mean * (unit / old_unit - 1), 0)
    return np.stack([potential / unit, multiplier / (unit * old_mass)])
