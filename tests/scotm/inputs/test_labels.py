"""pandas objects are matched by label, or refused."""

import pickle

import numpy as np
import pandas as pd
import pytest

import scotm

RANDOM = np.random.default_rng(0)
COST = pd.DataFrame(RANDOM.random((5, 6)), ["Ann", "Bo", "Cy", "Di", "Ed"], [f"P{k}" for k in range(6)])
GIVEN = {
    "a": pd.Series([0, 1, 2, 1, 2], COST.index),
    "b": pd.Series([0.5, 1.5, 1, 1, 0.75, 1.25], COST.columns),
    "row_budget": pd.Series([0, 3, 4, 3, 5], COST.index),
    "col_budget": pd.Series([2, 3, 2, 3, 2, 3], COST.columns),
}
PLAIN = {name: series.to_numpy() for name, series in GIVEN.items()}
ROLLED = {name: series.iloc[np.roll(range(len(series)), 2)] for name, series in GIVEN.items()}
SHUFFLED = COST.iloc[[2, 0, 4, 1, 3], [1, 2, 3, 4, 5, 0]]


@pytest.mark.parametrize("method", ["certified", "penalty"])
def test_the_order_of_a_series_does_not_matter(method):
    result = scotm.solve(COST, **ROLLED, method=method)
    assert (result.plan != scotm.solve(COST.to_numpy(), **PLAIN, method=method).plan).nnz == 0
    assert "Ann" not in set(result.to_frame()["row"])
    assert scotm.verify(COST, result.plan, **ROLLED)


def test_the_other_functions_align_too():
    assert scotm.lower_bound(COST, **ROLLED).lower_bound == scotm.lower_bound(COST, **PLAIN).lower_bound
    rounded = scotm.round_plan(COST, -SHUFFLED, **ROLLED)
    assert (rounded.plan != scotm.round_plan(COST, -COST.to_numpy(), **PLAIN).plan).nnz == 0
    mixed = ROLLED | {"a": GIVEN["a"], "b": GIVEN["b"]}
    np.testing.assert_equal(scotm.guaranteed_matches(**mixed), scotm.guaranteed_matches(**PLAIN))
    assert scotm.nonempty_conditions(**mixed) == scotm.nonempty_conditions(**PLAIN)


def test_plans_and_certificates_are_verified_by_label():
    result = pickle.loads(pickle.dumps(scotm.solve(COST, **GIVEN)))
    frame = pd.DataFrame(result.plan.toarray(), COST.index, COST.columns)
    for check in (
        scotm.verify(SHUFFLED, result),
        scotm.verify(COST.to_numpy(), result, **ROLLED),
        scotm.verify(SHUFFLED, frame, **ROLLED, certificate=result.certificate),
    ):
        assert check.ok and check.gap == pytest.approx(result.gap, abs=1e-12)
    with pytest.raises(ValueError, match="labels of the plan's rows"):
        scotm.verify(COST.rename({"Bo": "Bob"}), result)


def test_a_warm_start_is_aligned():
    first = scotm.solve(COST, **GIVEN)
    again = scotm.solve(SHUFFLED, **GIVEN, warm_start=first, time_limit=0)
    assert again.objective == pytest.approx(first.objective, abs=1e-9) and scotm.verify(COST, again)
    bound = scotm.lower_bound(COST, **GIVEN)
    ordered = scotm.lower_bound(COST, **GIVEN, warm_start=bound, max_iterations=99)
    for start in bound, bound.certificate:
        moved = scotm.lower_bound(SHUFFLED, **GIVEN, warm_start=start, max_iterations=99)
        assert moved.lower_bound == pytest.approx(ordered.lower_bound, abs=1e-10)


