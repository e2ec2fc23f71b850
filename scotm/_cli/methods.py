"""Make the matching. The exact one always comes first: it finds clashes, and it measures the others."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from scotm._errors import InfeasibleError
from scotm._io import InputError
from scotm._kernels.types import Floats, Mask
from scotm._matching import Limits, best_pairs, loads, unit_costs
from scotm._solve import solve

Method = Literal["flow", "certified", "penalty"]


@dataclass(frozen=True, eq=False)
class Outcome:
    """
    Attributes:
        weight: positive for the matched pairs. A whole place weighs 1.
        most_pairs: the size of the largest matching within the limits.
        gap: how much less the cheapest matching of this size costs.
    """

    method: Method
    weight: Floats
    most_pairs: int
    gap: float


def make_matching(cost: Floats, limits: Limits, method: Method, notes: list[str]) -> Outcome:
    exact = best_pairs(cost, limits)
    most = int(exact.sum())
    if method != "flow" and most:
        try:
            weight = _transport(cost, limits, exact, method)
        except InfeasibleError as error:
            notes.append(f"The {method} method {error}, so the exact matching was used instead.")
        except MemoryError as error:
            raise InputError(f"{error}; use --method flow") from None
        else:
            chosen = weight > 0
            best = exact if chosen.sum() == most else best_pairs(cost, limits, like=chosen)
            gap = math.fsum(np.r_[cost[chosen], -cost[best]])
            return Outcome(method, weight, most, max(gap, 0.0))
    return Outcome("flow", exact.astype(float), most, 0.0)


def _transport(cost: Floats, limits: Limits, exact: Mask, method: Literal["certified", "penalty"]) -> Floats:
    """A transport plan whose marginals are the loads of `exact`, which is thus one feasible plan itself."""
    m, load, total = len(cost), loads(exact), exact.sum()
    scaled = unit_costs(cost, np.isfinite(cost))
    # Transport knows no groups, so a row keeps one column of each: the exact matching's, or else its best.
    for group in np.flatnonzero(np.bincount(limits.group) > 1):
        cols = np.flatnonzero(limits.group == group)
        kept = np.where(exact[:, cols], -1, scaled[:, cols]).argmin(1)
        scaled[:, cols] = np.where(cols == cols[kept, None], scaled[:, cols], np.inf)
    a, b, budget = load[:m] / total, load[m:] / total, limits.high
    try:
        plan = solve(scaled, a, b, row_budget=budget[:m], col_budget=budget[m:], method=method).plan.toarray()
    except InfeasibleError:
        raise InfeasibleError("found no plan") from None
    if short := int((loads(plan > 0) < limits.low).sum()):
        raise InfeasibleError(f"missed the minimum of {short} of the rows and columns")
    return plan * total
