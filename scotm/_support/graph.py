"""A sparse set of pairs, reachable from either end."""

from typing import NamedTuple

import numpy as np

from scotm._costs import costs_at
from scotm._kernels.jit import kernel, leaf, unsigned
from scotm._kernels.threads import in_parts
from scotm._kernels.types import Floats, Indices, Ints, Mask
from scotm._model.problem import Problem

FEWEST_SHARED_PAIRS = 30_000


class Graph(NamedTuple):
    """Node v's pairs are the slots from `start[v]` up to `start[v + 1]`.

    Each pair has a slot at its row and one at its column. The rows' slots come first and number the pairs.
    """

    m: int
    start: Ints
    other: Indices  # the node at each slot's far end
    cost: Floats
    twin: Indices  # the pair of each column slot

    @property
    def pair_count(self) -> int:
        return len(self.twin)

    def rows(self) -> Indices:
        return np.arange(self.m, dtype=np.int32).repeat(self.start[1 : self.m + 1] - self.start[: self.m])

    def cols(self) -> Indices:
        return self.other[: self.pair_count] - np.int32(self.m)


NO_PAIRS = Graph(0, np.zeros(1, np.int64), np.empty(0, np.int32), np.empty(0), np.empty(0, np.int32))


@leaf
def pair_of(graph: Graph, slot: int) -> int:
    return slot if slot < len(graph.twin) else graph.twin[slot - len(graph.twin)]


@kernel
def _mirror(first: int, last: int, graph: Graph) -> None:
    """Fill the slots of the column nodes from `first` up to `last`, from the rows' slots."""
    m, start, other, cost, twin = graph
    cursor = start[first:last].copy()
    for row in range(m):
        for pair in range(start[row], start[row + 1]):
            col = np.uint64(other[np.uint64(pair)] - first)
            if col < np.uint64(last - first):  # one test for both ends, since negative numbers wrap round
                slot = cursor[col]
                cursor[col] += 1
                other[slot], cost[slot], twin[slot - len(twin)] = row, cost[pair], pair


@kernel
def _from_runs(first: Ints, count: Ints, others: Indices, costs: Floats, graph: Graph, mirror: bool) -> None:
    start, pair = graph.start, 0
    for row in range(graph.m):
        for k in range(first[row], first[row] + count[row]):
            graph.other[pair], graph.cost[pair] = others[k], costs[k]
            start[unsigned(others[k]) + 1] += 1
            pair += 1
        start[row + 1] = pair
    for node in range(graph.m, len(start) - 1):
        start[node + 1] += start[node]
    if mirror:
        _mirror(graph.m, len(start) - 1, graph)


def from_runs(size: int, first: Ints, count: Ints, others: Indices, costs: Floats) -> Graph:
    """Row i is paired with the `count[i]` nodes that `others` lists from `first[i]` on."""
    pairs = int(count.sum())
    start, other = np.zeros(size + 1, np.int64), np.empty(2 * pairs, np.int32)
    graph = Graph(len(count), start, other, np.empty(2 * pairs), np.empty(pairs, np.int32))
    _from_runs(first, count, others, costs, graph, pairs < FEWEST_SHARED_PAIRS)
    if pairs >= FEWEST_SHARED_PAIRS:
        in_parts(_mirror, graph.m, size, graph)
    return graph


@kernel
def _group_by_row(
    m: int, n: int, rows: Indices, cols: Indices, costs: Floats
) -> tuple[Ints, Ints, Indices, Floats]:
    """Counting sort, then each row drops its repeats."""
    first, count = np.zeros(m + 1, np.int64), np.zeros(m, np.int64)
    for row in rows:
        first[row + 1] += 1
    for row in range(m):
        first[row + 1] += first[row]
    others, sorted_costs = np.empty(len(rows), np.int32), np.empty(len(rows))
    for k in range(len(rows)):
        slot = first[rows[k]] + count[rows[k]]
        others[slot], sorted_costs[slot] = m + cols[k], costs[k]
        count[rows[k]] += 1
    seen_by = np.zeros(m + n, np.int64)
    for row in range(m):
        kept = first[row]
        for slot in range(first[row], first[row + 1]):
            if seen_by[others[slot]] != row + 1:
                seen_by[others[slot]] = row + 1
                others[kept], sorted_costs[kept] = others[slot], sorted_costs[slot]
                kept += 1
        count[row] = kept - first[row]
    return first, count, others, sorted_costs


def from_pairs(problem: Problem, rows: np.ndarray, cols: np.ndarray, costs: Floats | None = None) -> Graph:
    """Pairs may repeat. Those of one row keep their order."""
    if costs is None:
        costs = costs_at(problem.by_row, rows, cols)
    rows, cols = np.ascontiguousarray(rows, np.int32), np.ascontiguousarray(cols, np.int32)
    return from_runs(problem.size, *_group_by_row(problem.m, problem.n, rows, cols, costs))


def subgraph(graph: Graph, chosen: Mask) -> Graph:
    """The chosen pairs, in the same order."""
    pairs = np.flatnonzero(chosen)
    first = np.searchsorted(pairs, graph.start[: graph.m + 1])
    return from_runs(
        len(graph.start) - 1, first, first[1:] - first[:-1], graph.other[pairs], graph.cost[pairs]
    )


def extended(problem: Problem, graph: Graph, rows: np.ndarray, cols: np.ndarray) -> tuple[Graph, Ints]:
    """A graph with these pairs too, and the number in it of each old pair."""
    costs = np.concatenate([graph.cost[: graph.pair_count], costs_at(problem.by_row, rows, cols)])
    old_rows = graph.rows()
    larger = from_pairs(
        problem, np.concatenate([old_rows, rows]), np.concatenate([graph.cols(), cols]), costs
    )
    return larger, np.arange(graph.pair_count) + (larger.start - graph.start)[old_rows]


@kernel
def find_pairs(graph: Graph, rows: Ints, cols: Ints) -> Ints:
    """The number of each pair, which the graph must hold."""
    found = np.empty(len(rows), np.int64)
    for k in range(len(rows)):
        found[k] = graph.start[rows[k]]
        while graph.other[found[k]] != graph.m + cols[k]:
            found[k] += 1
    return found
