"""Each step from a rounded support to a plan, on its own."""

import numpy as np
import ot
import pytest

import scotm
from scotm._certified.local_search import improve
from scotm._feasible.anneal import offers_at_cost
from scotm._feasible.repair import vertex
from scotm._model import instances
from scotm._model.control import Control
from scotm._model.problem import pose
from scotm._recovery import fit as fitting
from scotm._recovery.recover import Scores, recover
from scotm._recovery.settle import settle
from scotm._support.graph import from_pairs

pytestmark = pytest.mark.filterwarnings("ignore:scipy.optimize:DeprecationWarning")


def posed(cost, a=None, b=None, budget=10**6, gamma=0.1, q=0.9):
    """The problem, and the graph of all its pairs in the order of `cost.ravel()`."""
    problem = pose(cost, a, b, budget, budget, gamma, q, np.random.default_rng(0))
    return problem, from_pairs(problem, *np.nonzero(np.isfinite(cost)))


def dense(plan, shape):
    matrix = np.zeros(shape)
    matrix[plan.support.rows(), plan.support.cols()] = plan.mass
    return matrix


def recovered(problem, graph, chosen, unit):
    scores = Scores(graph, 1.0 + chosen.ravel(), np.zeros(problem.size), np.zeros(problem.size), unit)
    return recover(problem, scores, chosen.ravel(), Control())


def test_settling_removes_a_small_error_from_each_part_of_a_support():
    random = np.random.default_rng(0)
    blocks = np.kron(np.eye(2), np.ones((4, 5))) > 0
    problem, graph = posed(np.where(blocks, 0, np.inf))
    exact = np.full(graph.pair_count, problem.weight[0] / 5)
    mass = exact * random.normal(1, 1e-5, len(exact))
    assert settle(problem, graph, mass)
    np.testing.assert_allclose(np.bincount(graph.rows(), mass), problem.weight[:8], rtol=1e-9)
    np.testing.assert_allclose(np.bincount(graph.cols(), mass), problem.weight[8:], rtol=1e-9)
    np.testing.assert_allclose(mass, exact, rtol=1e-3)


def test_settling_says_when_a_support_cannot_carry_the_marginals():
    problem, graph = posed(np.where(np.eye(2), 0, np.inf), [0.4, 0.6], [0.5, 0.5])
    assert not settle(problem, graph, problem.weight[:2].copy())


def test_local_search_evens_out_loads_that_the_matching_does_not_see():
    problem, graph = posed(np.zeros((2, 2)), budget=1)
    mass, chosen = np.array([1.8, 1.0, 1.0, 0.2]), np.eye(2, dtype=bool).ravel()
    _, restoration_cost = improve(problem, graph, chosen, mass, mass**1.1 / 1.1, *np.zeros((2, 4)))
    assert chosen.tolist() == [False, True, True, False]
    assert restoration_cost == pytest.approx(0)


@pytest.fixture
def without_newton(monkeypatch):
    monkeypatch.setattr(fitting, "MOST_STEPS", 0)
    monkeypatch.setattr(fitting, "SETTLED_TOLERANCE", 0)


@pytest.mark.parametrize("guess", [np.full(20, 0.1), None])
@pytest.mark.parametrize("made_by", ["Newton fit", "interior-point fit"])
def test_each_fit_finds_pots_quadratically_regularised_plan(guess, made_by, request):
    if made_by != "Newton fit":
        request.getfixturevalue("without_newton")
    cost, weights = np.random.default_rng(0).random((10, 10)), np.full(10, 0.1)
    problem, graph = posed(cost, gamma=10.0, q=0.0)
    plan = fitting.fit(problem, graph, guess, problem.unit(10.0), lambda: True, Control())
    expected = ot.smooth.smooth_ot_dual(weights, weights, cost, 10.0, reg_type="l2", stopThr=1e-15)
    np.testing.assert_allclose(dense(plan, cost.shape), expected, atol=1e-6)
    assert plan.made_by == made_by


