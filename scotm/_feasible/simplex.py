"""The network simplex method on listed pairs: first place as much mass as possible, then at least cost.

SciPy's flows take whole numbers only and its LP solvers meet marginals to an absolute 1e-7, neither of
which gives a feasible plan; and the annealer needs the tree itself.
"""

import numpy as np

from scotm._feasible.tree import Tree, cycle_cost, cycle_of, pivot
from scotm._kernels.jit import kernel, leaf, signed
from scotm._kernels.types import Floats, Ints
from scotm._model.control import Control
from scotm._support.graph import Graph

ROUNDING = 1e-13  # relative to the terms summed
WASTE_PER_REFRESH = 0.5  # arcs walked in vain, for each node, before the potentials are worked out again
PAIRS_PER_CALL = 1_000_000
MOST_PIVOTS_PER_NODE = 2000


@leaf
def _fill_potentials(tree: Tree, level: Ints, potential: Floats, path: Ints) -> None:
    """Potentials sum to the cost on each arc. `level` is their infinite part, from artificial arcs."""
    level[:] = 0
    for node in range(tree.root):
        depth = 0
        while node != tree.root and level[node] == 0:
            path[depth] = node
            depth += 1
            node = tree.parent[node]
        for k in range(depth - 1, -1, -1):
            child, parent = path[k], tree.parent[path[k]]
            level[child] = 1 if parent == tree.root else -level[parent]
            potential[child] = 0.0 if parent == tree.root else tree.cost[child] - potential[parent]


@kernel
def potentials(tree: Tree) -> tuple[Ints, Floats]:
    """A pair of a row and a column that both have level 1 would place more mass."""
    level, potential = np.empty(tree.root, np.int64), np.empty(tree.root)
    _fill_potentials(tree, level, potential, np.empty(tree.root, np.int64))
    return level, potential


@leaf
def _improves(level: Ints, potential: Floats, row: int, col: int, cost: float) -> bool:
    both, rounding = level[row] + level[col], ROUNDING * (abs(potential[row]) + abs(potential[col]))
    return both > 0 or (both == 0 and cost - potential[row] - potential[col] < -rounding)


@leaf
def _best_pair(graph: Graph, row: int, level: Ints, potential: Floats) -> int:
    best, best_level, least = -1, 0, 0.0
    for pair in range(graph.start[row], graph.start[row + 1]):
        col = signed(graph.other[pair])
        both = level[row] + level[col]
        reduced = graph.cost[pair] - potential[row] - potential[col]
        is_better = both > best_level or (both == best_level and reduced < least)
        if is_better and _improves(level, potential, row, col, graph.cost[pair]):
            best, best_level, least = pair, both, reduced
    return best


@leaf
def _suggestion(
    tree: Tree, graph: Graph, turn: int, level: Ints, potential: Floats
) -> tuple[int, int, float]:
    """First each row's best pair, then each node's slack pair. The cost is inf if it would not help."""
    if turn < tree.m:
        pair = _best_pair(graph, turn, level, potential)
        return (turn, signed(graph.other[pair]), graph.cost[pair]) if pair >= 0 else (turn, turn, np.inf)
    node = turn - tree.m
    row, col = (node, tree.size + 1) if node < tree.m else (tree.size, node)
    exists = tree.has_slack_col if node < tree.m else tree.has_slack_row
    return row, col, 0.0 if exists and _improves(level, potential, row, col, 0.0) else np.inf


@kernel
def _visit_rows(tree: Tree, graph: Graph, rounds: int, saving: bool) -> tuple[int, bool]:
    """Returns the number of pivots, and whether the last round of all rows found none.

    Pivots do not update the potentials, so each pair that they suggest is judged on its cycle. They are
    refreshed once the false suggestions have cost about as much as that does.
    """
    level, potential, path = np.empty(tree.root, np.int64), np.empty(tree.root), np.empty(tree.root, np.int64)
    pivots, turns = 0, tree.m + (tree.size if tree.root > tree.size else 0)
    for _ in range(rounds):
        before, wasted, placing = pivots, 0, False
        _fill_potentials(tree, level, potential, path)
        for turn in range(turns):
            if turn == tree.m and placing:  # slack would only take the room that the rows still seek
                break
            if not saving and turn < tree.m and level[turn] < 0:  # no pair of this row can place more
                continue
            row, col, cost = _suggestion(tree, graph, turn, level, potential)
            if cost == np.inf or not (saving or level[row] + level[col] > 0):
                continue
            cycle = cycle_of(tree, row, col)
            artificial, change, magnitude, length = cycle_cost(tree, cycle, cost)
            if artificial < 0 or (saving and artificial == 0 and change < -ROUNDING * magnitude):
                pivot(tree, cycle, cost)
                pivots += 1
                placing |= artificial < 0
            else:
                wasted += length
            if wasted > WASTE_PER_REFRESH * tree.root:
                _fill_potentials(tree, level, potential, path)
                wasted = 0
        if pivots == before:
            return pivots, True
    return pivots, False


def optimise(tree: Tree, graph: Graph, control: Control, saving: bool = True) -> int:
    """Pivot until no pair of `graph` improves the tree, and count.

    Without `saving`, or once time is up, only place mass.
    """
    total, done = 0, False
    rounds = 1 + PAIRS_PER_CALL // (tree.root + graph.pair_count)
    while not done and total < MOST_PIVOTS_PER_NODE * tree.root:
        pivots, done = _visit_rows(tree, graph, rounds, saving and not control.out_of_time())
        total += pivots
    return total
