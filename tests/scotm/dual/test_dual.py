"""The dual and its Newton steps, against NumPy."""

import numba
import numpy as np
import pytest

from scotm._dual.caps import NO_CAPS
from scotm._dual.cholesky import IMMOVABLE, LaplacianSolver, elimination_of
from scotm._dual.exp_q import exp_q_of, masses
from scotm._dual.newton import NONE_HELD, direction
from scotm._dual.smoothed import SmoothedDual
from scotm._dual.system import COUNT, MASS, linearise, new_system
from scotm._model.problem import pose
from scotm._support.graph import from_pairs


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


@pytest.mark.parametrize("forest_degree", [0, np.inf])
@pytest.mark.parametrize("held", [[], [2, 40]])
def test_the_laplacian_solver_agrees_with_a_dense_one(held, forest_degree, monkeypatch):
    monkeypatch.setattr("scotm._dual.cholesky.FOREST_DEGREE", forest_degree)
    problem, graph = complete(30, 25, 55)
    slope = np.maximum(1 - 1.2 * problem.cost.rows(0, 30), 0) ** 9
    laplacian = np.block([[np.diag(slope.sum(axis=1)), -slope], [-slope.T, np.diag(slope.sum(axis=0))]])
    ground, right_side = np.full(55, 0.03), np.random.default_rng(0).normal(size=55)
    free, expected = ~np.isin(np.arange(55), held), np.zeros(55)
    expected[free] = np.linalg.solve((laplacian + np.diag(ground))[free][:, free], right_side[free])
    ground[held] = IMMOVABLE
    solver = LaplacianSolver(elimination_of(graph, slope.ravel()), slope.ravel(), ground)
    solution, converged = solver.solve(right_side, 1e-10, 60)
    np.testing.assert_allclose(solution, expected, atol=1e-7)
    assert converged and not solver.solve(right_side, 1e-10, 1)[1]
