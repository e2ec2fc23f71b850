"""Tight budgets: a plan where one can be found, and a true reason where there is none."""

import pickle

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

import scotm
from scotm._model import instances

pytestmark = pytest.mark.filterwarnings("ignore:the plan is feasible:scotm.ConvergenceWarning")
METHODS = ["certified", scotm.Penalty(max_stages=2)]


def refusal(*args, **settings):
    with pytest.raises(scotm.InfeasibleError) as caught:
        scotm.solve(*args, **settings)
    return caught.value


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("n", [32, 128, 250, 256, 512])
def test_priorities_beyond_the_theorem_get_a_plan(n, method):
    problem = instances.priority(n, 8, 0)
    result = scotm.solve(**problem, method=method)
    assert scotm.verify(plan=result, **problem).ok
    assert result.gap is None or result.gap < 0.02


@pytest.mark.parametrize("method", METHODS)
def test_too_few_heavy_rows_is_proved(method):
    problem = instances.priority(135, 8, 0)
    error = refusal(**problem, method=method)
    assert error.proven
    assert error.rows == tuple(np.flatnonzero(problem["a"] == problem["a"].max()))
    assert "at least 135 pairs" in str(error)
    assert "allow 126" in str(error)


@pytest.mark.parametrize("seed", range(12))
def test_planted_problems_with_a_spare_place_get_a_plan(seed):
    problem = instances.planted(1, seed)
    assert scotm.verify(plan=scotm.solve(**problem), **problem).ok


@pytest.mark.parametrize("method", METHODS)
def test_a_row_too_heavy_for_its_budget_is_named(method):
    error = refusal(np.zeros((3, 4)), [0, 0.8, 0.2], row_budget=3, col_budget=3, method=method)
    assert (error.proven, error.rows, error.cols) == (True, (1,), ())
    assert "row 1 has weight 0.8" in str(error)
    assert "at most 0.75" in str(error)


@pytest.mark.parametrize("method", METHODS)
def test_a_column_with_no_allowed_pair_is_named(method):
    cost = np.where(np.arange(3) == 2, np.inf, np.ones((3, 3)))
    assert "column 2" in str(refusal(cost, row_budget=3, col_budget=3, method=method))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("gamma", [0, 0.1])
def test_a_blocked_group_is_named(method, gamma):
    cost = np.random.default_rng(0).random((20, 20))
    cost[3:6, 2:] = np.inf
    error = refusal(cost, row_budget=5, col_budget=5, gamma=gamma, method=method)
    assert (error.proven, error.rows, error.cols) == (True, (3, 4, 5), (0, 1))
    assert "rows 3, 4 and 5 is 0.15" in str(error)


def test_none_found_is_not_called_a_proof():
    # Five pairs are needed, since no subsets of the two sides weigh the same, and the columns allow four.
    error = refusal(np.zeros((4, 2)), [0.1, 0.2, 0.3, 0.4], [0.45, 0.55], row_budget=2, col_budget=2)
    assert not error.proven
    assert "may exist" in str(error)
    copy = pickle.loads(pickle.dumps(error))
    assert (copy.proven, copy.cols, str(copy)) == (False, error.cols, str(error))


def has_a_plan(allowed, a, b, row_budget, col_budget):
    m, n = allowed.shape
    sums = np.vstack([np.kron(np.eye(m), np.ones(n)), np.kron(np.ones(m), np.eye(n))])
    constraints = [
        LinearConstraint(np.hstack([sums, 0 * sums]), np.r_[a, b], np.r_[a, b]),
        LinearConstraint(np.hstack([0 * sums, sums]), 0, np.r_[row_budget, col_budget]),
        LinearConstraint(np.hstack([np.eye(m * n), -a.sum() * np.eye(m * n)]), ub=0),
    ]
    bounds, whole = Bounds(0, np.r_[np.full(m * n, np.inf), allowed.ravel()]), np.repeat([0, 1], m * n)
    return milp(np.zeros(2 * m * n), constraints=constraints, bounds=bounds, integrality=whole).success


def test_verdicts_agree_with_an_integer_program():
    verdicts = []
    for seed in range(120):
        random = np.random.default_rng(seed)
        m, n = random.integers(2, 6, 2)
        a, b = (1 + random.multinomial(20 - size, random.dirichlet([2] * size)) for size in (m, n))
        allowed, budgets = random.random((m, n)) < 0.9, (random.integers(1, 5, m), random.integers(2, 4, n))
        try:
            scotm.solve(
                np.where(allowed, random.random((m, n)), np.inf),
                a,
                b,
                row_budget=budgets[0],
                col_budget=budgets[1],
            )
            verdicts.append(True)
        except scotm.InfeasibleError:
            verdicts.append(False)
        assert verdicts[-1] == has_a_plan(allowed, a, b, *budgets), seed
    assert 20 < sum(verdicts) < 100
