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
from baselines.internals import ExpQ, Floats, base_of, exp_q_of, in_blocks, kernel, log_q, masses

GRADIENT_TOLERANCE = 1e-9  # relative to the smallest weight
# Threads share blocks of rows. These depend on the shape alone, so the thread count changes no result.
BLOCK, LEAST_ROWS = 1 << 16, 128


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
    reduced = np.subtract(part.cost, part.cost.min(1, keepdims=True), order="C")
    reduced -= reduced.min(0)
    reduced /= gamma
    reduced -= log_q(np.array([weights.min()]), q)
    exp_q, height = exp_q_of(q), max(BLOCK // len(part.b), LEAST_ROWS)
    blocks = -(-m // height)
    row_sums, col_sums, conjugates = np.empty(m), np.empty((blocks, len(part.b))), np.empty(m)

    def evaluate(duals: Floats, keep_plan: bool) -> None:
        sums = row_sums, col_sums, conjugates
        in_blocks(_add_up, 0, blocks, reduced.size, reduced, height, exp_q, duals, *sums, keep_plan)

    def negated_dual(duals: Floats) -> tuple[float, Floats]:
        evaluate(duals, keep_plan=False)
        sums = np.concatenate([row_sums, col_sums.sum(0)])
        return conjugates.sum() / (2 - q) - duals @ weights, sums - weights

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
    evaluate(found.x, keep_plan=True)
    return transport_solution(problem, reduced, found.status != OUT_OF_ITERATIONS, steps=found.nit)


@kernel
def _add_up(
    first: int,
    last: int,
    reduced: Floats,
    height: int,
    exp_q: ExpQ,
    duals: Floats,
    row_sums: Floats,
    col_sums: Floats,
    conjugates: Floats,
    keep_plan: bool,
) -> None:
    """For these blocks: T's row sums, each block's column sums, and each row's `sum(T ** (2 - q))`.

    With `keep_plan`, T takes the place of the costs.
    """
    m, n = reduced.shape
    base, mass, g = np.empty(n), np.empty(n), duals[m:]
    for block in range(first, last):
        col_sums[block] = 0.0
        for i in range(block * height, min((block + 1) * height, m)):
            for j in range(n):
                base[j] = base_of(exp_q, duals[i] + g[j] - reduced[i, j])
            masses(exp_q, base, mass)
            sent = conjugate = 0.0
            for j in range(n):
                sent += mass[j]
                conjugate += mass[j] * base[j]
                col_sums[block, j] += mass[j]
            row_sums[i], conjugates[i] = sent, conjugate
            for j in range(n if keep_plan else 0):
                reduced[i, j] = mass[j]
