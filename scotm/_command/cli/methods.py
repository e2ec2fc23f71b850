"""Make the matching. The exact one always comes first: it finds clashes, and it measures the others."""

import math
import warnings
from dataclasses import dataclass
from typing import Literal

import numpy as np

from scotm._command.reading import MAX_CELLS, InputError
from scotm._errors import ConvergenceWarning, InfeasibleError
from scotm._kernels.types import Floats, Ints
from scotm._matching.limits import NO_POOL, Limits, set_forced_aside
from scotm._matching.min_cost import unit_costs
from scotm._matching.pairs import PairValues, loads
from scotm._matching.search import best_pairs
from scotm._model.scale import is_huge
from scotm._solve import solve

Method = Literal["flow", "certified", "penalty"]


@dataclass(frozen=True, eq=False)
class Outcome:
    """
    Attributes:
        pairs, weights: the matched pairs, and their masses. A whole pair weighs 1.
        most_pairs: the size of the largest matching within the limits.
        gap: how much less the cheapest matching of this size costs.
    """

    method: Method
    pairs: Ints
    weights: Floats
    most_pairs: int
    gap: float


def make_matching(costs: PairValues, limits: Limits, method: Method, notes: list[str]) -> Outcome:
    if method != "flow" and math.prod(costs.shape) > MAX_CELLS:
        raise InputError(
            f"--method {method} takes at most {MAX_CELLS:,} for rows times columns; use --method flow"
        )
    exact = best_pairs(costs, limits)
    most = len(exact)
    if method != "flow" and most > len(limits.forced):
        try:
            plan = _transport(costs, limits, exact, method, notes)
        except InfeasibleError as error:
            notes.append(f"The {method} method {error}, so the exact matching was used instead.")
        except MemoryError as error:
            raise InputError(f"{error}; use --method flow") from None
        else:
            pairs = np.flatnonzero(plan > 0)
            best = exact if len(pairs) == most else best_pairs(costs, limits, size=len(pairs))
            gap = math.fsum(np.r_[costs.at(pairs), -costs.at(best)])
            return Outcome(method, pairs, plan.flat[pairs], most, max(gap, 0.0))
    return Outcome("flow", exact, np.ones(most), most, 0.0)


def _transport(
    costs: PairValues, limits: Limits, exact: Ints, method: Literal["certified", "penalty"], notes: list[str]
) -> Floats:
    """A plan whose marginals are the loads of `exact`, which is thus one feasible plan itself.

    Transport knows no forced pairs, groups or pools. Forced pairs are added afterwards, a row is offered one
    column of each group, and a pooled column's budget is its load in `exact`.
    """
    m, shape = costs.shape[0], costs.shape
    exact = np.setdiff1d(exact, limits.forced)
    cost = set_forced_aside(costs, limits)[0].dense()
    _set_huge_costs_aside(cost, exact, notes)
    allowed = cost < np.inf
    cost[allowed] = unit_costs(cost[allowed])
    preference = cost.copy()
    preference.flat[exact] = -1
    for group in np.flatnonzero(np.bincount(limits.group) > 1):
        cols = np.flatnonzero(limits.group == group)
        kept = cols[preference[:, cols].argmin(1)]
        cost[:, cols] = np.where(cols == kept[:, None], cost[:, cols], np.inf)

    load = loads(exact, shape)
    budget = limits.high - limits.forced_loads
    row_budget, col_budget = budget[:m], np.where(limits.pools.of_column == NO_POOL, budget[m:], load[m:])
    a, b = load[:m] / len(exact), load[m:] / len(exact)
    try:
        # The summary compares the pairs with the exact matching, which says more than the solver's gap.
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            result = solve(cost, a, b, row_budget=row_budget, col_budget=col_budget, method=method)
    except InfeasibleError:
        raise InfeasibleError("found no plan") from None
    plan = result.plan.toarray() * len(exact)
    plan.flat[limits.forced] = 1
    if short := int((loads(np.flatnonzero(plan > 0), shape) < limits.low).sum()):
        raise InfeasibleError(f"missed the minimum of {short} of the rows and columns")
    return plan


def _set_huge_costs_aside(cost: Floats, exact: Ints, notes: list[str]) -> None:
    """A huge cost stands for "not unless needed", and would scale all the others to nearly 0.

    Such pairs are forbidden, but for those of `exact`, which get the highest ordinary cost.
    """
    distinct = np.unique(cost[cost < np.inf])
    lower, upper = distinct[1:-1], distinct[2:]
    typical = np.quantile(cost.flat[exact], 0.5, method="lower")
    jumps = is_huge(upper - distinct[0], lower - distinct[0]) & (upper > typical)
    if jumps.any():
        ceiling = lower[jumps.argmax()]
        needed = np.minimum(cost.flat[exact], ceiling)
        huge = (cost > ceiling) & (cost < np.inf)
        cost[huge] = np.inf
        cost.flat[exact] = needed
        notes.append(
            f"Pairs far worse than all others ({huge.sum()}) were used only where the exact matching does."
        )
