import dataclasses
import itertools

import numpy as np
import ot
import pytest
from scipy.optimize import linprog

import scotm
from baselines import (
    network_simplex,
    q_dot,
    sinkhorn_rounded,
    sparsity_constrained,
    structured,
    structured_mirror_prox,
)
from baselines._sparse_semi_dual import SemiDual, discounts_of
from baselines._transport import MARGINAL_TOLERANCE
from baselines.interface import Problem

METHODS = [network_simplex, q_dot, sinkhorn_rounded, sparsity_constrained, structured]


def clouds(m=8, n=10, budget=4, seed=0, **changes):
    rng = np.random.default_rng(seed)
    x, y = (rng.normal(size=(size, 2)) + 2 * rng.integers(0, 2, (size, 1)) for size in (m, n))
    cost, a, b = ((x[:, None] - y) ** 2).sum(2), 1 + rng.random(m), 1 + rng.random(n)
    budgets = np.full(m, budget), np.full(n, budget)
    problem = Problem(cost / cost.max(), a / a.sum(), b / b.sum(), *budgets, row_points=x, col_points=y)
    return dataclasses.replace(problem, **changes)


def marginal_matrix(m, n):
    return np.r_[np.kron(np.eye(m), np.ones(n)), np.kron(np.ones(m), np.eye(n))]


def cheapest(problem):
    allowed = np.isfinite(problem.cost).ravel()
    sums = marginal_matrix(*problem.cost.shape)[:, allowed]
    return linprog(problem.cost.ravel()[allowed], A_eq=sums, b_eq=np.r_[problem.a, problem.b]).fun


def paid(problem, solution):
    return problem.cost[solution.plan.nonzero()] @ solution.plan.data


@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (1e-30, 0), (1, -50)])
def test_network_simplex_matches_a_linear_program(scale, offset):
    problem = clouds()
    problem.cost[problem.cost < 0.03] = np.inf
    solution = network_simplex.solve(dataclasses.replace(problem, cost=problem.cost * scale + offset), seed=0)
    assert solution.stop == "converged" and paid(problem, solution) == pytest.approx(cheapest(problem))


@pytest.mark.parametrize("huge", [1e9, 1e30])
def test_network_simplex_is_not_blinded_by_huge_costs(huge):
    problem = clouds()
    problem.cost[problem.cost < 0.03] = np.inf
    solution = network_simplex.solve(dataclasses.replace(problem, cost=problem.cost.clip(max=huge)), seed=0)
    assert solution.stop == "converged" and paid(problem, solution) == pytest.approx(cheapest(problem))


@pytest.mark.parametrize("method", [network_simplex, q_dot])
def test_a_row_with_nowhere_to_go_is_infeasible(method):
    problem = clouds()
    problem.cost[0] = np.inf
    with pytest.raises(scotm.InfeasibleError, match="no allowed pair"):
        method.solve(problem, seed=0)


@pytest.mark.filterwarnings("ignore:.*disp")
def test_q_dot_at_q_0_is_quadratic_transport():
    problem = clouds(q=0)
    expected = ot.smooth.smooth_ot_dual(problem.a, problem.b, problem.cost, problem.gamma, stopThr=1e-16)
    np.testing.assert_allclose(q_dot.solve(problem, seed=0).plan.toarray(), expected, atol=1e-6)


def test_q_dot_adds_up_blocks_of_rows_as_it_does_one(monkeypatch):
    whole = q_dot.solve(clouds(), seed=0).plan.toarray()
    monkeypatch.setattr(q_dot, "BLOCK", 1)
    monkeypatch.setattr(q_dot, "LEAST_ROWS", 7)
    np.testing.assert_allclose(q_dot.solve(clouds(), seed=0).plan.toarray(), whole, atol=1e-8)


def test_q_dot_near_q_1_is_sinkhorn():
    problem = clouds(q=0.99999)
    expected = ot.sinkhorn(problem.a, problem.b, problem.cost, problem.gamma)
    np.testing.assert_allclose(q_dot.solve(problem, seed=0).plan.toarray(), expected, atol=1e-5)


@pytest.mark.parametrize("q", [0.1, 0.5, 0.9])
@pytest.mark.parametrize("scale", [1, 40])
def test_q_dot_is_stationary(q, scale):
    """No plan is cheaper under G's gradient at the optimum."""
    problem = clouds(q=q)
    problem.cost[0, :3] = np.inf
    problem.cost[:] *= scale
    solution = q_dot.solve(problem, seed=0)
    slope = problem.cost + problem.gamma * (solution.plan.toarray() ** (1 - q) - 1) / (1 - q)
    # An entry under the zero threshold has lost its slope, which is at most that of the threshold.
    slope += (solution.plan.toarray() == 0) * problem.gamma * 2e-9 ** (1 - q) / (1 - q)
    linear = dataclasses.replace(problem, cost=slope)
    assert solution.stop == "converged"
    assert paid(linear, solution) == pytest.approx(cheapest(linear), abs=1e-5)


