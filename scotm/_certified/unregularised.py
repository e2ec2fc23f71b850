"""The problem without its regulariser: gamma is 0, or lost beside the costs.

The bound is that of plain optimal transport. Its optimal vertex is the answer if it fits the budgets.
"""

from typing import NamedTuple

import numpy as np

from scotm._certified.certificate import Proof, transport_proof, trivial_proof
from scotm._certified.schedule import SCHEDULE
from scotm._feasible.anneal import Offers, excess_of, offers_at_cost
from scotm._feasible.repair import Basis, vertex, within_budgets
from scotm._feasible.simplex import optimise, potentials
from scotm._feasible.tree import Tree
from scotm._kernels.types import Floats
from scotm._model.control import Control
from scotm._model.problem import Problem
from scotm._recovery.fit import FeasiblePlan, fit, regulariser_unit
from scotm._recovery.recover import Scores, around, bare_plan
from scotm._result import Iteration, Status
from scotm._support.b_matching import LARGEST_GAIN
from scotm._support.candidates import cheap_pairs, cost_spread
from scotm._support.graph import Graph, extended, from_pairs
from scotm._support.selection import cheapest

NEW_PAIRS_PER_ROW = 8
MATCHING_TOLERANCE = LARGEST_GAIN / 100


class PlainTransport(NamedTuple):
    tree: Tree
    candidates: Graph
    proof: Proof
    pivots: int
    status: Status


def solve_plain_transport(problem: Problem, candidates: Graph, control: Control) -> PlainTransport:
    """The network simplex method with column generation, until no pair improves the tree."""
    tree = vertex(problem, Offers(candidates, problem.by_row, 1.0, 0.0), control)
    proof, pivots = trivial_proof(problem), 0
    status: Status = "iteration_limit"
    for _ in range(control.max_iterations or SCHEDULE.most_passes):
        candidates, priced = _price(problem, tree, candidates)
        proof = max(priced, proof, key=lambda option: option.bound)
        paid = float((tree.cost * tree.flow).sum()) * problem.mean_mass
        control.record(Iteration("relax", pivots, paid, 0.0, proof.bound), 0.5)
        if proof.bound > control.cutoff:
            status = "cutoff"
            break
        more = 0 if control.out_of_time() else optimise(tree, candidates, control)
        pivots += more
        if not more:
            status = "time_limit" if control.out_of_time() else "converged"
            break
    return PlainTransport(tree, candidates, proof, pivots, status)


def _price(problem: Problem, tree: Tree, candidates: Graph) -> tuple[Graph, Proof]:
    """Add each row's pairs of least reduced cost, which also give a bound."""
    g = _column_potentials(problem, tree)
    rows, cols, costs = cheapest(problem, True, g, np.full(problem.m, NEW_PAIRS_PER_ROW), 0.0)
    f = np.minimum.reduceat(costs - g[cols], rows.searchsorted(np.arange(problem.m)))
    return extended(problem, candidates, rows, cols)[0], transport_proof(problem, g, f)


def _column_potentials(problem: Problem, tree: Tree) -> Floats:
    """Where forbidden pairs leave two levels, a large finite step stands in for the infinite one."""
    level, potential = potentials(tree)
    level, g = level[problem.m : problem.size], potential[problem.m : problem.size]
    if level.min() == level.max():
        return g
    return g + (level > 0) * (2 * np.abs(potential).max() + abs(problem.cost._lowest()))


def _potential(problem: Problem, solved: PlainTransport) -> Floats:
    """The vertex's own, from which the proof took enough to leave no pair any mass."""
    return solved.proof.potential + (np.arange(problem.size) < problem.m) * problem.gamma / (1 - problem.q)


def potential_without_budgets(problem: Problem, solved: PlainTransport, control: Control) -> Floats | None:
    """Of the regularised fit on the vertex's pairs and on each node's nearest others."""
    potential, (rows, cols, _) = _potential(problem, solved), solved.tree.pairs()
    near = cheap_pairs(problem, NEW_PAIRS_PER_ROW, credit=potential)
    support = from_pairs(problem, np.append(near.rows, rows), np.append(near.cols, cols))
    plan = fit(problem, support, potential, problem.unit(problem.gamma), lambda: True, control)
    return None if plan is None else plan.potential


def plan_from_vertex(problem: Problem, solved: PlainTransport, control: Control) -> FeasiblePlan:
    """A plan around the optimal vertex if it fits the budgets, and otherwise around one that does."""
    if excess_of(problem, solved.tree).max() > 0:
        return plan_around(
            problem, solved, within_budgets(problem, *search_start(problem, solved), control), control
        )
    if regulariser_unit(problem, cost_spread(problem, solved.candidates)):
        return plan_around(problem, solved, Basis(solved.tree, "optimal vertex"), control)
    return bare_plan(problem, solved.tree, "optimal vertex")


def search_start(problem: Problem, solved: PlainTransport) -> tuple[Tree, Offers]:
    """A copy of the optimal vertex, and the candidates, in the annealer's units of cost."""
    offers = offers_at_cost(problem, solved.candidates)
    return solved.tree.copy()._replace(cost=solved.tree.cost * offers.scale), offers


def plan_around(problem: Problem, solved: PlainTransport, basis: Basis, control: Control) -> FeasiblePlan:
    """Fill the spare budgets with the pairs of least reduced cost, and fit."""
    graph, potential = solved.candidates, _potential(problem, solved)
    offers, unit = offers_at_cost(problem, graph), regulariser_unit(problem, cost_spread(problem, graph))
    reduced = offers.graph.cost - offers.scale * (
        potential[graph.rows()] + potential[graph.other[: graph.pair_count]]
    )
    gain = np.ceil(LARGEST_GAIN / (1 + np.maximum(reduced, 0)))
    scores = Scores(graph, gain, np.zeros(problem.size), potential, unit, MATCHING_TOLERANCE)
    return around(problem, scores, basis, control)
