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
KEPT_FOR_CORNER = 2  # of each budget
RETREATS = 8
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
    order = np.argsort(candidates.cost[: len(rows)] - potential[rows] - potential[problem.m + cols])
    by_merit = rows[order], cols[order]
    # Mass spread over the budgets has the better objective, but whole masses leave more to the corner rule.
    spread = _left_after(problem, None)._replace(largest_pair=problem.likely_weight / problem.budget)
    whole = _left_after(problem, None)._replace(budget=np.maximum(problem.budget - KEPT_FOR_CORNER, 1))
    for made_by, left, retreats in ("greedy, spread", spread, 0), ("greedy", whole, RETREATS):
        placed = _place_by_merit(problem, left, by_merit, potential)
        if plan := _completed(problem, placed, retreats, made_by):
            return plan
    return _completed(problem, _as_matrix(problem, rows[:0], cols[:0], np.empty(0)), 0, "corner rule")


def _left_after(problem: Problem, placed: csr_array | None) -> _Left:
    load = 0.0 if placed is None else np.r_[placed.sum(axis=1), placed.sum(axis=0)]
    total = problem.most_pairs - np.sum(load) / 2 if all(problem.spare) else np.inf
    zero = tolerances.ZERO_FLOW * problem.weight
    return _Left(problem.weight - load, problem.budget.copy(), problem.weight, zero, np.array([total]))


def _as_matrix(problem: Problem, rows: np.ndarray, cols: np.ndarray, mass: Floats) -> csr_array:
    carried = mass > 0
    return csr_array((mass[carried], (rows[carried], cols[carried])), (problem.m, problem.n))


def _place_by_merit(
    problem: Problem, left: _Left, pairs: tuple[Indices, Indices], potential: Floats
) -> csr_array:
    m = problem.m
    placed = _as_matrix(problem, *pairs, _place(m, *pairs, left))
    for _ in range(ROUNDS):
        is_open = left.mass > left.zero
        if not 0 < is_open[:m].mean() <= MOST_SCANNED:
            break
        credit = np.where(is_open[m:], potential[m:], -np.inf)
        rows, cols, costs = cheapest(problem, True, credit, PAIRS_PER_ROUND * is_open[:m], 0.0)
        order = np.argsort(costs - potential[rows] - credit[cols])
        rows, cols = rows[order], cols[order]
        placed = placed + _as_matrix(problem, rows, cols, _place(m, rows, cols, left))
    return placed


def _completed(problem: Problem, placed: csr_array, retreats: int, made_by: str) -> FeasiblePlan | None:
    """Place the rest by the corner rule. At a retreat, crowded nodes and their partners start anew."""
    for _ in range(1 + retreats):
        plan = (placed + _place_by_corner_rule(problem, _left_after(problem, placed))).tocoo()
        support = from_pairs(problem, plan.row, plan.col)
        fits = np.diff(support.start) <= problem.budget
        if support.cost.max(initial=0) == np.inf:
            return None
        if fits.all():
            return as_plan(problem, support, plan.data, None, made_by)
        fits[support.other[np.repeat(~fits, np.diff(support.start))]] = False
        old = placed.tocoo()
        placed = _as_matrix(problem, old.row, old.col, old.data * (fits[old.row] & fits[problem.m + old.col]))
    return None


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


def _place_by_corner_rule(problem: Problem, left: _Left) -> csr_array:
    """Like masses meet, so that no node needs many pairs. Equal ones keep their order."""
    nodes = np.flatnonzero(left.mass > left.zero)
    nodes = nodes[np.argsort(-left.mass[nodes].astype(np.float32), kind="stable")]
    rows, cols = nodes[nodes < problem.m], nodes[nodes >= problem.m]
    if not (len(rows) and len(cols)):
        return csr_array((problem.m, problem.n))
    rows, cols = corner_rule(left.mass, rows, cols)
    pairs = rows.astype(np.int32), (cols - problem.m).astype(np.int32)
    unlimited = left._replace(budget=np.full(problem.size, len(rows) + 1))
    return _as_matrix(problem, *pairs, _place(problem.m, *pairs, unlimited))