@pytest.mark.parametrize("form", ["semi_dual", "dual"])
@pytest.mark.parametrize("budget", [7, 8, 50])
def test_sparsity_constrained_with_a_slack_budget_is_quadratic_transport(form, budget):
    solution = sparsity_constrained.solve(clouds(budget=budget), seed=0, form=form)
    expected = q_dot.solve(clouds(q=0, gamma=0.1), seed=0)
    np.testing.assert_allclose(solution.plan.toarray(), expected.plan.toarray(), atol=1e-5)


@pytest.mark.parametrize("form", ["semi_dual", "dual"])
def test_sparsity_constrained_is_quiet_and_owns_up_to_missed_marginals(form, capsys, recwarn):
    problem = clouds(budget=1)  # Ten whole columns cannot make these eight rows.
    solution = sparsity_constrained.solve(problem, seed=0, form=form)
    plan = solution.plan.toarray()
    error = np.abs(plan.sum(1) - problem.a).sum() + np.abs(plan.sum(0) - problem.b).sum()
    assert solution.stop == "marginals_missed" and solution.details["misplaced_mass"] == pytest.approx(error)
    assert (plan > 0).sum(0).max() == 1
    assert capsys.readouterr().out == "" and not recwarn.list


def mostly_equal_costs(seed, **changes):
    rng = np.random.default_rng(seed)
    cost = 1 - (rng.random((40, 30)) < 0.01) * rng.random((40, 30)) / 50
    cost[:, 0] -= rng.random(40) / 50  # a column with no ordinary pair
    return clouds(40, 30, seed=seed, cost=cost, **changes)


@pytest.mark.parametrize("k", [1, 3, 39])
def test_the_sparse_semi_dual_has_pots_value_and_gradient(k):
    problem, rng = mostly_equal_costs(0), np.random.default_rng(k)
    ours = SemiDual(discounts_of(problem.cost), problem.a, problem.b, k, 0.2)
    for scale in (1e-4, 1e-2, 1):
        f = scale * rng.normal(size=40)
        regulariser = ot.smooth.SparsityConstrained(k, 0.2)
        value, gradient = ot.smooth.semi_dual_obj_grad(f, problem.a, problem.b, problem.cost, regulariser)
        assert ours.at(f)[0] == pytest.approx(value, abs=1e-12)
        np.testing.assert_allclose(ours.at(f)[1], gradient, atol=1e-12)


def test_mostly_equal_costs_get_pots_plan_without_pot(monkeypatch):
    problem = mostly_equal_costs(0, budget=50)
    with monkeypatch.context() as patch:
        patch.setattr(sparsity_constrained, "discounts_of", lambda cost: None)
        expected = sparsity_constrained.solve(problem, seed=0)
    monkeypatch.delattr(sparsity_constrained, "_by_pot")
    solution = sparsity_constrained.solve(problem, seed=0)
    assert solution.stop == expected.stop == "converged"
    # Where each stops depends on the processor's rounding, and each may misplace this much.
    assert abs(solution.plan - expected.plan).sum() <= 2 * MARGINAL_TOLERANCE


def test_the_extension_equals_the_set_cost_and_the_projection_is_the_nearest_base():
    rng = np.random.default_rng(0)
    costs, blocks, point = rng.random((3, 3)), rng.integers(0, 2, (3, 3)), rng.normal(size=(3, 3))
    costs[0, 0] = 0
    cost = structured.SetCost.of(costs, blocks, structured.Discount(0.5, False))
    base = cost.project(point)
    for bits in itertools.product([0.0, 1.0], repeat=9):
        chosen = np.reshape(bits, (3, 3))
        spent = np.bincount(blocks.ravel(), (costs * chosen).ravel())
        expected = np.where(spent < 0.5, spent, 2 * np.sqrt(0.5 * spent) - 0.5).sum()
        assert cost.extension(chosen) == pytest.approx(expected)
        assert (base * chosen).sum() <= expected + 1e-12
    assert base.sum() == pytest.approx(expected)
    # No base lies further along the normal.
    assert cost.extension(point - base) == pytest.approx(((point - base) * base).sum())


