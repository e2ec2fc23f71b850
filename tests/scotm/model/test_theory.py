import numpy as np
import pytest
from scipy.optimize import linprog

import scotm


def weights_and_least_budgets(seed):
    """Uneven weights, with the least budget for each node that the first theorem accepts."""
    rng = np.random.default_rng(seed)
    m, n = rng.integers(6, 16, 2)
    # Heavy nodes facing a nearly even side are what the second theorem speaks of.
    a, b = rng.integers(2, 9, m) * rng.choice([1, 1, 1, 6], m), rng.integers(6, 9, n)
    a, b = (b, a) if seed % 4 < 2 else (a, b)
    a, b = a * b.sum(), b * a.sum()  # whole numbers, so that the budgets are exact
    budgets = {
        "row_budget": 2 + np.searchsorted(np.cumsum(np.sort(b)), a),
        "col_budget": 2 + np.searchsorted(np.cumsum(np.sort(a)), b),
    }
    return a / a.sum(), b / b.sum(), budgets


def random_vertex(a, b, seed):
    m, n = len(a), len(b)
    sums = np.r_[np.kron(np.eye(m), np.ones(n)), np.kron(np.ones(m), np.eye(n))]
    return linprog(np.random.default_rng(seed).random(m * n), A_eq=sums, b_eq=np.r_[a, b]).x.reshape(m, n)


@pytest.mark.parametrize("seed", range(20))
def test_under_the_conditions_the_north_west_corner_plan_keeps_the_budgets(seed):
    a, b, budgets = weights_and_least_budgets(seed)
    assert scotm.nonempty_conditions(a, b, **budgets)
    ends_a, ends_b = np.cumsum(a)[:, None], np.cumsum(b)
    plan = np.minimum(ends_a, ends_b) - np.maximum(ends_a - a[:, None], ends_b - b)
    assert scotm.verify(plan, plan * (plan > 1e-12), a, b, **budgets).failures == ()
    budgets["row_budget"][seed % len(a)] -= 1
    assert scotm.nonempty_conditions(a, b, **budgets) == (False, True)
    assert not scotm.nonempty_conditions(a, b, **budgets)


@pytest.mark.parametrize("seed", range(20))
def test_even_the_sparsest_plans_have_the_guaranteed_matches(seed):
    a, b, budgets = weights_and_least_budgets(seed)
    rows, cols = scotm.guaranteed_matches(a, b, **budgets)
    support = random_vertex(a, b, seed) > 1e-12
    assert (support.sum(1) >= rows).all() and (support.sum(0) >= cols).all()


@pytest.mark.parametrize("method", ["certified", "penalty"])
def test_both_theorems_hold_through_solve(method):
    guaranteed = 0
    for seed in range(20):
        a, b, budgets = weights_and_least_budgets(seed)
        cost = np.random.default_rng(seed).random((len(a), len(b)))
        # Without the regulariser nothing but the weights spreads a row over its partners.
        problem = {"a": a, "b": b, "gamma": 0.1 * (seed % 2), **budgets}
        result = scotm.solve(cost, method=method, **problem)
        assert scotm.verify(cost, result, **problem).failures == ()
        rows, cols = scotm.guaranteed_matches(a, b, **budgets)
        support = result.plan.toarray() > 0
        assert (support.sum(1) >= rows).all() and (support.sum(0) >= cols).all()
        guaranteed += (rows > 1).sum() + (cols > 1).sum()
    assert guaranteed > 10


@pytest.mark.parametrize("method", ["certified", "penalty"])
def test_prioritised_rows_get_their_matches_however_dear(method):
    cost, prioritised = np.random.default_rng(0).random((32, 32)), [3, 11, 30]
    cost[prioritised] *= 100
    a, b = scotm.priority_weights(32, 32, prioritised, 7)
    result = scotm.solve(cost, a, b, row_budget=9, col_budget=5, gamma=0, method=method)
    assert np.bincount(result.pairs[:, 0])[prioritised].min() >= 7


@pytest.mark.parametrize("n", [32, 128, 512])
@pytest.mark.parametrize("h", [6, 7, 8])
def test_the_papers_example(n, h):
    count = round(0.1 * n)
    a, b = scotm.priority_weights(n, n, np.arange(count), h)
    assert a.sum() == pytest.approx(1) and (b == 1 / n).all()
    assert np.array_equal(a, scotm.priority_weights(n, n, np.arange(n) < count, h)[0])
    rows, _ = scotm.guaranteed_matches(a, b, row_budget=9, col_budget=5)
    assert rows.tolist() == [h] * count + [0] * (n - count)
    # The paper says that n <= m h implies both conditions. It does not, in its own setting.
    holds = scotm.nonempty_conditions(a, b, row_budget=9, col_budget=5)
    assert holds == (True, h < 8 or n == 32)


def test_equality_survives_rounding():
    a, b = scotm.priority_weights(49, 49, [3], 6)
    assert scotm.nonempty_conditions(a, b, row_budget=7, col_budget=3)
    assert scotm.guaranteed_matches(a, b, row_budget=7, col_budget=3)[0][3] == 6


def test_zero_weights_are_no_partners():
    rows, cols = scotm.guaranteed_matches([1], [1, 0, 0], row_budget=4, col_budget=4)
    assert (rows.tolist(), cols.tolist()) == ([1], [1, 0, 0])


@pytest.mark.parametrize("prioritised", [3, [10], [-1], [0.5], [True], [0, 1, 2, 3, 4], range(6)])
def test_priority_weights_refuses_bad_rows(prioritised):
    with pytest.raises(ValueError, match="prioritised"):
        scotm.priority_weights(10, 10, prioritised, 2)
