"""Rounding where most costs tie, so that the last T hardly prefers one matching to another."""

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.sparse import eye_array, kron, vstack

import scotm
from scotm._recovery import from_dense as rounding

M, N, BUDGET = 100, 80, 12


@pytest.fixture
def rough_calls(monkeypatch):
    calls, match = [], rounding._match_roughly
    monkeypatch.setattr(rounding, "_match_roughly", lambda *given: calls.append(1) or match(*given))
    return calls


@pytest.mark.parametrize("forbidden", [0, 0.05])
def test_tied_costs_get_a_seeded_feasible_plan_of_nearly_the_best_score(rough_calls, monkeypatch, forbidden):
    monkeypatch.setattr(rounding, "LEAST_EFFORT", 1000.0)
    monkeypatch.setattr(rounding, "EFFORT_PER_PAIR", 0.0)
    rng = np.random.default_rng(0)
    cost = 1 - (rng.random((M, N)) < 0.01) * rng.random((M, N)) ** 4
    cost[:, :4][rng.random((M, 4)) < forbidden] = np.inf
    budgets = {"row_budget": BUDGET, "col_budget": BUDGET}
    early = scotm.Penalty(max_stages=20)  # as on large problems, which meet the absolute tolerance early
    result, again = (scotm.solve(cost, **budgets, method=early) for _ in range(2))
    assert len(rough_calls) == 2 and result.history[-1].approximate
    assert scotm.verify(cost, result, **budgets).ok
    assert (result.plan != again.plan).nnz == 0
    counts = vstack([kron(eye_array(M), np.ones((1, N))), kron(np.ones((1, M)), eye_array(N))])
    last = result.iterates.T
    best = -linprog(-last.ravel() * M * N, counts, np.full(M + N, BUDGET), bounds=(0, 1)).fun / (M * N)
    assert last[tuple(result.pairs.T)].sum() > 0.97 * best


def test_an_ordinary_problem_is_rounded_exactly(rough_calls):
    result = scotm.solve(
        np.random.default_rng(0).random((M, N)), row_budget=BUDGET, col_budget=BUDGET, method="penalty"
    )
    assert not rough_calls and not result.history[-1].approximate


@pytest.mark.parametrize("huge", [1e3, 1e9, 1e100])
def test_huge_costs_are_avoided_where_a_plan_without_them_exists(huge):
    for seed in (2, 5, 11, 17, 23):
        rng = np.random.default_rng(seed)
        m, n = rng.integers(6, 16, 2)
        cost, marked = rng.random((m, n)), rng.random((m, n)) < 0.5
        budget = int(np.ceil(max(m, n) / min(m, n))) + 1
        settings = {"row_budget": budget, "col_budget": budget, "method": scotm.Penalty(max_steps=20)}
        forbidding = scotm.solve(np.where(marked, np.inf, cost), **settings)
        result = scotm.solve(np.where(marked, huge, cost), **settings)
        assert not marked[tuple(result.pairs.T)].any()
        assert result.objective < forbidding.objective + 0.05


def test_a_huge_cost_that_cannot_be_avoided_is_paid():
    cost = np.array([[0, 1e9, 1e9], [0, 1e9, 1e9], [0, 0, 0]])
    result = scotm.solve(cost, row_budget=1, col_budget=1, method="penalty")
    assert result.transport_cost == pytest.approx(1e9 / 3)
