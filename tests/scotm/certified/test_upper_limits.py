"""Marginals that are upper limits, against an LP, POT, an assignment solver and brute force."""

import itertools

import numpy as np
import ot
import pytest
from scipy.optimize import linear_sum_assignment, linprog, minimize
from scipy.sparse import coo_array

import scotm

FORMS = {
    "columns": ({"col_marginal": "at_most"}, 1.0, 1.4),
    "rows": ({"row_marginal": "at_most"}, 1.4, 1.0),
    "both": ({"row_marginal": "at_most", "col_marginal": "at_most", "mass": 1.0}, 1.3, 1.2),
}


def problem_of(form, m, n, seed, **settings):
    """A mass of 1 moves in every form."""
    random, (forms, row_total, col_total) = np.random.default_rng(seed), FORMS[form]
    a, b = row_total * random.dirichlet([8] * m), col_total * random.dirichlet([8] * n)
    budgets = {"row_budget": None, "col_budget": None}
    return {"cost": random.random((m, n)), "a": a, "b": b} | budgets | forms | settings


def solved(**problem):
    result = scotm.solve(**problem)
    check = scotm.verify(problem["cost"], result)
    assert check.ok, check.failures
    return result


def constraints(problem, support):
    """With a total of 1, an exact side's limits are all reached."""
    m, n = support.shape
    sums = np.vstack([np.kron(np.eye(m), np.ones(n)), np.kron(np.ones(m), np.eye(n))])[:, support.ravel()]
    limits = np.r_[problem["a"], problem["b"]] * (1 + 1e-13)
    return {"A_ub": sums, "b_ub": limits, "A_eq": np.ones((1, support.sum())), "b_eq": [1.0]}


def convex_optimum(problem, support, gamma, q):
    cost, given = problem["cost"][support], constraints(problem, support)
    vertex = linprog(cost, **given)
    if not vertex.success or gamma == 0:
        return vertex.fun if vertex.success else np.inf

    def objective(t):
        t = np.maximum(t, 0)
        log_q = (t ** (1 - q) - 1) / (1 - q)
        return cost @ t + gamma * (t * (log_q - 1)).sum() / (2 - q), cost + gamma * log_q

    rules = [
        {"type": "ineq", "fun": lambda t: given["b_ub"] - given["A_ub"] @ t, "jac": lambda t: -given["A_ub"]},
        {"type": "eq", "fun": lambda t: t.sum() - 1, "jac": lambda t: given["A_eq"]},
    ]
    bounds = [(0, 1)] * len(cost)
    return minimize(objective, vertex.x, jac=True, bounds=bounds, constraints=rules, tol=1e-13).fun


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("form", FORMS)
def test_without_budgets_or_a_regulariser_it_is_the_lp(form, seed):
    problem = problem_of(form, 25, 35, seed, gamma=0)
    problem["cost"][np.random.default_rng(seed).random((25, 35)) < 0.3 * seed] = np.inf
    optimum = convex_optimum(problem, problem["cost"] < np.inf, 0, 0.9)
    result = solved(**problem)
    assert (result.objective, result.lower_bound) == pytest.approx((optimum, optimum), abs=1e-9)


def test_with_both_at_most_it_is_partial_transport():
    problem = problem_of("both", 60, 50, 0, gamma=0)
    expected = ot.partial.partial_wasserstein(problem["a"], problem["b"], problem["cost"], m=1.0)
    np.testing.assert_allclose(solved(**problem).plan.toarray(), expected, atol=1e-12)


@pytest.mark.parametrize("q", [0, 0.5, 0.9])
@pytest.mark.parametrize("form", FORMS)
def test_without_budgets_the_regularised_optimum_is_reached(form, q):
    problem = problem_of(form, 5, 6, 1, gamma=0.3, q=q)
    result = solved(**problem)
    assert result.objective == pytest.approx(convex_optimum(problem, np.ones((5, 6), bool), 0.3, q), abs=1e-7)
    assert result.gap < 1e-8


@pytest.mark.parametrize("gamma", [0, 0.2])
@pytest.mark.parametrize("form", FORMS)
def test_the_optimum_lies_between_bound_and_objective(form, gamma):
    problem = problem_of(form, 3, 3, 2, row_budget=2, col_budget=2, gamma=gamma, q=0.5)
    supports = (np.reshape(bits, (3, 3)) for bits in itertools.product([False, True], repeat=9))
    within = [s for s in supports if s.sum() >= 5 and max(s.sum(0).max(), s.sum(1).max()) <= 2]
    optimum = min(convex_optimum(problem, support, gamma, 0.5) for support in within)
    result = solved(**problem)
    assert result.lower_bound - 1e-7 <= optimum <= result.objective + 1e-7
    assert result.objective < optimum + 0.01


