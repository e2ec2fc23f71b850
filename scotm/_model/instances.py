"""Generated problems for the experiments, the benchmark and the tests.

The first functions draw raw data from a generator. The others give the keyword arguments of `solve`.
"""

import math
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy.sparse import coo_array

from scotm._costs import PointCost, SparseCost
from scotm._kernels.types import Floats, Mask
from scotm._model.theory import priority_weights

Instance = dict[str, Any]

MIXTURE_CENTRES = np.array([[0.0, 0.0], [2.0, 2.0]])
POPULARITY_SPREAD = 1.5  # against a student's own taste, which is standard Gumbel


def mixture_points(size: int, random: Generator) -> Floats:
    """A sample of the paper's mixture of two Gaussians."""
    return random.normal(size=(size, 2)) + random.choice(MIXTURE_CENTRES, size)


def tasks(n: int, prioritised: int, random: Generator) -> tuple[Floats, Mask]:
    """Uniform costs of n tasks for n agents, and which tasks have priority."""
    cost = random.random((n, n))
    return cost, np.isin(np.arange(n), random.choice(n, prioritised, replace=False))


def contested_ranks(
    courses: int, students: int, random: Generator, spread: float = POPULARITY_SPREAD
) -> Floats:
    """Full rankings by students who largely agree on what is popular (a Plackett-Luce model)."""
    popularity = random.normal(scale=spread, size=(courses, 1))
    return ranks_of(popularity + random.gumbel(size=(courses, students)))


def ranks_of(liking: Floats) -> Floats:
    """In each column, 1 for the largest entry."""
    return np.argsort(np.argsort(-liking, axis=0), axis=0).astype(np.float64) + 1


def popular_pairs(n: int, random: Generator) -> Floats:
    """Scores of rank one, so that all rows want the same columns."""
    return np.outer(random.random(n), random.random(n))


def ratings(m: int, n: int, best: int, random: Generator) -> Floats:
    """Whole numbers from 1 to `best`, so that most tie."""
    return random.integers(1, best + 1, (m, n)).astype(np.float64)


def listed_scores(m: int, n: int, count: int, random: Generator) -> coo_array:
    """Uniform scores on `count` random pairs."""
    pairs = np.divmod(random.choice(m * n, count, replace=False), n)
    return coo_array((random.random(count), pairs), shape=(m, n))


def _instance(cost: Any, row_budget: Any, col_budget: Any, **settings: Any) -> Instance:
    m, n = cost.shape
    equal = {"a": np.full(m, 1 / m), "b": np.full(n, 1 / n), "gamma": 0.1, "q": 0.9}
    return {"cost": cost, "row_budget": row_budget, "col_budget": col_budget} | equal | settings


def clouds(m: int, n: int, budget: int, seed: int, **settings: float) -> Instance:
    """Two samples of the mixture, with costs divided by their maximum."""
    random = np.random.default_rng(seed)
    distances = PointCost(mixture_points(m, random), mixture_points(n, random)).rows(0, m)
    return _instance(distances / distances.max(), budget, budget, **settings)


def courses(seats: int, seed: int, **settings: float) -> Instance:
    """96 courses and 456 students, who take up to five."""
    return _instance(1 - 1 / contested_ranks(96, 456, np.random.default_rng(seed)), seats, 5, **settings)


def priority(n: int, h: int, seed: int, **settings: float) -> Instance:
    """Uniform costs, with a tenth of the rows weighted to get `h` pairs."""
    cost, prioritised = tasks(n, round(n / 10), np.random.default_rng(seed))
    a, b = priority_weights(n, n, prioritised, h)
    return _instance(cost, 9, 5, a=a, b=b, **settings)


def cube(n: int, budget: int, seed: int, dimensions: int = 3, shift: float = 0.0) -> Instance:
    """Two sets of points in a cube whose diagonal is 1. The second is moved along it by `shift`."""
    x, y = np.random.default_rng(seed).random((2, n, dimensions)) / np.sqrt(dimensions)
    return _instance(PointCost(x, y + shift / np.sqrt(dimensions)), budget, budget)


def ties(m: int, n: int, budget: int, listed_share: float, seed: int) -> Instance:
    """Like two species' proteins: a few pairs have a score, and all others cost 1."""
    scores = listed_scores(m, n, round(listed_share * m * n), np.random.default_rng(seed))
    scores.data **= 0.3
    return _instance(SparseCost(scores, default=1.0), budget, budget)


def routing(tokens: int, experts: int, seed: int) -> Instance:
    """Each token goes whole to one expert, and some experts suit all tokens better."""
    random = np.random.default_rng(seed)
    return _instance(random.random((tokens, experts)) + 0.3 * random.random(experts), 1, tokens)


