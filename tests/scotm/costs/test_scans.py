"""Scans that skip pairs, against the dense matrix of the same costs."""

import itertools

import numpy as np
import pandas as pd
import pytest
from scipy.sparse import coo_array
from scipy.spatial.distance import cdist

import scotm
from scotm._certified import multiscale
from scotm._certified.pricing import price
from scotm._costs import DenseCost, kd_tree, products
from scotm._dual.exp_q import exp_q_of
from scotm._dual.smoothed import SmoothedDual
from scotm._model import control, instances
from scotm._model.problem import pose
from scotm._support.graph import from_pairs
from scotm._support.selection import cheapest

METRICS = ["sqeuclidean", "euclidean", "cosine", "dot"]
CLOUDS = ["shifted", "duplicates", "large offset", "near ties", "flat"]


@pytest.fixture(autouse=True)
def prune_small_problems(monkeypatch):
    monkeypatch.setattr(kd_tree, "FEWEST_POINTS", 50)
    monkeypatch.setattr(kd_tree, "LEAF_SIZE", 8)
    monkeypatch.setattr(multiscale, "FEWEST_POINTS", 100)
    monkeypatch.setattr(products, "FEWEST_TERMS", 0)
    monkeypatch.setattr(products, "BLOCK_ENTRIES", 0)


def clouds(kind, dimensions, seed=0):
    random = np.random.default_rng(seed)
    x, y = (0.1 + random.random((size, dimensions)) for size in (260, 310))
    if kind == "shifted":
        return x, 0.5 * y + 0.7
    if kind == "duplicates":
        return x[random.integers(30, size=260)], y[random.integers(40, size=310)]
    if kind == "large offset":
        return x + 1e6, y + 1e6
    if kind == "near ties":
        return (1 + np.round(3 * points) / 3 + 1e-9 * points for points in (x, y))
    return x[:, :1] * np.ones(dimensions), y[:, :1] * np.arange(1, dimensions + 1)


def pruned_and_dense(cost, q):
    pruned = pose(cost, None, None, 5, 4, 0.01, q, np.random.default_rng(0))
    return pruned, pruned.with_cost(DenseCost(pruned.cost.rows(0, pruned.m)))


def assert_same_pricing(pruned, dense, seed):
    """At duals that admit a few pairs to a row, with slopes, noise and multipliers of zero."""
    random, matrix = np.random.default_rng(seed), dense.cost.rows(0, dense.m)
    size = np.abs(matrix[matrix < np.inf]).max()
    g = np.where(matrix < np.inf, matrix, 0).mean(axis=0)
    reduced = np.sort(matrix - g, axis=1)
    unit = float(np.median(reduced[:, 6] - reduced[:, 0])) + 1e-9 * size
    potential = np.r_[reduced[:, 3], g] / unit + 0.1 * random.normal(size=dense.size)
    duals = np.stack([potential, random.random(dense.size) * (random.random(dense.size) < 0.8)])
    rows, cols = np.argwhere((random.random(matrix.shape) < 0.03) & (matrix < np.inf)).T

    found = []
    for problem in pruned, dense:
        graph = from_pairs(problem, rows, cols)
        dual = SmoothedDual(graph, problem.weight, problem.budget, exp_q_of(problem.q), 1 / unit, 0.03)
        found.append(price(problem, dual, duals)[0])
    rounding = 1e-13 * (size / unit + 1000)
    assert found[0].missed > 0
    assert found[0].duals == pytest.approx(found[1].duals, rel=rounding, abs=rounding)
    assert found[0].bound == pytest.approx(found[1].bound, rel=rounding)


def assert_same_selection(pruned, dense, seed):
    random, matrix = np.random.default_rng(seed), dense.cost.rows(0, dense.m)
    for by_row, lines in (True, matrix), (False, matrix.T):
        credit = np.where(lines < np.inf, lines, 0).mean(axis=0)
        credit[random.random(len(credit)) < 0.3] = -np.inf
        owners, picks, costs = cheapest(pruned, by_row, credit, np.full(len(lines), 3), 0.0)
        rounding = 1e-14 * np.abs(credit[credit > -np.inf]).max()
        expected = np.sort(lines - credit, axis=1)[:, :3]
        found = (costs - credit[picks])[np.lexsort((costs - credit[picks], owners))]
        np.testing.assert_allclose(costs, lines[owners, picks], rtol=1e-14)
        np.testing.assert_allclose(found, expected[expected < np.inf], rtol=1e-13, atol=rounding)


