"""`solve` against independent answers: brute force, an LP, POT and closed forms."""

import itertools
from unittest import mock

import numpy as np
import ot
import pytest
from scipy.optimize import linprog, minimize

import scotm
from scotm._certified import driver
from scotm._model import instances

METHODS = ["certified", "penalty"]


def solved(cost, a=None, b=None, *, method="certified", **settings):
    """A result that has passed the independent check."""
    result = scotm.solve(cost, a, b, method=method, **settings)
    check = scotm.verify(cost, result, a, b, **settings)
    assert check.ok, check.failures
    return result


def marginal_matrix(m, n):
    return np.vstack([np.kron(np.eye(m), np.ones(n)), np.kron(np.ones(m), np.eye(n))])


def maximal_supports(m, n, row_budget, col_budget):
    for bits in itertools.product([False, True], repeat=m * n):
        support = np.reshape(bits, (m, n))
        row_room, col_room = row_budget - support.sum(axis=1), col_budget - support.sum(axis=0)
        extendable = (~support & (row_room > 0)[:, None] & (col_room > 0)).any()
        if min(row_room.min(), col_room.min()) >= 0 and not extendable:
            yield support


def brute_force(cost, a, b, row_budget, col_budget, gamma, q):
    """The optimum, from a general-purpose optimiser on each maximal support."""
    best = np.inf
    for support in maximal_supports(*cost.shape, row_budget, col_budget):
        sums, c, weights = marginal_matrix(*cost.shape)[:, support.ravel()], cost[support], np.r_[a, b]
        vertices = [linprog(-favourite, A_eq=sums, b_eq=weights) for favourite in np.eye(len(c))]
        if not vertices[0].success:
            continue
        start = np.mean([vertex.x for vertex in vertices], axis=0)  # inside, where the slope is tame
        # Move only within the null space, so that the marginals hold whatever the rank.
        _, singular, vectors = np.linalg.svd(sums)
        free = vectors[(singular > 1e-9).sum() :].T

        def objective(step, c=c, free=free, start=start):
            t = np.maximum(start + free @ step, 0)
            return c @ t + gamma * ((t ** (2 - q) - t) / (1 - q) - t).sum() / (2 - q)

        step = np.zeros(free.shape[1])
        if len(step):
            positive = {"type": "ineq", "fun": lambda step, free=free, start=start: start + free @ step}
            step = minimize(objective, step, method="SLSQP", constraints=positive, tol=1e-13).x
        best = min(best, objective(step))
    return best


@pytest.mark.parametrize("seed", range(12))
def test_the_optimum_lies_between_bound_and_objective(seed):
    random = np.random.default_rng(seed)
    cost, a, b = random.random((3, 3)), random.dirichlet([9] * 3), random.dirichlet([9] * 3)
    settings = {"row_budget": 2, "col_budget": 2 + seed % 2, "gamma": [0, 0.1, 1][seed % 3]}
    settings["q"] = [0, 0.5, 0.87, 0.9][seed % 4]
    optimum = brute_force(cost, a, b, **settings)
    result = solved(cost, a, b, **settings)
    assert result.lower_bound - 1e-7 <= optimum <= result.objective + 1e-7
    by_penalty = solved(cost, a, b, method="penalty", **settings)
    assert optimum <= by_penalty.objective + 1e-7
    assert result.objective <= optimum + 0.01


@pytest.mark.parametrize("seed", range(3))
def test_where_budgets_bind_the_penalty_method_ends_near_the_bound(seed):
    problem = instances.clouds(30, 30, 4, seed)
    bound = scotm.lower_bound(**problem).lower_bound
    assert bound > scotm.lower_bound(**problem | {"row_budget": 30, "col_budget": 30}).lower_bound + 0.04
    assert bound <= solved(**problem, method="penalty").objective < bound + 0.02


@pytest.mark.parametrize("seed", range(5))
def test_without_a_regulariser_slack_budgets_give_the_lp_optimum(seed):
    random = np.random.default_rng(seed)
    cost, a, b = random.normal(size=(30, 45)), random.dirichlet([2] * 30), random.dirichlet([2] * 45)
    cost[random.random(cost.shape) < 0.3] = np.inf
    allowed = np.isfinite(cost).ravel()
    optimum = linprog(cost.ravel()[allowed], A_eq=marginal_matrix(30, 45)[:, allowed], b_eq=np.r_[a, b]).fun
    result = solved(cost, a, b, row_budget=45, col_budget=30, gamma=0)
    assert (result.objective, result.lower_bound) == pytest.approx((optimum, optimum), abs=1e-9)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("gamma", [0.1, 10])
