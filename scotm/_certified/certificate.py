"""Lower bounds in the user's units, and the way to and from the solver's scale."""

import math
from typing import NamedTuple

import numpy as np

from scotm._dual.smoothed import MULTIPLIER, POTENTIAL
from scotm._kernels.types import Floats
from scotm._model.problem import Problem
from scotm._result import Bound, Certificate, Status
from scotm._support.selection import cheapest

SHIFT_ROUNDING = 2e-15  # relative
LARGEST_LOG_CONJUGATE = 500.0  # keeps a multiplier finite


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
    potential = problem.capped(potential)
    return Proof(problem.linear_term(potential), potential, np.zeros(problem.size))


def bound_of(problem: Problem, proof: Proof, status: Status) -> Bound:
    """The proof for the problem as the user gave it."""
    m = problem.given_cost.shape[0]
    potential, multiplier, bound = proof.potential, proof.multiplier, proof.bound
    potential, nu = _with_limits_below_zero(problem, potential)
    if problem.cost is not problem.given_cost:
        by_node = potential, multiplier
        potential, multiplier = _of_those_left_out(problem, potential, nu)
        potential[problem.nodes], multiplier[problem.nodes] = by_node
    if not problem.marginals.balanced:
        linear_term = float(potential @ problem.given_marginal) + nu * problem.total
        bound = linear_term + (bound - problem.linear_term(proof.potential))
    scale = problem.unit(problem.gamma), problem.mean_mass
    certificate = Certificate(potential[:m], potential[m:], multiplier[:m], multiplier[m:], nu, _scale=scale)
    return Bound(bound, certificate, status)


def _with_limits_below_zero(problem: Problem, potential: Floats) -> tuple[Floats, float]:
    """Shift a side of upper limits to a highest potential of 0, at the other side's or nu's expense.

    Returns the potentials and nu. Without a margin, the shift's rounding could leave a pair a little mass,
    which a tiny gamma would turn into a lot.
    """
    rows_at_most, cols_at_most, _ = problem.marginals
    if problem.marginals.balanced:
        return potential, 0.0
    f, g = np.split(potential, [problem.m])
    top_f, top_g = rows_at_most * float(f.max()), cols_at_most * float(g.max())
    margin = SHIFT_ROUNDING * (abs(top_f) + abs(top_g))
    expense = top_f + top_g - margin
    f = f - top_f if rows_at_most else f + expense
    g = g - top_g if cols_at_most else g + expense
    return np.concatenate([f, g]), expense if rows_at_most and cols_at_most else 0.0


def _of_those_left_out(problem: Problem, potential: Floats, nu: float) -> tuple[Floats, Floats]:
    """Potentials and multipliers for all rows and columns, with which those that are no nodes add nothing.

    At zero weight, a low potential leaves every pair without mass. An upper limit without a budget or an
    allowed pair keeps a potential of 0 if it can, and in the first case a multiplier above any pair's w.
    """
    gamma, q, weight = problem.gamma, problem.q, problem.given_marginal
    reach = np.abs(potential).max() + abs(nu) + abs(problem.given_cost._lowest()) + gamma / (1 - q)
    if problem.marginals.balanced:
        return np.full(len(weight), -2 * reach), np.zeros(len(weight))
    # The largest f + g + nu - C at which w is representable, and twice the w there.
    tame = min(reach, gamma * math.expm1(LARGEST_LOG_CONJUGATE * (1 - q) / (2 - q)) / (1 - q) or reach)
    conjugate = (
        2 * gamma * (1 + (1 - q) * tame / gamma) ** ((2 - q) / (1 - q)) if gamma else 2 * weight * reach
    )
    closed = problem.given_budget == 0
    limits = np.where(closed, tame - reach, 0.0)
    return np.where(weight > 0, limits, -2 * reach), np.where(closed & (weight > 0), conjugate, 0.0)


def duals_of(problem: Problem, certificate: Certificate, unit: float) -> Floats:
    """A start, in the solver's scale, from a certificate for this problem or one like it."""
    potential = np.concatenate([certificate.f + certificate.nu, certificate.g])[problem.nodes]
    multiplier = np.concatenate([certificate.lam, certificate.mu])[problem.nodes]
    potential[: problem.m] -= _mean_slope(problem, problem.gamma)
    old_unit, old_mass = certificate._scale or (unit, problem.mean_mass)
    active = multiplier > 0
    if active.any() and old_unit:
        # Multipliers differ from each other as costs do, but their mean follows the regulariser.
        mean = multiplier[active].mean()
        multiplier[active] = np.maximum(multiplier[active] + mean * (unit / old_unit - 1), 0)
    return np.stack([potential / unit, multiplier / (unit * old_mass)])
