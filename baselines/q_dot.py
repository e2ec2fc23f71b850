"""Optimal transport with the deformed q-entropy (Bao and Sakaue 2022), by L-BFGS on its dual.

This is the paper's objective G without budgets. With `T = exp_q((f_i + g_j - C_ij) / gamma)`, the dual is

    f . a + g . b - gamma / (2 - q) * sum(T ** (2 - q))

and its gradient is the error of T's marginals.
"""

import numpy as np
from scipy.optimize import minimize

import scotm
from baselines._transport import OUT_OF_ITERATIONS, positive_part, transport_solution
from baselines.interface import Problem, Solution
from baselines.internals import Floats, log_q

GRADIENT_TOLERANCE = 1e-9  # relative to the smallest weight
BLOCK = 1 << 15  # entries at a time, so that the temporaries stay in the processor's cache


def solve(problem: Problem, *, seed: int, max_iterations: int = 20_000) -> Solution:
    """The plan that minimises G over the marginals alone."""
    gamma, q = problem.gamma, problem.q
    if not (gamma > 0 and 0 <= q < 1):
        raise ValueError(f"q-DOT needs gamma > 0 and q in [0, 1), not {gamma} and {q}")
    part = positive_part(problem)
    m, weights, allowed = len(part.a), np.r_[part.a, part.b], np.isfinite(part.cost)
    if not (allowed.any(0).all() and allowed.any(1).all()):
        raise scotm.InfeasibleError("a row or column has a positive weight and no allowed pair", proven=True)

    # The duals are in units of gamma, and start where each row's and column's best pair carries some mass.
    reduced = part.cost - part.cost.min(1, keepdims=True)
    reduced -= reduced.min(0)
    reduced /= gamma
    reduced -= log_q(np.array([weights.min()]), q)
    height = max(BLOCK // len(part.b), 1)
    blocks = [slice(first, min(first + height, m)) for first in range(0, m, height)]

    def plan_at(duals: Floats, rows: slice) -> tuple[Floats, Floats]:
        base = np.maximum(1 + (1 - q) * (duals[rows, None] + duals[m:] - reduced[rows]), 0)
        return np.power(base, 1 / (1 - q), out=np.zeros_like(base), where=base > 0), base

    def negated_dual(duals: Floats) -> tuple[float, Floats]:
        total, sums = 0.0, np.zeros(len(weights))
        for rows in blocks:
            plan, base = plan_at(duals, rows)
            total += (plan * base).sum()
            sums[rows] = plan.sum(1)
            sums[m:] += plan.sum(0)
        return total / (2 - q) - duals @ weights, sums - weights

    with np.errstate(over="ignore", invalid="ignore"):  # The line search backs off from an overflow.
        found = minimize(
            negated_dual,
            np.zeros(len(weights)),
            jac=True,
            method="L-BFGS-B",
            options={
                "maxiter": max_iterations,
                "maxfun": 20 * max_iterations,
                "maxls": 100,
                "ftol": 0,
                "gtol": GRADIENT_TOLERANCE * weights.min(),
            },
        )
    for rows in blocks:
        reduced[rows] = plan_at(found.x, rows)[0]  # The plan takes the place of the costs.
    return transport_solution(problem, reduced, found.status != OUT_OF_ITERATIONS, steps=found.nit)