@pytest.mark.filterwarnings("ignore:scipy.optimize:DeprecationWarning")
def test_q_zero_with_slack_budgets_is_quadratically_regularised_transport(method, gamma):
    random = np.random.default_rng(1)
    cost, a, b = random.random((20, 25)), random.dirichlet([5] * 20), random.dirichlet([5] * 25)
    expected = ot.smooth.smooth_ot_dual(a, b, cost, gamma, reg_type="l2", stopThr=1e-15, numItermax=5000)
    result = solved(cost, a, b, row_budget=25, col_budget=20, gamma=gamma, q=0, method=method)
    np.testing.assert_allclose(result.plan.toarray(), expected, atol=1e-6)
    assert method == "penalty" or result.gap < 1e-8


@pytest.mark.parametrize("q", [0, 0.5, 0.87, 0.9, 0.999])
def test_constant_costs_give_equal_masses_on_full_budgets(q):
    result = solved(np.full((12, 12), 3.0), row_budget=4, col_budget=4, q=q)
    np.testing.assert_allclose(result.plan.data, np.full(48, 1 / 48))
    t = 1 / 48
    assert result.objective == pytest.approx(3 + 0.1 * 48 * ((t ** (2 - q) - t) / (1 - q) - t) / (2 - q))


def test_budgets_of_one_give_the_cheapest_assignment():
    cost = np.random.default_rng(0).random((40, 40))
    result = solved(cost, row_budget=1, col_budget=1)
    assert result.transport_cost == pytest.approx(ot.emd2([], [], cost), abs=1e-5)


@pytest.mark.parametrize(
    ("problem", "gap"),
    [
        (lambda seed: instances.clouds(200, 200, 8, seed), 5e-5),
        (lambda seed: instances.clouds(300, 300, 2, seed), 5e-5),
        (lambda seed: instances.clouds(100, 90, 5, seed), 1e-3),
        (lambda seed: instances.courses(10, seed), 2e-4),
        (lambda seed: instances.priority(128, 7, seed), 2e-3),
        (lambda seed: instances.ties(500, 600, 16, 0.01, seed), 2e-3),
    ],
)
def test_gaps_are_small(problem, gap):
    assert np.median([solved(**problem(seed)).gap for seed in range(5)]) <= gap


def test_the_result_describes_its_plan():
    problem = instances.courses(20, 0)
    result = solved(**problem)
    assert result.status == "converged"
    assert result.plan.has_canonical_format
    np.testing.assert_array_equal(result.pairs, np.argwhere(result.plan.toarray()))
    assert result.gap == result.objective - result.lower_bound
    assert result.objective == pytest.approx(result.transport_cost - 0.1 * scotm.q_entropy(result.plan, 0.9))
    assert max(result.residuals.row_marginal, result.residuals.col_marginal) < 1e-8
    assert (result.history[0].phase, result.history[-1].objective) == ("relax", result.objective)


def test_the_printed_form_shows_its_iterates_and_keeps_only_the_budgets():
    problem = instances.clouds(30, 30, 4, 0)
    result = scotm.solve(**problem, method=scotm.Penalty(form="printed"))
    T, V, W = result.iterates.T, result.iterates.V, result.iterates.W
    np.testing.assert_array_equal(result.plan.toarray(), np.where((V > 0) & (W > 0), T, 0))
    check = scotm.verify(plan=result, **problem)
    assert result.residuals.col_marginal == pytest.approx(check.residuals.col_marginal)
    assert (check.residuals.row_budget, check.residuals.col_budget, result.gap) == (0, 0, None)


def test_the_working_form_rounds_to_the_matching_of_greatest_score():
    problem = instances.clouds(40, 40, 4, 0)
    result = solved(**problem, method=scotm.Penalty(max_stages=3))
    last, cost = result.iterates.T, problem["cost"]
    score = last / last.max() + 1e-6 * (1 - (cost - cost.min()) / np.ptp(cost))
    best = linprog(-1e3 * score.ravel(), A_ub=marginal_matrix(40, 40), b_ub=np.full(80, 4), bounds=(0, 1))
    assert score[tuple(result.pairs.T)].sum() == pytest.approx(-best.fun / 1e3, abs=1e-7)
    assert result.status == "step_cap"


def test_costs_that_tie_up_to_offsets_do_not_starve_rows():
    cost = np.tile(np.random.default_rng(0).random(200), (600, 1))
    assert solved(cost, row_budget=6, col_budget=9).gap < 5e-4


def test_a_relaxation_that_crawls_gives_way_to_plain_transport():
    random = np.random.default_rng(0)
    (x, y), (a, b) = 1000 * random.random((2, 400, 2)), random.lognormal(sigma=0.4, size=(2, 400))
    cost, a, b = scotm.PointCost(x, y), a / a.sum(), b / b.sum()
    with mock.patch.object(driver, "solve_plain_transport", wraps=driver.solve_plain_transport) as plain:
        result = solved(cost, a, b, row_budget=4, col_budget=4, gamma=0.1)
    plain.assert_called_once()
    assert result.status in ("stalled", "converged")
    assert result.transport_cost < 1.01 * ot.emd2(a, b, cost.rows(0, 400))
    assert result.lower_bound > ot.emd2(a, b, cost.rows(0, 400)) - 1.001  # less gamma / (1 - q)
