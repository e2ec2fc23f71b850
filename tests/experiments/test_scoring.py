import numpy as np
import pytest
from scipy.sparse import csr_array

import scotm
from baselines import scotm_certified
from baselines.interface import Problem, Solution
from experiments.scoring import score

HALVES = np.full(2, 0.5)
PROBLEM = Problem(np.array([[1.0, 2], [4, 8]]), HALVES, HALVES, np.array([1, 1]), np.array([2, 2]), 0.0, 0.5)


def metrics(plan, kind="transport", **rest):
    return score(PROBLEM, Solution(csr_array(plan), kind, **rest)).metrics


def test_a_feasible_plan_is_priced_and_stored_zeros_are_not_pairs():
    found = metrics(([0.5, 0.0, 0.5], [0, 1, 1], [0, 2, 3]))
    assert (found["feasible"], found["pairs"], found["pair_cost"]) == (True, 2, 9)
    assert (found["objective"], found["lower_bound"]) == (4.5, None)


def test_broken_budgets_and_marginals_are_recorded():
    found = metrics(np.array([[0.25, 0.25], [0.25, 0]]))
    assert not found["feasible"]
    assert (found["row_budget_excess"], found["col_budget_excess"]) == (1, 0)
    assert (found["row_marginal_error"], found["col_marginal_error"]) == (0.5, 0.5)
    assert found["misses_marginals"] and not metrics(np.eye(2) / 2)["misses_marginals"]


def test_missing_mass_and_negative_entries_are_recorded():
    assert metrics(np.diag([0.5, 0.3]))["mass_off_pairs"] == pytest.approx(20)
    assert metrics(np.array([[0.6, -0.1], [-0.1, 0.6]]))["bad_entries"] == 2
    assert metrics(np.eye(2) / 2)["bad_entries"] == 0


def test_a_matching_has_equal_masses_and_no_objective():
    found = metrics(np.array([[1, 0], [1, 0]]), "matching")
    assert (found["row_marginal_error"], found["col_marginal_error"]) == (0, 1)
    assert (found["objective"], found["pair_cost"]) == (None, 5)
    assert not found["misses_marginals"]


def test_the_bound_is_recomputed_from_the_certificate():
    zeros = np.zeros(2)
    found = metrics(np.eye(2) / 2, certificate=scotm.Certificate(np.array([1.0, 4]), zeros, zeros, zeros))
    assert (found["lower_bound"], found["gap"]) == pytest.approx((2.5, 2))


def test_history_is_kept_and_the_plan_on_request():
    solution = scotm_certified.solve(PROBLEM, seed=0)
    assert score(PROBLEM, solution).plan is None
    outcome = score(PROBLEM, solution, keep_plan=True)
    assert (outcome.plan.rows, outcome.plan.cols) == ([0, 1], [1, 0])
    assert outcome.history["phase"] == [entry.phase for entry in solution.history]
    assert outcome.history["objective"][-1] == pytest.approx(3)
