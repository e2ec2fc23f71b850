"""Simulated annealing over the vertices of the transport polytope, by random simplex pivots.

The energy (see `moves`) keeps the transport cost. Each node's penalty and toll grow while it is over its
budget and fade otherwise, so cost gives way only where it must.
"""

from typing import NamedTuple

import numpy as np

from scotm._costs import LISTED, Lines, pair_cost
from scotm._feasible.moves import Energy, Paths, foreseen, new_paths, recount, start_paths
from scotm._feasible.tree import Tree, cycle_of, pivot, tree_weights
from scotm._kernels.jit import kernel, leaf, signed
from scotm._kernels.types import Floats, Ints
from scotm._model.control import Control
from scotm._model.problem import Problem
from scotm._support.candidates import cost_spread
from scotm._support.graph import Graph

PARTNERS = 32  # tried in one visit to a row
# A round, after which penalties and tolls change, has a few visits and one more for this many nodes.
FEWEST_VISITS, NODES_PER_VISIT = 3, 8
# A round whose visits all go near crowded nodes needs fewer, though enough to repay its pass over the nodes.
VISITS_PER_CROWDED, NODES_PER_AIMED_VISIT = 8, 128
MOST_HOPS = 2  # from a crowded node to the row that is visited
SLACK_SHARE = 0.2  # of the visits
MOST_VISITS = 1_000_000
VISITS_PER_BATCH = 4096
PENALTY_FADING, MOST_PENALTY = 0.999, 1e100
NOISE_POOL = 512
# The uniform random numbers of one visit, by their use.
AIMED, NODE, HOPS, GLOBAL, WINDOW, NOISE, FIRST_HOP = range(7)
LAST_HOP = FIRST_HOP + MOST_HOPS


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
    """One run. Energies are in the units of the offers' costs times the tree's masses.

    Attributes:
        rounds: how long it is.
        hot, cold: the temperature at its start and its end; it changes geometrically.
        penalty: each node's at the start, and its least.
        growth: the factor on a crowded node's penalty in each round.
        toll_step, toll_fading: in each round a toll gains the first for each pair too many, and is then
            multiplied by the second.
        aimed_share: of the visits that go near a crowded node.
        global_share: of the visits that look beyond the candidates.
        until_feasible: stop at the first tree within the budgets.
    """

    rounds: int
    hot: float
    cold: float
    penalty: float
    growth: float = 1.0
    toll_step: float = 0.0
    toll_fading: float = 0.995
    aimed_share: float = 0.25
    global_share: float = 0.5
    cost_weight: float = 1.0
    until_feasible: bool = True

    def lasting(self, rounds: int) -> "Search":
        """Shorter or longer, with the same growth over the whole run."""
        return self._replace(rounds=rounds, growth=self.growth ** (self.rounds / rounds))


class _Chance(NamedTuple):
    temperatures: Floats  # by round
    draws: Floats  # uniform, by round, visit and use
    noise: Floats  # exponential; each visit takes a random run


class _State(NamedTuple):
    tree: Tree
    best: Tree  # the cheapest so far within the budgets
    best_cost: Floats  # one number
    energy: Energy
    paths: Paths
    crowded: Ints  # the nodes that were over their budgets when the round began
    partners: Ints
    costs: Floats


@leaf
def _any_partner(graph: Graph, node: int, draw: float) -> int:
    count = graph.start[node + 1] - graph.start[node]
    return signed(graph.other[graph.start[node] + int(draw * count)]) if count else node


@leaf
def _row_near(graph: Graph, node: int, draws: Floats) -> int:
    for hop in range(int(draws[HOPS] * (MOST_HOPS + 1))):
        node = _any_partner(graph, node, draws[FIRST_HOP + hop])
    if node >= graph.m:
        node = _any_partner(graph, node, draws[LAST_HOP])
    return node if node < graph.m else int(draws[NODE] * graph.m)


@leaf
def _list_partners(state: _State, offers: Offers, row: int, anywhere: bool, draw: float) -> int:
    """List a random run of the row's candidates, or of all its pairs, with their costs. Returns how many."""
    graph, lines = offers.graph, offers.lines
    only_listed = lines.kind == LISTED and lines.default == np.inf
    first, choice = graph.start[row], graph.start[row + 1] - graph.start[row]
    if anywhere and only_listed:
        first, choice = lines.start[row], lines.start[row + 1] - lines.start[row]
    elif anywhere:
        first, choice = 0, state.tree.size - graph.m
    count, offset = min(choice, PARTNERS), int(draw * choice)
    for k in range(count):
        place = first + (offset + k if offset + k < choice else offset + k - choice)
        if anywhere:
            col = signed(lines.index[place]) if only_listed else place
            state.partners[k] = graph.m + col
            state.costs[k] = pair_cost(lines, row, col) * offers.scale + offers.surcharge
        else:
            state.partners[k], state.costs[k] = graph.other[place], graph.cost[place]
    return count


@leaf
def _offer_slack(state: _State, row: int, count: int, draw: float) -> tuple[int, int]:
    """Put the slack row in the row's place now and then, or else list the slack column too."""
    tree = state.tree
    if tree.has_slack_row and draw < SLACK_SHARE:
        state.costs[:count] = 0.0
        return tree.size, count
    state.partners[count], state.costs[count] = tree.size + 1, 0.0
    return row, count + tree.has_slack_col


