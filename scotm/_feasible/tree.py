"""A simplex basis: a spanning tree of the rows, the columns and an artificial root.

Each node stores the arc to its parent. Mass flows from rows to columns, so a row's arc points up and a
column's down. Arcs at the root are artificial: they hold the mass that is not placed yet.

Upper limits add two nodes after the problem's own. A slack row fills the columns' spare weight, and a slack
column takes the rows'. Their pairs cost nothing, take no budget, and do not show outside the tree.
"""

from typing import NamedTuple

import numpy as np

from scotm._kernels.jit import leaf
from scotm._kernels.types import Floats, Ints
from scotm._model import tolerances
from scotm._model.problem import Problem

UNPLACED_ZEROS = 10  # an artificial arc gathers the rounding of many flows


class Tree(NamedTuple):
    m: int
    size: int  # the problem's nodes; also the number of the slack row, which the slack column follows
    root: int
    has_slack_row: bool
    has_slack_col: bool
    parent: Ints
    flow: Floats
    cost: Floats
    zero_flow: Floats  # by node: a flow up to this is rounding
    mark: Ints  # the last entry counts searches

    def arcs(self) -> tuple[Ints, Ints, Ints]:
        """The nodes that store real arcs, and those arcs' rows and columns."""
        nodes = np.flatnonzero(self.parent[: self.size] < self.size)
        parents = self.parent[nodes]
        return nodes, np.minimum(nodes, parents), np.maximum(nodes, parents) - self.m

    def pairs(self) -> tuple[Ints, Ints, Floats]:
        """The rows, columns and flows of the arcs that carry mass."""
        nodes, rows, cols = self.arcs()
        carried = self.flow[nodes] > 0
        return rows[carried], cols[carried], self.flow[nodes][carried]

    def total_cost(self) -> float:
        return float((self.cost * self.flow).sum())

    def copy(self) -> "Tree":
        return self._replace(parent=self.parent.copy(), flow=self.flow.copy(), cost=self.cost.copy())

    def unplaced(self) -> Floats:
        """The mass that each node holds on an artificial arc."""
        is_unplaced = (self.parent == self.root) & (self.flow > UNPLACED_ZEROS * self.zero_flow[:-1])
        return np.where(is_unplaced, self.flow, 0.0)[: self.size]


def tree_weights(problem: Problem) -> Floats:
    """Weights that rounding would lose beside the largest are raised; `settle` takes that back."""
    floor = tolerances.LIGHTEST_WEIGHT * problem.weight.max()
    if problem.weight.min() >= floor:
        return problem.weight.copy()
    rows, cols = np.split(np.maximum(problem.weight, floor), [problem.m])
    return np.concatenate([rows, cols if problem.has_spare else cols * (rows.sum() / cols.sum())])


def empty_tree(problem: Problem) -> Tree:
    weight, (spare_rows, spare_cols) = tree_weights(problem), problem.spare
    lightest = weight.min()
    if problem.has_spare:
        rows, cols = np.add.reduceat(weight, [0, problem.m])
        moved = problem.most_pairs if spare_rows and spare_cols else cols if spare_rows else rows
        weight = np.append(weight, np.maximum([cols - moved, rows - moved], 0))
    root, zero_flow = len(weight), tolerances.ZERO_FLOW * np.append(weight, lightest)
    arcs = np.full(root, root), weight, np.zeros(root)
    marks = np.zeros(root + 2, np.int64)
    return Tree(problem.m, problem.size, root, spare_cols > 0, spare_rows > 0, *arcs, zero_flow, marks)


class Cycle(NamedTuple):
    """Closed by a pair (row, col). On the row's way up to the apex rows' arcs lose mass; on the column's
    way, columns' arcs."""

    row: int
    col: int
    apex: int
    leaving: int  # the node whose arc empties first
    amount: float


@leaf
def is_row(tree: Tree, node: int) -> bool:
    return (node < tree.m) | ((node == tree.size) & (node != tree.root))


@leaf
def loses(tree: Tree, node: int, end: int) -> bool:
    return is_row(tree, node) == is_row(tree, end)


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


class CycleCost(NamedTuple):
    """For each unit sent."""

    artificial: int  # the change in the mass that is not placed
    change: float
    magnitude: float  # of the costs summed
    length: int


@leaf
def cycle_cost(tree: Tree, cycle: Cycle, cost: float) -> CycleCost:
    artificial = length = 0
    change, magnitude = cost, abs(cost)
    for end in (cycle.row, cycle.col):
        node = end
        while node != cycle.apex:
            sign = -1 if loses(tree, node, end) else 1
            if tree.parent[node] == tree.root:
                artificial += sign
            else:
                change += sign * tree.cost[node]
                magnitude += abs(tree.cost[node])
            length += 1
            node = tree.parent[node]
    return CycleCost(artificial, change, magnitude, length)


@leaf
def is_real(tree: Tree, cycle: Cycle) -> bool:
    """Whether the new pair gets more than the zero tolerance."""
    return cycle.amount > min(tree.zero_flow[cycle.row], tree.zero_flow[cycle.col])


@leaf
def flow_after(tree: Tree, cycle: Cycle, node: int, end: int) -> float:
    flow = tree.flow[node] + (-cycle.amount if loses(tree, node, end) else cycle.amount)
    return flow if flow > min(tree.zero_flow[node], tree.zero_flow[tree.parent[node]]) else 0.0


@leaf
def pivot(tree: Tree, cycle: Cycle, cost: float) -> None:
    """Send mass round the cycle, and hang the part that is cut off from the new pair."""
    for end in (cycle.row, cycle.col):
        node = end
        while node != cycle.apex:
            tree.flow[node] = flow_after(tree, cycle, node, end)
            node = tree.parent[node]
    node, parent = (cycle.row, cycle.col) if is_row(tree, cycle.leaving) else (cycle.col, cycle.row)
    flow = cycle.amount if is_real(tree, cycle) else 0.0
    while parent != cycle.leaving:
        above, above_flow, above_cost = tree.parent[node], tree.flow[node], tree.cost[node]
        tree.parent[node], tree.flow[node], tree.cost[node] = parent, flow, cost
        node, parent, flow, cost = above, node, above_flow, above_cost
