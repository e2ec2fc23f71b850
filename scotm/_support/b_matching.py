"""The b-matching of greatest total gain, by shortest augmenting paths from a good guess of the duals.

A flow library would start from nothing; with the relaxation's multipliers only a few short paths remain.
With a multiplier p >= 0 on each node and the surplus s = gain - p_i - p_j, a matching is optimal when it
holds every pair with s > 0 and none with s < 0, keeps the budgets, and fills each node with p > 0. Gains and
multipliers are whole numbers, so that these tests are exact.

A few corrections have far to go, and their exact searches would take most of the time. A caller that needs
no proof sets an optimality `tolerance`: the longer a search runs, the more its path may exceed the shortest.
"""

from typing import NamedTuple

import numpy as np

from scotm._kernels.heap import ABSENT, Heap, new_heap, pop, push
from scotm._kernels.jit import kernel, leaf, signed, unsigned
from scotm._kernels.threads import in_blocks
from scotm._kernels.types import Floats, Ints, Mask
from scotm._support.graph import Graph, pair_of
from scotm._support.selection import kth_largest

HOP = 1e-4  # among equal distances, search breadth first
SCANS_PER_TOLERANCE = 3000  # each so many pairs scanned allow a path longer by one more tolerance
SCANS_PER_CALL = 5_000_000  # Ctrl-C is seen between calls
CLEARING_WORK = 6  # nanoseconds per pair
LARGEST_GAIN = 2.0**36


class _Matching(NamedTuple):
    graph: Graph
    gain: Floats
    multiplier: Floats
    chosen: Mask
    spare: Ints  # budget minus degree


class _Search(NamedTuple):
    heap: Heap
    distance: Floats
    via_node: Ints
    via_pair: Ints
    reached: Ints
    scanned: Ints  # one number: the pairs that all searches have looked at


@leaf
def _shortest_path(
    matching: _Matching, search: _Search, root: int, rows_add: bool, tolerance: float
) -> tuple[int, float, int]:
    """Dijkstra on alternating paths: one side's nodes add a pair at length -s, the other's drop one at s.

    A path ends at a dropping node that has room, or at an adding node that is over its budget or gives up
    its multiplier. Returns the end, the distance up to which the search is complete, and the nodes reached.
    """
    graph, gain, multiplier, chosen, spare = matching
    heap, distance = search.heap, search.distance
    end, shortest, allowance = root, multiplier[root] if spare[root] > 0 else np.inf, 0.0
    distance[root], search.reached[0], reached = 0.0, root, 1
    count = push(heap, 0, root, 0.0)
    while count and distance[heap.node[0]] + allowance < shortest:
        node = pop(heap, count)
        first, last, count = graph.start[node], graph.start[node + 1], count - 1
        search.scanned[0] += last - first
        allowance += tolerance * (last - first) / SCANS_PER_TOLERANCE
        here, adding = distance[node], (node < graph.m) == rows_add
        sign, hops = -1.0 if adding else 1.0, min(heap.key[node] - here + HOP, 0.5)
        for slot in range(first, last):
            pair, other = np.uint64(pair_of(graph, slot)), unsigned(graph.other[np.uint64(slot)])
            if chosen[pair] == adding:
                continue
            there = here + max(sign * (gain[pair] - multiplier[node] - multiplier[other]), 0.0)
            if there >= min(distance[other], shortest):
                continue
            search.reached[reached] = other
            reached += distance[other] == np.inf
            distance[other], search.via_node[other], search.via_pair[other] = there, node, pair
            count = push(heap, count, signed(other), there + hops)
            if there + _toll(matching, other, adding) < shortest:
                end, shortest = signed(other), there + _toll(matching, other, adding)
                if shortest == here:
                    break
    return end, min(shortest, distance[heap.node[0]]) if count else shortest, reached


@leaf
def _toll(matching: _Matching, node: int, gains_a_pair: bool) -> float:
    """What ending a path at `node` costs."""
    if gains_a_pair:
        return 0.0 if matching.spare[node] > 0 else np.inf
    return 0.0 if matching.spare[node] < 0 else matching.multiplier[node]


@leaf
def _correct(matching: _Matching, search: _Search, root: int, tolerance: float) -> None:
    """Bring `root` one pair nearer to its budget, or its multiplier to 0, and keep the other conditions."""
    m, multiplier, spare = matching.graph.m, matching.multiplier, matching.spare
    rows_add = (root < m) == (spare[root] > 0)
    end, length, reached = _shortest_path(matching, search, root, rows_add, tolerance)
    node = end
    while node != root:
        pair, previous = search.via_pair[node], search.via_node[node]
        change = 1 if matching.chosen[pair] else -1
        matching.chosen[pair] = not matching.chosen[pair]
        spare[node] += change
        spare[previous] += change
        node = previous
    for node in search.reached[:reached]:
        shift = max(length - search.distance[node], 0.0)
        multiplier[node] += -shift if (node < m) == rows_add else shift
        search.distance[node], search.heap.place[node] = np.inf, ABSENT
    if (end < m) == rows_add and spare[end] > 0:
        multiplier[end] = 0.0  # which it is already, unless there is a tolerance


