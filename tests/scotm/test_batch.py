"""`solve_batch`, against `solve` and the independent check."""

import numpy as np
import pandas as pd
import pytest
from scipy.sparse import coo_array

import scotm

RANDOM = np.random.default_rng(0)
COSTS = RANDOM.random((12, 16, 20))
BUDGETS = {"row_budget": 5, "col_budget": 4}


def together(result):
    return (result.history[-1].made_by or "").startswith("in a batch")


@pytest.mark.parametrize("settings", [{}, {"gamma": 0.3, "q": 0.5}, {"gamma": 0}, {"time_limit": 0}])
def test_each_result_proves_its_own_bound(settings):
    costs = COSTS * np.geomspace(0.1, 10, 12)[:, None, None] - 3
    results = scotm.solve_batch(costs, **BUDGETS, **settings)
    assert any(map(together, results)) == (settings.get("gamma") != 0)
    for cost, result in zip(costs, results, strict=True):
        alone, check = scotm.solve(cost, **BUDGETS, **settings), scotm.verify(cost, result)
        assert check.ok, check.failures
        assert result.status == alone.status and result.settings.gamma == alone.settings.gamma
        assert result.lower_bound <= alone.objective + 1e-12
        assert "time_limit" in settings or result.gap < 2 * alone.gap + 2e-3 * np.ptp(cost)


def test_costs_of_any_kind_and_shape_with_weights_of_their_own():
    costs = [
        COSTS[0],
        pd.DataFrame(COSTS[1, :5, :7], list("abcde")),
        np.where(np.eye(16, 20), np.inf, COSTS[2]),
        scotm.PointCost(*RANDOM.random((2, 9, 2))),
        scotm.SparseCost(coo_array(COSTS[3])),
        COSTS[4],
    ]
    a = [RANDOM.dirichlet(np.full(cost.shape[0], 30)) for cost in costs]
    a[1], a[5] = pd.Series(a[1], list("edcba")), np.r_[0, np.ones(15)] / 15
    results = scotm.solve_batch(costs, a, **BUDGETS)
    assert [together(result) for result in results] == [True] * 4 + [False] * 2
    for cost, weights, result in zip(costs, a, results, strict=True):
        assert scotm.verify(cost, result, weights, **BUDGETS)
        assert scotm.solve(cost, weights, **BUDGETS, warm_start=result).objective <= result.objective + 1e-12


def test_upper_limits():
    results = scotm.solve_batch(COSTS[:2], row_marginal="at_most", col_marginal="at_most", mass=0.5)
    assert [result.plan.sum() for result in results] == pytest.approx([0.5, 0.5])


def test_the_seed_repeats_a_batch_and_an_empty_one_is_no_error():
    once, again = (scotm.solve_batch(COSTS.round(1), **BUDGETS, seed=3) for _ in range(2))
    assert all((one.plan != another.plan).nnz == 0 for one, another in zip(once, again, strict=True))
    assert scotm.solve_batch([]) == []


def test_masked_costs_are_refused_as_by_solve():
    costs = np.random.default_rng(0).random((2, 4, 4))
    with pytest.raises(ValueError, match="problem 0: cost has masked entries"):
        scotm.solve_batch(np.ma.masked_less(costs, 0.5))


def test_a_problem_without_a_plan_is_named():
    costs = COSTS.copy()
    costs[7, 2] = np.inf
    with pytest.raises(scotm.InfeasibleError, match=r"problem 7: .*row 2") as caught:
        scotm.solve_batch(costs, **BUDGETS)
    assert caught.value.proven and caught.value.rows == (2,)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([COSTS[0]], "for one problem, use solve"),
        ([[COSTS[0], COSTS[1] * np.nan]], r"problem 1: cost\[0, 0\] is nan"),
        ([COSTS, np.full((3, 16), 1 / 16)], "a has 3 vectors, but there are 12 costs"),
    ],
)
def test_bad_input_is_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        scotm.solve_batch(*arguments)