@leaf
def _visit(state: _State, row: int, count: int, temperature: float, noise: Floats) -> int:
    """Pivot on the listed pair that lowers the energy most, each less its own noise, if any does.

    Returns the change in the pairs too many.
    """
    tree, energy, paths = state.tree, state.energy, state.paths
    start_paths(tree, energy, paths, row)
    best, degenerate, least = -1, -1, 0.0
    for k in range(count):
        col, cost = state.partners[k], state.costs[k]
        if cost == np.inf or tree.parent[row] == col or tree.parent[col] == row:
            continue
        dearer, penalties = foreseen(tree, energy, paths, row, col, cost)
        dearer -= temperature * noise[k]
        if paths.amount[col] == 0:
            degenerate = k  # it moves no mass, but may unblock others
        elif dearer + penalties < least:
            cycle = cycle_of(tree, row, col)
            penalties = recount(tree, energy, cycle, 1)[1]
            recount(tree, energy, cycle, -1)
            if dearer + penalties < least:
                best, least = k, dearer + penalties
    best = degenerate if best < 0 else best
    if best < 0:
        return 0
    cycle = cycle_of(tree, row, state.partners[best])
    more = recount(tree, energy, cycle, 1)[0]
    pivot(tree, cycle, state.costs[best])
    return more


@leaf
def _begin_round(state: _State, search: Search) -> tuple[int, int]:
    """Adapt the penalties and tolls. Returns the number of crowded nodes, and their pairs too many."""
    excess, penalty, toll = state.energy.excess, state.energy.penalty, state.energy.toll
    crowded = total = 0
    for node in range(state.tree.size):
        if excess[node] > 0:
            penalty[node] = min(penalty[node] * search.growth, MOST_PENALTY)
            toll[node] += search.toll_step * excess[node]
            state.crowded[crowded] = node
            crowded += 1
            total += excess[node]
        else:
            penalty[node] = max(penalty[node] * PENALTY_FADING, search.penalty)
        toll[node] *= search.toll_fading
    return crowded, total


@leaf
def _keep_if_cheaper(state: _State) -> None:
    tree, best, cost = state.tree, state.best, 0.0
    for node in range(tree.root):
        cost += tree.cost[node] * tree.flow[node]
    if cost < state.best_cost[0]:
        state.best_cost[0] = cost
        for node in range(tree.root):
            best.parent[node] = tree.parent[node]
            best.flow[node] = tree.flow[node]
            best.cost[node] = tree.cost[node]


@kernel
def _anneal(state: _State, offers: Offers, search: Search, chance: _Chance) -> int:
    """Run a batch of rounds, and count the visits."""
    temperatures, draws, noise = chance
    graph, made = offers.graph, 0
    for number in range(len(draws)):
        crowded, excess = _begin_round(state, search)
        visits = draws.shape[1]
        if search.aimed_share == 1:
            visits = min(visits, VISITS_PER_CROWDED * crowded + state.tree.root // NODES_PER_AIMED_VISIT)
        made += visits
        for visit in range(visits):
            own, before = draws[number, visit], excess
            row = int(own[NODE] * graph.m)
            if crowded and own[AIMED] < search.aimed_share:
                row = _row_near(graph, state.crowded[int(own[NODE] * crowded)], own)
            count = _list_partners(state, offers, row, own[GLOBAL] < search.global_share, own[WINDOW])
            row, count = _offer_slack(state, row, count, own[NOISE])
            own_noise = noise[int(own[NOISE] * NOISE_POOL) :]
            excess += _visit(state, row, count, temperatures[number], own_noise)
            if excess == 0 and (before > 0 or visit == visits - 1):
                _keep_if_cheaper(state)
                if search.until_feasible:
                    return made
    return made


def excess_of(problem: Problem, tree: Tree) -> Ints:
    """Each node's pairs with mass, less its budget."""
    rows, cols, _ = tree.pairs()
    return np.bincount(np.concatenate([rows, cols + problem.m]), minlength=problem.size) - problem.budget


def visits_per_round(problem: Problem) -> int:
    return FEWEST_VISITS + problem.size // NODES_PER_VISIT


def _new_state(problem: Problem, tree: Tree, search: Search) -> _State:
    others = (0, tree.root + 1 - tree.size)  # the slack nodes and the root
    excess = np.pad(excess_of(problem, tree), others)
    penalty, toll = np.full(len(excess), search.penalty), np.zeros(len(excess))
    energy = Energy(excess, penalty, toll, np.pad(1 / tree_weights(problem), others), search.cost_weight)
    best_cost = np.array([tree.total_cost() if excess.max() <= 0 else np.inf])
    lists = np.empty(problem.size, np.int64), np.empty(PARTNERS + 1, np.int64), np.empty(PARTNERS + 1)
    return _State(tree, tree.copy(), best_cost, energy, new_paths(tree), *lists)


def anneal(
    problem: Problem, tree: Tree, offers: Offers, search: Search, control: Control, timed: bool = True
) -> Tree | None:
    """Pivot on `tree`, and return the cheapest tree within the budgets that it passed, if any.

    Unless `timed`, ignore the time limit.
    """
    state, visits = _new_state(problem, tree, search), 0
    per_round = visits_per_round(problem)
    per_batch = 1 + VISITS_PER_BATCH // per_round
    for first in range(0, search.rounds, per_batch):
        is_done = search.until_feasible and state.best_cost[0] < np.inf
        if is_done or visits > MOST_VISITS or (timed and control.out_of_time()):
            break
        rounds = np.arange(first, min(first + per_batch, search.rounds))
        share_done = np.maximum(rounds / search.rounds, visits / MOST_VISITS)
        chance = _Chance(
            search.hot * (search.cold / search.hot) ** share_done,
            control.random.random((len(rounds), per_round, LAST_HOP + 1)),
            control.random.standard_exponential(NOISE_POOL + PARTNERS),
        )
        visits += _anneal(state, offers, search, chance)
    return state.best if state.best_cost[0] < np.inf else None