@pytest.mark.parametrize(
    "limits",
    [
        {"b": np.full(12, 0.1), "col_marginal": "at_most"},
        {"a": np.full(9, 0.2), "row_marginal": "at_most"},
        {"row_marginal": "at_most", "col_marginal": "at_most", "mass": 0.7},
    ],
)
def test_the_interior_point_fit_reaches_the_bound_under_upper_limits(limits, without_newton):
    cost = np.random.default_rng(0).random((9, 12))
    result = scotm.solve(cost, **limits)
    assert "interior-point fit" in [step.made_by for step in result.history if step.made_by][-1]
    assert scotm.verify(cost, result).gap < 1e-7


@pytest.mark.parametrize(
    ("problem", "gap"),
    [
        (instances.band(3000, 1), 1e-3),
        (instances.neighbours(3000, 0, row_marginal="at_most", col_marginal="at_most", mass=0.8), 1e-4),
        (instances.unequal(300, 210, 3, 0), 2e-3),
        (instances.unequal(400, 204, 3, 0), 5e-3),
        (instances.unequal(300, 300, 8, 0, gamma=1e-5), 1e-9),
    ],
)
def test_thin_supports_small_budgets_and_weak_regularisers_get_a_narrow_gap(problem, gap):
    result = scotm.solve(**problem)
    check = scotm.verify(plan=result, **problem)
    assert check.ok and check.gap < gap and result.status == "converged"


@pytest.mark.parametrize("shift", [0, 1e9])
def test_a_fit_that_fails_is_not_called_converged(without_newton, monkeypatch, shift):
    monkeypatch.setattr(fitting, "interior_point", lambda *_: None)
    problem = instances.clouds(30, 30, 4, 0)
    problem["cost"] += shift
    with pytest.warns(scotm.ConvergenceWarning, match="could not be fitted"):
        result = scotm.solve(**problem)
    assert result.status == "stalled" and scotm.verify(plan=result, **problem)
    with pytest.warns(scotm.ConvergenceWarning, match="could not be fitted"):
        assert scotm.round_plan(plan=-problem["cost"], **problem).status == "stalled"


def test_without_a_regulariser_the_fit_is_the_cheapest_vertex_of_the_support():
    cost = np.random.default_rng(0).random((8, 12))
    chosen = cost > 0.2
    plan = recovered(*posed(cost, gamma=0), chosen, None)
    assert plan.made_by == "rounding, simplex"
    assert plan.transport_cost == pytest.approx(ot.emd2([], [], np.where(chosen, cost, 100)))


def test_a_large_support_that_falls_just_short_is_patched_with_few_pairs():
    cost, places = np.random.default_rng(0).random((300, 300)), np.arange(300)
    chosen = (places - places[:, None]) % 300 < 60
    chosen[:2] = places == 1  # two rows with only one column between them
    problem, graph = posed(cost, budget=60, gamma=1.0)
    plan = recovered(problem, graph, chosen, problem.unit(1.0))
    matrix = dense(plan, cost.shape)
    assert plan.made_by.startswith("patching")
    assert scotm.verify(cost, matrix, row_budget=60, col_budget=60).ok
    assert 0 < np.count_nonzero(matrix[~chosen]) < 10


def test_a_support_that_falls_far_short_is_repaired():
    cost = np.random.default_rng(0).random((12, 12))
    problem, graph = posed(cost, budget=2)
    chosen = np.eye(12, dtype=bool) & (np.arange(12) < 6)
    plan = recovered(problem, graph, chosen, problem.unit(0.1))
    assert plan.made_by.startswith("reweighting")
    assert scotm.verify(cost, dense(plan, cost.shape), row_budget=2, col_budget=2).ok


def test_weights_too_light_for_the_simplex_method_go_to_heavy_partners():
    cost, a, b = np.array([[1.0, 1.0], [1.0, 0.0]]), [1, 1e-20], [1, 1e-25]
    problem, graph = posed(cost, a, b, gamma=0)
    tree = vertex(problem, offers_at_cost(problem, graph), Control())
    plan = fitting.plan_with_light_nodes_moved(problem, tree)
    np.testing.assert_allclose(dense(plan, cost.shape), [[1, 1e-25], [1e-20, 0]], rtol=1e-9)
