"""Fit a rounded support, and repair it first if it cannot carry the marginals."""

from typing import NamedTuple

import numpy as np

from scotm._feasible.anneal import offers_at_cost
from scotm._feasible.infeasibility import infeasible
from scotm._feasible.repair import Basis, vertex, within_budgets
from scotm._feasible.tree import Tree
from scotm._kernels.types import Floats, Mask
from scotm._model import tolerances
from scotm._model.control import Control
from scotm._model.problem import Problem
from scotm._recovery.fit import FeasiblePlan, fit, fit_linear, plan_of_tree, plan_with_light_nodes_moved
from scotm._support.b_matching import LARGEST_GAIN, best_matching
from scotm._support.candidates import cheap_pairs
from scotm._support.graph import Graph, extended, find_pairs, subgraph

LOCKED_GAIN = 4096 * LARGEST_GAIN
MOST_EXTRA_PAIRS = 32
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
    support = subgraph(scores.graph, chosen)
    plan = None if scores.unit is None else fit(problem, support, scores.potential, scores.unit)
    plan = plan or _fit_if_feasible(problem, scores, support, control)
    if plan is None:
        return around(problem, scores, _feasible_basis(problem, scores, chosen, control), control)
    return _on_support("rounding", plan)


def _on_support(found_by: str, plan: FeasiblePlan) -> FeasiblePlan:
    return plan._replace(made_by=f"{found_by}, {plan.made_by}")


def _fit_if_feasible(
    problem: Problem, scores: Scores, support: Graph, control: Control
) -> FeasiblePlan | None:
    """The simplex method says if the support can carry the marginals; its plan is the last resort."""
    linear = fit_linear(problem, support, control)
    if linear is None or scores.unit is None:
        return linear
    plan = (
        None
        if scores.potential is None
        else fit(problem, support, scores.potential, scores.unit, patient=True)
    )
    plan = plan or fit(problem, support, None, scores.unit, patient=True)
    return plan if plan and plan.objective <= linear.objective else linear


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
    support = subgraph(
        graph, best_matching(graph, problem.budget, gain, scores.multiplier, scores.tolerance)[0]
    )
    plan = _fit_if_feasible(problem, scores, support, control)
    return (
        _on_support(basis.found_by, plan)
        if plan
        else bare_plan(problem, basis.tree, f"{basis.found_by} alone")
    )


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
