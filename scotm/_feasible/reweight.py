"""Thin out crowded nodes by making their smallest pairs ever dearer, and solving the transport again."""

import numpy as np

from scotm._feasible.anneal import excess_of
from scotm._feasible.simplex import optimise
from scotm._feasible.tree import Tree
from scotm._model.control import Control
from scotm._model.problem import Problem
from scotm._support.graph import Graph, find_pairs

MOST_ROUNDS, PATIENCE = 300, 30
RAISE = 1.0  # in the units of the graph's costs


def reweight(problem: Problem, tree: Tree, graph: Graph, control: Control) -> bool:
    """Say whether `tree` comes to fit the budgets. `graph` holds all its pairs, and its costs are changed."""
    least, patience = np.inf, PATIENCE
    for _ in range(MOST_ROUNDS):
        excess = np.maximum(excess_of(problem, tree), 0)
        least, patience = min(least, excess.sum()), PATIENCE if excess.sum() < least else patience - 1
        if least == 0 or patience == 0 or control.out_of_time():
            break
        rows, cols, flow = tree.pairs()
        ends, pairs = np.concatenate([rows, cols + problem.m]), np.tile(find_pairs(graph, rows, cols), 2)
        order = np.lexsort((np.tile(flow, 2), ends))
        rank = np.arange(len(ends)) - np.searchsorted(ends[order], ends[order])
        graph.cost[pairs[order[rank < excess[ends[order]]]]] += RAISE
        copy_costs(tree, graph)
        optimise(tree, graph, control)
    return least == 0


def copy_costs(tree: Tree, graph: Graph) -> None:
    nodes, rows, cols = tree.arcs()
    tree.cost[nodes] = graph.cost[find_pairs(graph, rows, cols)]
