import numpy as np
import pytest
from scipy.sparse import coo_array, csr_array
from scipy.special import xlogy

import scotm

PLAN = np.array([[0.5, 0, 0.1], [0, 0.15, 0.25]])


@pytest.mark.parametrize("form", [np.array, csr_array, np.ndarray.tolist])
@pytest.mark.parametrize("q", [0, 0.3, 0.9])
def test_matches_the_definition(form, q):
    expected = -((PLAN ** (2 - q) - PLAN) / (1 - q) - PLAN).sum() / (2 - q)
    assert scotm.q_entropy(form(PLAN), q) == pytest.approx(expected, rel=1e-13)


@pytest.mark.parametrize("q", [1, 1 - 1e-13])
def test_tends_to_shannon_entropy(q):
    assert scotm.q_entropy(PLAN, q) == pytest.approx(-(xlogy(PLAN, PLAN) - PLAN).sum(), rel=1e-11)


def test_repeated_and_zero_entries_of_a_sparse_plan():
    plan = coo_array(([0.5, 0.5, 0.0], ([0, 0, 1], [0, 0, 1])))
    assert scotm.q_entropy(plan, 0) == 0.5
    assert plan.nnz == 3


@pytest.mark.parametrize(("plan", "q"), [(PLAN, 1.1), (PLAN, -0.1), (-PLAN, 0.5), ([[np.nan]], 0.5)])
def test_refuses_bad_input(plan, q):
    with pytest.raises(ValueError, match="must be"):
        scotm.q_entropy(plan, q)
