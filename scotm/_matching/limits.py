"""The limits on a matching, and what its forced pairs leave of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from scotm._errors import InfeasibleError
from scotm._inputs.messages import counted, listed
from scotm._kernels.types import Ints
from scotm._matching.pairs import PairValues, Shape, loads, pair_keys

NO_LIMIT = 10**9
NO_POOL = -1


@dataclass(frozen=True, eq=False)
class Pools:
    """Sets of columns that share a budget. `of_column` gives each column's pool, or `NO_POOL`."""

    of_column: Ints
    budget: Ints
    names: Sequence[object]

    @classmethod
    def none(cls, columns: int) -> "Pools":
        return cls(np.full(columns, NO_POOL), np.zeros(0, np.int64), [])

    def totals(self, by_column: Ints) -> Ints:
        pooled = self.of_column != NO_POOL
        return np.bincount(self.of_column[pooled], by_column[pooled], len(self.budget)).astype(np.int64)


@dataclass(frozen=True, eq=False)
class Limits:
    """Rows and columns are numbered together as nodes: row i is node i, and column j is node m + j.

    Attributes:
        low, high: the fewest and the most pairs of each node, forced ones included.
        group: each column's group, a number below n. A row gets at most one column of a group.
        forced: the pairs that must be matched.
        names: what messages call each node.
    """

    low: Ints
    high: Ints
    group: Ints
    pools: Pools
    forced: Ints
    names: Sequence[object]

    @property
    def shape(self) -> Shape:
        return len(self.low) - len(self.group), len(self.group)

    @property
    def grouped(self) -> bool:
        return bool(np.bincount(self.group).max() > 1)

    @property
    def forced_loads(self) -> Ints:
        return loads(self.forced, self.shape)

    def node_name(self, node: int) -> str:
        return f"{'row' if node < self.shape[0] else 'column'} {self.names[node]}"

    def clash(self, cause: str, nodes: Ints) -> InfeasibleError:
        m = self.shape[0]
        return InfeasibleError(f"no matching exists: {cause}", True, nodes[nodes < m], nodes[nodes >= m] - m)


def set_forced_aside(costs: PairValues, limits: Limits) -> tuple[PairValues, Limits]:
    """The costs of the pairs that are still open, and limits whose minimums count the forced pairs.

    Raises:
        InfeasibleError: if the forced pairs alone break a limit.
    """
    if not len(limits.forced):
        return costs, limits
    _refuse_impossible_forcing(costs, limits)
    rows, cols = np.divmod(limits.forced, costs.shape[1])
    n = len(limits.group)
    members = csr_array((np.ones(n), (limits.group, np.arange(n))), shape=(n, n))
    which, same_group = members[limits.group[cols]].nonzero()
    closed = np.unique(pair_keys(rows[which], same_group, costs.shape))
    return costs.with_values(closed, np.inf), replace(limits, low=np.maximum(limits.low, limits.forced_loads))


def _refuse_impossible_forcing(costs: PairValues, limits: Limits) -> None:
    (m, n), pools, load = costs.shape, limits.pools, limits.forced_loads
    rows, cols = np.divmod(limits.forced, n)
    for k in np.flatnonzero(costs.at(limits.forced) == np.inf):
        nodes = np.array([rows[k], m + cols[k]])
        pair = " and ".join(map(limits.node_name, nodes))
        raise limits.clash(f"the pair of {pair} is both forced and forbidden", nodes)
    for node in np.flatnonzero(load > limits.high).tolist():
        has = f"{limits.node_name(node)} has {counted(load[node], 'forced pair')}"
        raise limits.clash(f"{has}, but its budget is {limits.high[node]}", np.array([node]))
    slots = pair_keys(rows, limits.group[cols], costs.shape)
    distinct, counts = np.unique(slots, return_counts=True)
    for slot in distinct[counts > 1]:
        row, rivals = slot // n, m + cols[slots == slot]
        names = listed([limits.names[node] for node in rivals])
        cause = f"{limits.node_name(row)} is forced to take {names}, but a row gets one column of a group"
        raise limits.clash(cause, np.r_[row, rivals])
    pool_loads = pools.totals(load[m:])
    for pool in np.flatnonzero(pool_loads > pools.budget).tolist():
        has = f"pool {pools.names[pool]} has {counted(pool_loads[pool], 'forced pair')}"
        members = m + np.flatnonzero(pools.of_column == pool)
        raise limits.clash(f"{has}, but its budget is {pools.budget[pool]}", members)
