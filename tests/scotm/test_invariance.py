"""Permuting, shifting or scaling a problem changes its answer only as it should.

The method is not exact, so two answers need not be equal. Each bound must hold for the other's plan, and
where no budget binds the optimum is unique, and both must find it.
"""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import scotm

pytestmark = pytest.mark.filterwarnings("ignore::scotm.ConvergenceWarning")
quick = settings(max_examples=40, derandomize=True, deadline=None, database=None)


@st.composite
def problems(draw):
    m, n = draw(st.integers(2, 12)), draw(st.integers(2, 12))
    random, spare = np.random.default_rng(draw(st.integers(0, 2**32))), draw(st.sampled_from([0, 1, 99]))
    a, b = random.dirichlet(np.full(m, 20)), random.dirichlet(np.full(n, 20))
    return {
        "cost": random.random((m, n)),
        "a": a,
        "b": b,
        # By the first theorem, a plan exists.
        "row_budget": np.ceil(a / b.min()).astype(int) + 1 + spare,
        "col_budget": np.ceil(b / a.min()).astype(int) + 1 + spare,
        "gamma": draw(st.sampled_from([0, 0.01, 0.1, 1])),
        "q": draw(st.sampled_from([0, 0.5, 0.9])),
    }


def assert_agree(problem, plan, bound):
    """`plan` and `bound` answer a changed problem, and have been carried back to this one."""
    result, check = scotm.solve(**problem), scotm.verify(plan=plan, **problem)
    assert check.ok, check.failures
    assert result.lower_bound <= check.objective + 1e-7 and bound <= result.objective + 1e-7
    assert check.objective - bound < 3 * result.gap + 5e-3
    if problem["row_budget"].min() > 99:
        np.testing.assert_allclose(plan, result.plan.toarray(), atol=1e-4)


@quick
@given(problems(), st.randoms())
def test_permuting_and_transposing(problem, random):
    rows, cols = (random.sample(range(size), size) for size in problem["cost"].shape)
    sides = {
        "a": ("b", cols),
        "row_budget": ("col_budget", cols),
        "b": ("a", rows),
        "col_budget": ("row_budget", rows),
    }
    changes = {name: problem[old][order] for name, (old, order) in sides.items()}
    moved = scotm.solve(**problem | changes | {"cost": problem["cost"][rows][:, cols].T})
    assert_agree(problem, moved.plan.toarray().T[np.argsort(rows)][:, np.argsort(cols)], moved.lower_bound)


@quick
@given(problems(), st.floats(-100, 100), st.floats(0, 3))
def test_shifting_rows_and_columns(problem, shift, spread):
    by_row, by_col = (shift + spread * np.sin(np.arange(size)) for size in problem["cost"].shape)
    moved = scotm.solve(**problem | {"cost": problem["cost"] + by_row[:, None] + by_col})
    paid = by_row @ problem["a"] + by_col @ problem["b"]
    assert_agree(problem, moved.plan.toarray(), moved.lower_bound - paid)


@quick
@given(problems(), st.floats(1e-9, 1e9), st.floats(1e-3, 1e3))
def test_scaling_costs_and_weights(problem, price, amount):
    q, gamma = problem["q"], price * problem["gamma"] / amount ** (1 - problem["q"])
    weights = {name: amount * problem[name] for name in "ab"}
    moved = scotm.solve(**problem | weights | {"cost": price * problem["cost"], "gamma": gamma})
    constant = gamma * (amount ** (1 - q) - 1) / (1 - q)  # of the entropy, for each unit of mass
    assert_agree(problem, moved.plan.toarray() / amount, (moved.lower_bound / amount - constant) / price)
