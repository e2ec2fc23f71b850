from itertools import product

import numpy as np
import pytest

import scotm
from baselines import cluster_matching
from baselines.interface import Problem


def problem(cost, row_budget, col_budget):
    m, n = cost.shape
    return Problem(cost, np.full(m, 1 / m), np.full(n, 1 / n), np.full(m, row_budget), np.full(n, col_budget))


@pytest.mark.parametrize(("seed", "clusters"), list(product(range(3), (2, 3))))
def test_it_finds_the_best_of_all_splits_of_both_sides(seed, clusters):
    cost = 2 * np.random.default_rng(seed).random((4, 5))

    def splits(size, most):
        every = product(range(clusters), repeat=size)
        return [split for split in every if all(0 < split.count(k) <= most for k in range(clusters))]

    plans = (np.equal.outer(rows, cols) for rows, cols in product(splits(4, 2), splits(5, 3)))
    best = max(plans, key=lambda plan: (1 - cost)[plan].sum())
    found = cluster_matching.solve(problem(cost, 3, 2), seed=0, clusters=clusters)
    assert np.array_equal(found.plan.toarray(), best)


def test_it_refuses_what_cannot_be_split_or_enumerated():
    with pytest.raises(scotm.InfeasibleError, match="7 rows"):
        cluster_matching.solve(problem(np.ones((7, 4)), 2, 2), seed=0)
    with pytest.raises(ValueError, match="cannot enumerate"):
        cluster_matching.solve(problem(np.ones((30, 30)), 10, 10), seed=0)
