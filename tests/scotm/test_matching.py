import itertools

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, linear_sum_assignment, milp

import scotm


def brute_force(cost, row_min, row_budget, col_min, col_budget, col_groups):
    """The (pairs, cost) of the best 0/1 matrix, or None."""
    every = np.array(list(itertools.product([False, True], repeat=cost.size))).reshape(-1, *cost.shape)
    rows, cols, totals = every.sum(2), every.sum(1), np.where(every, cost, 0).sum((1, 2))
    ok = ((row_min <= rows) & (rows <= row_budget)).all(1) & ((col_min <= cols) & (cols <= col_budget)).all(1)
    ok &= totals < np.inf
    for group in set(col_groups):
        ok &= (every[:, :, col_groups == group].sum(2) <= 1).all(1)
    if not ok.any():
        return None
    most = rows[ok].sum(1).max()
    return most, totals[ok & (rows.sum(1) == most)].min()


def test_agrees_with_brute_force_on_answers_and_on_clashes():
    rng, clashes = np.random.default_rng(0), 0
    for _ in range(200):
        m, n = rng.integers(1, 4), rng.integers(1, 5)
        cost = rng.normal(size=(m, n)).round(rng.choice([0, 9]))
        cost[rng.random((m, n)) < 0.2] = np.inf
        limits = {"row_budget": rng.integers(0, 5, m), "col_budget": rng.integers(0, 4, n)}
        for side in ("row", "col"):
            budget = limits[f"{side}_budget"]
            limits[f"{side}_min"] = rng.integers(0, budget + 1) * (rng.random(len(budget)) < 0.4)
        limits["col_groups"] = rng.integers(0, 3, n) if rng.random() < 0.5 else np.arange(n)
        best = brute_force(cost, **limits)
        if best is None:
            clashes += 1
            with pytest.raises(scotm.InfeasibleError) as caught:
                scotm.exact_matching(cost, **limits)
            assert caught.value.proven and (caught.value.rows or caught.value.cols)
            continue
        found = scotm.exact_matching(cost, **limits)
        assert (len(found.pairs), found.cost) == pytest.approx(best)
        assert np.array_equal(np.argwhere(found.plan.toarray() == 1), found.pairs)
        for side, counts in [("row", found.plan.sum(1)), ("col", found.plan.sum(0))]:
            assert (limits[f"{side}_min"] <= counts).all() and (counts <= limits[f"{side}_budget"]).all()
    assert 20 < clashes < 150


@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (1e-200, 0), (1e300, 0), (1, -1e6)])
def test_finds_the_best_assignment_at_any_scale_beyond_the_first_candidates(scale, offset):
    rng = np.random.default_rng(1)
    cost = (rng.random((60, 1)) - rng.random(70) - 0.5) ** 2 + 0.01 * rng.random((60, 70))
    found = scotm.exact_matching(cost * scale + offset, row_budget=1, col_budget=1)
    assert np.array_equal(found.pairs.T, linear_sum_assignment(cost))


@pytest.mark.parametrize("seed", range(5))
def test_groups_agree_with_an_integer_program_beyond_the_first_candidates(seed):
    rng, (m, n) = np.random.default_rng(seed), (24, 30)
    cost = (rng.random((m, 1)) - rng.random(n) - 0.5) ** 2 + 0.05 * rng.random((m, n))
    groups = rng.integers(0, 4, n)
    found = scotm.exact_matching(cost, row_budget=3, col_budget=3, col_min=1, col_groups=groups.astype(str))
    constraints = [
        LinearConstraint(np.kron(np.eye(m), np.ones(n)), 0, 3),
        LinearConstraint(np.kron(np.ones(m), np.eye(n)), 1, 3),
        LinearConstraint(np.kron(np.eye(m), groups == np.arange(4)[:, None]), 0, 1),
    ]
    reward = 1000  # for each pair, so that their number comes first
    best = milp(
        cost.ravel() - reward,
        constraints=constraints,
        bounds=Bounds(0, 1),
        integrality=1,
        options={"mip_rel_gap": 0},
    )
    assert (len(found.pairs), found.cost) == pytest.approx((best.x.sum(), best.x @ cost.ravel()))


def test_a_few_huge_costs_do_not_hide_the_others():
    rng = np.random.default_rng(2)
    cost = np.where(rng.random((30, 30)) < 0.2, 1e18, rng.random((30, 30)))
    found = scotm.exact_matching(cost, row_budget=1, col_budget=1)
    assert np.array_equal(found.pairs.T, linear_sum_assignment(np.minimum(cost, 100)))


@pytest.mark.parametrize("transposed", [False, True])
def test_a_clash_names_its_group(transposed):
    cost = np.array([[0, np.inf, np.inf], [0, np.inf, np.inf], [0, 0, 0]])
    cost, limit = (cost.T, {"col_min": 1}) if transposed else (cost, {"row_min": 1})
    with pytest.raises(scotm.InfeasibleError, match=r"s 0, 1 add up to 2 pairs.*room for 1") as caught:
        scotm.exact_matching(cost, row_budget=1, col_budget=1, **limit)
    blocked = caught.value.rows, caught.value.cols
    assert (blocked[::-1] if transposed else blocked) == ((0, 1), (0,))


def test_a_minimum_above_its_budget_is_named():
    with pytest.raises(scotm.InfeasibleError, match=r"row 1 needs 3 pairs, but its budget is 2"):
        scotm.exact_matching(np.ones((2, 4)), row_budget=2, col_budget=2, row_min=[0, 3])
