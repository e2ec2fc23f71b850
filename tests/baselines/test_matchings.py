import dataclasses
import itertools

import numpy as np
import pytest
from scipy.optimize import linprog

import scotm
from baselines import exact, kmb, kmb_textbook, lbf, tied_matching
from baselines.interface import Problem


def problem_of(cost, row_budget, col_budget):
    m, n = np.shape(cost)
    weights = np.full(m, 1 / m), np.full(n, 1 / n)
    return Problem(np.array(cost, dtype=float), *weights, np.full(m, row_budget), np.full(n, col_budget))


def random_problem(seed):
    rng = np.random.default_rng(seed)
    m, n = rng.integers(1, 13, 2)
    cost = rng.integers(0, 3, (m, n)) * 1.0 if seed % 2 else rng.normal(size=(m, n))
    cost[rng.random((m, n)) < rng.choice([0, 0, 0.3])] = np.inf
    return problem_of(cost, rng.integers(0, 6, m), rng.integers(1, 6, n))


def linear_program(problem):
    """The most pairs and their least cost, with a reward for each pair that outweighs any cost."""
    (m, n), allowed = problem.cost.shape, np.isfinite(problem.cost).ravel()
    costs = np.where(allowed, problem.cost.ravel(), 0)
    sums = np.r_[np.kron(np.eye(m), np.ones(n)), np.kron(np.ones(m), np.eye(n))]
    budgets = np.r_[problem.row_budget, problem.col_budget]
    x = linprog(costs - 1000, A_ub=sums, b_ub=budgets, bounds=np.c_[0 * allowed, allowed]).x
    return x.sum(), costs @ x


def size_and_cost(problem, solution):
    plan = solution.plan.toarray()
    assert solution.kind == "matching" and solution.stop == "converged" and (solution.plan.data == 1).all()
    assert (plan.sum(1) <= problem.row_budget).all() and (plan.sum(0) <= problem.col_budget).all()
    return plan.sum(), problem.cost[plan > 0].sum()


@pytest.mark.parametrize(("method", "count"), [(exact, 40), (kmb, 300), (kmb_textbook, 150), (lbf, 100)])
def test_reaches_the_linear_programs_optimum(method, count):
    for seed in range(count):
        problem = random_problem(seed)
        best, allowed = linear_program(problem), np.isfinite(problem.cost)
        row_total = np.minimum(problem.row_budget, allowed.sum(1)).sum()
        col_total = np.minimum(problem.col_budget, allowed.sum(0)).sum()
        if method in (kmb, kmb_textbook) and round(best[0]) < min(row_total, col_total):
            with pytest.raises(scotm.InfeasibleError, match="KMB must fill"):
                method.solve(problem, seed=0)
        else:
            assert size_and_cost(problem, method.solve(problem, seed=0)) == pytest.approx(best, abs=1e-6)


@pytest.mark.parametrize("method", [exact, kmb, kmb_textbook, lbf])
@pytest.mark.parametrize(
    ("cost", "best"),
    [
        # Plain cloning repeats pairs here, for a cost of 6.
        ([[3, 0, 1, 2], [2, 3, 0, 1], [3, 0, 1, 2], [1, 0, 2, 3]], (8, 8)),
        (np.full((20, 20), 7), (40, 280)),
        (np.full((2, 3), np.inf), (0, 0)),
    ],
)
def test_known_answers(method, cost, best):
    problem = problem_of(cost, 2, 2)
    assert size_and_cost(problem, method.solve(problem, seed=0)) == best


@pytest.mark.parametrize("method", [kmb, lbf])
@pytest.mark.parametrize("seats", [10, 25, 40])
def test_contested_rankings(method, seats):
    rng = np.random.default_rng(seats)
    ranks = (rng.normal(size=(20, 1)) + rng.normal(size=(20, 100))).argsort(0).argsort(0) + 1
    problem = problem_of(1 - 1 / ranks, seats, 5)
    assert size_and_cost(problem, method.solve(problem, seed=0)) == pytest.approx(linear_program(problem))


@pytest.mark.parametrize("method", [kmb, kmb_textbook, lbf])
@pytest.mark.parametrize("huge", [[1e9], [1e9, 1e18, 1e300]])
def test_huge_costs_that_can_be_avoided_do_no_harm(method, huge):
    for seed in range(5):
        rng = np.random.default_rng(seed)
        cost, marked = rng.random((8, 9)) / 100, rng.random((8, 9)) < 0.2
        best = linear_program(problem_of(np.where(marked, np.inf, cost), 2, 2))
        problem = problem_of(np.where(marked, rng.choice(huge, cost.shape), cost), 2, 2)
        assert size_and_cost(problem, method.solve(problem, seed=0)) == pytest.approx(best)


def test_lbf_says_when_its_steps_run_out():
    problem = problem_of(np.random.default_rng(0).random((10, 10)), 3, 2)
    solution = lbf.solve(problem, seed=0, shrink=0.001, max_steps=1)
    assert solution.stop == "iteration_limit"
    assert solution.plan.sum(1).max() <= 3 and solution.plan.sum(0).max() <= 2


def test_exact_honours_the_minimum_only_when_asked():
    problem = dataclasses.replace(problem_of([[0, 0, 0], [1, 1, 1]], 3, 1), row_min=np.array([0, 2]))
    assert exact.solve(problem, seed=0).plan.sum(1).tolist() == [3, 0]
    assert exact.solve(problem, seed=0, use_minimum=True).plan.sum(1).tolist() == [1, 2]


@pytest.mark.parametrize("seed", range(6))
def test_the_extremes_among_the_best_matchings_agree_with_brute_force(seed):
    cost = np.random.default_rng(seed).integers(0, 3, (3, 4)) * 1.0
    problem, liked = problem_of(cost, 2, 2), cost.argsort(axis=0, stable=True).argsort(axis=0) == 0
    plans = np.array(list(itertools.product((0, 1), repeat=12))).reshape(-1, 3, 4)
    plans = plans[(plans.sum(2) == 2).all(1) & (plans.sum(1) <= 2).all(1)]
    totals = (plans * cost).sum((1, 2))
    served = (plans * liked).any(1).sum(1)[totals == totals.min()]
    for serve, expected in ("most", served.max()), ("fewest", served.min()):
        plan = tied_matching.solve(problem, seed=0, serve=serve, favourites=1).plan.toarray()
        assert (plan.sum(), (plan * cost).sum(), (plan * liked).any(0).sum()) == (6, totals.min(), expected)
