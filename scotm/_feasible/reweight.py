"""Thin out crowded nodes by making their smallest pairs ever dearer, and solving the transport again."""

import numpy as np

from scotm._feasible.anneal import Offers, excess_of
from scotm._feasible.simplex import optimise
from scotm._feasible.tree import Tree
from scotm._kernels.types import Ints
from scotm._model.control import Control
from scotm._model.problem import Problem
from scotm._support.graph import Graph, extended, find_pairs

MOST_ROUNDS = 300
PATIENCE = 30  # rounds without a new least excess
RAISE = 1.0  # in the units of the offers' costs


def reweight(problem: Problem, tree: Tree, offers: Offers, control: Control) -> bool:
    """Say whether `tree` comes to fit the budgets. Either way it is left with its true costs."""
    graph, old = extended(problem, offers.graph, *tree.arcs()[1:])
    true_costs = offers.scaled(graph.cost[: graph.pair_count])
    true_costs[old] = offers.graph.cost[: len(old)]
    graph = graph._replace(cost=true_costs.copy())
    least, patience = np.inf, PATIENCE
    for _ in range(MOST_ROUNDS):
        excess = np.maximum(excess_of(problem, tree), 0)
        patience = PATIENCE if excess.sum() < least else patience - 1
        least = min(least, excess.sum())
        if least == 0 or patience == 0 or control.out_of_time():
            break
        graph.cost[_smallest_pairs(tree, graph, excess)] += RAISE
        _copy_costs(tree, graph)
        optimise(tree, graph, control)
    _copy_costs(tree, graph._replace(cost=true_costs))
    return least == 0


def _smallest_pairs(tree: Tree, graph: Graph, counts: Ints) -> Ints:
    """The numbers in `graph` of each node's `counts[node]` pairs of least mass."""
    rows, cols, flow = tree.pairs()
    ends = np.concatenate([rows, cols + tree.m])
    wanted = np.flatnonzero(counts[ends])
    ends, arcs = ends[wanted], wanted % len(flow)
    order = np.lexsort((flow[arcs], ends))
    ends, arcs = ends[order], arcs[order]
    rank = np.arange(len(ends)) - np.searchsorted(ends, ends)
    smallest = arcs[rank < counts[ends]]
    return find_pairs(graph, rows[smallest], cols[smallest])


def _copy_costs(tree: Tree, graph: Graph) -> None:
    nodes, rows, cols = tree.arcs()
    tree.cost[nodes] = graph.cost[find_pairs(graph, rows, cols)]
