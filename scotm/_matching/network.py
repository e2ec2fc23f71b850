"""A matching as a flow: source -> row -> (slot) -> column -> (pool) -> sink.

A slot lets one unit through to the columns of a group. A column's minimum goes straight to the sink and is
taken off its pool's budget, so that no augmenting path can take a column below it. Forced pairs carry no
flow: they are taken off the limits.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from scotm._kernels.types import Ints, Mask
from scotm._matching.candidates import Candidates, refuse_arcs
from scotm._matching.face import on_a_cycle, or_tools
from scotm._matching.limits import NO_POOL, Limits
from scotm._matching.pairs import loads, pair_keys

_SHORT_CHAIN = 500  # rows and columns
_THIN = 8  # pairs to a row or column


class Arcs(NamedTuple):
    """A number in place of an array holds for all the arcs."""

    tails: ArrayLike
    heads: ArrayLike
    capacities: ArrayLike

    def arrays(self) -> tuple[Any, Any, Any]:
        """As OR-Tools takes them."""
        tails, heads, capacities = np.broadcast_arrays(self.tails, self.heads, self.capacities)
        return tails.astype(np.int32), heads.astype(np.int32), capacities.astype(np.int64)


def joined(*parts: Arcs) -> tuple[Any, Any, Any]:
    """The tails, heads and capacities of all these arcs."""
    tails, heads, capacities = map(np.concatenate, zip(*(arcs.arrays() for arcs in parts), strict=True))
    return tails, heads, capacities


class Network:
    """
    Attributes:
        choices: the allowed pairs of each row and column that are not forced.
        low, high: the fewest and the most units of flow through each row and column.
        outlet: the node to which each column sends what is above its minimum.
        pairs: the arcs of the candidates, in their order.
        into_hub, out_of_hub: the arcs that stand for all other pairs.
        slots, pools: the arcs that keep the groups' and the pools' limits.
    """

    def __init__(self, candidates: Candidates, limits: Limits) -> None:
        refuse_arcs(len(candidates.keys))
        m, n = self.m, self.n = limits.shape
        self.source, self.sink, self.hub, self.first_pool = range(m + n, m + n + 4)
        self.choices = loads(candidates.keys, limits.shape) + candidates.omitted
        self.forced_loads = limits.forced_loads
        self.low = limits.low - self.forced_loads
        self.high = np.minimum(limits.high - self.forced_loads, self.choices)

        pools = limits.pools
        pool_nodes = self.first_pool + np.arange(len(pools.budget))
        self.outlet = np.where(pools.of_column == NO_POOL, self.sink, self.first_pool + pools.of_column)
        self.pools = Arcs(pool_nodes, self.sink, pools.budget - pools.totals(limits.low[m:]))

        tails, cols = np.divmod(candidates.keys, n)
        contested, slot, slot_rows = _slots(tails, cols, limits)
        first_slot = self.first_pool + len(pool_nodes)
        tails[contested] = first_slot + slot
        self.pairs = Arcs(tails.astype(np.int32), (m + cols).astype(np.int32), 1)
        self.slots = Arcs(slot_rows, first_slot + np.arange(len(slot_rows)), 1)
        self.nodes = first_slot + len(slot_rows)

        omitted = np.minimum(candidates.omitted, self.high)
        self.hub_rows, self.hub_cols = np.flatnonzero(omitted[:m]), m + np.flatnonzero(omitted[m:])
        self.into_hub = Arcs(self.hub_rows, self.hub, omitted[self.hub_rows])
        self.out_of_hub = Arcs(self.hub, self.hub_cols, omitted[self.hub_cols])

    @property
    def may_hold_long_chains(self) -> bool:
        lines = self.m + self.n
        return lines > _SHORT_CHAIN and np.size(self.pairs.tails) < _THIN * lines

    def maximum_flow(self, most: Ints) -> Any:
        """The solved `SimpleMaxFlow` in which each row and column carries at most `most`."""
        solver = or_tools("max_flow").SimpleMaxFlow()
        for arcs in self._arcs(most):
            solver.add_arcs_with_capacity(*arcs.arrays())
        if (status := solver.solve(self.source, self.sink)) != solver.OPTIMAL:
            raise RuntimeError(f"OR-Tools' maximum flow ended with {status}")
        return solver

    def usable_pairs(self) -> Mask:
        """Which candidates some maximum flow uses, if the minimums are left aside."""
        tails, heads, capacities = joined(*self._arcs(self.high))
        flows = self.maximum_flow(self.high).flows(np.arange(len(tails), dtype=np.int32))
        usable = (flows > 0) | on_a_cycle(tails, heads, flows < capacities, flows > 0, self.nodes)
        return usable[: np.size(self.pairs.tails)]

    def _arcs(self, most: Ints) -> tuple[Arcs, ...]:
        """All the arcs, the candidates' first."""
        m, low = self.m, self.low
        cols = m + np.arange(self.n)
        ends = (
            Arcs(self.source, np.arange(m), most[:m]),
            Arcs(cols, self.sink, low[m:]),
            Arcs(cols, self.outlet, most[m:] - low[m:]),
        )
        return self.pairs, self.slots, self.into_hub, self.out_of_hub, self.pools, *ends


def _slots(rows: Ints, cols: Ints, limits: Limits) -> tuple[Mask, Ints, Ints]:
    """Which pairs have a rival in their row and group; the slot that each competes for; each slot's row."""
    group = limits.cliques.group
    contested = (np.bincount(group) > 1)[group][cols]
    keys = pair_keys(rows[contested], group[cols[contested]], limits.shape)
    slots, slot, rivals = np.unique(keys, return_inverse=True, return_counts=True)
    shared = rivals > 1
    contested[contested.copy()] = shared[slot]
    renumbered = np.cumsum(shared) - 1
    return contested, renumbered[slot[shared[slot]]], slots[shared] // limits.shape[1]
