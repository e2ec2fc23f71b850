"""The first candidates: each row's and each column's cheapest pairs."""

from typing import NamedTuple

import numpy as np

from scotm._graph import Graph
from scotm._problem import Problem
from scotm._select import cheapest
from scotm._types import Floats, Indices, Ints

MOST_PER_NODE = 1536  # pricing adds more where they are wanted
TIED = 1e-12  # relative to the size of the costs


def quotas(problem: Problem) -> Ints:
    """How many candidates a node gets at a time: up to twice the pairs that it is likely to have."""
    likely = np.minimum(problem.budget, (2 * problem.weight).astype(np.int64) + 4)
    return np.minimum(likely + np.minimum(likely, 16 + likely // 4), MOST_PER_NODE)


class CheapPairs(NamedTuple):
    rows: Indices
    cols: Indices
    costs: Floats
    level: Floats  # by node: potentials at which its pairs cost about nothing
    depth: float  # by how much a row's dearest pick passes its mean one, on average


def cheap_pairs(problem: Problem, most: int = MOST_PER_NODE, credit: Floats | None = None) -> CheapPairs:
    """Every node must have an allowed pair. Ties are broken by the seed, never by position.

    Costs are compared less each node's `credit`, if there is one. Otherwise columns compare costs less the
    row's dearest pick. Its cheapest would do too, but where most costs tie, all columns would then pick the
    same few rows.
    """
    m, quota = problem.m, np.minimum(quotas(problem), most)
    jitter = TIED * problem.typical_cost
    rows, cols, costs = cheapest(
        problem, True, np.zeros(problem.n) if credit is None else credit[m:], quota[:m], jitter
    )
    row_level = np.maximum.reduceat(costs, np.searchsorted(rows, np.arange(m, dtype=np.int32)))
    depth = float(row_level.sum()) / m - float(costs.sum()) / len(costs)
    if credit is not None:
        row_level = credit[:m]
    more_cols, more_rows, more_costs = cheapest(problem, False, row_level, quota[m:], jitter)
    first = np.searchsorted(more_cols, np.arange(problem.n + 1, dtype=np.int32))
    col_level = np.add.reduceat(more_costs - row_level[more_rows], first[:-1]) / (first[1:] - first[:-1])
    parts = (rows, more_rows), (cols, more_cols), (costs, more_costs), (row_level, col_level)
    return CheapPairs(*map(np.concatenate, parts), depth)


def cost_spread(graph: Graph) -> float:
    """By how much a row's candidates typically differ in cost; always positive."""
    first = graph.start[: graph.m][graph.start[1 : graph.m + 1] > graph.start[: graph.m]]
    costs = graph.cost[: graph.pair_count]
    ranges = np.maximum.reduceat(costs, first) - np.minimum.reduceat(costs, first)
    return float(np.median(ranges[ranges > 0])) if ranges.any() else float(np.abs(costs).max()) or 1.0
