"""The checks of the theorems agree with independent answers, and notice a method that is wrong."""

from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.sparse import csr_array

import scotm
from baselines.interface import Solution
from experiments.composition import composed
from experiments.config import resolve
from experiments.theory import Settings, exact, run
from experiments.worker import Trial


def figures(check, *overrides, method="scotm_certified", solve=None):
    choices = "experiment=theory", "preset=smoke", f"experiment.check={check}", f"method={method}"
    config = resolve(composed(*choices, *overrides))
    trial = Trial(config)
    trial.solve = solve or trial.solve
    return run.run(run.load(Settings(**config.experiment), 0, None), trial).metrics


def test_the_conditions_are_those_of_an_enumeration_of_subsets():
    rng = np.random.default_rng(0)
    for _ in range(30):
        a, b = (exact.normalised(rng.integers(1, 6, size).tolist()) for size in (3, 6))
        sums = [[sum(subset) for subset in combinations(b, size)] for size in range(7)]
        budgets = exact.least_budgets(a, b)
        assert budgets == [next(rho for rho in range(1, 8) if w <= min(sums[rho - 1])) for w in a]
        assert exact.guaranteed(a, b, budgets) == [
            max(h for h in range(rho) if w >= max(sums[h])) for w, rho in zip(a, budgets, strict=True)
        ]


def test_the_articles_corrected_example_says_exactly_when_the_conditions_hold():
    outcomes = set()
    for n, k, h, c in product(range(6, 24), (1, 2, 3), (1, 2, 5), (2, 3, 4)):
        if k * h < n:
            a, b = exact.example_weights(n, k, h)
            holds = max(exact.least_budgets(a, b)) <= h + 1 and max(exact.least_budgets(b, a)) <= c
            assert holds == ((c - 1) * (n - k * h) >= n - k)
            outcomes.add(holds)
    assert outcomes == {True, False}


def test_only_smoke_shrinks_the_checks():
    smoke, quick, paper = (
        resolve(composed("experiment=theory", f"preset={preset}")).experiment
        for preset in ("smoke", "quick", "paper")
    )
    assert quick == paper and smoke["cases"] < paper["cases"]


def test_plans_that_break_the_theorems_are_counted():
    def one_pair_to_a_row(problem):
        rows = np.arange(len(problem.a))
        return Solution(csr_array((problem.a, (rows, 0 * rows)), problem.cost.shape), "transport")

    def nothing(problem):
        raise scotm.InfeasibleError("none found", proven=False)

    honest, wrong = figures("guarantees"), figures("guarantees", solve=one_pair_to_a_row)
    assert (honest["unsolved"], honest["broken"], honest["feasible"]) == (0, 0, True)
    assert wrong["unsolved"] == wrong["cases"] and wrong["broken"] > 0 and not wrong["feasible"]
    assert figures("guarantees", solve=nothing)["unsolved"] == 2


def test_the_example_misses_its_condition_as_worked_by_hand():
    # Ten rows take 80 of 100 columns' weight, so each of the other 90 has 1 / 450.
    assert exact.example_weights(100, 10, 8)[0][-1] == Fraction(1, 450)
    found = figures("example")
    assert (found["n"], found["h"], found["feasible"]) == (100, 8, True)
    assert (found["heaviest"], found["lightest"]) == pytest.approx((1 / 100, 4 / 450))
    assert not scotm.nonempty_conditions(
        *scotm.priority_weights(100, 100, range(10), 8), row_budget=9, col_budget=5
    )


def test_no_feasible_plan_escapes_the_first_order_counterexample():
    """A feasible plan is a mixture of two permutations. Its steepest slope comes from a linear program."""
    found = figures("first_order", method="scotm_printed")
    assert found["counterexamples"] == 1
    sums = np.vstack([np.kron(np.eye(3), np.ones(3)), np.kron(np.ones(3), np.eye(3))])
    for other in ([1, 2, 0], [1, 0, 2]):
        for share in np.linspace(0, 1, 11):
            plan = (share * np.eye(3) + (1 - share) * np.eye(3)[other]).ravel() / 3
            gradient = plan**0.1 - 1  # at gamma = 0.1 and q = 0.9
            slope = linprog(gradient, A_eq=sums, b_eq=np.full(6, 1 / 3)).fun - gradient @ plan
            assert slope <= found["slope_bound"] < 0
    assert figures("first_order", "experiment.gamma=0", method="scotm_printed")["counterexamples"] == 0


@pytest.mark.filterwarnings("ignore::scotm.ConvergenceWarning")
def test_a_run_that_is_cut_short_shows_no_convergence():
    found = figures("convergence", "method.max_stages=3", "method.max_steps=5", method="scotm_printed")
    assert found["longest_stage"] == 5 and found["residual"] > 1e-6
    with pytest.raises(ValueError, match="needs the penalty method"):
        figures("convergence")
