"""The network aligners and the two controls."""

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csr_array

import scotm
from baselines import netcoffee2, primalign, random_pairs, scored_pairs
from baselines.interface import Networks, Problem

M, N = 14, 11


def problem(seed, density=0.25, row_budget=3, col_budget=3):
    rng = np.random.default_rng(seed)
    graphs = [nx.to_scipy_sparse_array(nx.gnm_random_graph(k, k, seed=seed), dtype=float) for k in (M, N)]
    scores = csr_array(rng.integers(40, 400, (M, N)) * (rng.random((M, N)) < density), dtype=float)
    weights = np.full(M, 1 / M), np.full(N, 1 / N)
    budgets = np.broadcast_to(row_budget, M), np.broadcast_to(col_budget, N)
    return Problem(np.ones((M, N)), *weights, *budgets, networks=Networks(*graphs, scores))


@pytest.mark.parametrize("seed", range(4))
def test_primalign_keeps_the_pairs_that_networkx_pagerank_does(seed):
    given = problem(seed)
    first, second, scores = (matrix.toarray() for matrix in given.networks)

    def shares(matrix):
        return matrix / np.maximum(matrix.sum(1, keepdims=True), 1e-300)

    there, back = shares(scores**3), shares(scores.T**3)
    walk = nx.from_numpy_array(
        np.block([[shares(first), there], [back, shares(second)]]), create_using=nx.DiGraph
    )
    rank = np.array(list(nx.pagerank(walk, tol=1e-13, max_iter=1000).values()))
    traffic = (M + N) * (rank[:M, None] * there + (rank[M:, None] * back).T)
    found = primalign.solve(given, seed=0)
    assert found.stop == "converged"
    assert 0 < found.plan.nnz < np.count_nonzero(scores)
    assert np.array_equal(found.plan.toarray(), traffic >= 0.75)
    every = scored_pairs.solve(given, seed=0).plan.toarray()
    assert np.array_equal(primalign.solve(given, seed=0, threshold=0).plan.toarray(), every)
    assert np.array_equal(every, scores > 0)


def test_netcoffee2_features_follow_their_definition():
    graph = nx.gnm_random_graph(20, 24, seed=1)
    graph.add_node(20)
    g = {u: sum(1 / graph.degree[x] for x in graph[u]) for u in graph}
    wanted = []
    for u in graph:
        far = nx.descendants_at_distance(graph, u, 2)
        shared = sum(len(set(graph[u]) & set(graph[x])) * g[x] for x in far)
        wanted.append([g[u], graph.degree[u], sum(g[x] for x in graph[u]), len(far), shared / 2])
    found = netcoffee2.features(nx.to_scipy_sparse_array(graph, dtype=float))
    np.testing.assert_allclose(found, wanted / np.max(wanted, axis=0))


@pytest.mark.parametrize("seed", range(3))
def test_netcoffee2_is_one_to_one_seeded_and_near_the_best_assignment(seed):
    given = problem(seed, density=0.5)
    scores = given.networks.similarity.toarray()
    weight = np.where(scores > 0, scores - scores[scores > 0].min(), 0) / np.ptp(scores[scores > 0])
    found, again = (netcoffee2.solve(given, seed=seed, alpha=1, proposals=50) for _ in range(2))
    plan = found.plan.toarray()
    assert np.array_equal(plan, again.plan.toarray())
    assert plan.sum(0).max() == plan.sum(1).max() == 1
    assert (scores[plan > 0] > 0).all()
    assert found.details["weight"] == pytest.approx((plan * weight).sum())
    assert found.details["weight"] >= 0.85 * weight[linear_sum_assignment(weight, maximize=True)].sum()


@pytest.mark.parametrize("method", [primalign, netcoffee2, scored_pairs])
def test_no_scores_give_no_pairs_and_no_networks_an_error(method):
    given = problem(0, density=0)
    assert method.solve(given, seed=0).plan.nnz == 0
    with pytest.raises(ValueError, match="needs two networks"):
        method.solve(Problem(given.cost, given.a, given.b, given.row_budget, given.col_budget), seed=0)


@pytest.mark.parametrize("seed", range(20))
def test_random_pairs_are_as_many_as_the_budgets_allow(seed):
    rng = np.random.default_rng(seed)
    given = problem(0, row_budget=rng.integers(0, 14, M), col_budget=rng.integers(0, 14, N))
    plan = random_pairs.solve(given, seed=seed).plan
    assert (plan.sum(1) <= given.row_budget).all() and (plan.sum(0) <= given.col_budget).all()
    most = scotm.exact_matching(given.cost, row_budget=given.row_budget, col_budget=given.col_budget)
    assert plan.nnz == len(most.pairs)


def test_random_pairs_favour_no_pair():
    given = problem(0)
    often = sum(random_pairs.solve(given, seed=seed).plan.toarray() for seed in range(400)) / 400
    assert np.abs(often - 3 / M).max() < 0.08  # four standard errors