@pytest.mark.parametrize("dimensions", [1, 3, 40])
@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("kind", CLOUDS)
def test_a_pruned_pass_finds_what_the_full_one_does(kind, metric, dimensions, monkeypatch):
    if metric == "cosine" and dimensions == 1:
        dimensions = 2
    seed = CLOUDS.index(kind) + METRICS.index(metric)
    monkeypatch.setattr(products, "MOST_KEPT", seed % 2 * 10**6)
    cost = scotm.PointCost(*clouds(kind, dimensions), metric=metric)
    pruned, dense = pruned_and_dense(cost, q=[0, 0.5, 0.9, 0.999][seed % 4])
    assert isinstance(pruned.indexes[0], kd_tree.KDTree if dimensions < 4 else products.Products)
    assert_same_pricing(pruned, dense, seed)
    assert_same_selection(pruned, dense, seed)


def test_a_pass_over_the_listed_pairs_finds_what_the_full_one_does():
    random = np.random.default_rng(0)
    listed = random.random((40, 1400)) * (random.random((40, 1400)) < np.linspace(0.05, 0.9, 40)[:, None])
    pruned, dense = pruned_and_dense(scotm.SparseCost(coo_array(listed)), q=0.9)
    assert_same_pricing(pruned, dense, 0)
    assert_same_selection(pruned, dense, 0)


@pytest.mark.parametrize("dimensions", [2, 20])
@pytest.mark.parametrize("metric", METRICS)
def test_each_metric_is_solved_as_its_matrix_is(metric, dimensions):
    x, y = clouds("shifted", dimensions)
    matrix = -x @ y.T if metric == "dot" else cdist(x, y, metric)
    a = np.r_[0, np.ones(259)] / 259  # a row that is left out, beside the reordering
    settings = {"a": a, "row_budget": 6, "col_budget": 5, "gamma": 0.1 * np.ptp(matrix)}
    cost = scotm.PointCost(x, y, metric=metric)
    result, dense = scotm.solve(cost, **settings), scotm.solve(matrix, **settings)
    assert scotm.verify(matrix, result, **settings).ok
    assert scotm.verify(cost, result, **settings).ok
    assert result.gap < max(2 * dense.gap, 1e-3 * settings["gamma"])
    assert scotm.solve(cost, **settings, warm_start=dense, target_gap=1).objective <= dense.objective + 1e-12


@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_the_tree_measures_the_dimension_that_points_fill(dimension):
    points = np.pad(np.random.default_rng(0).random((4000, dimension)), [(0, 0), (0, 1)])
    tree = kd_tree.KDTree(points[kd_tree.spatial_order(points)])
    assert tree.dimension() == pytest.approx(dimension, rel=0.2)


def test_the_gap_of_a_crowded_cloud_is_small_beside_its_transport_cost():
    result = scotm.solve(**instances.cube(4000, 8, 0, dimensions=2) | {"gamma": 0.5})
    assert result.gap < 0.05 * result.transport_cost


def test_points_are_checked():
    with pytest.raises(ValueError, match="metric must be one of sqeuclidean, euclidean, cosine, dot"):
        scotm.PointCost([1.0], [2.0], metric="cityblock")
    with pytest.raises(ValueError, match=r"y\[1\] is all zeros"):
        scotm.PointCost([[1, 0]], [[1, 1], [0, 0]], "cosine")


def test_named_coordinates_are_matched_by_name():
    x = pd.DataFrame({"north": [1.0], "east": [5.0]})
    assert scotm.PointCost(x, x[["east", "north"]]).rows(0, 1) == 0
    with pytest.raises(ValueError, match="west"):
        scotm.PointCost(x, x.rename(columns={"east": "west"}))


def test_coordinates_that_share_no_name_are_taken_by_position():
    x, y = pd.DataFrame({"x1": [1.0], "y1": [5.0]}), pd.DataFrame({"x2": [2.0], "y2": [7.0]})
    assert scotm.PointCost(x, y).rows(0, 1) == 5


@pytest.mark.parametrize("problem", [instances.listed(1500, 0), instances.cube(2500, 4, 0, dimensions=1)])
def test_a_fit_converges_on_a_long_thin_support(problem):
    result = scotm.solve(**problem)
    assert scotm.verify(plan=result, **problem).ok
    assert result.history[-1].made_by.startswith("rounding, Newton fit")
    assert result.gap < 1e-4


@pytest.mark.parametrize("ticks", [0, 12])
@pytest.mark.parametrize(("m", "made_by"), [(400, "greedy, spread"), (290, "greedy")])
def test_a_solve_out_of_time_makes_a_greedy_plan(m, made_by, ticks, monkeypatch):
    x, y = np.random.default_rng(0).random((2, 400, 2))
    problem = {"cost": scotm.PointCost(x[:m], y), "row_budget": 6, "col_budget": 6}
    best = scotm.solve(**problem)
    clock = itertools.count()
    monkeypatch.setattr(control, "monotonic", lambda: next(clock))
    result = scotm.solve(**problem, time_limit=ticks, progress=False)
    assert (result.status, result.history[-1].made_by) == ("time_limit", made_by)
    assert scotm.verify(plan=result, **problem).ok
    assert result.transport_cost < 6 * best.transport_cost  # random pairs cost over 50 times as much
