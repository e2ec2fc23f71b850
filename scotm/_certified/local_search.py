"""Exchange pairs along short alternating paths while a model of the objective falls.

Rounding leaves each node with too much or too little mass, which the fit must then correct at a cost that
the matching does not see. At fixed potentials the objective of a support is about

    constant - sum over its pairs of w + sum over nodes of stiffness (mass - weight)^2 / (2 weight)

which is what the search lowers. The last sum estimates the cost of restoring the marginals.
"""

from typing import NamedTuple

import numpy as np

from scotm._kernels.jit import kernel, leaf, signed
from scotm._kernels.types import Floats, Ints, Mask
from scotm._model.problem import Problem
from scotm._support.graph import Graph, pair_of

LONGEST_PATH = 6
SCANS_PER_START = 500
MOST_ROUNDS = 3
FEWEST_ROOTS, ROOT_SHARE = 64, 0.3  # searches start from the nodes that cost most to restore
NEGLIGIBLE_RESTORATION = 1e-3  # of the sum of w over the chosen pairs
WORTHWHILE_SAVING = 1.0  # of the restoration cost that is left: less ends the rounds
ALLOWANCE = 0.01  # of the mean w: how much worse a path may get on its way
SHARED = 0.5  # neighbours mostly err the same way, so one correction serves both
LEAST_MASS = 0.02  # of a node's weight: the model cannot speak for less
STARVED = 10.0  # the factor on the restoration cost of a node with less
LEAST_SAVING = 0.01  # of the allowance: an exchange that saves less is not made


class Exchange(NamedTuple):
    graph: Graph
    mass: Floats  # t, by pair
    conjugate: Floats  # w, by pair
    multiplier: Floats  # by node; it cancels along a path, and only guides the search
    weight: Floats
    headroom: Floats  # by node: what a unit of unused weight costs; inf if it must all be used
    stiffness: Floats
    chosen: Mask
    load: Floats  # by node: the mass of its chosen pairs
    spare: Ints
    restoration: Floats


@leaf
def _restoration(state: Exchange, node: int, change: float) -> float:
    """What correcting the node's mass costs, after `change`. Too little costs more than too much."""
    load, weight = state.load[node] + change, state.weight[node]
    starved = STARVED if load < LEAST_MASS * weight else 1.0
    typical_load = (weight + 2 * load) / 3
    restored = SHARED * starved * state.stiffness[node] * (load - weight) ** 2 / (2 * typical_load)
    return min(restored, state.headroom[node] * (weight - load)) if load < weight else restored


@leaf
def _rise(state: Exchange, node: int, change: float) -> float:
    """How much more the node costs to restore after `change`."""
    return _restoration(state, node, change) - state.restoration[node]


@leaf
def _toggle(state: Exchange, pair: int, one: int, another: int) -> None:
    sign = -1 if state.chosen[pair] else 1
    state.chosen[pair] = sign > 0
    for node in (one, another):
        state.load[node] += sign * state.mass[pair]
        state.spare[node] -= sign
        state.restoration[node] = _restoration(state, node, 0.0)


