"""Fit a rounded support, and repair it first if it cannot carry the marginals."""

from functools import cache
from typing import NamedTuple

import numpy as np

from scotm._feasible.anneal import excess_of, offers_at_cost
from scotm._feasible.infeasibility import infeasible
from scotm._feasible.repair import Basis, vertex, within_budgets
from scotm._feasible.simplex import optimise, potentials
from scotm._feasible.tree import Tree, empty_tree
from scotm._kernels.types import Floats, Mask
from scotm._model import tolerances
from scotm._model.control import Control
from scotm._model.problem import Problem
from scotm._recovery.fit import FeasiblePlan, fit, plan_of_tree, plan_with_light_nodes_moved
from scotm._recovery.rewire import rewired
from scotm._support.b_matching import LARGEST_GAIN, best_matching
from scotm._support.candidates import cheap_pairs
from scotm._support.graph import Graph, extended, find_pairs, subgraph

LOCKED_GAIN = 4096 * LARGEST_GAIN
MOST_EXTRA_PAIRS = 32
MOST_PATCHED = 1e-3  # of the chosen pairs: so few can be swapped in without regard to cost
REWIRING_ROUNDS, MOST_REWIRED = (30, 80, 80, 80, 160), 3  # the second in pairs for each node
HOPELESS = 0.01  # the share of the mass that, left unplaced after a long rewiring, ends them
SURCHARGE = 1.0  # the least, for mass outside the chosen pairs, in units of the candidates' spread of costs


class Scores(NamedTuple):
    """What a method hands to primal recovery. Gains and multipliers are whole, up to `LARGEST_GAIN`."""

    graph: Graph
    gain: Floats  # by pair
    multiplier: Floats  # by node: the matching's duals, or a guess
    potential: Floats | None  # by node: a guess of the fit's, in the user's units of cost
    unit: float | None  # of the regulariser to fit with; None for plain transport
    tolerance: float = 0.0  # see `best_matching`


def recover(problem: Problem, scores: Scores, chosen: Mask, control: Control) -> FeasiblePlan:
    """A feasible plan on the `chosen` pairs, or near them."""
    plan, tree = _best_on(problem, scores, subgraph(scores.graph, chosen), control)
    if plan:
        return _on_support("rounding", plan)
    optimise(tree, scores.graph, control, saving=False)
    if scores.unit is not None and plan_of_tree(problem, tree):  # the candidates can carry the marginals
        if plan := _patched(problem, scores, chosen, tree, control):
            return _on_support("patching", plan)
        if plan := _rewired(problem, scores, chosen, control):
            return _on_support("rewiring", plan)
    return around(problem, scores, _feasible_basis(problem, scores, chosen, control), control)


def _on_support(found_by: str, plan: FeasiblePlan) -> FeasiblePlan:
    return plan._replace(made_by=f"{found_by}, {plan.made_by}")


def _best_on(
    problem: Problem, scores: Scores, support: Graph, control: Control
) -> tuple[FeasiblePlan | None, Tree]:
    """The fit, or as a last resort the cheapest vertex. Without a plan, the tree has placed all it can."""
    tree = empty_tree(problem)

    @cache
    def can_carry() -> bool:
        optimise(tree, support, control, saving=scores.unit is None)
        return plan_of_tree(problem, tree) is not None

    def fitted(potential: Floats | None) -> FeasiblePlan | None:
        return fit(problem, support, potential, scores.unit, can_carry, control) if scores.unit else None

    if (plan := fitted(scores.potential)) or not can_carry():
        return plan, tree
    # The cheapest vertex's potentials are the better guess where the regulariser is weak.
    optimise(tree, support, control)
    if plan := fitted(potentials(tree)[1][: problem.size]):
        return plan, tree
    plan = plan_of_tree(problem, tree)
    return plan and plan._replace(fit_failed=scores.unit is not None), tree


def _patched(
    problem: Problem, scores: Scores, chosen: Mask, tree: Tree, control: Control
) -> FeasiblePlan | None:
    """Where a large support falls only just short, swap in the few candidates that place the rest."""
    graph, most = scores.graph, MOST_PATCHED * np.count_nonzero(chosen)
    needed = find_pairs(graph, *tree.pairs()[:2])
    if np.count_nonzero(~chosen[needed]) > most or excess_of(problem, tree).max() > 0:
        return None
    gain, chosen = scores.gain.copy(), chosen.copy()
    gain[needed], chosen[needed] = LOCKED_GAIN, True
    _drop_excess(problem, graph, gain, chosen)
    return _best_on(problem, scores, subgraph(graph, chosen), control)[0]


