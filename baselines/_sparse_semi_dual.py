"""The semi-dual of sparsity-constrained transport, for costs that mostly equal the highest.

POT ranks a whole column of `f - C` at each evaluation. Here a column's few cheaper pairs are merged with one
ranking of f that all columns share, so an evaluation reads k entries of a column and not m.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import minimize

from baselines.internals import Floats, Ints, kernel

LARGEST_SHARE = 0.5  # of the pairs that may be cheaper than the rest


class Discounts(NamedTuple):
    """By how much pairs cost less than `highest`. Column j has those from `starts[j]` to `starts[j + 1]`."""

    highest: float
    starts: Ints
    rows: Ints
    amounts: Floats


def discounts_of(cost: Floats) -> Discounts | None:
    """None if there are too many for this file to be of use."""
    highest = float(cost.max())
    cheaper = cost < highest
    if np.count_nonzero(cheaper) > LARGEST_SHARE * cost.size:
        return None
    cols, rows = np.nonzero(cheaper.T)
    starts = cols.searchsorted(np.arange(cost.shape[1] + 1))
    return Discounts(highest, starts, np.ascontiguousarray(rows), highest - cost[rows, cols])


class SemiDual(NamedTuple):
    """`f . a - <f 1^T - C, T> + reg / 2 |T|^2`, for the best T with column sums b and k pairs in each."""

    discounts: Discounts
    a: Floats
    b: Floats
    k: int
    reg: float

    def at(self, f: Floats, plan: Floats | None = None) -> tuple[float, Floats]:
        """The value and the gradient. T's entries are written to `plan`, if there is one."""
        ranking, sent = np.argsort(-f, stable=True), np.zeros(len(f))
        gained = _fill_columns(f, ranking, self.discounts, self.b, self.k, self.reg, sent, plan)
        return f @ self.a + self.discounts.highest * self.b.sum() - gained, self.a - sent

    def maximise(self, max_iterations: int, tolerance: float) -> tuple[Floats, Any]:
        """The dense plan and SciPy's result. The optimiser and its start are POT's."""

        def negated(f: Floats) -> tuple[float, Floats]:
            value, gradient = self.at(f)
            return -value, -gradient

        start = np.zeros(len(self.a))
        found = minimize(
            negated, start, method="L-BFGS-B", jac=True, tol=tolerance, options={"maxiter": max_iterations}
        )
        plan = np.zeros((len(self.a), len(self.b)))
        self.at(found.x, plan)
        return plan, found


@kernel
def _fill_columns(
    f: Floats,
    ranking: Ints,
    discounts: Discounts,
    b: Floats,
    k: int,
    reg: float,
    sent: Floats,
    plan: Floats | None,
) -> float:
    """Project each column's k largest of `x = f + discount`, over reg, onto its simplex.

    Adds the row sums to `sent`, and returns `<x, T> - reg / 2 |T|^2`.
    """
    rows, x = np.empty(k, np.uint64), np.empty(k)
    ranked_f, discounted_in = f[ranking], np.full(len(f), -1)
    rank_of = np.argsort(ranking)
    gained = 0.0
    for j in range(len(b)):
        first, last = discounts.starts[j], discounts.starts[j + 1]
        own_rows = discounts.rows[first:last]
        own = f[own_rows] + discounts.amounts[first:last]
        own_ranking = np.argsort(-own)
        discounted_in[rank_of[own_rows]] = j

        # Entries come in falling order, until one is below the shift, excess / count, of those before it.
        count = next_own = rank = 0
        excess = -reg * b[j]
        while count < k:
            while rank < len(f) and discounted_in[rank] == j:
                rank += 1
            shared = ranked_f[rank] if rank < len(f) else -np.inf
            if next_own < len(own) and own[own_ranking[next_own]] >= shared:
                row, value = own_rows[own_ranking[next_own]], own[own_ranking[next_own]]
                next_own += 1
            else:
                row, value = ranking[rank], shared
                rank += 1
            if value * count <= excess:
                break
            rows[count], x[count] = row, value
            excess += value
            count += 1

        shift, per_reg = excess / count, 1 / reg
        for slot in range(count):
            t = (x[slot] - shift) * per_reg
            sent[rows[slot]] += t
            gained += t * (x[slot] - reg / 2 * t)
            if plan is not None:
                plan[rows[slot], j] = t
    return gained
