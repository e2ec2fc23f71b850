"""The lottery, `keep` and `clashes`."""

import itertools
from collections import Counter
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy.sparse import coo_array

import scotm
from scotm._matching import candidates, program, search

EVERY = np.array(list(itertools.product([False, True], repeat=15))).reshape(-1, 3, 5)
RING = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)]


def named(cost, found):
    return {(cost.index[i], cost.columns[j]) for i, j in found.pairs}


def test_equal_rows_have_equal_chances():
    cost, wins = pd.DataFrame([[0, 1]] * 4, index=list("abcd")), Counter()
    for seed in range(200):
        found = scotm.exact_matching(cost, row_budget=1, col_budget=[1, 3], seed=seed)
        wins.update(row for row, column in named(cost, found) if column == 0)
    assert all(30 <= wins[row] <= 70 for row in "abcd")  # 50, give or take 3.3 standard deviations


@pytest.mark.parametrize("clashes", [[], RING])
def test_the_order_of_rows_and_columns_decides_nothing(clashes):
    rng, results = np.random.default_rng(0), []
    cost = pd.DataFrame(rng.integers(0, 2, (9, 8)))
    limits = {"col_groups": pd.Series(list("abcdeffg")), "col_pools": pd.Series(list("xxyyzzzz"))}
    for _ in range(4):
        cost = cost.iloc[rng.permutation(9), rng.permutation(8)]
        pairs = [cost.columns.get_indexer(pair) for pair in clashes]
        found = scotm.exact_matching(cost, row_budget=3, col_budget=3, pool_budget=7, clashes=pairs, **limits)
        results.append(named(cost, found))
    assert all(result == results[0] for result in results)


@pytest.mark.parametrize("huge", [0, 1e12])
@pytest.mark.parametrize("with_clashes", [False, True])
def test_pairs_then_cost_then_kept_pairs_agree_with_brute_force(with_clashes, huge):
    rng, refused = np.random.default_rng(0), 0
    for _ in range(25):
        tenths = rng.integers(-2, 4, (3, 5)) + int(10 * huge) * (rng.random((3, 5)) < 0.6)
        allowed, kept = rng.random((3, 5)) < 0.9, rng.random((3, 5)) < 0.4
        forced = allowed & (rng.random((3, 5)) < 0.05)
        clashes = [
            pair for pair in itertools.combinations(range(5), 2) if with_clashes and rng.random() < 0.4
        ]
        limits = {"row_budget": 3, "col_budget": rng.integers(1, 3, 5), "row_min": rng.integers(0, 3, 3)}
        ok = ((allowed >= EVERY) & (forced <= EVERY)).all((1, 2)) & (
            EVERY.sum(1) <= limits["col_budget"]
        ).all(1)
        ok &= ((limits["row_min"] <= EVERY.sum(2)) & (EVERY.sum(2) <= 3)).all(1)
        for one, other in clashes:
            ok &= ~(EVERY[:, :, one] & EVERY[:, :, other]).any(1)
        cost = np.where(allowed, tenths / 10, np.inf)
        limits |= {"clashes": clashes, "force": np.argwhere(forced), "keep": np.argwhere(kept)}
        if not ok.any():
            refused += 1
            with pytest.raises(scotm.InfeasibleError) as caught:
                scotm.exact_matching(cost, **limits)
            assert caught.value.proven
            continue
        found = scotm.exact_matching(cost, **limits)
        plans = np.r_[[found.plan.toarray() > 0], EVERY[ok]]
        ours, *aims = zip(*((plans * aim).sum((1, 2)) for aim in (-1, tenths, -1 * kept)), strict=True)
        assert (plans[1:] == plans[0]).all((1, 2)).any() and (ours, found.gap) == (min(aims), 0)
    assert refused < 12


def test_the_gap_of_rounded_costs_is_true():
    rng = np.random.default_rng(0)
    ok = (EVERY.sum(1) <= 1).all(1) & ~(EVERY & np.roll(EVERY, 1, axis=2)).any((1, 2))
    plans = EVERY[ok & (EVERY.sum((1, 2)) == 5)]
    for _ in range(10):
        cost = rng.normal(size=(3, 5)) + np.array([[0], [0], [1e10]])
        found = scotm.exact_matching(cost, row_budget=None, col_budget=1, clashes=RING)
        exact = np.frompyfunc(Fraction, 1, 1)(cost)
        assert exact[*found.pairs.T].sum() - min(exact[plan].sum() for plan in plans) <= found.gap < 1e-3


@pytest.mark.parametrize("default", [np.inf, 1])
def test_kept_pairs_are_found_beyond_the_first_candidates(monkeypatch, default):
    monkeypatch.setattr(candidates, "_FEW_PAIRS", 0)
    listed = np.ones((300, 300)) if default == np.inf else np.eye(300) * 2
    cost = scotm.SparseCost(coo_array(listed), default)
    before = scotm.exact_matching(cost, row_budget=1, col_budget=1)
    forced = [(0, before.pairs[7, 1])]
    after = scotm.exact_matching(cost, row_budget=1, col_budget=1, force=forced, keep=before, seed=1)
    assert (after.pairs != before.pairs).any(1).sum() == 2


def test_groups_may_overlap_and_a_flow_serves_where_they_do_not(monkeypatch):
    cost = pd.DataFrame([[-5, -6, -5]], columns=["Early", "Long", "Late"])
    slots = pd.DataFrame({"9:00": [None, 1, 1], "10:00": [1, 1, None]}, index=["Late", "Long", "Early"])
    for groups in slots, [["a", "a", None], [None, "a", "a"]]:
        assert scotm.exact_matching(cost, row_budget=2, col_budget=1, col_groups=groups).cost == -10
    monkeypatch.setattr(search, "Program", None)
    assert scotm.exact_matching(cost, row_budget=2, col_budget=1, clashes=[(0, 1), (1, 2), (2, 0)]).cost == -6


def test_the_time_limit_gives_a_valid_matching_a_true_gap_and_a_warning():
    cost = np.random.default_rng(0).integers(0, 9, (30, 5))
    limits = {"row_budget": 2, "col_budget": 12, "clashes": RING}
    with pytest.warns(scotm.ConvergenceWarning, match="time limit"):
        hurried = scotm.exact_matching(cost, **limits, time_limit=1e-9)
    plan = hurried.plan.toarray()
    assert not (plan * np.roll(plan, 1, axis=1)).any() and plan.sum(0).max() <= 12
    limits |= {"col_pools": [0] * 5, "pool_budget": len(hurried.pairs)}
    assert 0 < hurried.cost - scotm.exact_matching(cost, **limits).cost <= hurried.gap < np.inf


def test_too_large_an_integer_program_is_refused(monkeypatch):
    monkeypatch.setattr(program, "MAX_VARIABLES", 4)
    with pytest.raises(MemoryError, match="5 allowed pairs"):
        scotm.exact_matching(np.ones((1, 5)), row_budget=3, col_budget=1, clashes=RING)
