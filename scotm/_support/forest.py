"""The spanning forest of greatest weight, by Prim's algorithm."""

from typing import NamedTuple

import numpy as np

from scotm._kernels.heap import new_heap, pop, push
from scotm._kernels.jit import kernel, signed
from scotm._kernels.types import Floats, Ints
from scotm._support.graph import Graph, pair_of

NO_PARENT = -1


class Forest(NamedTuple):
    order: Ints  # tree by tree, each node after its parent
    parent: Ints  # by node
    via: Ints  # by node: the pair that joins it to its parent


@kernel
def heaviest_forest(graph: Graph, weight: Floats, roots: Ints) -> Forest:
    """`weight` is by pair. `roots` lists all nodes, and each tree grows from the first that it holds."""
    size = len(roots)
    heap, links = new_heap(size), np.zeros((4, size), np.int64)
    order, parent, via, done = links[0], links[1], links[2], links[3]
    heap.key[:] = np.inf
    parent[:] = NO_PARENT
    found = 0
    for root in roots:
        count = 0 if done[root] else push(heap, 0, root, 0.0)
        while count:
            node = pop(heap, count)
            count -= 1
            done[node], order[found] = 1, node
            found += 1
            for slot in range(graph.start[node], graph.start[node + 1]):
                other, pair = signed(graph.other[slot]), pair_of(graph, slot)
                if not done[other] and -weight[pair] < heap.key[other]:
                    count = push(heap, count, other, -weight[pair])
                    parent[other], via[other] = node, pair
    return Forest(order, parent, via)
