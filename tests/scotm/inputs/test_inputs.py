"""Inputs that have hurt users of other solvers."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy.sparse import coo_array, csc_matrix, csr_array, diags_array

import scotm
from tests.scotm.random_problems import outcome

BUDGETS = {"row_budget": 4, "col_budget": 3}
COST = np.random.default_rng(0).integers(0, 64, (8, 10)) / 64


@pytest.fixture(params=["certified", "penalty"])
def solve(request):
    def checked(cost, a=None, b=None, **settings):
        settings = BUDGETS | settings
        result = scotm.solve(cost, a, b, method=request.param, **settings)
        check = scotm.verify(cost, result, a, b, **settings)
        assert check.ok, check.failures
        return result

    return checked


def read_only(array):
    array = array.copy()
    array.flags.writeable = False
    return array


@pytest.mark.parametrize(
    "form",
    [
        np.ndarray.tolist,
        np.asfortranarray,
        pd.DataFrame,
        read_only,
        lambda cost: cost.astype(np.float32),
        lambda cost: cost.astype(">f8"),
        lambda cost: np.repeat(cost, 2, axis=1)[:, ::2],
        lambda cost: scotm.SparseCost(csc_matrix(cost), default=0),
    ],
)
def test_the_container_does_not_matter(solve, form):
    np.testing.assert_array_equal(solve(form(COST)).plan.toarray(), solve(COST).plan.toarray())


def test_inputs_are_not_changed(solve):
    given = {"cost": COST.copy(), "a": np.ones(8), "b": np.full(10, 0.8000001), "row_budget": np.full(8, 99)}
    before = {name: value.copy() for name, value in given.items()}
    solve(**given)
    for name, value in given.items():
        np.testing.assert_array_equal(value, before[name])
        assert value.flags.writeable


def test_float32_weights_and_integer_costs(solve):
    b = np.full(10, 0.1, np.float32)
    assert b.astype(float).sum() != 1
    result = solve((COST * 64).astype(np.int16), pd.Series(np.full(8, 0.125)), b, gamma=6.4)
    assert result.plan.dtype == np.float64
    np.testing.assert_allclose(result.plan.sum(axis=0), 0.1, rtol=1e-8)


def test_large_totals_only_rescale_the_plan(solve):
    cost = np.random.default_rng(1).random((8, 10))
    scaled = solve(cost, np.full(8, 125), np.full(10, 100), gamma=0.1 / 1000**0.1)
    np.testing.assert_allclose(scaled.plan.toarray(), 1000 * solve(cost).plan.toarray(), atol=1e-5)


@pytest.mark.parametrize(("scale", "shift"), [(1e-100, 0), (1e100, 0), (1, -5), (1, 1e6)])
def test_the_unit_and_origin_of_cost_do_not_matter(scale, shift):
    cost = np.random.default_rng(1).random((8, 10))
    moved = scotm.solve(scale * cost + shift, gamma=0.1 * scale, **BUDGETS)
    np.testing.assert_allclose(moved.plan.toarray(), scotm.solve(cost, **BUDGETS).plan.toarray(), atol=1e-7)


@pytest.mark.parametrize("huge", [1e6, 1e30, np.finfo(float).max])
def test_a_huge_cost_acts_like_a_forbidden_pair(huge):
    random = np.random.default_rng(0)
    cost, out = random.random((60, 60)), random.random((60, 60)) < 0.8
    forbidden = scotm.solve(np.where(out, np.inf, cost), **BUDGETS)
    result = scotm.solve(np.where(out, huge, cost), **BUDGETS)
    assert (result.objective, result.lower_bound) == pytest.approx((forbidden.objective,) * 2, abs=1e-3)


def test_zero_weights_get_no_pairs(solve):
    a, b = np.r_[0, np.ones(7)], np.r_[np.ones(7), 0, 0, 0]
    plan = solve(COST, a, b, row_budget=np.r_[0, np.full(7, 4)]).plan.toarray()
    np.testing.assert_array_equal(plan[1:, :7], solve(COST[1:, :7], a[1:], b[:7]).plan.toarray())


@pytest.mark.parametrize("q", [0, 0.9])
def test_weights_far_below_rounding_are_still_met(solve, q):
    a = np.r_[1e-30, 1e-200, np.ones(6)] / 6
    np.testing.assert_allclose(solve(COST, a, q=q).plan.sum(axis=1), a, rtol=1e-8)


@pytest.mark.parametrize("shape", [(1, 1), (1, 7), (7, 1)])
def test_one_row_or_column_has_one_plan(solve, shape):
    plan = solve(COST[: shape[0], : shape[1]], row_budget=10**30, col_budget=7).plan.toarray()
    np.testing.assert_allclose(plan, np.full(shape, 1 / max(shape)))


def test_very_unequal_sides(solve):
    assert solve(np.random.default_rng(0).random((3, 900)), row_budget=300, col_budget=2).plan.nnz == 900


@pytest.mark.parametrize(("gamma", "q"), [(0.1, 0), (0.1, 0.999), (0, 0.9), (1e-12, 0.9), (1e6, 0.9)])
def test_the_ends_of_gamma_and_q(solve, gamma, q):
    assert solve(COST, gamma=gamma, q=q).plan.nnz >= 16


def with_entry(value):
    cost = COST.copy()
    cost[2, 5] = value
    return cost


@pytest.mark.parametrize("method", ["certified", "penalty"])
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"cost": with_entry(np.nan)}, r"cost\[2, 5\] is nan"),
        ({"cost": with_entry(-np.inf)}, r"cost\[2, 5\] is -inf"),
        ({"cost": COST[0]}, r"shape \(10,\)"),
        ({"cost": np.empty((0, 3))}, "at least one row"),
        ({"cost": [[1, 2], [3]]}, "rectangular"),
        ({"cost": COST + 0j}, "real numbers"),
        ({"cost": csr_array(COST)}, "SparseCost"),
        ({"a": np.r_[-0.1, 0.5, np.full(6, 0.1)]}, r"a\[0\] is -0.1"),
        ({"b": np.r_[np.full(9, 0.1), np.nan]}, r"b\[9\] is nan"),
        ({"a": np.ones(8)}, "a sums to 8 and b to 1"),
        ({"a": np.full(8, 0.125001)}, "totals must agree"),
        ({"a": np.zeros(8)}, "positive"),
        ({"a": np.full(10, 0.1)}, "one weight per row, 8"),
        ({"row_budget": 2.5}, "row_budget is 2.5"),
        ({"col_budget": -1}, "col_budget is -1"),
        ({"col_budget": [3] * 8}, "10 numbers"),
        ({"q": 1}, "q must be below 1"),
        ({"q": -0.1}, "q must be at least 0"),
        ({"gamma": np.nan}, "gamma must be a number"),
        ({"gamma": np.inf}, "gamma must be finite"),
        ({"seed": -1}, "seed"),
        ({"time_limit": -1}, "time_limit"),
        ({"method": "exact"}, "'certified', 'penalty'"),
    ],
)
def test_bad_input_is_refused_with_its_cause(method, change, message):
    with pytest.raises((ValueError, TypeError), match=message):
        scotm.solve(**{"cost": COST, "method": method} | BUDGETS | change)


def test_points_stand_for_their_squared_distances():
    x, y = np.random.default_rng(0).random((2, 700, 3))
    dense = ((x[:, None] - y[:600]) ** 2).sum(axis=2)
    result = scotm.solve(scotm.PointCost(x, y[:600]), row_budget=6, col_budget=7)
    assert scotm.verify(dense, result, row_budget=6, col_budget=7).ok
    assert result.objective == pytest.approx(
        scotm.solve(dense, row_budget=6, col_budget=7).objective, abs=1e-4
    )


@pytest.mark.parametrize("default", [0.5, np.inf])
def test_listed_pairs_stand_for_a_full_matrix(default):
    random = np.random.default_rng(0)
    rows, cols = np.nonzero(random.random((300, 1100)) < 0.05)
    values = random.integers(0, 10, len(rows)) / 10  # with stored zeros
    dense = np.full((300, 1100), default)
    dense[rows, cols] = values
    cost = scotm.SparseCost(coo_array((values, (rows, cols)), dense.shape), default=default)
    np.testing.assert_array_equal(cost.rows(7, 20), dense[7:20])
    np.testing.assert_array_equal(cost.at(*np.indices(dense.shape).reshape(2, -1)), dense.ravel())
    assert scotm.verify(dense, scotm.solve(cost, row_budget=12, col_budget=4), row_budget=12, col_budget=4).ok


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: scotm.PointCost(np.ones((3, 2)), np.ones((3, 4))), "2 coordinates"),
        (lambda: scotm.PointCost([[0, np.nan]], [[0, 0]]), r"x\[0, 1\] is nan"),
        (lambda: scotm.SparseCost(COST), "sparse matrix"),
        (lambda: scotm.SparseCost(csr_array(with_entry(np.nan))), r"matrix\[2, 5\] is nan"),
        (lambda: scotm.SparseCost(coo_array(([1, 2], ([0, 0], [1, 1])))), r"\(0, 1\) more than once"),
        (lambda: scotm.SparseCost(csr_array(COST), default=np.nan), "default"),
    ],
)
def test_bad_cost_objects_are_refused(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make()


def test_a_matrix_of_diagonals_keeps_its_stored_zeros():
    cost = scotm.SparseCost(diags_array([1.0, 0.0, 2.0], offsets=[-1, 0, 1], shape=(3, 3)))
    np.testing.assert_array_equal(cost.rows(0, 3), [[0, 2, np.inf], [1, 0, 2], [np.inf, 1, 0]])


def test_a_problem_too_large_for_the_penalty_method_is_refused_with_its_memory():
    points = np.arange(400_000.0)
    with pytest.raises(MemoryError, match=r"need [\d,.]+ GiB"):
        scotm.solve(scotm.PointCost(points, points), method="penalty", **BUDGETS)


@pytest.mark.parametrize("seed", [10747, 20448, 35169, 40080])
def test_random_problems_at_the_edge_of_rounding_get_a_plan(seed):
    assert not outcome(seed).startswith("none")


@pytest.mark.parametrize("seed", [8962, 14306, 25418, 28154, 32662, 37594])
def test_the_bound_under_upper_limits_keeps_its_digits(seed):
    assert outcome(seed) == "converged"


def test_a_sample_of_random_problems_passes_the_independent_check():
    outcomes = [outcome(seed) for seed in range(1500)]
    assert outcomes.count("converged") > 800
    assert outcomes.count("none exists") > 100


def test_rounded_weights_need_not_balance_exactly_in_each_block(solve):
    block = np.arange(60) // 20
    cost = np.where(block[:, None] == block, np.random.default_rng(0).random((60, 60)), np.inf)
    a = np.repeat([1 + 8e-9, 1, 1 - 8e-9], 20) / 60
    assert solve(cost, a).plan.nnz > 60


def test_a_budget_of_none_is_no_limit(solve):
    unlimited = solve(COST, row_budget=None, col_budget=None)
    assert (unlimited.plan != solve(COST, row_budget=10, col_budget=8).plan).nnz == 0


class Tensor:
    """As much of a 0-d tensor as the array libraries share."""

    ndim = 0

    def __init__(self, number):
        self.item = lambda: number
        self.__array_interface__ = (array := np.array(number)).__array_interface__
        self.array = array

    def __float__(self):
        return float(self.item())


@pytest.mark.parametrize("wrap", [np.array, Tensor])
def test_a_0d_array_is_a_number(wrap):
    numbers = {"row_budget": 4, "gamma": 0.25, "q": 0.5}
    wrapped = {name: wrap(number) for name, number in numbers.items()}
    result = scotm.solve(COST, **wrapped, seed=wrap(3), time_limit=wrap(1e3))
    assert result.objective == scotm.solve(COST, **numbers, seed=3).objective
    assert scotm.verify(COST, result, **wrapped, col_budget=None)


def test_short_weights_may_be_off_by_their_own_rounding():
    softmax, cost = np.full(4000, 1.000005 / 4000, np.float32), np.zeros((4000, 1))
    assert scotm.verify(cost, scotm.solve(cost, softmax, gamma=0))
    assert scotm.verify(COST, scotm.solve(COST, b=np.full(10, 0.1, np.float16)))
    for wrong in softmax.astype(float), softmax * np.float32(1.001):
        with pytest.raises(ValueError, match="totals must agree"):
            scotm.solve(cost, wrong)


def budgets_in(error):
    budgets = {name: int(number) for name, number in re.findall(r"(\w+_budget)=(\d+)", str(error))}
    assert len(budgets) == 2
    return budgets


@pytest.mark.parametrize("seed", range(12))
def test_the_budgets_that_an_error_names_do(seed):
    random = np.random.default_rng(seed)
    m, n = random.integers(3, 30, 2)
    cost, a, b = random.random((m, n)), random.dirichlet(np.full(m, 3)), random.dirichlet(np.full(n, 3))
    with pytest.raises(scotm.InfeasibleError) as caught:
        scotm.solve(cost, a, b, row_budget=1, col_budget=1)
    assert scotm.verify(cost, scotm.solve(cost, a, b, **budgets_in(caught.value)))


@pytest.mark.parametrize("forms", [{}, {"row_marginal": "at_most", "mass": 0.9}])
def test_the_budgets_that_an_error_names_do_under_upper_limits(forms):
    given = {"b": np.arange(10) / 30, "col_marginal": "at_most"} | forms
    with pytest.raises(scotm.InfeasibleError) as caught:
        scotm.solve(np.random.default_rng(0).random((40, 10)), **given, row_budget=1, col_budget=1)
    assert scotm.solve(np.zeros((40, 10)), **given, **budgets_in(caught.value)).plan.nnz


def test_no_budgets_are_promised_where_pairs_are_forbidden():
    with pytest.raises(scotm.InfeasibleError) as caught:
        scotm.solve([[0, np.inf], [0, np.inf]], row_budget=1, col_budget=1)
    assert "sure" not in str(caught.value)


BOTH_AT_MOST = {"row_marginal": "at_most", "col_marginal": "at_most"}


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"row_marginal": "at most"}, ValueError, "'exact' or 'at_most'"),
        ({"col_marginal": np.ones(10)}, ValueError, "the weights are a and b"),
        ({"col_marginal": "at_most", "mass": 0.5}, ValueError, "mass needs both"),
        ({"col_marginal": "at_most", "method": "penalty"}, ValueError, "needs method='certified'"),
        (BOTH_AT_MOST, ValueError, "mass must say"),
        (BOTH_AT_MOST | {"mass": 0}, ValueError, "positive"),
        (BOTH_AT_MOST | {"mass": 1.01}, scotm.InfeasibleError, "mass of 1.01 must move"),
        ({"a": np.ones(8), "col_marginal": "at_most"}, scotm.InfeasibleError, "columns' limits, b, sum to 1"),
        ({"gamma": "automatic"}, ValueError, "a number or 'auto'"),
    ],
)
def test_bad_forms_are_refused(change, error, message):
    with pytest.raises(error, match=message) as caught:
        scotm.solve(COST, **BUDGETS, **change)
    assert getattr(caught.value, "proven", True)