@leaf
def _search(state: Exchange, root: int, sign: int, allowance: float, path: Ints, cost: Floats) -> float:
    """Depth first from `root`, whose first pair is added (sign 1) or dropped (-1). Makes the first exchange
    that saves something, and returns the saving.

    `cost[depth]` is the change from all that lies between the path's two ends.
    """
    graph, depth = state.graph, 0
    nodes, slots, pairs = path[0], path[1], path[2]
    nodes[0], slots[0], cost[0] = root, graph.start[root], 0.0
    most = state.restoration[root] + allowance  # a path that costs more is given up
    for _ in range(SCANS_PER_START):
        node, slot = nodes[depth], slots[depth]
        if slot == graph.start[node + 1]:
            if depth == 0:
                break
            depth -= 1
            continue
        slots[depth] += 1
        pair, other = pair_of(graph, slot), graph.other[slot]
        step = sign if depth % 2 == 0 else -sign
        surplus = state.conjugate[pair] - state.multiplier[node] - state.multiplier[other]
        inner = cost[depth] - step * surplus
        if (state.chosen[pair] == (step > 0)) | (inner - state.restoration[node] > most):
            continue
        pairs[depth] = pair
        moved = step * state.mass[pair]
        if depth:
            inner += _rise(state, node, moved - step * state.mass[pairs[depth - 1]])
        revisits = False
        for k in range(1, depth):
            revisits |= nodes[k] == other
        if inner > most or revisits:
            continue
        first_moved = sign * state.mass[pairs[0]]
        if other == root:
            total = inner + _rise(state, root, first_moved + moved)
        elif state.spare[root] >= sign and state.spare[other] >= step:
            at_root = _rise(state, root, first_moved) - sign * state.multiplier[root]
            at_other = _rise(state, other, moved) - step * state.multiplier[other]
            total = inner + at_root + at_other
        else:
            total = np.inf
        nodes[depth + 1] = other
        if total < -LEAST_SAVING * allowance:
            for k in range(depth + 1):
                _toggle(state, pairs[k], nodes[k], nodes[k + 1])
            return -total
        if other != root and depth + 1 < LONGEST_PATH:
            depth += 1
            slots[depth], cost[depth] = graph.start[other], inner
    return 0.0


@kernel
def _take_stock(state: Exchange, q: float) -> None:
    """Fill in the loads, spare budgets, stiffnesses and restoration costs."""
    graph, restoration = state.graph, state.restoration
    for row in range(graph.m):
        for pair in range(graph.start[row], graph.start[row + 1]):
            if state.chosen[pair]:
                for node in (row, signed(graph.other[pair])):
                    state.load[node] += state.mass[pair]
                    state.stiffness[node] += (2 - q) * state.conjugate[pair]
                    state.spare[node] -= 1
    for node in range(len(restoration)):
        state.stiffness[node] = state.stiffness[node] / state.load[node] if state.load[node] > 0 else 1.0
        restoration[node] = _restoration(state, node, 0.0)


@kernel
def _exchange(state: Exchange, roots: Ints, allowance: float) -> float:
    path, cost, saved = np.empty((3, LONGEST_PATH + 1), np.int64), np.empty(LONGEST_PATH + 1), 0.0
    for root in roots:
        for turn in range(2):
            saved += _search(state, root, 1 - 2 * turn, allowance, path, cost)
    return saved


def improve(
    problem: Problem,
    graph: Graph,
    chosen: Mask,
    mass: Floats,
    conjugate: Floats,
    multiplier: Floats,
    potential: Floats,
) -> tuple[float, float]:
    """Exchange pairs in `chosen`, if there is much to gain. Returns their sum of w and restoration cost."""
    stiffness, load, restoration = np.zeros((3, problem.size))
    spare = problem.budget.copy()
    state = Exchange(
        graph,
        mass,
        conjugate,
        multiplier,
        problem.weight,
        problem.headroom(potential),
        stiffness,
        chosen,
        load,
        spare,
        restoration,
    )
    _take_stock(state, problem.q)
    conjugate_sum = float((stiffness * load).sum()) / 2 / (2 - problem.q)
    if restoration.sum() > NEGLIGIBLE_RESTORATION * conjugate_sum:
        roots = np.argsort(-restoration, kind="stable")[: max(FEWEST_ROOTS, int(ROOT_SHARE * problem.size))]
        for _ in range(MOST_ROUNDS):
            saved = _exchange(state, roots, ALLOWANCE * conjugate_sum / problem.most_pairs)
            if saved < WORTHWHILE_SAVING * restoration.sum():
                break
        conjugate_sum = float(conjugate[chosen].sum())
    return conjugate_sum, float(restoration.sum()) / SHARED
