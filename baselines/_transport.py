"""What the transport baselines share: clean input, exact transport, and one rule for what counts as zero."""

import dataclasses
import warnings

import numpy as np

from baselines._shared import as_plan, to_unit
from baselines.interface import Problem, Solution
from baselines.internals import Floats, Mask, as_matrix, as_weights, refuse_entries

ZERO = 1e-8  # An entry of at most ZERO * min(a_i, b_j) counts as zero.
MARGINAL_TOLERANCE = 1e-4  # the share of the mass that a converged plan may misplace
OUT_OF_ITERATIONS = 1  # L-BFGS-B's status


def positive_part(problem: Problem) -> Problem:
    """The problem in float64, with equal totals, and without its rows and columns of weight zero."""
    cost = as_matrix(problem.cost)
    a, b = as_weights(problem.a, problem.b, *cost.shape)
    rows, cols = a > 0, b > 0
    return dataclasses.replace(
        problem,
        cost=cost if rows.all() and cols.all() else cost[np.ix_(rows, cols)],
        a=a[rows],
        b=b[cols],
        row_budget=problem.row_budget[rows],
        col_budget=problem.col_budget[cols],
        row_min=None,
        row_points=None if problem.row_points is None else problem.row_points[rows],
        col_points=None if problem.col_points is None else problem.col_points[cols],
    )


def refuse_forbidden(problem: Problem, method: str) -> None:
    refuse_entries(problem.cost, np.isinf(problem.cost), "cost", f"{method} cannot forbid a pair")


def counts_as_zero(plan: Floats, a: Floats, b: Floats) -> Mask:
    return plan <= np.minimum(ZERO * a[:, None], ZERO * b)


def misplaced(plan: Floats, a: Floats, b: Floats) -> float:
    """The L1 error of both marginals, as a share of the total mass."""
    return float((np.abs(plan.sum(1) - a).sum() + np.abs(plan.sum(0) - b).sum()) / a.sum())


def exact_transport(cost: Floats, a: Floats, b: Floats, max_pivots: int = 10**9) -> tuple[Floats, bool]:
    """POT's network simplex on finite costs, and whether it reached the optimum."""
    import ot

    # POT's tolerances are absolute, and its artificial arcs presume costs >= 0.
    scaled, total = to_unit(cost), a.sum()
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # The log has the same news.
        plan, log = ot.emd(a / total, b / b.sum(), scaled, numItermax=max_pivots, log=True)
    return plan * total, log["warning"] is None


def transport_solution(problem: Problem, plan: Floats, finished: bool, **details: float | int) -> Solution:
    """The record for a plan of `positive_part(problem)`. A plan that misses its marginals says so."""
    a, b = as_weights(problem.a, problem.b, *problem.cost.shape)
    full = np.zeros(problem.cost.shape)
    full[np.ix_(a > 0, b > 0)] = plan
    positive = int(np.count_nonzero(full > 0))
    full[counts_as_zero(full, a, b)] = 0
    error = misplaced(full, a, b)
    stop = "converged" if error <= MARGINAL_TOLERANCE else "marginals_missed"
    details = {**details, "misplaced_mass": error, "positive_entries": positive}
    return Solution(as_plan(full), "transport", stop if finished else "iteration_limit", details=details)
