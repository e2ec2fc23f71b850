"""Among the best matchings, the one that serves the most columns with a favourite, or the fewest.

A column's favourites are its few cheapest pairs. The exact matching, KMB and LBF may return any of the best
matchings, so these two show how far ties alone can move a count such as top-5.
"""

from typing import Any, Literal

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, linprog, milp
from scipy.sparse import csr_array, eye_array, hstack, vstack

from baselines import exact
from baselines._shared import as_matching, unit_costs
from baselines.interface import Problem, Solution
from baselines.internals import Ints, as_whole

TIE = 1e-9  # of the costs' range. A reduced cost or a multiplier below it is zero.


def solve(
    problem: Problem,
    *,
    seed: int,
    serve: Literal["most", "fewest"] = "most",
    favourites: int = 5,
    max_nodes: int = 200,
) -> Solution:
    """`max_nodes` limits the search. The matching is a best one even then, but may not be the extreme."""
    cost, (m, n) = unit_costs(problem), problem.cost.shape
    rows, cols = np.nonzero(np.isfinite(cost))
    size = exact.solve(problem, seed=seed).plan.nnz
    counts: Any = vstack([_incidence(rows, m), _incidence(cols, n), _incidence(0 * rows, 1)]).tocsr()
    most = np.r_[problem.row_budget, problem.col_budget, size]

    # By complementary slackness, the best matchings take every pair of negative reduced cost, take none of
    # positive, and fill every budget that has a multiplier.
    best = linprog(cost[rows, cols], counts[:-1], most[:-1], counts[-1:], most[-1:], bounds=(0, 1))
    reduced = best.lower.marginals + best.upper.marginals
    least = np.where(np.r_[best.ineqlin.marginals < -TIE, True], most, 0)
    usable = np.flatnonzero(reduced <= TIE)
    rows, cols, counts, forced = rows[usable], cols[usable], counts[:, usable], reduced[usable] < -TIE

    ranks = cost.argsort(axis=0, stable=True).argsort(axis=0)
    liked = np.flatnonzero(ranks[rows, cols] < as_whole(favourites, "favourites", 1))
    pairs = eye_array(len(rows), format="csr")[liked]
    served = _incidence(cols[liked], n)
    # A further variable for each column says whether it is served.
    if serve == "most":
        link = LinearConstraint(hstack([served @ pairs, -eye_array(n)]), 0, np.inf)
    else:
        link = LinearConstraint(hstack([-pairs, served.T]), 0, np.inf)
    found = milp(
        np.r_[np.zeros(len(rows)), np.full(n, -1 if serve == "most" else 1)],
        integrality=np.ones(len(rows) + n, int),
        bounds=Bounds(np.r_[forced, np.zeros(n)], 1),
        constraints=[LinearConstraint(hstack([counts, csr_array((len(most), n))]), least, most), link],
        options={"node_limit": as_whole(max_nodes, "max_nodes", 1)},
    )
    if found.x is None:
        raise RuntimeError(f"the search among the best matchings found none: {found.message}")
    chosen = found.x[: len(rows)] > 0.5
    stop = "converged" if found.success else "iteration_limit"
    return Solution(as_matching(rows[chosen], cols[chosen], (m, n)), "matching", stop)


def _incidence(ends: Ints, count: int) -> csr_array:
    """A row for each of `count` points, with a 1 for each pair that ends there."""
    return csr_array((np.ones(len(ends)), (ends, np.arange(len(ends)))), shape=(count, len(ends)))
