"""A simplex basis: a spanning tree of the rows, the columns and an artificial root.

Each node stores the arc to its parent. Mass flows from rows to columns, so a row's arc points up and a
column's down. Arcs at the root are artificial: they hold the mass that is not placed yet.
"""

from typing import NamedTuple

import numpy as np

from scotm._jit import leaf
from scotm._problem import Problem
from scotm._types import Floats, Ints

DUST = 1e-11  # relative to the lighter end's weight, a flow this small is rounding


class Tree(NamedTuple):
    m: int
    root: int
    parent: Ints
    flow: Floats
    cost: Floats
    dust: Floats
    mark: Ints  # the last entry counts searches

    def pairs(self) -> tuple[Ints, Ints, Floats]:
        """The rows, columns and flows of the pairs that carry mass."""
        nodes = np.flatnonzero((self.flow > 0) & (self.parent != self.root))
        parents = self.parent[nodes]
        return np.minimum(nodes, parents), np.maximum(nodes, parents) - self.m, self.flow[nodes]

    def unplaced(self) -> Floats:
        """The mass that each node holds on an artificial arc."""
        return np.where((self.parent == self.root) & (self.flow > 10 * self.dust[:-1]), self.flow, 0.0)


def empty_tree(problem: Problem) -> Tree:
    size, dust = problem.size, np.append(DUST * problem.weight, np.inf)
    marks = np.zeros(size + 2, np.int64)
    return Tree(problem.m, size, np.full(size, size), problem.weight.copy(), np.zeros(size), dust, marks)


class Cycle(NamedTuple):
    """Closed by a pair (row, col). On the row's way up to the apex rows' arcs lose mass; on the column's
    way, columns' arcs."""

    row: int
    col: int
    apex: int
    leaving: int  # the node whose arc empties first
    amount: float


@leaf
def loses(tree: Tree, node: int, end: int) -> bool:
    return (node < tree.m) == (end < tree.m)


@leaf
def _apex(tree: Tree, one: int, another: int) -> int:
    tree.mark[-1] += 1
    stamp = tree.mark[-1]
    tree.mark[one] = tree.mark[another] = stamp
    while True:
        if one != tree.root:
            one = tree.parent[one]
            if tree.mark[one] == stamp:
                return one
            tree.mark[one] = stamp
        one, another = another, one


@leaf
def cycle_of(tree: Tree, row: int, col: int) -> Cycle:
    """Of the arcs that empty together the last from the apex leaves, which keeps the simplex from cycling."""
    apex, leaving, amount = _apex(tree, row, col), -1, np.inf
    for end in (row, col):
        node = end
        while node != apex:
            flow = tree.flow[node]
            if loses(tree, node, end) and (flow < amount or (flow == amount and end == col)):
                leaving, amount = node, flow
            node = tree.parent[node]
    return Cycle(row, col, apex, leaving, amount)


@leaf
def cycle_cost(tree: Tree, cycle: Cycle, cost: float) -> tuple[int, float, float]:
    """Per unit sent: the change in artificial mass and in cost, and the size of the costs summed."""
    artificial, change, magnitude = 0, cost, abs(cost)
    for end in (cycle.row, cycle.col):
        node = end
        while node != cycle.apex:
            sign = -1 if loses(tree, node, end) else 1
            if tree.parent[node] == tree.root:
                artificial += sign
            else:
                change += sign * tree.cost[node]
                magnitude += abs(tree.cost[node])
            node = tree.parent[node]
    return artificial, change, magnitude


@leaf
def flow_after(tree: Tree, cycle: Cycle, node: int, end: int) -> float:
    if not loses(tree, node, end):
        return tree.flow[node] + cycle.amount
    left = tree.flow[node] - cycle.amount
    return left if left > min(tree.dust[node], tree.dust[tree.parent[node]]) else 0.0


@leaf
def pivot(tree: Tree, cycle: Cycle, cost: float) -> None:
    """Send mass round the cycle, and hang the part that is cut off from the new pair."""
    for end in (cycle.row, cycle.col):
        node = end
        while node != cycle.apex:
            tree.flow[node] = flow_after(tree, cycle, node, end)
            node = tree.parent[node]
    node, parent = (cycle.row, cycle.col) if cycle.leaving < tree.m else (cycle.col, cycle.row)
    flow = cycle.amount
    while parent != cycle.leaving:
        above, above_flow, above_cost = tree.parent[node], tree.flow[node], tree.cost[node]
        tree.parent[node], tree.flow[node], tree.cost[node] = parent, flow, cost
        node, parent, flow, cost = above, node, above_flow, above_cost
