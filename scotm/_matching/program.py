"""The matching as an integer program, for cliques that overlap. SciPy's `milp` (HiGHS) solves it."""

import math
from fractions import Fraction
from time import monotonic
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from scotm._errors import InfeasibleError
from scotm._kernels.types import Floats, Ints
from scotm._matching.digits import Digits
from scotm._matching.limits import NO_POOL, Limits
from scotm._matching.pairs import PairValues

MAX_VARIABLES = 2_000_000
# HiGHS works to a tolerance, which leaves room for so many bits in an objective, and in a constraint.
_OBJECTIVE_BITS, _CONSTRAINT_BITS = 24, 10
_FINER_THAN_STEPS = 16  # the costs are rounded to this fraction of a small step between two of them
_OPTIMAL, _OUT_OF_TIME, _INFEASIBLE = range(3)


class Answer(NamedTuple):
    """The best `pairs` that were found in time, if any, and the `bound` that was proved on the objective."""

    pairs: Ints | None
    bound: float


class Program:
    """One 0/1 variable for each allowed pair that is not forced; then one for each digit of the costs."""

    def __init__(self, costs: PairValues, limits: Limits, seconds: float) -> None:
        self._deadline, self.out_of_time = monotonic() + seconds, False
        self._least: Fraction | None = None
        count = np.isfinite(costs.values).sum() + costs.unlisted * (costs.default < np.inf)
        if count > MAX_VARIABLES:
            raise MemoryError(
                f"clashes need a variable for each of {count:,} allowed pairs, and the limit is "
                f"{MAX_VARIABLES:,}; forbid the pairs that are of no interest"
            )
        self.pairs = costs.keys[costs.values < np.inf]
        if costs.default < np.inf:
            self.pairs = np.flatnonzero(costs.dense() < np.inf)
        self.costs = costs.at(self.pairs)

        (m, n), pools, forced = costs.shape, limits.pools, limits.forced_loads
        rows, cols = np.divmod(self.pairs, n)
        seats = limits.cliques.seats(self.pairs)
        sums = [_sums(rows, m), _sums(cols, n), _sums(pools.of_column[cols], len(pools.budget)), seats]
        self._matrix = vstack(sums, format="csr")
        self._high = np.r_[
            limits.high - forced, pools.budget - pools.totals(forced[m:]), np.ones(seats.shape[0])
        ]
        self._low = np.r_[limits.low - forced, np.full(len(self._high) - m - n, -np.inf)]
        self._largest = np.ones(len(self.pairs))

    def largest(self) -> Answer:
        """The most pairs. The bound is on their number."""
        pairs, bound = self._solve(-np.ones(len(self.pairs)))
        return Answer(pairs, -bound)

    def cheapest(self, size: int, keep: Ints) -> Ints | None:
        """The cheapest `size` pairs, and among those the most of `keep`; None if there was no time.

        Costs that span too many bits are solved for their highest digits first. A cheaper matching exceeds
        that optimum by at most what the lower digits can make up, and the excess becomes a variable.
        """
        self._constrain(np.ones(len(self.pairs)), size, size)
        digits, kept = Digits(self.costs), np.isin(self.pairs, keep)
        self._multiple, self._scaled = digits.multiple, digits.rest
        steps = np.diff(np.unique(digits.rest / 2))  # halved, so that they cannot overflow
        fine = np.quantile(steps, 0.25, method="lower") / _FINER_THAN_STEPS if len(steps) else 0
        found, excess, proved = None, 0, Fraction(0)
        while True:
            exponent = digits.next_exponent(_OBJECTIVE_BITS, carried=min(excess, 1))
            unit = math.ldexp(1, exponent)
            last = not np.fmod(digits.rest, unit).any() or unit <= fine
            exponent += 0 if last else _OBJECTIVE_BITS - _CONSTRAINT_BITS
            objective = np.zeros(len(self._largest))
            objective[-1] = 2.0 ** (digits.exponent - exponent) if excess else 0
            objective[: len(kept)] += digits.take(exponent)
            weight = min(kept.sum(), size) + 1 if last else 1  # one unit of cost outweighs all kept pairs
            pairs, bound = self._solve(
                weight * objective - np.pad(kept & last, (0, len(objective) - len(kept)))
            )
            if pairs is None or bound == -np.inf:
                return found if pairs is None else pairs
            found, bound, rest = pairs, math.ceil(bound / weight), digits.rest_in_units()
            proved += bound * Fraction(2) ** exponent
            self._least = proved + _total(np.sort(digits.rest)[:size])
            if last or self.out_of_time:
                return found
            excess = int(math.fsum(np.r_[rest[np.isin(self.pairs, pairs)], -np.sort(rest)[:size]]))
            self._largest = np.r_[self._largest, excess]
            self._constrain(np.r_[objective, -1], -np.inf, bound)

    def gap(self, pairs: Ints) -> float:
        """By how much `cheapest` has proved that a matching of this size can be cheaper, at most."""
        if self._least is None:
            return np.inf
        return float((_total(self._scaled[np.isin(self.pairs, pairs)]) - self._least) / self._multiple)

    def _constrain(self, weights: Floats, low: float, high: float) -> None:
        old = self._matrix
        widened = csr_array((old.data, old.indices, old.indptr), shape=(len(self._low), len(weights)))
        self._matrix = vstack([widened, csr_array(weights[None])], format="csr")
        self._low, self._high = np.r_[self._low, low], np.r_[self._high, high]

    def _solve(self, objective: Floats) -> Answer:
        """For an objective of whole numbers."""
        from scipy.optimize import Bounds, LinearConstraint, milp

        # Presolve takes five times as long as the search on timetables.
        result = milp(
            objective,
            integrality=np.ones(len(objective), int),
            bounds=Bounds(0, self._largest),
            constraints=LinearConstraint(self._matrix, self._low, self._high),
            options={"time_limit": max(self._deadline - monotonic(), 0), "mip_rel_gap": 0, "presolve": False},
        )
        if result.status == _INFEASIBLE:
            raise InfeasibleError("no matching exists: the minimums cannot be met without a clash", True)
        if result.status not in (_OPTIMAL, _OUT_OF_TIME):
            raise RuntimeError(f"HiGHS ended with: {result.message}")
        self.out_of_time |= result.status == _OUT_OF_TIME
        if result.x is None:
            return Answer(None, -np.inf)
        whole = np.rint(result.x)
        bound = objective @ whole if result.status == _OPTIMAL else np.rint(result.mip_dual_bound)
        return Answer(self.pairs[whole[: len(self.pairs)] > 0], float(bound))


def _total(values: Floats) -> Fraction:
    return sum(map(Fraction, values.tolist()), Fraction(0))


def _sums(owner: Ints, owners: int) -> csr_array:
    """Adds up the variables of each row, column or pool."""
    owned = np.flatnonzero(owner != NO_POOL)
    return csr_array((np.ones(len(owned)), (owner[owned], owned)), shape=(owners, len(owner)))
