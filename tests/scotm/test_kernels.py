"""The compiled parts, one by one."""

import os
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest
from scipy.optimize import linprog

from scotm._dual.caps import NO_CAPS
from scotm._dual.cholesky import cholesky_direction, elimination_of
from scotm._dual.exp_q import exp_q_of, masses
from scotm._dual.newton import NONE_HELD, Held, direction
from scotm._dual.smoothed import SHARP, SmoothedDual
from scotm._dual.system import COUNT, MASS, linearise, new_system
from scotm._model.problem import pose
from scotm._support.b_matching import best_matching
from scotm._support.graph import from_pairs
from scotm._support.selection import cheapest


def complete(m, n, budget, q=0.9, seed=0):
    random = np.random.default_rng(seed)
    problem = pose(random.random((m, n)), None, None, budget, budget, 0.1, q, random)
    return problem, from_pairs(problem, *np.indices((m, n)).reshape(2, -1))


@pytest.fixture(scope="module")
def power():
    return numba.njit(lambda exp_q, base, out: masses(exp_q, base, out))


@pytest.mark.parametrize("q", [0, 0.1, 0.5, 0.75, 0.87, 0.9, 0.95, 0.999])
def test_the_power_agrees_with_numpy(power, q):
    base = np.r_[0, np.exp(np.linspace(-150, 150, 999) * (1 - q))]
    out = np.empty(len(base))
    power(exp_q_of(q), base, out)
    np.testing.assert_allclose(out, base ** (1 / (1 - q)), rtol=1e-12)


@pytest.mark.parametrize("q", [0, 0.87, 0.9])
def test_the_duals_derivatives_agree_with_finite_differences(q):
    problem, graph = complete(5, 7, 3, q)
    dual = SmoothedDual(graph, problem.weight, problem.budget, exp_q_of(q), 1.0, 0.7)
    system, duals = new_system(dual), np.random.default_rng(1).uniform([[0.2], [0.1]], 0.4, (2, 12))

    def evaluate(point):
        value = linearise(dual, point, NO_CAPS, system).value
        return value, np.r_[problem.weight - system.sums[:, MASS], system.sums[:, COUNT] - problem.budget]

    nudges = 1e-6 * np.eye(24).reshape(24, 2, 12)
    ups, downs = ([evaluate(duals + sign * nudge) for nudge in nudges] for sign in (1, -1))
    slope, hessian = ([(u[k] - d[k]) / 2e-6 for u, d in zip(ups, downs, strict=True)] for k in (0, 1))
    gradient = evaluate(duals)[1]
    np.testing.assert_allclose(gradient, slope, atol=1e-6)

    # Each node is damped like one more partly admitted pair of its mean mass.
    mean = problem.weight / problem.budget
    damping = np.block([[np.diag(mean**2), np.diag(-mean)], [np.diag(-mean), np.eye(12)]]) / dual.tau
    damping[:12, :12] += np.diag(problem.weight)
    expected = np.linalg.solve(0.1 * damping - np.array(hessian), gradient)
    np.testing.assert_allclose(
        direction(dual, duals, system, NONE_HELD, 0.1, 1e-10, 200)[0].T.ravel(), expected, atol=1e-5
    )


@pytest.mark.parametrize("seed", range(10))
def test_rounding_finds_the_best_matching_from_any_guess(seed):
    random = np.random.default_rng(seed)
    _, graph = complete(9, 13, 3, seed=seed)
    budget, gain = random.integers(1, 6, 22), random.integers(0, 5 + 100 * seed, 117).astype(float)
    chosen, _ = best_matching(graph, budget, gain, random.integers(0, 60, 22).astype(float))
    sums = np.vstack([np.kron(np.eye(9), np.ones(13)), np.kron(np.ones(9), np.eye(13))])
    assert (sums @ chosen <= budget).all()
    assert gain[chosen].sum() == pytest.approx(-linprog(-gain, A_ub=sums, b_ub=budget, bounds=(0, 1)).fun)


@pytest.mark.parametrize("quota", [1, 7, 300, 2000])
def test_selection_agrees_with_sorting(quota):
    cost = np.random.default_rng(0).integers(0, 400, (6, 1500)).astype(float)
    cost[cost > 350] = np.inf
    problem = pose(cost, None, None, 1, 1, 0.1, 0.9, np.random.default_rng(0))
    rows, cols, costs = cheapest(problem, True, np.zeros(1500), np.full(6, quota), 0.0)
    np.testing.assert_array_equal(costs, cost[rows, cols])
    for row in range(6):
        expected = np.sort(cost[row])[:quota]
        np.testing.assert_array_equal(np.sort(costs[rows == row]), expected[expected < np.inf])


@pytest.mark.parametrize("forest_degree", [0, np.inf])
@pytest.mark.parametrize("held", [[], [2, 40]])
def test_the_cholesky_direction_solves_the_newton_system(held, forest_degree, monkeypatch):
    monkeypatch.setattr("scotm._dual.cholesky.FOREST_DEGREE", forest_degree)
    problem, graph = complete(30, 25, 55)
    dual = SmoothedDual(graph, problem.weight, problem.budget + 55, exp_q_of(0.9), 12.0, SHARP)
    system, duals = new_system(dual), np.zeros((2, 55))
    linearise(dual, duals, NO_CAPS, system)
    slope = np.maximum(1 - 1.2 * problem.cost.rows(0, 30), 0) ** 9
    hessian = np.block([[np.diag(slope.sum(axis=1)), slope], [slope.T, np.diag(slope.sum(axis=0))]])
    hessian += np.diag(1e-3 * problem.weight)
    free, expected = ~np.isin(np.arange(55), held), np.zeros(55)
    expected[free] = np.linalg.solve(hessian[free][:, free], (problem.weight - system.sums[:, MASS])[free])
    elimination = elimination_of(graph, slope.ravel())
    step = cholesky_direction(dual, duals, system, Held(~free), 1e-3, 1e-10, 40, elimination)
    np.testing.assert_allclose(step[:, 0], expected, atol=1e-7)


def python(script, folder=None, **environment):
    command = [sys.executable, "-B", "-c", script]
    return subprocess.run(
        command, cwd=folder, env=os.environ | environment, capture_output=True, text=True, check=True
    )


def test_after_warming_up_nothing_more_is_compiled_or_loaded():
    script = """
import sys, numba, scotm
from scotm._model.instances import *
def versions():
    values = [v for name, m in sys.modules.items() if name.startswith("scotm.") for v in vars(m).values()]
    kernels = [value for value in values if isinstance(value, numba.core.dispatcher.Dispatcher)]
    return {(kernel.__name__, len(kernel.signatures)) for kernel in kernels}
scotm.warm_up()
before = versions()
for problem in cube(3000, 16, 0), ties(300, 400, 8, 0.01, 0), planted(1, 5), courses(10, 0, gamma=0):
    scotm.solve(**problem)
scotm.solve(**listed(2000, 1))
scotm.solve(**cube(400, 8, 0), time_limit=0)
scotm.solve(scotm.PointCost(*embeddings(200, 0)), row_budget=4, col_budget=4)
for form in "working", "printed":
    scotm.solve(**priority(128, 8, 0), method=scotm.Penalty(form=form, max_stages=3))
print(len(before) > 30, versions() - before)
"""
    assert python(script, Path(__file__).parents[2]).stdout.strip() == "True set()"
