"""What a pivot does to the annealer's energy, for many partners of one row at once.

    energy = sum over pairs of T_ij (cost_weight C_ij + (toll_i + toll_j) / min(a_i, b_j))
             + sum over nodes of penalty x [pairs with mass - budget]+

A pair carries at most min(a_i, b_j), so the tolls are multipliers of the budgets' linear relaxation. They
lead a heavy node to heavy partners, which the count alone cannot do: it is flat until a pair empties.

A pair closes a cycle with the tree's path between its ends. The paths from one row share most of their arcs,
so each node keeps what is known of the path to it, and a partner costs a few steps and not a whole cycle.
"""

from typing import NamedTuple

import numpy as np

from scotm._feasible.tree import Cycle, Tree, flow_after, is_real, is_row
from scotm._kernels.jit import leaf
from scotm._kernels.types import Floats, Ints, Mask


class Energy(NamedTuple):
    """Arrays are by node, with any slack nodes and the root last."""

    excess: Ints  # pairs with mass minus budget
    penalty: Floats
    toll: Floats
    inverse_weight: Floats
    cost_weight: float


class Paths(NamedTuple):
    """By node, of the path to it from the row whose partners are tried."""

    stamp: Ints  # equal to its last entry where the rest is up to date
    amount: Floats  # the least flow on the arcs that would lose mass
    cost: Floats  # with the tolls, for each unit sent
    relief: Floats  # the penalties saved at the ends of the arcs that would empty
    last_empties: Mask
    stack: Ints


def new_paths(tree: Tree) -> Paths:
    size = tree.root + 1
    amount, cost, relief = np.empty((3, size))
    stamp, stack = np.zeros((2, size + 1), np.int64)
    return Paths(stamp, amount, cost, relief, np.empty(size, np.bool_), stack)


@leaf
def _for_one_more(energy: Energy, node: int) -> float:
    return energy.penalty[node] if energy.excess[node] >= 0 else 0.0


@leaf
def _for_one_less(energy: Energy, node: int) -> float:
    return energy.penalty[node] if energy.excess[node] > 0 else 0.0


@leaf
def _per_unit(tree: Tree, energy: Energy, one: int, another: int, cost: float) -> float:
    if max(one, another) >= tree.size:
        return 0.0
    share = max(energy.inverse_weight[one], energy.inverse_weight[another])
    return energy.cost_weight * cost + (energy.toll[one] + energy.toll[another]) * share


@leaf
def _extend(tree: Tree, energy: Energy, paths: Paths, row: int, known: int, node: int) -> None:
    """Lengthen the path from `row` to `known` by the arc to `node`."""
    arc = node if node != tree.root and tree.parent[node] == known else known
    loses = is_row(tree, known) or (known == tree.root and not is_row(tree, node))
    amount, relief, flow = paths.amount[known], paths.relief[known], tree.flow[arc]
    empties = loses and flow <= amount + tree.zero_flow[arc]
    if empties:
        if flow < amount - tree.zero_flow[arc]:
            relief = 0.0
        # The row gains the new pair, so to lose this one leaves it as it was.
        relief += _for_one_more(energy, row) if known == row else _for_one_less(energy, known)
        relief += _for_one_less(energy, node)
        amount = min(amount, flow)
    paths.amount[node], paths.relief[node], paths.last_empties[node] = amount, relief, empties
    cost = _per_unit(tree, energy, known, node, tree.cost[arc])
    paths.cost[node] = paths.cost[known] + (-cost if loses else cost)
    paths.stamp[node] = paths.stamp[-1]


@leaf
def start_paths(tree: Tree, energy: Energy, paths: Paths, row: int) -> None:
    """Forget all paths, and find those from `row` to its ancestors."""
    paths.stamp[-1] += 1
    paths.stamp[row] = paths.stamp[-1]
    paths.amount[row], paths.cost[row], paths.relief[row] = np.inf, 0.0, 0.0
    node = row
    while node != tree.root:
        _extend(tree, energy, paths, row, node, tree.parent[node])
        node = tree.parent[node]


@leaf
def foreseen(
    tree: Tree, energy: Energy, paths: Paths, row: int, col: int, cost: float
) -> tuple[float, float]:
    """The changes in the energy's two sums if the pair entered.

    The second may be too low, since it leaves out the empty arcs that would fill.
    """
    node, depth = col, 0
    while paths.stamp[node] != paths.stamp[-1]:
        paths.stack[depth] = node
        depth += 1
        node = tree.parent[node]
    for k in range(depth - 1, -1, -1):
        _extend(tree, energy, paths, row, node, paths.stack[k])
        node = paths.stack[k]
    at_col = _for_one_less(energy, col) if paths.last_empties[col] else _for_one_more(energy, col)
    entering = _for_one_more(energy, row) + at_col if max(row, col) < tree.size else 0.0
    penalties = entering - paths.relief[col]
    return paths.amount[col] * (_per_unit(tree, energy, row, col, cost) + paths.cost[col]), penalties


@leaf
def _count(energy: Energy, node: int, change: int) -> tuple[int, float]:
    """Change a node's count of pairs. Returns the change in its pairs too many, and in their penalty."""
    before = max(energy.excess[node], 0)
    energy.excess[node] += change
    more = max(energy.excess[node], 0) - before
    return more, more * energy.penalty[node]


@leaf
def _count_pair(tree: Tree, energy: Energy, one: int, another: int, change: int) -> tuple[int, float]:
    if max(one, another) >= tree.size:  # a slack pair takes no budget
        return 0, 0.0
    more, dearer = _count(energy, one, change)
    also_more, also_dearer = _count(energy, another, change)
    return more + also_more, dearer + also_dearer


@leaf
def recount(tree: Tree, energy: Energy, cycle: Cycle, sign: int) -> tuple[int, float]:
    """Count the pairs as they would be after the pivot (sign 1), or undo that (-1).

    Returns the change in the pairs too many, and in the penalties.
    """
    excess, penalties = _count_pair(tree, energy, cycle.row, cycle.col, sign * is_real(tree, cycle))
    for end in (cycle.row, cycle.col):
        node = end
        while node != cycle.apex:
            parent = tree.parent[node]
            change = int(flow_after(tree, cycle, node, end) > 0) - int(tree.flow[node] > 0)
            if change and parent != tree.root:
                more, dearer = _count_pair(tree, energy, node, parent, sign * change)
                excess += more
                penalties += dearer
            elif change > 0:
                penalties = np.inf  # mass must stay placed
            node = parent
    return excess, penalties
