"""Break ties by lot: each name draws a ticket, and the problem is solved in the order of the tickets.

The solvers are deterministic and never see the input's order, so equal rows have equal chances.
"""

from collections.abc import Sequence
from dataclasses import replace
from hashlib import blake2b

import numpy as np

from scotm._kernels.types import Ints
from scotm._matching.cliques import Cliques
from scotm._matching.limits import NO_POOL, Limits, Pools
from scotm._matching.pairs import PairValues, pair_keys


class Lottery:
    def __init__(self, row_names: Sequence[object], col_names: Sequence[object], seed: int) -> None:
        self._rows, self._cols = _draw(row_names, f"{seed} row"), _draw(col_names, f"{seed} column")
        self._row_places, self._col_places = np.argsort(self._rows), np.argsort(self._cols)
        self._shape = len(row_names), len(col_names)

    def costs(self, costs: PairValues) -> PairValues:
        if not costs.unlisted:
            matrix = costs.values.reshape(self._shape)
            return replace(costs, values=matrix[self._rows].take(self._cols, axis=1).ravel())
        keys = self._moved(costs.keys, self._row_places, self._col_places)
        order = np.argsort(keys)
        return replace(costs, keys=keys[order], values=costs.values[order])

    def pairs(self, keys: Ints) -> Ints:
        return np.sort(self._moved(keys, self._row_places, self._col_places))

    def limits(self, limits: Limits) -> Limits:
        nodes, places = np.r_[self._rows, self._shape[0] + self._cols], self._col_places.tolist()
        return Limits(
            low=limits.low[nodes],
            high=limits.high[nodes],
            cliques=Cliques([[places[j] for j in given] for given in limits.cliques.given], len(places)),
            pools=self._pools(limits.pools),
            forced=self.pairs(limits.forced),
            names=limits.names,
            origin=nodes,
        )

    def undone(self, keys: Ints) -> Ints:
        """The same pairs in the input's numbering, one for one."""
        return self._moved(keys, self._rows, self._cols)

    def _moved(self, keys: Ints, new_row: Ints, new_col: Ints) -> Ints:
        rows = keys // self._shape[1]  # several times quicker than divmod
        return pair_keys(new_row[rows], new_col[keys - rows * self._shape[1]], self._shape)

    def _pools(self, pools: Pools) -> Pools:
        """In the order of their first columns."""
        of_column = pools.of_column[self._cols].tolist()
        order = [pool for pool in dict.fromkeys(of_column) if pool != NO_POOL]
        place = {NO_POOL: NO_POOL} | {pool: k for k, pool in enumerate(order)}
        names = [pools.names[pool] for pool in order]
        return Pools(np.array([place[pool] for pool in of_column]), pools.budget[order], names)


def _draw(names: Sequence[object], salt: str) -> Ints:
    tickets = [blake2b(f"{salt} {name}".encode(errors="replace"), digest_size=8).digest() for name in names]
    return np.argsort(np.frombuffer(b"".join(tickets), ">u8"), kind="stable")
