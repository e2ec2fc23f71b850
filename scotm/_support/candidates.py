"""The first candidates: each row's and each column's cheapest pairs."""

from typing import NamedTuple

import numpy as np

from scotm._kernels.types import Floats, Indices, Ints
from scotm._model.problem import MOST_PER_NODE, Problem
from scotm._support.graph import Graph
from scotm._support.selection import cheapest

LOW_QUANTILE, QUANTILE_SAMPLE = 0.1, 100_000
OUTLIER, HARMLESS_UNITS = 1e5, 1e3
TIED_SHARE = 0.7
TIED = 1e-12  # relative to the size of the costs


class CheapPairs(NamedTuple):
    rows: Indices
    cols: Indices
    costs: Floats
    potential: Floats  # by node: potentials at which its pairs cost about nothing
    depth: float  # by how much a row's dearest pick passes its mean one, on average


def cheap_pairs(
    problem: Problem,
    most: int = MOST_PER_NODE,
    credit: Floats | None = None,
    jitter: float = 0.0,
    col_credit: Floats | None = None,
) -> CheapPairs:
    """Every node must have an allowed pair. Ties are broken by the seed, never by position.

    Costs are compared less each node's `credit`, if there is one. Otherwise rows compare costs less any
    `col_credit`, and columns less the row's dearest pick. Its cheapest would do too, but where most costs
    tie, all columns would then pick the same few rows.
    """
    m, quota = problem.m, np.minimum(problem.quota, most)
    jitter = jitter or TIED * (problem.scale.magnitude or 1.0)
    if col_credit is None:
        col_credit = np.zeros(problem.n) if credit is None else credit[m:]
    rows, cols, costs = cheapest(problem, True, col_credit, quota[:m], jitter)
    first = rows.searchsorted(np.arange(m + 1, dtype=np.int32))
    tame = _without_outliers(problem, costs - col_credit[cols], first)
    row_potential = np.maximum.reduceat(tame, first[:-1])
    depth = float(row_potential.sum()) / m - float(tame.sum()) / len(tame)
    if credit is not None:
        row_potential = credit[:m]
    more_cols, more_rows, more_costs = cheapest(problem, False, row_potential, quota[m:], jitter)
    first = more_cols.searchsorted(np.arange(problem.n + 1, dtype=np.int32))
    tame = _without_outliers(problem, more_costs - row_potential[more_rows], first)
    col_potential = np.add.reduceat(tame, first[:-1]) / (first[1:] - first[:-1])
    rows, cols = np.concatenate([rows, more_rows]), np.concatenate([cols, more_cols])
    return CheapPairs(
        rows, cols, np.concatenate([costs, more_costs]), np.concatenate([row_potential, col_potential]), depth
    )


def _above_cheapest(costs: Floats, first: Ints) -> Floats:
    """Each cost less its line's lowest. Lines start at `first`, which ends with the total."""
    counts = first[1:] - first[:-1]
    return costs - np.repeat(np.minimum.reduceat(costs, first[:-1][counts > 0]), counts[counts > 0])


def _low_quantile(differences: Floats) -> float:
    """A small positive difference, which outliers cannot set; 0 if there is none."""
    positive = differences[differences > 0]
    positive = positive[:: 1 + len(positive) // QUANTILE_SAMPLE]
    rank = int(LOW_QUANTILE * len(positive))
    return float(np.partition(positive, rank)[rank]) if len(positive) else 0.0


def _without_outliers(problem: Problem, costs: Floats, first: Ints) -> Floats:
    """People forbid pairs with huge costs, which must not set the potentials."""
    if costs.max() - costs.min() <= HARMLESS_UNITS * problem.unit(problem.gamma):
        return costs
    above = _above_cheapest(costs, first)
    outliers = above > OUTLIER * _low_quantile(above)
    lowest = np.minimum.reduceat(costs, first[:-1]).repeat(first[1:] - first[:-1])
    return np.where(outliers, lowest, costs)


def cost_spread(problem: Problem, graph: Graph) -> float:
    """By how much a row's candidates typically differ in cost; 0 if they all tie."""
    above = _above_cheapest(graph.cost[: graph.pair_count], graph.start[: graph.m + 1])
    spread = min(_low_quantile(above) / LOW_QUANTILE, float(above.max(initial=0)))
    return min(spread, problem.scale.difference or spread)


def mostly_tied(graph: Graph) -> bool:
    """Whether most pairs cost the same as the one before them."""
    costs = graph.cost[: graph.pair_count]
    return bool(np.count_nonzero(costs[1:] == costs[:-1]) > TIED_SHARE * len(costs))