def test_a_warm_start_with_other_labels_is_only_a_hint():
    with pytest.warns(UserWarning, match="other row labels"):
        result = scotm.solve(COST.reset_index(drop=True), **PLAIN, warm_start=scotm.solve(COST, **GIVEN))
    assert scotm.verify(COST.to_numpy(), result)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"a": GIVEN["a"].rename({"Bo": "Bob"})}, "it lacks 'Bo'; no row is called 'Bob'"),
        ({"b": GIVEN["b"].reset_index(drop=True)}, r"no column is called 0, .*b\.to_numpy\(\)"),
        ({"row_budget": GIVEN["row_budget"].iloc[[0, 0, 1, 2, 3, 4]]}, "it repeats 'Ann'"),
        ({"cost": COST.to_numpy(), "a": ROLLED["a"]}, "a and row_budget list the rows in different orders"),
        ({"cost": COST.mask(COST.iloc[1, 2] == COST)}, r"cost\['Bo', 'P2'\] is nan"),
        ({"col_budget": ROLLED["col_budget"].replace(3, -3)}, r"col_budget\['P1'\] is -3"),
        ({"a": ROLLED["a"].replace(0, np.nan)}, r"a\['Ann'\] is nan"),
    ],
)
def test_what_does_not_match_is_refused_by_name(change, message):
    arguments = {"cost": COST} | GIVEN | change
    with pytest.raises(ValueError, match=message):
        scotm.solve(**arguments)
    result = scotm.solve(COST, **GIVEN)
    with pytest.raises(ValueError):
        scotm.verify(plan=result.plan, certificate=result.certificate, **arguments)


@pytest.mark.parametrize(
    "index",
    [
        pd.Index([3, 1, 2]),
        pd.Index(["x", np.nan, "z"]),
        pd.date_range("2020-01-01", periods=3),
        pd.CategoricalIndex(["c", "a", "b"]),
        pd.MultiIndex.from_tuples([("a", 1), ("a", 2), ("b", 1)]),
    ],
)
def test_any_kind_of_label(index):
    cost, weights = pd.DataFrame(1 - np.eye(3), index, index), pd.Series([1, 2, 3], index)
    result = scotm.solve(cost, weights.iloc[[1, 2, 0]], weights.iloc[::-1], gamma=0)
    np.testing.assert_allclose(result.plan.toarray(), np.diag([1, 2, 3]))
    assert scotm.verify(cost.iloc[::-1], result)
    assert pd.Index(result.to_frame()["row"]).equals(index.to_flat_index())
    np.testing.assert_allclose(result.barycentric(weights.iloc[[1, 2, 0]]), [1, 2, 3])


def test_repeated_labels_are_taken_in_the_same_order_only():
    cost = pd.DataFrame(np.eye(3), list("aab"))
    a = pd.Series([0.2, 0.3, 0.5], cost.index)
    assert scotm.verify(cost, scotm.solve(cost, a))
    with pytest.raises(ValueError, match="the rows repeat 'a'"):
        scotm.solve(cost, a.iloc[::-1])


def test_errors_and_failures_name_labels():
    with pytest.raises(scotm.InfeasibleError, match="row 2 is 'Cy'") as caught:
        scotm.solve(COST, **ROLLED | {"row_budget": ROLLED["row_budget"].replace(4, 1)})
    assert caught.value.rows == (2,)
    check = scotm.verify(COST, scotm.solve(COST, **GIVEN), row_budget=GIVEN["row_budget"].replace(4, 1))
    assert "row 'Cy' has" in check.failures[0]


def test_a_frame_holds_the_pairs():
    result = scotm.solve(COST, **GIVEN)
    frame = result.to_frame()
    assert list(frame) == ["row", "column", "weight"]
    paid = sum(COST.loc[row, column] * weight for row, column, weight in frame.itertuples(index=False))
    assert paid == pytest.approx(result.transport_cost)
    plain = scotm.solve(COST.to_numpy(), **PLAIN).to_frame()
    np.testing.assert_array_equal(plain[["row", "column"]], result.pairs)
    with pytest.raises(ValueError, match="labels of y"):
        result.barycentric(pd.Series(range(6)))


@pytest.mark.parametrize("name", GIVEN)
def test_a_series_in_another_order_than_the_points_is_refused(name):
    x, y = (pd.DataFrame(np.random.default_rng(0).random((len(axis), 2)), axis) for axis in COST.axes)
    cost = scotm.PointCost(x, y)
    in_order = scotm.solve(cost, **PLAIN | {name: GIVEN[name]})
    assert scotm.verify(cost, in_order, **PLAIN)
    with pytest.raises(ValueError, match=f"{name} and the points list the .* in different orders"):
        scotm.solve(cost, **PLAIN | {name: ROLLED[name]})
