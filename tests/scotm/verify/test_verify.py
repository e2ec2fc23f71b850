import dataclasses
import decimal
import tracemalloc

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.sparse import coo_array, csr_array, eye_array

import scotm
from scotm import _result, _verify
from scotm._model.tolerances import MARGINAL

COST = np.array([[0.0, 1.0, np.inf], [1.0, 0.0, 1.0], [1.0, 1.0, 0.0]])
PLAN = np.eye(3) / 3
BUDGETS = {"row_budget": 1, "col_budget": 1}


def optimal_result(gamma=0.1, q=0.5):
    """The diagonal plan, with the duals that prove it optimal in closed form."""
    log_q = (3 ** (q - 1) - 1) / (1 - q)
    objective = gamma * (log_q - 1) / (2 - q)
    certificate = scotm.Certificate(np.full(3, gamma * log_q), *np.zeros((3, 3)))
    residuals = scotm.Residuals(0, 0, 0, 0)
    return scotm.Result(csr_array(PLAN), objective, 0.0, objective, certificate, "converged", residuals, ())


@pytest.mark.parametrize(("gamma", "q"), [(0.1, 0), (0.1, 0.5), (0, 0.5)])
def test_accepts_an_optimum_with_no_gap(gamma, q):
    result = optimal_result(gamma, q)
    check = scotm.verify(COST, result, gamma=gamma, q=q, **BUDGETS)
    assert check.ok and check.failures == ()
    assert (check.objective, check.gap) == pytest.approx((result.objective, 0), abs=1e-15)


@pytest.mark.parametrize(
    ("plan", "fault"),
    [
        (PLAN * (1 + 3e-8), "3 row marginals are missed"),
        (PLAN[[0, 0, 2]], "column 0 sums to"),
        (PLAN + 1e-300 * np.eye(3, k=1), "row 0 has 2 pairs for a budget of 1"),
        (PLAN + 1e-300 * np.eye(3, k=1), "column 1 has 2 pairs"),
        (PLAN - 1e-300 * np.eye(3, k=1), "negative"),
        (np.diag([np.nan, 1 / 3, 1 / 3]), "not finite"),
        (PLAN[::-1], "forbidden: plan[0, 2]"),
    ],
)
def test_names_each_fault_of_a_plan(plan, fault):
    check = scotm.verify(COST, plan, **BUDGETS)
    assert not check and fault in " ".join(check.failures)
    assert check.lower_bound is None and check.gap is None


@pytest.mark.parametrize("claim", ["objective", "transport_cost", "lower_bound"])
def test_catches_a_false_claim(claim):
    result = optimal_result()
    result = dataclasses.replace(result, **{claim: getattr(result, claim) + 1e-8})
    (failure,) = scotm.verify(COST, result, q=0.5, **BUDGETS).failures
    assert claim.replace("_", " ") in failure


@pytest.mark.parametrize("change", [{"lam": -np.ones(3)}, {"mu": np.zeros(2)}, {"f": np.full(3, np.nan)}])
def test_a_malformed_certificate_proves_nothing(change):
    certificate = dataclasses.replace(optimal_result().certificate, **change)
    check = scotm.verify(COST, PLAN, certificate=certificate, **BUDGETS)
    assert check.lower_bound is None and f"certificate's {next(iter(change))}" in check.failures[0]


def test_a_bound_needs_its_certificate():
    result = dataclasses.replace(optimal_result(), certificate=None)
    assert "no certificate" in scotm.verify(COST, result, q=0.5, **BUDGETS).failures[0]


@pytest.mark.parametrize(("gamma", "q"), [(0.5, 0), (0.5, 0.9), (0.5, 0.999999), (0, 0.9)])
def test_the_bound_matches_decimal_arithmetic(gamma, q):
    rng = np.random.default_rng(0)
    f, g, lam, mu = rng.random((4, 3)) * [[1], [1], [0.02], [0.02]]
    certificate = scotm.Certificate(f, g, lam, mu)
    check = scotm.verify(COST, PLAN, row_budget=7, col_budget=2, gamma=gamma, q=q, certificate=certificate)
    expected = f.mean() + g.mean() - 7 * lam.sum() - 2 * mu.sum()
    for i, j in np.argwhere(np.isfinite(COST)):
        u, s, p = map(decimal.Decimal, (f[i] + g[j] - COST[i, j], gamma, 1 - decimal.Decimal(q)))
        conjugate = s / (1 + p) * max(1 + p * u / s, 0) ** ((1 + p) / p) if gamma else max(u, 0) / 3
        expected -= max(float(conjugate) - lam[i] - mu[j], 0)
    assert check.lower_bound == pytest.approx(expected, rel=1e-13)


def test_weights_that_are_zero_or_slightly_off():
    a, b, cost = np.array([1000, 0]), np.array([1000.0001, 0]), np.zeros((2, 2))
    assert scotm.verify(cost, np.diag(a), a, b, **BUDGETS).ok
    assert "row 1 sums to" in scotm.verify(cost, np.diag([1000, 1e-30]), a, b, **BUDGETS).failures[0]


def test_stored_zeros_and_repeats_are_not_pairs():
    plan = coo_array(([1 / 6, 1 / 6, 0, 1 / 3, 1 / 3], ([0, 0, 0, 1, 2], [0, 0, 2, 1, 2])))
    assert scotm.verify(COST, plan, **BUDGETS).ok
    assert plan.nnz == 5
    result = dataclasses.replace(optimal_result(), plan=plan.tocsr())
    assert "stores zeros" in scotm.verify(COST, result, q=0.5, **BUDGETS).failures[0]


