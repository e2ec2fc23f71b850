"""What a result remembers and tells, and `round_plan` and `plot`."""

import doctest
import itertools
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy.sparse import csr_array

import scotm

COST = np.random.default_rng(0).random((8, 10))
BUDGETS = {"row_budget": 4, "col_budget": 3}


def test_the_example_in_help_is_right():
    (example,) = doctest.DocTestFinder().find(scotm.solve)
    outcome = doctest.DocTestRunner().run(example)
    assert outcome.attempted and not outcome.failed


@pytest.mark.parametrize("method", ["certified", "penalty"])
def test_a_result_is_verified_under_its_own_settings(method):
    a, budgets = np.arange(8) / 28, np.full(8, 6)
    result = scotm.solve(COST, a, row_budget=budgets, col_budget=4, gamma=0.3, q=0.5, method=method)
    a[:], budgets[:] = 1, 1  # The result holds copies.
    assert scotm.verify(COST, result)
    for change in {"gamma": 0.1}, {"q": 0.9}, {"col_budget": 1}, {"a": np.full(8, 1 / 8)}:
        assert not scotm.verify(COST, result, **change)


def test_what_remembers_nothing_needs_its_budgets():
    result = scotm.solve(COST, **BUDGETS)
    for plan in result.plan, replace(result, settings=None):
        assert scotm.verify(COST, plan, **BUDGETS)
        with pytest.raises(TypeError, match="row_budget"):
            scotm.verify(COST, plan, col_budget=3)
        with pytest.raises(TypeError, match="gamma"):
            scotm.verify(COST, plan, **BUDGETS, gamma="auto")


def test_print():
    result = scotm.solve([[0, 1, 4], [4, 1, 0], [0, 0, 0]], [3, 3, 0], [2, 2, 2], row_budget=9, gamma=0)
    assert str(replace(result, lower_bound=1.95)).splitlines() == [
        "Result for 3 x 3: converged",
        "  pairs           4 of at most 6",
        "  transport cost  2",
        "  objective       2 at gamma = 0 and q = 0.9",
        "  gap             0.05, or 2.5% of the transport cost",
    ]
    assert "unknown" in str(replace(result, lower_bound=None, settings=None))
    assert "missed by up to a relative 0.5" in str(replace(result, residuals=scotm.Residuals(0, 0.5, 0, 0)))


def test_barycentric():
    result = scotm.solve([[0, 1, 4], [4, 1, 0], [0, 0, 0]], [3, 3, 0], [2, 2, 2], gamma=0)
    np.testing.assert_allclose(result.barycentric([0, 3, 6]), [1, 5, np.nan])
    np.testing.assert_allclose(result.barycentric([[0, 3], [3, 0], [6, 0]])[:2], [[1, 2], [5, 0]])
    with pytest.raises(ValueError, match="each of 3 columns"):
        result.barycentric([1, 2])


def test_the_plan_is_the_gradient_of_the_value():
    step, options = (
        1e-4 * np.random.default_rng(1).normal(size=COST.shape),
        {"gamma": 0.1, "target_gap": 1e-12},
    )
    up, here, down = (scotm.solve(COST + k * step, **options) for k in (1, 0, -1))
    assert (up.objective - down.objective) / 2 == pytest.approx((here.plan * step).sum(), rel=1e-3)


def test_rounding_the_last_iterate_gives_the_penalty_methods_plan():
    result = scotm.solve(COST, **BUDGETS, method="penalty")
    rounded = scotm.round_plan(COST, result.iterates.T, **BUDGETS)
    np.testing.assert_allclose(rounded.plan.toarray(), result.plan.toarray(), atol=1e-9)
    assert scotm.solve(COST, **BUDGETS, warm_start=rounded).objective <= rounded.objective + 1e-12


@pytest.mark.parametrize("seed", range(5))
def test_rounding_takes_the_pairs_of_greatest_score(seed):
    cost, scores = np.random.default_rng(seed).normal(size=(2, 5, 5))
    best = max(itertools.permutations(range(5)), key=lambda cols: scores[range(5), cols].sum())
    result = scotm.round_plan(cost, 1e6 * scores - 1e9, row_budget=1, col_budget=1)
    assert tuple(result.pairs[:, 1]) == best
    scores[range(5), np.roll(best, 1)] = -1e9
    assert tuple(scotm.round_plan(cost, scores, row_budget=1, col_budget=1).pairs[:, 1]) == best


@pytest.mark.parametrize(
    "scores",
    [
        np.zeros((8, 10)),
        np.full((8, 10), -np.inf),
        csr_array(np.eye(8, 10)),
        np.where(COST < 0.5, 0, -np.inf),
    ],
)
def test_any_scores_round_to_a_feasible_plan(scores):
    cost = np.where(np.eye(8, 10), np.inf, COST)
    assert scotm.verify(cost, scotm.round_plan(cost, scores, np.r_[0, np.ones(7)] / 7, **BUDGETS))


@pytest.mark.parametrize(("scores", "message"), [(COST.T, "shape"), (COST * np.nan, r"plan\[0, 0\] is nan")])
def test_bad_scores_are_refused(scores, message):
    with pytest.raises(ValueError, match=message):
        scotm.round_plan(COST, scores, **BUDGETS)


def test_a_plot_shows_the_plan_and_keeps_labels_as_text():
    cost = pd.DataFrame(COST, [f"$x_{{{k}$" for k in range(8)])
    result = scotm.solve(cost, **BUDGETS)
    ax = scotm.plot(result, ax=Figure().subplots())
    ax.figure.draw_without_rendering()
    np.testing.assert_array_equal(ax.images[0].get_array().filled(0), result.plan.toarray())
    assert [tick.get_text() for tick in ax.get_yticklabels()] == list(cost.index)


def test_a_plot_of_a_large_plan_loses_no_mass():
    plan = csr_array(([1.0, 2.0, 4.0], ([0, 1, 99_999], [0, 1, 50_000])), (100_000, 50_001))
    cells = scotm.plot(plan, ax=Figure().subplots()).images[0].get_array()
    assert cells.compressed().tolist() == [3, 4] and max(cells.shape) <= 200


def test_a_plot_of_clouds_joins_the_pairs_and_marks_the_rest():
    x, y = [[0, 0], [5, 5], [1, 0]], [[1, 1], [0, 1]]
    lines, _, unmatched, _ = scotm.plot([[0, 1], [0, 0], [2, 0]], x, y, ax=Figure().subplots()).collections
    np.testing.assert_array_equal(lines.get_segments(), [[x[0], y[1]], [x[2], y[0]]])
    np.testing.assert_array_equal(unmatched.get_offsets(), [x[1]])
    with pytest.raises(ValueError, match="choose two"):
        scotm.plot(np.eye(3), np.eye(3), np.eye(3))
