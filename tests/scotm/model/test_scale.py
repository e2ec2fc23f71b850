"""The default gamma and "auto" follow the scale of the costs."""

import numpy as np
import pytest
from scipy.sparse import coo_array

import scotm
from scotm._inputs.marginals import BALANCED
from scotm._model import instances
from scotm._model.arguments import check_arguments

BUDGETS = {"row_budget": 4, "col_budget": 3}


def auto(cost, a=None):
    return check_arguments(cost, a, None, None, None, "auto", 0.9, BALANCED).settings.gamma


def test_auto_gamma_gives_one_plan_in_any_units():
    cost = np.random.default_rng(1).random((8, 10))
    plain = scotm.solve(cost, **BUDGETS, gamma="auto")
    assert plain.settings.gamma == pytest.approx(0.1 * np.ptp(cost))
    settings = {"a": np.full(8, 125), "b": np.full(10, 100), "gamma": "auto"} | BUDGETS
    moved = scotm.solve(1e4 * cost - 7e5, **settings)
    np.testing.assert_allclose(moved.plan.toarray(), 1000 * plain.plan.toarray(), atol=1e-4)
    assert scotm.verify(1e4 * cost - 7e5, moved, **settings)


@pytest.mark.parametrize("size", [20, 140])
def test_auto_gamma_is_not_misled_by_huge_costs(size):
    cost, draw = np.random.default_rng(0).random((2, size, size))
    ratings = np.floor(5 * cost) / 4
    for spoilt in (
        np.where(draw < 0.1, 1e6 * (1 + cost), cost),
        np.where(draw < 0.05, -1e9, cost),
        np.where(draw < 0.7, np.finfo(float).max, cost),
        np.where(draw < 0.3, np.inf, cost),
        np.where(draw < 0.7, 1e6, ratings),
        ratings + 1e6 * (draw < 0.1),
        np.where(draw < 0.3, 1e6, cost.round()),
        np.where(draw < 0.4, 1e6 * (1 + cost), cost),
        np.where(draw < 0.1, 1e300, cost + 1e6 * (draw > 0.6)),
        cost + 1e6 * (draw < 0.4),
        cost + 1e6 * (draw < 0.95),
        cost + 1e6 * (draw < 0.5) + 1e6 * (draw < 0.2),
        ratings + 1e-6 * draw,
    ):
        assert auto(spoilt) == pytest.approx(0.1, rel=0.1)


@pytest.mark.parametrize("bandwidth", [0.005, 0.02])
def test_the_few_cheap_costs_of_a_similarity_are_the_ones_that_count(bandwidth):
    x, y = np.random.default_rng(0).random((2, 200, 2))
    assert auto(-np.exp(-scotm.PointCost(x, y).rows(0, 200) / bandwidth)) == pytest.approx(0.1, rel=0.05)


def test_costs_that_cannot_change_the_plan_do_not_set_gamma():
    random = np.random.default_rng(0)
    cost, rows, cols = random.random((200, 150)), random.random((200, 1)), random.random(150)
    for shifted in cost + 1e5 * rows, cost - 1e3 * cols, cost + 1e3 * (rows + cols):
        assert 0.09 < auto(shifted) < 0.2
    padded = np.vstack([cost, 1e4 * cost])
    assert auto(padded, a=np.repeat([1 / 200, 0], 200)) == auto(cost)
    assert auto(rows + cols) == pytest.approx(0.2, rel=0.05)  # All plans cost the same, but for rounding.


def test_auto_gamma_is_the_same_in_any_container():
    x, y = np.random.default_rng(0).random((2, 130, 2))
    points = scotm.PointCost(x, y)
    assert auto(points) == pytest.approx(auto(points.rows(0, 130)))
    rare = coo_array(([-3.0], ([7], [9])), (400, 400))
    assert auto(scotm.SparseCost(rare, 0)) == auto(rare.toarray()) == pytest.approx(0.3)
    assert auto(np.full((3, 3), 7)) == 0.1


@pytest.mark.parametrize(("span", "gamma"), [(0.01, 0.001), (0.26, 0.1), (3.9, 0.1), (4.1, 0.41), (1e6, 1e5)])
def test_the_default_keeps_the_papers_gamma_within_a_factor_of_four(span, gamma):
    assert scotm.solve(span * np.eye(3)).settings.gamma == pytest.approx(gamma)


@pytest.mark.parametrize("method", ["certified", "penalty"])
def test_raw_squared_distances_fill_the_budgets_as_scaled_ones_do(method):
    cost = instances.clouds(32, 32, 4, 0)["cost"]
    cost /= np.ptp(cost)
    raw = scotm.solve(1024 * cost, row_budget=4, col_budget=4, method=method)
    scaled = scotm.solve(cost, row_budget=4, col_budget=4, method=method, gamma="auto")
    assert raw.plan.nnz == 128
    np.testing.assert_allclose(raw.plan.toarray(), scaled.plan.toarray(), atol=1e-7)


@pytest.mark.parametrize(
    ("count", "width", "default", "span"),
    [
        (200, 1.0, 1.0, 1.0),
        (200, 0.001, 50.0, 50.0),  # no plan can avoid the default
        (200, -300.0, 0.0, 300.0),
        (20_000, 0.1, 1.0, 1.0),
        (20_000, 1.0, 1e6, 1.0),  # the default stands for "forbidden"
        (200, 7.0, np.inf, 7.0),
    ],
)
def test_the_span_where_few_costs_differ_from_the_rest(count, width, default, span):
    listed = width * instances.listed_scores(1000, 1200, count, np.random.default_rng(0))
    cost = scotm.SparseCost(listed, default)
    assert auto(cost) == pytest.approx(0.1 * span, rel=0.05)
    assert auto(cost.rows(0, 1000)) == pytest.approx(0.1 * span, rel=0.05)


@pytest.mark.parametrize("function", [scotm.solve, scotm.lower_bound])
def test_a_cutoff_needs_gamma(function):
    with pytest.raises(ValueError, match="cutoff needs gamma"):
        function(np.eye(3), cutoff=1.0)