@pytest.mark.parametrize(
    "change",
    [{"q": 1}, {"gamma": -1}, {"a": [1, 1, 1]}, {"b": [2, -1, 0]}, {"row_budget": 1.5}, {"plan": [1]}],
)
def test_refuses_a_malformed_problem(change):
    with pytest.raises(ValueError, match=next(iter(change))):
        scotm.verify(**{"cost": COST, "plan": PLAN, **BUDGETS, **change})


def test_reads_costs_by_blocks():
    n = 3000

    class Zeros:
        shape = (n, n)

        def rows(self, start, stop):
            return np.zeros((stop - start, n))

        def at(self, rows, cols):
            return np.zeros(len(rows))

    certificate = scotm.Certificate(np.ones(n), *np.zeros((3, n)))
    tracemalloc.start()
    check = scotm.verify(Zeros(), eye_array(n) / n, gamma=0, certificate=certificate, **BUDGETS)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert check.ok and check.lower_bound == pytest.approx(1 - n)
    assert peak < 8 * n * n / 4


BOTH_AT_MOST = {"row_marginal": "at_most", "col_marginal": "at_most"}


def test_a_limit_is_missed_only_from_above():
    settings = {"b": [1, 0.5, 0.25], "col_marginal": "at_most", **BUDGETS}
    check = scotm.verify(COST, PLAN, **settings)
    assert check.failures == ("1 column marginals are passed: column 2 sums to 0.333333333333, above 0.25",)
    assert check.residuals.col_marginal == pytest.approx(1 / 3)
    check = scotm.verify(COST, PLAN, **settings | {"b": [1, 0.5, 0.4]})
    assert check.ok and check.residuals.col_marginal == 0
    assert not scotm.verify(COST, PLAN / 2, **settings)


def test_the_mass_must_be_moved():
    assert scotm.verify(COST, PLAN / 2, **BOTH_AT_MOST, mass=0.5, **BUDGETS)
    (failure,) = scotm.verify(COST, PLAN / 2, **BOTH_AT_MOST, mass=0.6, **BUDGETS).failures
    assert "moves a mass of 0.5, not 0.6" in failure
    for wrong in BOTH_AT_MOST, BOTH_AT_MOST | {"mass": 2}, {"mass": 1}:
        with pytest.raises(ValueError, match="mass"):
            scotm.verify(COST, PLAN, **wrong, **BUDGETS)


def test_the_duals_of_a_linear_program_prove_a_partial_optimum():
    cost = np.random.default_rng(0).random((4, 5))
    sums = np.r_[np.kron(np.eye(4), np.ones(5)), np.tile(np.eye(5), 4)]
    best = linprog(cost.ravel(), sums, [0.25] * 4 + [0.2] * 5, np.ones((1, 20)), [0.7])
    f, g = np.split(np.minimum(best.ineqlin.marginals, 0), [4])
    settings = BOTH_AT_MOST | {"mass": 0.7, "gamma": 0, "row_budget": None, "col_budget": None}
    proof = scotm.Certificate(f, g, np.zeros(4), np.zeros(5), best.eqlin.marginals[0])
    check = scotm.verify(cost, best.x.reshape(4, 5), certificate=proof, **settings)
    assert check.ok and check.lower_bound == pytest.approx(best.fun)

    # The same surpluses, but a "bound" above the optimum.
    false = dataclasses.replace(proof, g=g + 1, nu=proof.nu - 1)
    check = scotm.verify(cost, best.x.reshape(4, 5), certificate=false, **settings)
    assert check.lower_bound is None and "<= 0" in check.failures[0]


class ListedOnly(scotm.SparseCost):
    def rows(self, start, stop):
        raise AssertionError("read in full")


@pytest.mark.parametrize(("gamma", "q"), [(0, 0.9), (0.05, 0), (0.05, 0.9)])
@pytest.mark.parametrize(
    ("default", "kind"), [(np.inf, ListedOnly), (2, ListedOnly), (0.5, scotm.SparseCost)]
)
def test_listed_costs_give_the_bound_of_the_full_matrix(gamma, q, default, kind, monkeypatch):
    monkeypatch.setattr("scotm._verify.bound.BLOCK_ENTRIES", 50)
    random = np.random.default_rng(0)
    listed = csr_array(3 * random.random((70, 90)) * (random.random((70, 90)) < 0.1))
    f, g = random.normal(0.6, 0.3, 70), random.normal(0.6, 0.3, 90)
    proof = scotm.Certificate(
        f, g, *(random.exponential(0.01, k) * (random.random(k) < 0.8) for k in (70, 90))
    )
    settings = {"plan": listed, "gamma": gamma, "q": q, "certificate": proof, **BUDGETS}
    full = scotm.verify(np.where(listed.toarray(), listed.toarray(), default), **settings)
    assert scotm.verify(kind(listed, default), **settings).lower_bound == pytest.approx(
        full.lower_bound, rel=1e-12
    )


def test_the_solvers_the_summary_and_verify_share_one_tolerance():
    assert MARGINAL == _result._MARGINAL_TOLERANCE == _verify._MARGINAL_TOLERANCE
