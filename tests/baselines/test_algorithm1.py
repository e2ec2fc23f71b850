"""The compiled printed form against the textbook one, and how the end of either is read."""

import dataclasses
from pathlib import Path

import numpy as np
import pytest
from omegaconf import OmegaConf

import scotm
from baselines import scotm_penalty, scotm_textbook
from baselines.interface import Problem
from baselines.scotm_certified import result_for


def problem_of(seed, m=7, n=9, **options):
    rng = np.random.default_rng(seed)
    a, b = 1 + rng.random(m), 1 + rng.random(n)
    budgets = rng.integers(4, 6, m), rng.integers(3, 5, n)
    return Problem(rng.random((m, n)), a / a.sum(), b / b.sum(), *budgets, **options)


@pytest.mark.filterwarnings("ignore::scotm.ConvergenceWarning")
@pytest.mark.parametrize(
    ("options", "schedule"),
    [
        ({"q": 0.5}, {}),
        ({"q": 0.5}, {"epsilon_decay": 0.8, "max_steps": 60}),
        ({}, {"max_steps": 5}),
        ({"q": 0}, {"theta": 2.5, "sigma0": 1, "max_steps": 20}),
        ({"q": 0.5}, {"start": "simplex", "max_steps": 20}),
        ({"gamma": 0}, {"max_stages": 6}),
    ],
)
def test_the_compiled_printed_form_follows_the_textbook(options, schedule):
    problem, settings = problem_of(0, **options), scotm.Penalty(form="printed", **schedule)
    start = scotm_textbook.feasible_start(problem, start=settings.start)
    expected = scotm_textbook.algorithm1(problem, start, settings)
    result = result_for(problem, method=settings)
    for ours, theirs in zip(result.history, expected.history, strict=True):
        assert (ours.steps, ours.restarted, ours.capped) == (theirs.steps, theirs.restarted, theirs.capped)
        assert (ours.objective, ours.residual) == pytest.approx((theirs.objective, theirs.residual), abs=1e-7)
    for name in "TUVW":
        np.testing.assert_allclose(
            getattr(result.iterates, name), getattr(expected.iterates, name), atol=1e-8
        )


def test_the_textbook_starts_from_a_feasible_plan_where_the_corner_breaks_a_budget():
    weights, budgets = np.array([0.5, 0.25, 0.25]), np.ones(3, int)
    problem = Problem(np.eye(3), weights, weights[::-1], budgets, budgets)
    start = scotm_textbook.feasible_start(problem)
    assert scotm.verify(problem.cost, start, problem.a, problem.b, row_budget=1, col_budget=1).ok


def test_pairs_are_read_off_the_matrices_that_are_named():
    problem, schedule = problem_of(1, 12, 14, gamma=1.0), {"tolerance": 1.0}
    last = result_for(problem, method=scotm.Penalty(form="printed", **schedule)).iterates
    expected = {"VW": last.V * (last.W > 0), "V": last.V, "T": last.T * (last.T > 1e-9)}
    assert len({np.count_nonzero(plan) for plan in expected.values()}) == 3
    for method in (scotm_penalty, scotm_textbook):
        for name, plan in expected.items():
            found = method.solve(problem, seed=0, form="printed", pairs_from=name, **schedule)
            np.testing.assert_allclose(found.plan.toarray(), plan, atol=1e-8)


def test_the_details_say_how_a_run_ended():
    def ending(**settings):
        details = scotm_penalty.solve(problem_of(0, q=0.5), seed=0, **settings).details
        return [details[key] for key in ("ended_by", "capped_stages", "restarts", "rounding")]

    assert ending() == ["tolerance", 0, 0, "none"]
    assert ending(max_stages=3, max_steps=1) == ["max_stages", 3, 0, "none"]
    assert ending(max_stages=3, epsilon=1, rounding=True) == ["max_stages", 0, 0, "exact"]
    assert ending(form="printed") == ["tolerance", 0, 1, "none"]
    assert ending(form="printed", epsilon_decay=0.8) == ["tolerance", 0, 0, "none"]


def test_scotm_adds_nothing_to_the_run_and_its_rounding_is_the_librarys():
    problem = problem_of(2, 12, 14)
    result = result_for(problem, method=scotm.Penalty(sigma0=10))
    last, plain = result.iterates, scotm_penalty.solve(problem, seed=0)
    np.testing.assert_array_equal(plain.plan.toarray(), last.T * (last.V > 0) * (last.W > 0))
    assert plain.details["last_objective"] == pytest.approx(scotm_textbook.G(problem, last.T))
    assert plain.details["last_cost"] == pytest.approx((problem.cost * last.T).sum())
    for rounded in plain.rounded(problem), scotm_penalty.solve(problem, seed=0, rounding=True):
        np.testing.assert_allclose(rounded.plan.toarray(), result.plan.toarray(), atol=1e-9)


def test_the_configs_hold_the_librarys_defaults():
    declared = OmegaConf.load(Path(__file__).parents[2] / "conf/method/scotm_penalty.yaml")
    defaults = dataclasses.asdict(scotm.Penalty())
    assert defaults.pop("start") == "corner"
    assert {key: declared[key] for key in defaults} == defaults | {"sigma0": 10, "rounding": False}


def test_settings_that_do_not_apply_are_refused():
    with pytest.raises(ValueError, match="pairs_from needs rounding=false"):
        scotm_penalty.solve(problem_of(0), seed=0, pairs_from="T", rounding=True)
    with pytest.raises(ValueError, match="cannot forbid"):
        scotm_textbook.solve(dataclasses.replace(problem_of(0), cost=np.full((7, 9), np.inf)), seed=0)