@kernel
def _new_search(size: int) -> _Search:
    links, distance = np.empty((3, size + 1), np.int64), np.empty(size)
    distance[:] = np.inf
    return _Search(new_heap(size), distance, links[0], links[1], links[2], np.zeros(1, np.int64))


@kernel
def _correct_nodes(first: int, matching: _Matching, search: _Search, tolerance: float, effort: float) -> int:
    """Stops once all searches together have scanned more than `effort` pairs, and returns at which node."""
    spare, multiplier = matching.spare, matching.multiplier
    for node in range(first, len(spare)):
        while spare[node] < 0 or (spare[node] > 0 and multiplier[node] > 0):
            if search.scanned[0] > effort:
                return node
            _correct(matching, search, node, tolerance)
    return len(spare)


@kernel
def _choose_by_surplus(matching: _Matching) -> None:
    graph, gain, multiplier, chosen, spare = matching
    for ties in range(2):  # pairs with no surplus go last, and only where there is room
        for row in range(graph.m):
            for pair in range(graph.start[row], graph.start[row + 1] if spare[row] > 0 or not ties else 0):
                col = unsigned(graph.other[pair])
                surplus = gain[pair] - multiplier[row] - multiplier[col]
                take = (surplus == 0) & (spare[row] > 0) & (spare[col] > 0) if ties else surplus > 0
                chosen[pair] |= take
                spare[row] -= take
                spare[col] -= take


@kernel
def _fill_spare_budgets(matching: _Matching) -> None:
    """A tolerance gives up on pairs of little gain, though there may be room for them."""
    graph, _, _, chosen, spare = matching
    for row in range(graph.m):
        for pair in range(graph.start[row], graph.start[row + 1]):
            col = unsigned(graph.other[pair])
            if spare[row] > 0 and spare[col] > 0 and not chosen[pair]:
                chosen[pair], spare[row], spare[col] = True, spare[row] - 1, spare[col] - 1


def best_matching(
    graph: Graph, budget: Ints, gain: Floats, multiplier: Floats, tolerance: float = 0.0
) -> tuple[Mask, Floats]:
    """Which pairs to take, and the multipliers that prove it unless there is a `tolerance`.

    `gain` and the guess `multiplier` are whole and >= 0.
    """
    return match_within(graph, budget, gain, multiplier, tolerance, np.inf)[:2]


def match_within(
    graph: Graph, budget: Ints, gain: Floats, multiplier: Floats, tolerance: float, effort: float
) -> tuple[Mask, Floats, float]:
    """`best_matching`, and what is left of `effort`. It gives up when that is negative."""
    matching = _Matching(graph, gain, multiplier.copy(), np.zeros(graph.pair_count, np.bool_), budget.copy())
    _choose_by_surplus(matching)
    search, node = _new_search(len(budget)), 0
    while node < len(budget) and search.scanned[0] <= effort:
        node = _correct_nodes(
            node, matching, search, tolerance, min(effort, float(search.scanned[0] + SCANS_PER_CALL))
        )
    if tolerance:
        _fill_spare_budgets(matching)
    return matching.chosen, matching.multiplier, effort - int(search.scanned[0])


@kernel
def _clear(first: int, last: int, graph: Graph, budget: Ints, gain: Floats, multiplier: Floats) -> None:
    net, scratch = np.empty(len(multiplier)), np.empty(len(multiplier))
    for node in range(first, last):
        slot, size = graph.start[node], graph.start[node + 1] - graph.start[node]
        for k in range(size):
            net[k] = gain[pair_of(graph, slot + k)] - multiplier[graph.other[slot + k]]
        multiplier[node] = 0.0
        if size > budget[node] > 0:
            last_in = kth_largest(net[:size], budget[node], scratch)
            first_out = kth_largest(net[:size], budget[node] + 1, scratch)
            multiplier[node] = np.floor((last_in + first_out) / 2) if first_out > 0 else 0.0


def guess_multipliers(graph: Graph, budget: Ints, gain: Floats, multiplier: Floats, rounds: int) -> None:
    """Let each side in turn set `multiplier` to what just keeps its budgets."""
    for _ in range(rounds):
        for first, last in (0, graph.m), (graph.m, len(budget)):
            in_blocks(_clear, first, last, CLEARING_WORK * graph.pair_count, graph, budget, gain, multiplier)
