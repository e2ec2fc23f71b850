"""Plain optimal transport, by POT's network simplex. It knows nothing of budgets."""

from functools import partial

import numpy as np

import scotm
from baselines._shared import ignoring_huge_costs, unit_costs
from baselines._transport import exact_transport, positive_part, transport_solution
from baselines.interface import Problem, Solution

ROUNDING = 1e-12


def solve(problem: Problem, *, seed: int, max_pivots: int = 10**9) -> Solution:
    """The cheapest plan with the problem's marginals."""
    return ignoring_huge_costs(partial(_transport, max_pivots=max_pivots), problem)


def _transport(problem: Problem, max_pivots: int) -> Solution:
    part = positive_part(problem)
    # Rerouting a unit of mass costs less than this price, so only a plan with no other way pays it.
    price = min(part.cost.shape) + 1.0
    plan, optimal = exact_transport(np.minimum(unit_costs(part), price), part.a, part.b, max_pivots)
    forbidden = np.isinf(part.cost)
    stranded = plan[forbidden].sum()
    if stranded > ROUNDING * part.a.sum():
        raise scotm.InfeasibleError(f"a mass of {stranded:.6g} found no allowed pair", proven=optimal)
    return transport_solution(problem, plan * ~forbidden, optimal)
