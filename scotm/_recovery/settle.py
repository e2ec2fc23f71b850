"""Remove the last error from the marginals, by sending it along the heaviest pairs."""

import numpy as np

from scotm._kernels.heap import new_heap, pop, push
from scotm._kernels.jit import kernel, leaf, signed
from scotm._kernels.types import Floats, Ints
from scotm._model import tolerances
from scotm._support.graph import Graph, pair_of


@kernel
def _errors(graph: Graph, weight: Floats, mass: Floats) -> Floats:
    error = weight.copy()
    for row in range(graph.m):
        for pair in range(graph.start[row], graph.start[row + 1]):
            error[row] -= mass[pair]
            error[graph.other[pair]] -= mass[pair]
    return error


@kernel
def _send_errors(graph: Graph, roots: Ints, weight: Floats, error: Floats, mass: Floats) -> None:
    """Grow the heaviest spanning forest from `roots` (Prim), then pass each node's error to its parent."""
    size = len(error)
    heap, links = new_heap(size), np.zeros((4, size), np.int64)
    order, parent, via, done = links[0], links[1], links[2], links[3]
    heap.key[:] = np.inf
    for root in roots:
        count, found = 0 if done[root] else push(heap, 0, root, 0.0), 0
        while count:
            node = pop(heap, count)
            count, done[node], order[found], found = count - 1, 1, node, found + 1
            for slot in range(graph.start[node], graph.start[node + 1]):
                other, pair = signed(graph.other[slot]), pair_of(graph, slot)
                if not done[other] and -mass[pair] < heap.key[other]:
                    count, parent[other], via[other] = push(heap, count, other, -mass[pair]), node, pair
        _share_imbalance(graph.m, order[:found], weight, error)
        for k in range(found - 1, 0, -1):
            node = order[k]
            matters = abs(error[node]) > tolerances.NEGLIGIBLE_ERROR * weight[node]
            change = max(error[node], -mass[via[node]]) if matters else 0.0
            mass[via[node]] += change
            error[parent[node]] -= change


@leaf
def _share_imbalance(m: int, nodes: Ints, weight: Floats, error: Floats) -> None:
    """If a connected part's rows and columns differ in weight, all miss their marginals by the same share."""
    imbalance = total = 0.0
    for node in nodes:
        imbalance += error[node] if node < m else -error[node]
        total += weight[node]
    for node in nodes:
        error[node] -= (imbalance if node < m else -imbalance) * (weight[node] / total)


@kernel
def _shrink(graph: Graph, weight: Floats, mass: Floats) -> None:
    """Scale down nodes with far too much, whose weight would be lost in a subtraction."""
    for node in range(len(weight)):
        load = 0.0
        for slot in range(graph.start[node], graph.start[node + 1]):
            load += mass[pair_of(graph, slot)]
        for slot in range(graph.start[node], graph.start[node + 1] if load > 2 * weight[node] else 0):
            mass[pair_of(graph, slot)] *= weight[node] / load


def settle(graph: Graph, weight: Floats, mass: Floats) -> bool:
    """Adjust `mass`, and say whether the marginals then hold."""
    if (np.abs(_errors(graph, weight, mass)) <= tolerances.ERROR_LEFT_ALONE * weight).all():
        return True
    _shrink(graph, weight, mass)
    _send_errors(graph, np.argsort(-weight, kind="stable"), weight, _errors(graph, weight, mass), mass)
    return bool((np.abs(_errors(graph, weight, mass)) <= tolerances.ACCEPTED_ERROR * weight).all())
