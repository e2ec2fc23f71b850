import numpy as np
import pytest
from scipy.optimize import linprog

import scotm


def weights_and_least_budgets(seed):
    """Uneven weights, with the least budget for each node that the first theorem accepts."""
    rng = np.random.default_rng(seed)
    a, b = (rng.integers(2, 9, size) * rng.choice([1, 1, 1, 3], size) for size in rng.integers(5, 14, 2))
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
