"""Remove the last error from the marginals, by sending it along the heaviest pairs."""

import numpy as np

from scotm._kernels.jit import kernel, leaf
from scotm._kernels.types import Floats, Ints
from scotm._model import tolerances
from scotm._model.problem import Problem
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
def _send_errors(m: int, forest: Forest, weight: Floats, leeway: Floats, error: Floats, mass: Floats) -> None:
    """In each tree, pass each node's error on to its parent, from the leaves up."""
    order, parent, via = forest
    end = len(order)
    for root in range(end - 1, -1, -1):
        if parent[order[root]] != NO_PARENT:
            continue
        _share_imbalance(m, order[root:end], leeway, error)
        for k in range(end - 1, root, -1):
            node = order[k]
            matters = abs(error[node]) > tolerances.NEGLIGIBLE_ERROR * weight[node]
            change = max(error[node], -mass[via[node]]) if matters else 0.0
            mass[via[node]] += change
            error[parent[node]] -= change
        end = root


@leaf
def _share_imbalance(m: int, nodes: Ints, leeway: Floats, error: Floats) -> None:
    """If a connected part's rows and columns differ in weight, each takes a share by its `leeway`."""
    imbalance = total = 0.0
    for node in nodes:
        imbalance += error[node] if node < m else -error[node]
        total += leeway[node]
    for node in nodes:
        error[node] -= (imbalance if node < m else -imbalance) * (leeway[node] / total)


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


def _holds(problem: Problem, graph: Graph, mass: Floats, tolerance: float) -> bool:
    error = _errors(graph, problem.weight, mass)
    if problem.has_spare:
        error[problem.may_fall_short & (error > 0)] = 0.0
        if not abs(mass.sum() / problem.most_pairs - 1) <= tolerance:
            return False
    return bool((np.abs(error) <= tolerance * problem.weight).all())


def settle(problem: Problem, graph: Graph, mass: Floats) -> bool:
    """Adjust `mass`, which is in the solver's scale, and say whether the marginals then hold."""
    if _holds(problem, graph, mass, tolerances.ERROR_LEFT_ALONE):
        return True
    weight = problem.weight
    _shrink(graph, weight, mass)
    error = _errors(graph, weight, mass)
    room = np.maximum(error, 0) * problem.may_fall_short
    forest = heaviest_forest(graph, mass, np.argsort(room - weight, kind="stable"))
    _send_errors(problem.m, forest, weight - room, weight + room / tolerances.MARGINAL, error - room, mass)
    return _holds(problem, graph, mass, tolerances.ACCEPTED_ERROR)
