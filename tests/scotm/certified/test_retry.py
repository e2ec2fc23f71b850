"""Where the gap stays wide the solver tries harder, and then warns."""

import warnings
from dataclasses import replace
from unittest import mock

import numpy as np
import ot
import pytest
from scipy.sparse import coo_array

import scotm
from scotm._certified import driver, retry
from scotm._model import instances
from scotm._model.control import Control
from scotm._model.problem import pose
from tests.scotm.random_problems import FIRST_MID_SIZED, outcome

pytestmark = pytest.mark.filterwarnings("ignore::scotm.ConvergenceWarning")

# Without budgets this costs 0.2, but with them the first row must take the second column.
FORCED = {
    "cost": [[0, 1], [0, 0], [0, 0]],
    "a": [0.6, 0.2, 0.2],
    "b": [0.4, 0.6],
    "row_budget": 1,
    "gamma": 0,
}


@pytest.fixture
def attempts():
    with mock.patch.object(driver, "attempts", wraps=driver.attempts) as spy:
        yield spy


def skewed_colours(budget):
    random = np.random.default_rng(0)
    images = [np.clip(random.normal(centre, 30, (3000, 3)), 0, 255) for centre in (100, 130)]
    return instances.palettes(*images, budget)


def plans_made(result):
    return [step for step in result.history if step.made_by]


def test_cooling_narrows_a_wide_gap_and_the_seed_repeats_it():
    problem = instances.planted(1, 56)
    result = scotm.solve(**problem)
    assert scotm.verify(plan=result, **problem).ok
    assert plans_made(result)[-1].made_by.startswith("thorough annealing")
    assert result.objective < plans_made(result)[0].objective
    assert result.gap < 0.07
    assert (scotm.solve(**problem).plan != result.plan).nnz == 0


def test_a_stronger_regulariser_gives_a_plan_scored_under_the_real_one():
    problem = skewed_colours(6) | {"gamma": 1e-6}
    posed, control = pose(**problem, random=np.random.default_rng(0)), Control()

    def solve(stronger):
        assert stronger.gamma > 1000 * posed.gamma
        return driver.Driver(stronger, control, wants_plan=True, may_retry=False).run(None)[0]

    *_, last_attempt = retry.attempts(posed, solve(replace(posed, gamma=1.0)), control, solve)
    plan = last_attempt()
    check = scotm.verify(plan=coo_array((plan.mass, (plan.support.rows(), plan.support.cols()))), **problem)
    assert check.ok, check.failures
    assert plan.made_by.startswith("stronger regulariser")
    assert plan.objective == pytest.approx(check.objective)
    assert plan.objective < 1.1 * ot.emd2(problem["a"], problem["b"], problem["cost"])


@pytest.mark.parametrize(
    "problem",
    [
        instances.clouds(100, 50, 5, 0),
        instances.clouds(64, 20, 8, 0, gamma=0.01),
        instances.priority(512, 8, 0),
    ],
)
def test_ordinary_problems_get_no_more_attempts_and_no_warning(problem, attempts):
    with warnings.catch_warnings(action="error"):
        scotm.solve(**problem)
    attempts.assert_not_called()


@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"target_gap": 1}])
def test_a_limit_that_is_reached_ends_the_attempts_and_explains_the_gap(limit, attempts):
    with warnings.catch_warnings(action="error"):
        scotm.solve(**FORCED, **limit)
    attempts.assert_not_called()


@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1e-9, 0), (1, 1000)])
def test_a_gap_that_stays_wide_is_warned_of_at_the_callers_line(scale, shift, attempts):
    with pytest.warns(scotm.ConvergenceWarning, match="above the optimum.*larger budgets") as caught:
        result = scotm.solve(**FORCED | {"cost": scale * np.array(FORCED["cost"]) + shift})
    attempts.assert_called_once()
    assert (result.status, len(caught), caught[0].filename) == ("converged", 1, __file__)
    assert result.gap == pytest.approx(0.4 * scale)


@pytest.mark.parametrize("transposed", [False, True])
def test_a_capacity_given_as_a_budget_alone_gets_advice_that_closes_the_gap(transposed):
    random = np.random.default_rng(0)
    cost = random.random((80, 8)) + 2 * random.random(8)

    def route(limit):
        tokens, limits = np.ones(80), np.full(8, limit)
        if transposed:
            return scotm.solve(cost.T, limits, tokens, row_budget=12, col_budget=1, row_marginal="at_most")
        return scotm.solve(cost, tokens, limits, row_budget=1, col_budget=12, col_marginal="at_most")

    limits = "a" if transposed else "b"
    with pytest.warns(scotm.ConvergenceWarning, match=f"capacity in the weights, as {limits} = ") as caught:
        loose = route(80)
    assert "seed" not in str(caught[0].message)
    tight = route(12)
    assert tight.gap < 1e-2 * loose.gap
    assert tight.objective == pytest.approx(loose.objective, rel=1e-4)


@pytest.mark.parametrize("offset", range(4))
def test_mid_sized_random_problems_pass_the_independent_check(offset):
    assert not outcome(FIRST_MID_SIZED + offset).startswith("none")
