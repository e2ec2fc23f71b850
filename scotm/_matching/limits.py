"""The limits on a matching, and what its forced pairs leave of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from scotm._errors import InfeasibleError
from scotm._inputs.messages import counted, listed
from scotm._kernels.types import Ints
from scotm._matching.cliques import Cliques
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
        forced: the pairs that must be matched.
        names: what messages call each node, in the input's order.
        origin: each node's number in that order, if a lottery has changed it.
    """

    low: Ints
    high: Ints
    cliques: Cliques
    pools: Pools
    forced: Ints
    names: Sequence[object]
    origin: Ints | None = None

    @property
    def shape(self) -> Shape:
        return len(self.low) - self.cliques.columns, self.cliques.columns

    @property
    def forced_loads(self) -> Ints:
        return loads(self.forced, self.shape)

    def in_order(self, nodes: Ints) -> list[int]:
        """As they stand in the input."""
        return sorted(nodes.tolist(), key=self._origin)

    def name(self, node: int) -> object:
        return self.names[self._origin(node)]

    def node_name(self, node: int) -> str:
        return f"{'row' if node < self.shape[0] else 'column'} {self.name(node)}"

    def _origin(self, node: int) -> int:
        return node if self.origin is None else self.origin[node]

    def infeasible(self, cause: str, nodes: Ints) -> InfeasibleError:
        m, nodes = self.shape[0], np.sort(nodes if self.origin is None else self.origin[nodes])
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
    which, rivals = (limits.cliques.matrix[cols] @ limits.cliques.matrix.T).nonzero()
    closed = np.union1d(limits.forced, pair_keys(rows[which], rivals, costs.shape))
    return costs.with_values(closed, np.inf), replace(limits, low=np.maximum(limits.low, limits.forced_loads))


def _refuse_impossible_forcing(costs: PairValues, limits: Limits) -> None:
    (m, n), pools, load = costs.shape, limits.pools, limits.forced_loads
    rows, cols = np.divmod(limits.forced, n)
    for k in np.flatnonzero(costs.at(limits.forced) == np.inf):
        nodes = np.array([rows[k], m + cols[k]])
        pair = " and ".join(map(limits.node_name, nodes))
        raise limits.infeasible(f"the pair of {pair} is both forced and forbidden", nodes)
    for node in np.flatnonzero(load > limits.high).tolist():
        has = f"{limits.node_name(node)} has {counted(load[node], 'forced pair')}"
        raise limits.infeasible(f"{has}, but its budget is {limits.high[node]}", np.array([node]))
    if (seats := limits.cliques.seats(limits.forced)).shape[0]:
        clashing = seats[[0]].indices
        row, rivals = rows[clashing[0]], m + cols[clashing]
        names = listed([limits.name(node) for node in limits.in_order(rivals)])
        cause = f"{limits.node_name(row)} is forced to take {names}, which no row may have together"
        raise limits.infeasible(cause, np.r_[row, rivals])
    pool_loads = pools.totals(load[m:])
    for pool in np.flatnonzero(pool_loads > pools.budget).tolist():
        has = f"pool {pools.names[pool]} has {counted(pool_loads[pool], 'forced pair')}"
        members = m + np.flatnonzero(pools.of_column == pool)
        raise limits.infeasible(f"{has}, but its budget is {pools.budget[pool]}", members)