def _rewired(problem: Problem, scores: Scores, chosen: Mask, control: Control) -> FeasiblePlan | None:
    """Budgets that allow no more than a forest leave the masses no freedom for it."""
    if scores.potential is None or not problem.size <= problem.most_pairs <= MOST_REWIRED * problem.size:
        return None
    support = subgraph(scores.graph, chosen)
    for rounds in REWIRING_ROUNDS:
        if rounds > problem.size or control.out_of_time():
            break
        support, potential = rewired(problem, scores.graph, support, scores.potential, rounds, control)
        plan, tree = _best_on(problem, scores._replace(potential=potential), support, control)
        if plan or (rounds > REWIRING_ROUNDS[0] and tree.unplaced().sum() > HOPELESS * problem.most_pairs):
            return plan
    return None


def _drop_excess(problem: Problem, graph: Graph, gain: Floats, chosen: Mask) -> None:
    """Each node that is over its budget drops its pairs of least gain."""
    ends = np.concatenate([graph.rows()[chosen], graph.other[: len(chosen)][chosen]])
    for node in np.flatnonzero(np.bincount(ends, minlength=problem.size) > problem.budget):
        slots = np.arange(graph.start[node], graph.start[node + 1])
        pairs = slots if node < problem.m else graph.twin[slots - graph.pair_count]
        pairs = pairs[chosen[pairs]]
        by_gain = pairs[np.argsort(-gain[pairs], kind="stable")]
        chosen[by_gain[problem.budget[node] :]] = False


def _feasible_basis(problem: Problem, scores: Scores, chosen: Mask, control: Control) -> Basis:
    """A feasible vertex that puts little mass outside the chosen pairs, and that on pairs nearly chosen."""
    graph = scores.graph
    regret = np.maximum(
        scores.multiplier[graph.rows()] + scores.multiplier[graph.other[: len(chosen)]] - scores.gain, 0
    )
    typical = max(float(scores.gain[chosen].mean()), 1.0) if chosen.any() else 1.0
    extra = cheap_pairs(problem, MOST_EXTRA_PAIRS)
    wider, old = extended(problem, graph, extra.rows, extra.cols)
    surcharge = np.full(wider.pair_count, 2 * SURCHARGE)
    surcharge[old] = np.where(chosen, 0.0, SURCHARGE * (1 + regret / (regret + typical)))
    offers = offers_at_cost(problem, wider)._replace(surcharge=2 * SURCHARGE)
    offers.graph.cost[:] += surcharge
    return within_budgets(problem, vertex(problem, offers, control), offers, control)


def around(problem: Problem, scores: Scores, basis: Basis, control: Control) -> FeasiblePlan:
    """The plan on the best matching that holds the basis's pairs."""
    rows, cols, _ = basis.tree.pairs()
    graph, old = extended(problem, scores.graph, rows, cols)
    gain = np.zeros(graph.pair_count)
    gain[old] = scores.gain
    gain[find_pairs(graph, rows, cols)] = LOCKED_GAIN
    chosen, _ = best_matching(graph, problem.budget, gain, scores.multiplier, scores.tolerance)
    if plan := _best_on(problem, scores, subgraph(graph, chosen), control)[0]:
        return _on_support(basis.found_by, plan)
    plan = bare_plan(problem, basis.tree, f"{basis.found_by} alone")
    return plan._replace(fit_failed=scores.unit is not None)


def bare_plan(problem: Problem, tree: Tree, found_by: str) -> FeasiblePlan:
    plan = plan_of_tree(problem, tree) or plan_with_light_nodes_moved(problem, tree)
    if plan is None:
        unplaced = tree.unplaced().sum() * problem.mean_mass
        reason = (
            f"the marginals could not be met to a relative {tolerances.MARGINAL:g}; "
            f"{unplaced:.3g} is unplaced, "
            f"with weights from {problem.marginal.min():.3g} to {problem.marginal.max():.3g}"
        )
        raise infeasible(problem, reason, np.flatnonzero(tree.unplaced()), proven=False)
    return _on_support(found_by, plan)