@pytest.mark.parametrize("clusters", [1, 2, 3])
def test_structured_brackets_the_linear_program_of_a_capped_cost(clusters):
    """min(x, t) extends to the least of t * level + sum(C * max(T - level, 0)), over each block's level."""
    problem = clouds()
    size, threshold = problem.cost.size, problem.cost.mean()
    members = np.eye(clusters**2)[structured.blocks(problem, clusters, 0).ravel()]
    best = linprog(
        np.r_[np.zeros(size), problem.cost.ravel(), np.full(clusters**2, threshold)],
        A_ub=np.c_[np.eye(size), -np.eye(size), -members],
        b_ub=np.zeros(size),
        A_eq=np.c_[marginal_matrix(8, 10), np.zeros((18, size + clusters**2))],
        b_eq=np.r_[problem.a, problem.b],
    ).fun
    solution = structured.solve(problem, seed=0, clusters=clusters, discount="capped")
    lower, upper = solution.details["structured_lower"], solution.details["structured_upper"]
    assert solution.stop == "converged" and lower - 1e-10 <= best <= upper + 1e-10 < lower * 1.0001
    cost = structured.SetCost.of(
        problem.cost, structured.blocks(problem, clusters, 0), structured.Discount(threshold, True)
    )
    assert cost.extension(solution.plan.toarray()) == pytest.approx(best, rel=1e-4)


def test_structured_without_a_discount_is_plain_transport():
    problem = clouds(row_points=None, col_points=None)
    solution = structured.solve(problem, seed=0, alpha=np.inf)
    assert paid(problem, solution) == pytest.approx(cheapest(problem), rel=1e-4)


@pytest.mark.parametrize("gamma", [0.1, 0.003])  # the second needs the log domain
def test_rounded_sinkhorn_is_feasible_and_near_the_certified_bound(gamma):
    problem = clouds(gamma=gamma)
    problem.cost[0, 0] = np.inf
    given = {"a": problem.a, "b": problem.b, "row_budget": 4, "col_budget": 4, "gamma": gamma}
    proof = scotm.lower_bound(problem.cost, **given).certificate
    check = scotm.verify(
        problem.cost, sinkhorn_rounded.solve(problem, seed=0).plan, **given, certificate=proof
    )
    assert check.ok and check.gap < 0.02 * check.transport_cost


@pytest.mark.parametrize("method", METHODS)
def test_integer_input_and_zero_weights(method):
    cost, weights = 5 - 5 * np.eye(3, dtype=int), np.array([2, 0, 1])
    solution = method.solve(Problem(cost, weights, weights, np.full(3, 1), np.full(3, 1), q=0.5), seed=0)
    assert (solution.kind, solution.stop, solution.plan.nnz) == ("transport", "converged", 2)
    np.testing.assert_allclose(solution.plan.toarray(), np.diag(weights), atol=1e-3)


@pytest.mark.parametrize("method", METHODS)
def test_an_iteration_limit_shows(method):
    limit = {"max_pivots" if method is network_simplex else "max_iterations": 2}
    assert method.solve(clouds(), seed=0, **limit).stop == "iteration_limit"


@pytest.mark.parametrize(
    ("method", "changes", "message"),
    [
        (sparsity_constrained, {"cost": np.full((8, 10), np.inf)}, "cannot forbid"),
        (sparsity_constrained, {"col_budget": np.arange(1, 11)}, "one column budget"),
        (sparsity_constrained, {"gamma": 0}, "gamma"),
        (q_dot, {"gamma": 0}, "gamma"),
        (sinkhorn_rounded, {"gamma": 0}, "gamma"),
        (structured, {"cost": np.full((8, 10), np.inf)}, "cannot forbid"),
        (structured, {"cost": -np.ones((8, 10))}, "costs >= 0"),
    ],
)
def test_refuses_what_its_formulation_lacks(method, changes, message):
    with pytest.raises(ValueError, match=message):
        method.solve(clouds(**changes), seed=0)


def test_mirror_prox_approaches_the_structured_optimum():
    problem = clouds()
    best = structured.solve(problem, seed=0).details["structured_lower"]
    cost, _, _, unit, _ = structured.normalised(problem, 0, 4, 1.0, "sqrt")
    early, late = (structured_mirror_prox.solve(problem, seed=0, steps=steps) for steps in (20, 1000))
    assert late.details["misplaced_mass"] < 1e-3 and late.plan.nnz < early.plan.nnz
    assert unit * cost.extension(late.plan.toarray()) == pytest.approx(best, rel=0.02)
