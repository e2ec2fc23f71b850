"""A binary min-heap of nodes whose keys can be lowered."""

from typing import NamedTuple

import numpy as np

from scotm._kernels.jit import kernel, leaf
from scotm._kernels.types import Floats, Ints

ABSENT = -1


class Heap(NamedTuple):
    key: Floats  # by node
    node: Ints  # by place
    place: Ints  # by node


@kernel
def new_heap(size: int) -> Heap:
    place = np.empty(size, np.int64)
    place[:] = ABSENT
    return Heap(np.empty(size), np.empty(size, np.int64), place)


@leaf
def push(heap: Heap, count: int, node: int, key: float) -> int:
    """Add `node`, or lower its key, in a heap of `count` nodes. Returns the new count."""
    place = heap.place[node]
    if place == ABSENT:
        place, count = count, count + 1
    while place and heap.key[heap.node[(place - 1) // 2]] > key:
        parent = heap.node[(place - 1) // 2]
        heap.node[place], heap.place[parent] = parent, place
        place = (place - 1) // 2
    heap.key[node], heap.node[place], heap.place[node] = key, node, place
    return count


@leaf
def pop(heap: Heap, count: int) -> int:
    """Take the node of least key from a heap of `count` nodes."""
    top, last, place = heap.node[0], heap.node[count - 1], 0
    while 2 * place + 1 < count - 1:
        child = 2 * place + 1
        if child + 1 < count - 1 and heap.key[heap.node[child + 1]] < heap.key[heap.node[child]]:
            child += 1
        if heap.key[heap.node[child]] >= heap.key[last]:
            break
        heap.node[place], heap.place[heap.node[child]] = heap.node[child], place
        place = child
    heap.node[place], heap.place[last] = last, place
    heap.place[top] = ABSENT
    return top
