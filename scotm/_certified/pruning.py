"""Turn the pricing pass's test of a pair into one that a scan can prune by.

Let u(w) be the value of `f + g - C` at which the conjugate is w. A pair's gain passes a row's floor only if

    f_i + g_j - C_ij > u(floor_i + mu_j) = u(lam + mu_j) + [u(floor_i + mu_j) - u(lam + mu_j)]

for any lam, such as the rows' median multiplier. As u is concave, the bracket is monotone in mu, so it is
least at the smallest or the largest mu. That leaves one term for the column and one for the row.
"""

from typing import NamedTuple

import numpy as np

from scotm._dual.exp_q import ExpQ
from scotm._dual.smoothed import MULTIPLIER, POTENTIAL, SmoothedDual
from scotm._kernels.jit import leaf
from scotm._kernels.types import Floats
from scotm._model.entropy import log_q
from scotm._model.problem import Problem
from scotm._support.scan import is_pruned

ROUNDING = 1e-10  # a margin, relative to the size of the terms


class Pruning(NamedTuple):
    used: bool = False
    lam: float = 0.0
    least_mu: float = 0.0
    largest_mu: float = 0.0


def pruning_of(problem: Problem, dual: SmoothedDual, duals: Floats) -> tuple[Floats, Pruning]:
    """The columns' credits, in units of cost, and what `threshold_of` needs."""
    g, mu = duals[POTENTIAL, problem.m :], duals[MULTIPLIER, problem.m :]
    if not is_pruned(problem):
        return g, Pruning()
    lam = float(np.median(duals[MULTIPLIER, : problem.m]))
    with np.errstate(all="ignore"):  # a mass of 0 has a finite log_q, and wild duals are caught below
        u = log_q(((2 - problem.q) * (lam + mu)) ** (1 / (2 - problem.q)), problem.q)
        credit = (g - u + ROUNDING * (np.abs(g) + np.abs(u))) / dual.scale
    if not np.isfinite(credit).all():
        return np.zeros(problem.n), Pruning()
    return credit, Pruning(True, lam, float(mu.min()), float(mu.max()))


@leaf
def _conjugate_inverse(exp_q: ExpQ, w: float) -> float:
    """u(w) = log_q(t), for w = t^(2-q) / (2-q)."""
    log_mass = np.log(w / exp_q.mean_conjugate) * exp_q.mean_conjugate
    return np.expm1(exp_q.bend * log_mass) / exp_q.bend


@leaf
def threshold_of(pruning: Pruning, dual: SmoothedDual, f: float, floor: float) -> float:
    """What `credit_j - C_ij` must pass for a gain above `floor`, in a row with the potential `f`."""
    if not pruning.used:
        return -np.inf
    bracket, size = np.inf, 1 + abs(f)
    for mu in (pruning.least_mu, pruning.largest_mu):
        at_floor = _conjugate_inverse(dual.exp_q, floor + mu)
        at_lam = _conjugate_inverse(dual.exp_q, pruning.lam + mu)
        bracket = min(bracket, at_floor - at_lam)
        size += abs(at_floor) + abs(at_lam)
    return (bracket - f - ROUNDING * size) / dual.scale