@pytest.mark.parametrize("form", FORMS)
def test_a_few_lines_of_numpy_recompute_the_bound(form):
    problem = problem_of(form, 80, 70, 0, row_budget=4, col_budget=5)
    result = solved(**problem)
    c = result.certificate
    t = np.maximum(1 + (c.f[:, None] + c.g + c.nu - problem["cost"]), 0) ** 10
    surplus = np.maximum(0.1 / 1.1 * t**1.1 - c.lam[:, None] - c.mu, 0)
    linear = c.f @ problem["a"] + c.g @ problem["b"] + c.nu - 4 * c.lam.sum() - 5 * c.mu.sum()
    assert linear - surplus.sum() == pytest.approx(result.lower_bound)
    assert form == "columns" or c.f.max() <= 0
    assert form == "rows" or c.g.max() <= 0
    assert result.gap < 3e-3


@pytest.mark.parametrize(("capacity", "budget"), [(12, None), (12.7, None), (40, 12)])
@pytest.mark.parametrize("gamma", [0, 0.1])
def test_routing_gives_the_best_assignment(capacity, budget, gamma):
    random = np.random.default_rng(0)
    cost = random.random((160, 16)) + random.random(16)
    limits = {"b": np.full(16, capacity / 160), "col_budget": budget, "col_marginal": "at_most"}
    result = solved(cost=cost, row_budget=1, gamma=gamma, **limits)
    seats = cost.repeat(12, axis=1)
    assert result.transport_cost == pytest.approx(seats[linear_sum_assignment(seats)].mean(), rel=1e-3)


@pytest.mark.parametrize("limit", [1.0, 1e12])
def test_limits_that_never_bind_give_each_query_its_nearest(limit):
    cost = np.random.default_rng(0).random((30, 900))
    result = solved(cost=cost, b=np.full(900, limit), row_budget=5, col_budget=None, col_marginal="at_most")
    np.testing.assert_array_equal(result.plan.indices.reshape(30, 5), np.sort(cost.argsort()[:, :5]))
    assert result.gap < 1e-4


@pytest.mark.parametrize("gamma", [0, 1e-6, 0.1])
@pytest.mark.parametrize("as_cost", [np.asarray, lambda matrix: scotm.SparseCost(coo_array(matrix))])
def test_a_limit_needs_no_budget_and_no_allowed_pair(as_cost, gamma):
    cost = np.array([[1, 2, np.inf, 0.1], [2, 1, np.inf, 0.1]])
    limits = {"b": np.ones(4), "col_budget": [1, 1, 1, 0], "col_marginal": "at_most"}
    result = solved(cost=as_cost(cost), row_budget=1, gamma=gamma, **limits)
    assert result.pairs.tolist() == [[0, 0], [1, 1]]
    assert result.gap < 1e-3


BLOCKED = np.array([[0, np.inf, np.inf], [0, np.inf, np.inf], [0, 0, 0]])


@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        ({"cost": BLOCKED, "b": [0.5] * 3} | FORMS["columns"][0], "weight of rows 0 and 1 is 0.666"),
        ({"cost": BLOCKED, "a": [0.5] * 3} | FORMS["rows"][0], "weight of columns 1 and 2 is 0.666"),
        ({"cost": BLOCKED, "a": [0.4] * 3, "b": [0.4] * 3} | FORMS["both"][0], "row 2, and column 0, whose"),
        ({"b": [0.4] * 3, "col_budget": [1, 1, 0]} | FORMS["columns"][0], "take at most 0.8"),
        ({"a": [1] * 3, "row_budget": 0} | FORMS["rows"][0], "at most 0"),
        ({"a": [0.4] * 3, "b": [0.1, 0.1, 1], "col_budget": 1} | FORMS["both"][0], "carry at most 0.6"),
    ],
)
def test_infeasibility_is_proved(problem, reason):
    problem = {"cost": np.ones((3, 3)), "row_budget": None, "col_budget": None} | problem
    with pytest.raises(scotm.InfeasibleError, match=reason) as caught:
        scotm.solve(**problem)
    assert caught.value.proven


@pytest.mark.parametrize("form", FORMS)
def test_limits_of_a_solve_and_warm_starts_work(form):
    problem = problem_of(form, 150, 140, 0, row_budget=6, col_budget=6)
    result = solved(**problem)
    assert solved(**problem, time_limit=0).status == "time_limit"
    assert solved(**problem, warm_start=result).objective <= result.objective + 1e-12
    assert result.objective - 3e-3 < scotm.lower_bound(**problem).lower_bound <= result.objective


def test_outliers_among_many_points_are_left_out():
    random = np.random.default_rng(0)
    x, y = random.random((2, 3200, 2)) / 2
    x[:320] += 1
    forms = {"row_marginal": "at_most", "col_marginal": "at_most", "mass": 0.85}
    result = solved(cost=scotm.PointCost(x, y), row_budget=4, col_budget=4, **forms)
    assert result.plan.sum(axis=1)[:320].sum() < 1e-3
    assert result.gap < 3e-3


@pytest.mark.parametrize("form", FORMS)
def test_the_certificate_survives_costs_that_dwarf_the_regulariser(form):
    for seed in range(20):
        problem = problem_of(form, 12, 4, seed, gamma=1e-6)
        problem["cost"] = 1e14 * problem["cost"] ** 8
        result = solved(**problem)
        assert result.gap < 1e-9 * result.objective
