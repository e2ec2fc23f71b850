"""Random simplex pivots that anneal away the excess, the sum over nodes of [pairs with mass - budget]+.

The energy is the excess plus `cost_weight` times the transport cost.
"""

from typing import NamedTuple

import numpy as np

from scotm._costs import Lines, read_costs
from scotm._feasible.tree import Cycle, Tree, cycle_cost, cycle_of, flow_after, is_real, pivot
from scotm._kernels.jit import kernel, leaf
from scotm._kernels.types import Floats, Ints
from scotm._model.control import Control
from scotm._model.problem import Problem
from scotm._support.candidates import cost_spread
from scotm._support.graph import Graph, pair_of

TEMPERATURE = 0.1
FIRST_BATCH, LARGEST_BATCH = 200, 20_000
DRAWS = 7  # random numbers for one proposal
MODE, FIRST, SECOND, THIRD, FOURTH, HOPS, ACCEPT = range(DRAWS)


class Offers(NamedTuple):
    """The pairs that may enter: those of `graph` at its costs, and others at `scale` x cost + `surcharge`."""

    graph: Graph
    lines: Lines
    scale: float
    surcharge: float

    def scaled(self, costs: Floats) -> Floats:
        return costs * self.scale + self.surcharge


def offers_at_cost(problem: Problem, graph: Graph) -> Offers:
    """Costs in units of the candidates' spread."""
    scale = 1 / (cost_spread(problem, graph) or problem.scale.magnitude or 1.0)
    return Offers(graph._replace(cost=graph.cost[: graph.pair_count] * scale), problem.by_row, scale, 0.0)


class Search(NamedTuple):
    trials: int
    global_share: float  # the share of proposals that go beyond the candidates
    cost_weight: float
    saving: bool = False  # lower the cost of a tree that fits, and never let it pass a budget


class _State(NamedTuple):
    tree: Tree
    excess: Ints  # pairs with mass minus budget, by node
    crowded: Ints  # a list of the nodes whose excess was positive


@leaf
def _count(excess: Ints, node: int, change: int) -> int:
    """Change a node's count of pairs, and return the change in energy."""
    before = max(excess[node], 0)
    excess[node] += change
    return max(excess[node], 0) - before


@leaf
def _recount(state: _State, cycle: Cycle, sign: int) -> int:
    """Count the pairs as they would be after the pivot (sign 1), or undo that (-1); the change in energy."""
    tree, rise = state.tree, 0
    for end in (cycle.row, cycle.col):
        rise += _count(state.excess, end, sign * is_real(tree, cycle))
        node = end
        while node != cycle.apex:
            parent = tree.parent[node]
            change = int(flow_after(tree, cycle, node, end) > 0) - int(tree.flow[node] > 0)
            if change and parent != tree.root:
                rise += _count(state.excess, node, sign * change) + _count(
                    state.excess, parent, sign * change
                )
            elif change > 0:
                rise += len(state.excess)  # mass must stay placed
            node = parent
    return rise


@leaf
def _any_slot(graph: Graph, node: int, draw: float) -> int:
    count = graph.start[node + 1] - graph.start[node]
    return graph.start[node] + int(draw * count) if count else -1


@leaf
def _propose(
    state: _State, offers: Offers, crowded: int, draws: Floats, global_share: float
) -> tuple[int, int, float]:
    """A row, a column and their cost: any pair with probability `global_share`, or else a candidate near a
    crowded node, if there is one."""
    graph, m, size = offers.graph, state.tree.m, state.tree.root
    if draws[MODE] < global_share:
        row, col = int(draws[FIRST] * m), int(draws[SECOND] * (size - m))
        read_costs(offers.lines, row, col, draws[:1])
        return row, m + col, draws[0] * offers.scale + offers.surcharge
    node = state.crowded[int(draws[FIRST] * crowded)] if crowded else int(draws[FIRST] * size)
    for hop in range(int(draws[HOPS] * 3)):
        slot = _any_slot(graph, node, draws[THIRD + hop])
        node = graph.other[slot] if slot >= 0 else node
    slot = _any_slot(graph, node, draws[SECOND])
    if slot < 0:
        return node, node, np.inf
    return min(node, graph.other[slot]), max(node, graph.other[slot]), graph.cost[pair_of(graph, slot)]


@leaf
def _list_crowded(state: _State) -> tuple[int, int]:
    crowded = excess = 0
    for node in range(len(state.excess)):
        if state.excess[node] > 0:
            state.crowded[crowded] = node
            crowded, excess = crowded + 1, excess + state.excess[node]
    return crowded, excess


@kernel
def _anneal(
    state: _State, offers: Offers, draws: Floats, global_share: float, cost_weight: float, saving: bool
) -> None:
    """Stop at no excess; or, if `saving`, start from there and never allow any."""
    tree = state.tree
    crowded, excess = _list_crowded(state)
    for trial in range(len(draws)):
        if not saving and global_share < 1 and trial % (8 + tree.root // 64) == 0:
            crowded, excess = _list_crowded(state)
        if not saving and excess == 0:
            break
        row, col, cost = _propose(state, offers, crowded, draws[trial], global_share)
        if cost == np.inf or tree.parent[row] == col or tree.parent[col] == row:
            continue
        cycle = cycle_of(tree, row, col)
        if cycle.amount > 0:
            rise = _recount(state, cycle, 1)
            energy = rise + (
                cost_weight * cycle.amount * cycle_cost(tree, cycle, cost)[1] if cost_weight else 0.0
            )
            if (rise > 0 and saving) or (
                energy > 0 and draws[trial, ACCEPT] >= np.exp(-energy / TEMPERATURE)
            ):
                _recount(state, cycle, -1)
                continue
            excess += rise
        pivot(tree, cycle, cost)


def excess_of(problem: Problem, tree: Tree) -> Ints:
    rows, cols, _ = tree.pairs()
    return np.bincount(np.concatenate([rows, cols + problem.m]), minlength=problem.size) - problem.budget


def anneal(
    problem: Problem, tree: Tree, offers: Offers, search: Search, control: Control, timed: bool = True
) -> bool:
    """Pivot on `tree`, and say whether it then fits the budgets. Unless `timed`, ignore the time limit."""
    state = _State(tree, excess_of(problem, tree), np.empty(problem.size, np.int64))
    trials, batch = search.trials, FIRST_BATCH
    while trials > 0 and (state.excess.max() > 0 or search.saving) and not (timed and control.out_of_time()):
        draws = control.random.random((min(batch, trials), DRAWS))
        _anneal(state, offers, draws, search.global_share, search.cost_weight, search.saving)
        trials, batch = trials - batch, min(2 * batch, LARGEST_BATCH)
    return bool(state.excess.max() <= 0)
