"""Which pairs get an arc of their own in the network.

The other allowed pairs are relaxed to one hub, through which a row reaches any column at a lower bound of
their costs. A best flow that avoids the hub is a best matching. Where the hub is used, more pairs get arcs.
"""

from dataclasses import dataclass, replace

import numpy as np

from scotm._kernels.types import Floats, Ints, Mask
from scotm._matching.limits import Limits
from scotm._matching.pairs import PairValues, loads, pair_keys

MAX_ARCS = 50_000_000  # about 5 GB
_FEW_PAIRS = 50_000  # so many are quicker to solve than to shortlist
_SHORTLIST_BASE, _SHORTLIST_PER_LOAD = 32, 4  # the length of a row's shortlist
_SMALL_SHARE = 0.2  # a larger share of the pairs is not worth a trial of its own
_SHORTLIST_ROUNDS = 3
_SHUFFLES = 8


@dataclass(frozen=True, eq=False)
class Candidates:
    """
    Attributes:
        keys, costs: the pairs that have arcs.
        omitted: the number of allowed pairs without an arc, at each row and then at each column.
        floor: for each row, a cost that none of its omitted pairs is below.
    """

    keys: Ints
    costs: Floats
    omitted: Ints
    floor: Floats


class CheapestListed:
    """For costs whose allowed pairs are all listed: each row's cheapest first."""

    def __init__(self, costs: PairValues, limits: Limits, keep: Ints) -> None:
        if not (allowed := costs.values < np.inf).all():
            costs = replace(costs, keys=costs.keys[allowed], values=costs.values[allowed])
        self._costs, self._round = costs, 0
        self._degrees = loads(costs.keys, costs.shape)
        m = costs.shape[0]
        high = np.minimum(limits.high, self._degrees)
        mean_load = min(high[:m].sum(), high[m:].sum()) / m
        length = int(_SHORTLIST_BASE + _SHORTLIST_PER_LOAD * mean_load)
        self._floor = np.full(m, np.inf)
        self._kept: Mask = np.ones(len(costs.keys), dtype=bool)
        if max(_FEW_PAIRS, m * length / _SMALL_SHARE) < len(costs.keys):
            self._keep_cheapest(length)
            self._kept |= np.isin(costs.keys, keep)

    def candidates(self) -> Candidates:
        keys, values = self._costs.keys, self._costs.values
        if self._kept.all():
            return Candidates(keys, values, np.zeros_like(self._degrees), self._floor)
        keys, values = keys[self._kept], values[self._kept]
        return Candidates(keys, values, self._degrees - loads(keys, self._costs.shape), self._floor)

    def widen(self, hub_loads: Ints) -> None:
        """Keep all pairs of the rows and columns that used the hub; or, if shortlists do not pay, all."""
        m, n = self._costs.shape
        used = hub_loads > 0
        self._round += 1
        self._kept |= np.repeat(used[:m], self._degrees[:m]) | used[m:][self._costs.keys % n]
        slow = self._round >= _SHORTLIST_ROUNDS or self._kept.mean() > 2 * _SMALL_SHARE
        if slow and len(self._kept) <= MAX_ARCS:
            self._kept[:] = True

    def _keep_cheapest(self, length: int) -> None:
        degrees, rng = self._degrees[: len(self._floor)], np.random.default_rng(0)
        ends = np.cumsum(degrees)
        for row in np.flatnonzero(degrees > length):
            span = slice(ends[row] - degrees[row], ends[row])
            values = self._costs.values[span]
            floor = self._floor[row] = np.partition(values, length)[length]
            kept, ties = values < floor, np.flatnonzero(values == floor)
            # At random, or all rows would list the same columns.
            kept[rng.permutation(ties)[: length - kept.sum()]] = True
            self._kept[span] = kept


class Defaults:
    """For costs that allow their unlisted pairs, at one cost: the listed pairs first."""

    def __init__(self, costs: PairValues) -> None:
        self._costs, self._round = costs, 0

    def candidates(self) -> Candidates:
        costs, (m, n) = self._costs, self._costs.shape
        allowed = costs.values < np.inf
        omitted = np.repeat([n, m], [m, n]) - loads(costs.keys, costs.shape)
        return Candidates(costs.keys[allowed], costs.values[allowed], omitted, np.full(m, costs.default))

    def widen(self, hub_loads: Ints) -> None:
        """List random pairings of the hub's two sides, which nearly always hold a way to replace it."""
        m, n = shape = self._costs.shape
        rng = np.random.default_rng(self._round)
        rows, cols = np.repeat(np.arange(m), hub_loads[:m]), np.repeat(np.arange(n), hub_loads[m:])
        refuse_arcs(len(rows))
        shuffles = min(_SHUFFLES, MAX_ARCS // len(rows))
        fresh = [pair_keys(rows, rng.permutation(cols), shape) for _ in range(shuffles)]
        if self._round:  # They did not, so list whole rows and columns, as far as that doubles the pairs.
            lines = 1 + max(len(self._costs.keys), _FEW_PAIRS) // (m + n)
            fresh += [pair_keys(row, np.arange(n), shape) for row in np.unique(rows)[:lines]]
            fresh += [pair_keys(np.arange(m), col, shape) for col in np.unique(cols)[:lines]]
        keys = np.unique(np.concatenate(fresh))
        self._costs = self._costs.with_values(keys, self._costs.at(keys))
        self._round += 1


def candidate_source(costs: PairValues, limits: Limits, keep: Ints) -> CheapestListed | Defaults:
    """The pairs of `keep` always get arcs, since the hub cannot tell them from the others."""
    if costs.default == np.inf:
        return CheapestListed(costs, limits, keep)
    if costs.unlisted > max(_FEW_PAIRS, len(costs.keys)):
        return Defaults(costs.with_values(keep, costs.at(keep)))
    matrix = costs.dense()
    return CheapestListed(PairValues.from_dense(matrix, matrix < np.inf, np.inf), limits, keep)


def refuse_arcs(count: int) -> None:
    if count > MAX_ARCS:
        raise MemoryError(
            f"the matching needs {count:,} pairs in memory at once, and the limit is {MAX_ARCS:,}; "
            "forbid the pairs that are of no interest, or lower the budgets"
        )
