"""Choosing pairs, against sorting and a linear program."""

import numpy as np
import pytest
from scipy.optimize import linprog

from scotm._model.problem import pose
from scotm._support.b_matching import best_matching
from scotm._support.graph import from_pairs
from scotm._support.selection import cheapest


@pytest.mark.parametrize("seed", range(10))
def test_rounding_finds_the_best_matching_from_any_guess(seed):
    random = np.random.default_rng(seed)
    problem = pose(np.zeros((9, 13)), None, None, 3, 3, 0.1, 0.9, random)
    graph = from_pairs(problem, *np.indices((9, 13)).reshape(2, -1))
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
