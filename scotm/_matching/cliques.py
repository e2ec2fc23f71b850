"""Columns that no row may have together.

A clique is a set of columns of which a row gets at most one. A flow can keep cliques that do not overlap.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from scotm._kernels.types import Ints, Mask

MAX_OVERLAPPING = 20_000  # columns; each holds a bit for each of the others


@dataclass(frozen=True, eq=False)
class Cliques:
    """`given` are the user's groups and clashing pairs, as sets of columns among `columns`."""

    given: Sequence[Iterable[int]]
    columns: int

    @cached_property
    def members(self) -> list[list[int]]:
        """Large cliques that forbid the same pairs of columns as the given sets, whatever their order."""
        sets = [clique for clique in {tuple(sorted(set(given))) for given in self.given} if len(clique) > 1]
        shared = np.bincount([j for clique in sets for j in clique], minlength=self.columns) > 1
        apart = [list(clique) for clique in sets if not shared[list(clique)].any()]
        overlapping = [clique for clique in sets if shared[list(clique)].any()]
        return sorted([*apart, *_cover(overlapping)], key=lambda clique: (-len(clique), clique))

    @cached_property
    def matrix(self) -> csr_array:
        """Has a 1 where a column (down) is in a clique (across)."""
        clique = np.repeat(np.arange(len(self.members)), list(map(len, self.members)))
        column = np.array([j for members in self.members for j in members], dtype=np.int64)
        return csr_array((np.ones(len(column)), (column, clique)), shape=(self.columns, len(self.members)))

    @cached_property
    def group(self) -> Ints:
        """What a flow can keep: each column in its first clique alone, numbered by one of its columns."""
        group, first = np.arange(self.columns), dict[int, int]()
        for j in np.flatnonzero(np.diff(self.matrix.indptr)).tolist():
            group[j] = first.setdefault(self.matrix.indices[self.matrix.indptr[j]], j)
        return group

    @property
    def overlap(self) -> bool:
        return bool((np.diff(self.matrix.indptr) > 1).any())

    def seats(self, pairs: Ints) -> csr_array:
        """Has a line for each row and clique that two or more of `pairs` compete for, with a 1 for each."""
        rows, cols = np.divmod(pairs, self.columns)
        pair, clique = self.matrix[cols].nonzero()
        _, seat, rivals = np.unique(
            rows[pair] * len(self.members) + clique, return_inverse=True, return_counts=True
        )
        return csr_array((np.ones(len(pair)), (seat, pair)), shape=(len(rivals), len(pairs)))[rivals > 1]

    def first_come(self, pairs: Ints) -> Mask:
        """Which of `pairs`, taken in their order, clash with none that was taken before."""
        seats = self.seats(pairs).T.tocsr()
        wanted, ends = seats.indices.tolist(), seats.indptr.tolist()
        taken, fits = set[int](), np.ones(len(pairs), dtype=bool)
        for k in np.flatnonzero(np.diff(ends)).tolist():
            if taken.isdisjoint(own := wanted[ends[k] : ends[k + 1]]):
                taken.update(own)
            else:
                fits[k] = False
        return fits


def _cover(sets: list[tuple[int, ...]]) -> Iterator[list[int]]:
    """Maximal cliques that hold every clashing pair. They bound an integer program far better than pairs."""
    columns = sorted({j for clique in sets for j in clique})
    if len(columns) > MAX_OVERLAPPING:
        raise MemoryError(
            f"{len(columns):,} columns are in overlapping clashes; the limit is {MAX_OVERLAPPING:,}"
        )
    position = {j: k for k, j in enumerate(columns)}
    rivals = [0] * len(columns)  # sets of positions, as bits
    for clique in sets:
        bits = sum(1 << position[j] for j in clique)
        for j in clique:
            rivals[position[j]] |= bits ^ (1 << position[j])
    uncovered = rivals.copy()
    for start in range(len(columns)):
        while uncovered[start]:
            members, common = [start], rivals[start]
            while common:
                members.append((common & uncovered[start] or common).bit_length() - 1)
                common &= rivals[members[-1]]
            bits = sum(1 << k for k in members)
            for k in members:
                uncovered[k] &= ~bits
            yield sorted(columns[k] for k in members)
