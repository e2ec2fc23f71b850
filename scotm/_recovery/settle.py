"""Remove the last error from the marginals, by sending it along the heaviest pairs."""

import numpy as np

from scotm._kernels.jit import kernel, leaf
from scotm._kernels.types import Floats, Ints
from scotm._model import tolerances
from scotm._support.forest import NO_PARENT, Forest, heaviest_forest
from scotm._support.graph import Graph, pair_of

MOST_LOAD = 2.0  # of a node's weight


@kernel
def _errors(graph: Graph, weight: Floats, mass: Floats) -> Floats:
    error = weight.copy()
    for row in range(graph.m):
        for pair in range(graph.start[row], graph.start[row + 1]):
            error[row] -= mass[pair]
            error[graph.other[pair]] -= mass[pair]
    return error


@kernel
def _send_errors(m: int, forest: Forest, weight: Floats, error: Floats, mass: Floats) -> None:
    """In each tree, pass each node's error on to its parent, from the leaves up."""
    order, parent, via = forest
    end = len(order)
    for root in range(end - 1, -1, -1):
        if parent[order[root]] != NO_PARENT:
            continue
        _share_imbalance(m, order[root:end], weight, error)
        for k in range(end - 1, root, -1):
            node = order[k]
            matters = abs(error[node]) > tolerances.NEGLIGIBLE_ERROR * weight[node]
            change = max(error[node], -mass[via[node]]) if matters else 0.0
            mass[via[node]] += change
            error[parent[node]] -= change
        end = root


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
        if load > MOST_LOAD * weight[node]:
            for slot in range(graph.start[node], graph.start[node + 1]):
                mass[pair_of(graph, slot)] *= weight[node] / load


def settle(graph: Graph, weight: Floats, mass: Floats) -> bool:
    """Adjust `mass`, and say whether the marginals then hold."""
    if (np.abs(_errors(graph, weight, mass)) <= tolerances.ERROR_LEFT_ALONE * weight).all():
        return True
    _shrink(graph, weight, mass)
    forest = heaviest_forest(graph, mass, np.argsort(-weight, kind="stable"))
    _send_errors(graph.m, forest, weight, _errors(graph, weight, mass), mass)
    return bool((np.abs(_errors(graph, weight, mass)) <= tolerances.ACCEPTED_ERROR * weight).all())
