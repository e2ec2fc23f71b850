"""Each step of the repair on its own: the simplex method, reweighting, and the annealer."""

import numpy as np
import ot
import pytest
from scipy.sparse import coo_array

import scotm
from scotm._feasible import repair
from scotm._feasible.anneal import anneal, excess_of, offers_at_cost
from scotm._feasible.reweight import reweight
from scotm._model import instances
from scotm._model.control import Control
from scotm._model.problem import pose
from scotm._support.graph import from_pairs


def optimal_vertex(instance):
    """The problem, its cheapest vertex, and all its allowed pairs as offers."""
    problem = pose(**instance, random=np.random.default_rng(0))
    allowed = np.nonzero(np.isfinite(problem.cost.rows(0, problem.m)))
    offers = offers_at_cost(problem, from_pairs(problem, *allowed))
    return problem, repair.vertex(problem, offers, Control()), offers


def checked_cost(instance, problem, tree):
    """The transport cost of a tree that has passed the independent check."""
    rows, cols, flow = tree.pairs()
    plan = coo_array((flow * problem.mean_mass, (rows, cols)), (problem.m, problem.n))
    check = scotm.verify(plan=plan, **instance)
    assert check.ok, check.failures
    return check.transport_cost


def plain_optimum(instance):
    return ot.emd2(instance["a"], instance["b"], instance["cost"])


@pytest.mark.parametrize("seed", range(4))
def test_the_simplex_method_reaches_pots_optimum(seed):
    instance = instances.planted(200, seed)
    problem, tree, _ = optimal_vertex(instance)
    assert checked_cost(instance, problem, tree) == pytest.approx(plain_optimum(instance), rel=1e-9)


def test_reweighting_thins_a_vertex_at_little_cost_and_restores_its_costs():
    instance = instances.clouds(90, 51, 3, 0)
    problem, tree, offers = optimal_vertex(instance)
    assert excess_of(problem, tree).max() > 0
    assert reweight(problem, tree, offers, Control())
    cost = checked_cost(instance, problem, tree)
    assert cost < 1.05 * plain_optimum(instance)
    assert tree.total_cost() * problem.mean_mass / offers.scale == pytest.approx(cost)


@pytest.mark.parametrize("search", [repair.LOCAL, repair.WIDE, repair.THOROUGH.lasting(400)])
def test_annealing_reaches_the_budgets_and_keeps_caring_for_cost(search):
    instance = instances.planted(1, 54)
    problem, tree, offers = optimal_vertex(instance)
    assert excess_of(problem, tree).max() > 0
    found = anneal(problem, tree, offers, search, Control())
    assert (
        checked_cost(instance, problem, found) < 0.6 * instance["cost"].mean()
    )  # a plan that ignores costs pays the mean


def test_tolls_lead_heavy_nodes_to_heavy_partners():
    problem, tree, offers = optimal_vertex(instances.planted(1, 56))
    assert anneal(problem, tree.copy(), offers, repair.WIDE._replace(toll_step=0.0), Control()) is None
    assert anneal(problem, tree, offers, repair.WIDE, Control()) is not None


def test_the_cost_free_search_finds_a_plan_whose_cost_the_descent_lowers():
    instance = instances.planted(1, 54)
    problem, tree, offers = optimal_vertex(instance)
    found = anneal(problem, tree, offers, repair.COST_FREE, Control())
    before = checked_cost(instance, problem, found)
    assert checked_cost(instance, problem, anneal(problem, found, offers, repair.DESCENT, Control())) < before
    checked_cost(instance, problem, found)  # the descent never leaves the budgets


def test_annealing_on_a_sparse_cost_uses_only_listed_pairs():
    instance = instances.planted(1, 54)
    listed = instance["cost"] < 0.7
    instance["cost"] = scotm.SparseCost(coo_array(instance["cost"] * listed))
    problem, tree, offers = optimal_vertex(instance)
    found = anneal(problem, tree, offers, repair.WIDE._replace(global_share=1.0), Control())
    assert checked_cost(instance, problem, found) < np.inf


def test_once_time_is_up_the_corner_rule_is_tried_in_the_given_order():
    # With the heaviest first, the corner rule would split a row between two columns.
    weights = {"a": np.array([5, 1, 2, 4, 3, 3.5]), "b": np.array([6, 6, 6.5])}
    cost = np.random.default_rng(0).random((6, 3))
    instance = {"cost": cost, "row_budget": 1, "col_budget": 2, "gamma": 0.0, "q": 0.9} | weights
    problem, tree, offers = optimal_vertex(instance)
    basis = repair.within_budgets(problem, tree, offers, Control(time_limit=0))
    assert basis.found_by == "corner rule"
    assert checked_cost(instance, problem, basis.tree) > 0


def test_annealing_stops_at_the_time_limit():
    problem, tree, offers = optimal_vertex(instances.planted(1, 54))
    before = tree.copy()
    assert anneal(problem, tree, offers, repair.WIDE, Control(time_limit=0)) is None
    np.testing.assert_array_equal(tree.parent, before.parent)


def test_a_blocked_group_among_very_many_listed_pairs_is_named():
    size = 100_000
    pairs = [(row, col) for row in range(3) for col in range(2)] + [(3, 2)]
    rows, cols = np.concatenate([np.transpose(pairs), np.tile(np.arange(3, size), (2, 1))], axis=1)
    cost = scotm.SparseCost(coo_array((np.ones(len(rows)), (rows, cols))))
    with pytest.raises(scotm.InfeasibleError) as caught:
        scotm.solve(cost, row_budget=4, col_budget=4, gamma=0)
    assert (caught.value.proven, caught.value.rows, caught.value.cols) == (True, (0, 1, 2), (0, 1))
