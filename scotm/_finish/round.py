"""The b-matching of greatest total gain, by shortest augmenting paths from a good guess of the duals.

A flow library would start from nothing; with the relaxation's multipliers only a few short paths remain.
With a price p >= 0 on each node and the surplus s = gain - p_i - p_j, a matching is optimal when it holds
every pair with s > 0 and none with s < 0, keeps the budgets, and fills each node whose price is positive.
Gains and prices are whole numbers, so that these tests are exact.
"""

from typing import NamedTuple

import numpy as np

from scotm._graph import Graph, pair_of
from scotm._heap import ABSENT, Heap, new_heap, pop, push
from scotm._jit import kernel, leaf
from scotm._select import kth_largest
from scotm._threads import in_blocks
from scotm._types import Floats, Ints, Mask

HOP = 1e-4  # among equal distances, search breadth first
NODES_PER_CALL = 500
CLEARING_WORK = 6  # nanoseconds per pair
LARGEST_GAIN = 2.0**36


class _Matching(NamedTuple):
    graph: Graph
    gain: Floats
    price: Floats
    chosen: Mask
    spare: Ints  # budget minus degree


class _Search(NamedTuple):
    heap: Heap
    distance: Floats
    via_node: Ints
    via_pair: Ints
    reached: Ints


@leaf
def _shortest_path(matching: _Matching, search: _Search, root: int, rows_add: bool) -> tuple[int, float, int]:
    """Dijkstra on alternating paths: one side's nodes add a pair at length -s, the other's drop one at s.

    A path ends at a dropping node that has room, or at an adding node that is over its budget or gives up
    its price. Returns the end, the length, and how many nodes were reached.
    """
    graph, gain, price, chosen, spare = matching
    heap, distance = search.heap, search.distance
    end, shortest = root, price[root] if spare[root] > 0 else np.inf
    distance[root], search.reached[0], reached = 0.0, root, 1
    count = push(heap, 0, root, 0.0)
    while count and distance[heap.node[0]] < shortest:
        node = pop(heap, count)
        count -= 1
        here, adding = distance[node], (node < graph.m) == rows_add
        for slot in range(graph.start[node], graph.start[node + 1]):
            pair, other = pair_of(graph, slot), graph.other[slot]
            if chosen[pair] == adding:
                continue
            there = here + abs(gain[pair] - price[node] - price[other])
            if there >= min(distance[other], shortest):
                continue
            if distance[other] == np.inf:
                search.reached[reached] = other
                reached += 1
            distance[other], search.via_node[other], search.via_pair[other] = there, node, pair
            count = push(heap, count, other, there + min(heap.key[node] - here + HOP, 0.5))
            toll = (
                (0.0 if spare[other] > 0 else np.inf)
                if adding
                else (0.0 if spare[other] < 0 else price[other])
            )
            if there + toll < shortest:
                end, shortest = other, there + toll
                if shortest == here:
                    break
    return end, shortest, reached


@leaf
def _correct(matching: _Matching, search: _Search, root: int) -> None:
    """Bring `root` one pair nearer to its budget, or its price to 0, and keep all other conditions."""
    m, price, spare = matching.graph.m, matching.price, matching.spare
    rows_add = (root < m) == (spare[root] > 0)
    node, length, reached = _shortest_path(matching, search, root, rows_add)
    while node != root:
        pair, previous = search.via_pair[node], search.via_node[node]
        change = 1 if matching.chosen[pair] else -1
        matching.chosen[pair] = not matching.chosen[pair]
        spare[node] += change
        spare[previous] += change
        node = previous
    for node in search.reached[:reached]:
        shift = max(length - search.distance[node], 0.0)
        price[node] += -shift if (node < m) == rows_add else shift
        search.distance[node], search.heap.place[node] = np.inf, ABSENT


@kernel
def _correct_nodes(first: int, last: int, matching: _Matching) -> None:
    size, spare = len(matching.spare), matching.spare
    links = np.empty((3, size), np.int64)
    search = _Search(new_heap(size), np.empty(size), links[0], links[1], links[2])
    search.distance[:] = np.inf
    for node in range(first, last):
        while spare[node] < 0 or (spare[node] > 0 and matching.price[node] > 0):
            _correct(matching, search, node)


@kernel
def _choose_by_surplus(matching: _Matching) -> None:
    graph, gain, price, chosen, spare = matching
    for row in range(graph.m):
        for pair in range(graph.start[row], graph.start[row + 1]):
            col = graph.other[pair]
            surplus = gain[pair] - price[row] - price[col]
            chosen[pair] = surplus > 0 or (surplus == 0 and spare[row] > 0 and spare[col] > 0)
            spare[row] -= chosen[pair]
            spare[col] -= chosen[pair]


def best_matching(graph: Graph, budget: Ints, gain: Floats, price: Floats) -> tuple[Mask, Floats]:
    """Which pairs to take, and the prices that prove it. `gain` and the guess `price` are whole and >= 0."""
    matching = _Matching(graph, gain, price.copy(), np.empty(graph.pair_count, np.bool_), budget.copy())
    _choose_by_surplus(matching)
    for first in range(0, len(budget), NODES_PER_CALL):
        _correct_nodes(first, min(first + NODES_PER_CALL, len(budget)), matching)
    return matching.chosen, matching.price


@kernel
def _clear(first: int, last: int, graph: Graph, budget: Ints, gain: Floats, price: Floats) -> None:
    net, scratch = np.empty(len(price)), np.empty(len(price))
    for node in range(first, last):
        slot, size = graph.start[node], graph.start[node + 1] - graph.start[node]
        for k in range(size):
            net[k] = gain[pair_of(graph, slot + k)] - price[graph.other[slot + k]]
        price[node] = 0.0
        if size > budget[node]:
            last_in = kth_largest(net[:size], budget[node], scratch)
            first_out = kth_largest(net[:size], budget[node] + 1, scratch)
            price[node] = np.floor((last_in + first_out) / 2) if first_out > 0 else 0.0


def guess_prices(graph: Graph, budget: Ints, gain: Floats, price: Floats, rounds: int) -> None:
    """Let each side in turn set `price` to what just keeps its budgets."""
    for _ in range(rounds):
        for first, last in (0, graph.m), (graph.m, len(budget)):
            in_blocks(_clear, first, last, CLEARING_WORK * graph.pair_count, graph, budget, gain, price)
