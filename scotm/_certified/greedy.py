"""A feasible plan in about the time of one pass, for a solve whose time is up before it has one.

Pairs take mass in the order of their reduced costs, and the north-west corner rule places what is left.
Rounding duals that have not converged would take longer than the whole solve.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from scotm._feasible.repair import corner_rule
from scotm._kernels.jit import kernel
from scotm._kernels.types import Floats, Indices, Ints
from scotm._model import tolerances
from scotm._model.problem import Problem
from scotm._recovery.fit import FeasiblePlan, as_plan
from scotm._support.graph import Graph, from_pairs
from scotm._support.selection import cheapest

ROUNDS = 4  # in which the rows that have mass left look for columns that have room
PAIRS_PER_ROUND = 8
MOST_SCANNED = 0.5  # of the rows; with more left, a round would cost a whole pass


class _Left(NamedTuple):
    """All but `total` are by node."""

    mass: Floats
    budget: Ints
    largest_pair: Floats  # a pair takes at most the larger of its ends' values
    zero: Floats
    total: Floats  # one number; inf unless both sides have spare weight


def greedy_plan(problem: Problem, candidates: Graph, potential: Floats) -> FeasiblePlan | None:
    """None if the budgets are too tight for it, or if it meets a forbidden pair."""
    rows, cols = candidates.rows(), candidates.cols()
    reduced = candidates.cost[: len(rows)] - potential[rows] - potential[problem.m + cols]
    order = np.argsort(reduced)
    by_merit = rows[order], cols[order]
    # Mass spread over the budgets has the better objective, but whole masses fit tighter budgets.
    for name, largest_pair, pairs in [
        ("greedy, spread", problem.likely_weight / problem.budget, by_merit),
        ("greedy", problem.weight, by_merit),
        ("corner rule", problem.weight, None),
    ]:
        zero = tolerances.ZERO_FLOW * problem.weight
        total = np.array([problem.most_pairs if all(problem.spare) else np.inf], float)
        left = _Left(problem.weight.copy(), problem.budget.copy(), largest_pair, zero, total)
        placed = [] if pairs is None else _place_by_merit(problem, left, pairs, potential)
        placed.append(_place_by_corner_rule(problem.m, left))
        if plan := _as_plan(problem, placed, name):
            return plan
    return None


def _place_by_merit(
    problem: Problem, left: _Left, pairs: tuple[Indices, Indices], potential: Floats
) -> list[tuple[np.ndarray, np.ndarray, Floats]]:
    m, placed = problem.m, [(*pairs, _place(problem.m, *pairs, left))]
    for _ in range(ROUNDS):
        is_open = left.mass > left.zero
        if not 0 < is_open[:m].mean() <= MOST_SCANNED:
            break
        credit = np.where(is_open[m:], potential[m:], -np.inf)
        rows, cols, costs = cheapest(problem, True, credit, PAIRS_PER_ROUND * is_open[:m], 0.0)
        order = np.argsort(costs - potential[rows] - credit[cols])
        placed.append((rows[order], cols[order], _place(m, rows[order], cols[order], left)))
    return placed


@kernel
def _place(m: int, rows: Indices, cols: Indices, left: _Left) -> Floats:
    """The mass that each pair takes in turn. A node's last pair must take all that it has left."""
    taken = np.zeros(len(rows))
    for k in range(len(rows)):
        ends = np.int64(rows[k]), m + cols[k]
        largest = max(left.largest_pair[ends[0]], left.largest_pair[ends[1]])
        mass = min(left.mass[ends[0]], left.mass[ends[1]], largest, left.total[0])
        allowed = mass > min(left.zero[ends[0]], left.zero[ends[1]])
        for node in ends:
            empties = left.mass[node] - mass <= left.zero[node]
            allowed &= (left.mass[node] > left.zero[node]) & (left.budget[node] > (0 if empties else 1))
        if allowed:
            taken[k] = mass
            left.total[0] -= mass
            for node in ends:
                left.mass[node] -= mass
                left.budget[node] -= 1
    return taken


def _place_by_corner_rule(m: int, left: _Left) -> tuple[np.ndarray, np.ndarray, Floats]:
    """Like masses meet, so that no node needs many pairs. Equal ones keep their order."""
    nodes = np.flatnonzero(left.mass > left.zero)
    nodes = nodes[np.argsort(-left.mass[nodes].astype(np.float32), kind="stable")]
    rows, cols = nodes[nodes < m], nodes[nodes >= m]
    if not (len(rows) and len(cols)):
        return rows[:0], cols[:0], np.empty(0)
    rows, cols = corner_rule(left.mass, rows, cols)
    cols = cols - m
    whole = left._replace(largest_pair=left.mass.copy(), budget=np.full(len(left.mass), len(rows) + 1))
    return rows, cols, _place(m, rows.astype(np.int32), cols.astype(np.int32), whole)


def _as_plan(
    problem: Problem, placed: list[tuple[np.ndarray, np.ndarray, Floats]], made_by: str
) -> FeasiblePlan | None:
    rows, cols, mass = map(np.concatenate, zip(*placed, strict=True))
    carried = mass > 0
    merged = csr_array((mass[carried], (rows[carried], cols[carried])), (problem.m, problem.n)).tocoo()
    support = from_pairs(problem, merged.row, merged.col)
    if (np.diff(support.start) > problem.budget).any() or support.cost.max(initial=0) == np.inf:
        return None
    return as_plan(problem, support, merged.data, None, made_by)