def listed(n: int, seed: int, per_row: int = 20) -> Instance:
    """Each row may use a few random columns, and all other pairs are forbidden."""
    random = np.random.default_rng(seed)
    pairs = np.unique([np.arange(n) * n + random.permutation(n) for _ in range(per_row)])
    return _instance(
        SparseCost(coo_array((random.random(len(pairs)), np.divmod(pairs, n)), shape=(n, n))), 4, 4
    )


def unequal(m: int, n: int, budget: int, seed: int, **settings: float) -> Instance:
    """Points in a square. With budgets of 2 or 3, sides of different sizes leave few pairs to spare."""
    x, y = np.split(np.random.default_rng(seed).random((m + n, 2)), [m])
    return _instance(PointCost(x, y).rows(0, m) / 2, budget, budget, **settings)


def band(n: int, seed: int, reach: int = 5) -> Instance:
    """Each row may use the columns within `reach` of its own number, at random costs."""
    rows, cols = np.broadcast_arrays(
        np.arange(n)[:, None], np.arange(n)[:, None] + np.arange(-reach, reach + 1)
    )
    inside = (cols >= 0) & (cols < n)
    costs = np.random.default_rng(seed).random(inside.sum())
    return _instance(SparseCost(coo_array((costs, (rows[inside], cols[inside])))), 4, 4)


def neighbours(n: int, seed: int, per_row: int = 20, **settings: Any) -> Instance:
    """Each point in a square may use its nearest in a jittered copy of the cloud."""
    from scipy.spatial import KDTree

    random = np.random.default_rng(seed)
    x = random.random((n, 2))
    distances, cols = KDTree(x + 0.3 / np.sqrt(n) * random.normal(size=(n, 2))).query(x, per_row)
    pairs = np.arange(n).repeat(per_row), np.ravel(cols)
    return _instance(
        SparseCost(coo_array((np.ravel(distances) / np.max(distances), pairs), (n, n))), 8, 8, **settings
    )


def embeddings(n: int, seed: int, dimensions: int = 384, topics: int = 20) -> tuple[Floats, Floats]:
    """Two sets of points around shared topics, on a sphere whose diameter is 1."""
    random = np.random.default_rng(seed)
    centres = random.normal(size=(topics, dimensions))
    points = random.choice(centres, (2, n)) + random.normal(size=(2, n, dimensions))
    x, y = points / (2 * np.linalg.norm(points, axis=2, keepdims=True))
    return x, y


def planted(spare: int, seed: int) -> Instance:
    """Feasible: a hidden sparse plan gives the weights, and its counts plus `spare` the budgets."""
    random = np.random.default_rng(seed)
    m, n = random.integers(10, 201, size=2)
    cover = max(m, n)
    more = int(cover * random.choice([0, 0.5, 1, 2, 3]))
    hidden = np.zeros((m, n))
    hidden[random.permutation(cover) % m, random.permutation(cover) % n] = 1
    hidden[random.integers(m, size=more), random.integers(n, size=more)] = 1
    budgets = hidden.sum(axis=1) + spare, hidden.sum(axis=0) + spare
    hidden *= random.lognormal(size=(m, n))
    hidden /= hidden.sum()
    return _instance(random.random((m, n)), *budgets, a=hidden.sum(axis=1), b=hidden.sum(axis=0))


def palettes(first: np.ndarray, second: np.ndarray, budget: int, levels: int = 8) -> Instance:
    """The colour histograms of two 8-bit RGB images: few bins, of very uneven weight."""
    centres, weights = [], []
    for image in first, second:
        cells = image.reshape(-1, 3).astype(np.int64) * levels // 256
        filled, counts = np.unique(cells, axis=0, return_counts=True)
        centres.append((filled + 0.5) / levels)
        weights.append(counts / len(cells))
    cost = PointCost(centres[0], centres[1]).rows(0, len(centres[0]))
    return _instance(cost, budget, budget, a=weights[0], b=weights[1], gamma=0.01)


def tiny(seed: int) -> Instance:
    """3 to 8 a side and no regulariser. Budgets are the least that hold a spanning tree, or one more."""
    random = np.random.default_rng(seed)
    shape = random.integers(3, 9, size=2)
    a, b = (random.integers(1, 10, size=side) for side in shape)
    budgets = [math.ceil((shape.sum() - 1) / side) + int(random.integers(2)) for side in shape]
    return _instance(random.random(shape), *budgets, a=a / a.sum(), b=b / b.sum(), gamma=0.0)
