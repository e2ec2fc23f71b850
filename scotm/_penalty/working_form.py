"""The working form's end: from the last T to a feasible plan."""

import copy
from typing import NamedTuple

import numpy as np

from scotm._costs import DenseCost
from scotm._kernels.types import Floats, Mask
from scotm._model.control import Control
from scotm._model.problem import Problem
from scotm._penalty.loop import Run
from scotm._recovery.fit import Plan, regulariser_unit
from scotm._recovery.recover import Scores, finish
from scotm._result import Iteration
from scotm._support.b_matching import LARGEST_GAIN, best_matching, guess_prices, match_within
from scotm._support.candidates import cheap_pairs, cost_spread, quotas
from scotm._support.graph import Graph, extended, from_pairs
from scotm._support.selection import cheapest

COST_TIE_BREAK = 1e-6
PRICE_ROUNDS = 4
JITTER = 0.5  # scores are whole numbers, so only equal ones tie

# Where most costs tie, T is close to a row's term plus a column's, and very many matchings are almost the
# best. So the exact search may scan only so many pairs, which unlike a time limit keeps it repeatable.
LEAST_EFFORT, EFFORT_PER_PAIR = 1e9, 20.0
NOISE = 0.1  # of the median chosen score
SHORTLISTS, HASTE = 6, 10  # the second in widths of the noise


class _Matched(NamedTuple):
    graph: Graph
    gain: Floats
    chosen: Mask
    price: Floats
    haste: float = 0.0


def working_plan(problem: Problem, run: Run, control: Control) -> Plan:
    """Round T to the b-matching of greatest score, then repair and fit."""
    graph, gain, chosen, price, haste = _match_all_pairs(problem, _losses(problem, run.iterates.T))
    scores = Scores(graph, gain, price, None, regulariser_unit(problem, cost_spread(problem, graph)), haste)
    plan = finish(problem, scores, chosen, control)
    control.record(Iteration("finish", run.steps, plan.objective, 0.0), 1.0)
    return plan


def _losses(problem: Problem, last: Floats) -> Floats:
    """Minus the score T / max T + 1e-6 (1 - C'), with C' the cost scaled to [0, 1], in whole numbers."""
    cost, lowest = problem.cost.rows(0, problem.m), problem.cost._lowest()
    loss = cost - lowest
    loss /= problem.highest_cost - lowest or 1.0
    loss -= 1
    loss *= COST_TIE_BREAK * last.max()
    loss -= last
    loss *= LARGEST_GAIN / 2 / last.max()
    return np.floor(loss, out=loss)


def _match_all_pairs(problem: Problem, loss: Floats) -> _Matched:
    """Match on each node's best pairs, adding those with a surplus at the prices until there are none."""
    scored = copy.copy(problem)
    scored.by_row, scored.by_col = DenseCost(loss)._lines()
    graph, price = from_pairs(problem, *cheap_pairs(scored, jitter=JITTER)[:2]), np.zeros(problem.size)
    guess_prices(graph, problem.budget, -loss[graph.rows(), graph.cols()], price, PRICE_ROUNDS)
    # A row's best pairs by surplus include its chosen ones, so it must look further than its budget.
    quota = (problem.budget + quotas(problem) // 2)[: problem.m] + 1
    effort = LEAST_EFFORT + EFFORT_PER_PAIR * problem.m * problem.n
    while True:
        gain = -loss[graph.rows(), graph.cols()]
        chosen, price, effort = match_within(graph, problem.budget, gain, price, 0.0, effort)
        if effort < 0:
            return _match_roughly(problem, scored, loss, max(NOISE * float(np.median(gain[chosen])), 1.0))
        rows, cols, losses = cheapest(scored, True, -price[problem.m :], quota, JITTER)
        gaining = -losses > price[rows] + price[problem.m + cols]
        larger = extended(problem, graph, rows[gaining], cols[gaining])[0]
        if larger.pair_count == graph.pair_count:
            return _Matched(graph, gain, chosen, price)
        graph = larger


def _match_roughly(problem: Problem, scored: Problem, loss: Floats, noise: float) -> _Matched:
    """Seeded noise settles the near-ties, on which an exact search crawls. `scored` is a view of `loss`."""
    for row in loss:
        row -= np.floor(noise * problem.random.random(len(row)))
    price = np.zeros(problem.size)
    for number in range(SHORTLISTS):
        graph = from_pairs(problem, *cheap_pairs(scored, credit=-price if number else None, jitter=noise)[:2])
        gain = -loss[graph.rows(), graph.cols()]
        guess_prices(graph, problem.budget, gain, price, PRICE_ROUNDS)
    haste = HASTE * noise
    return _Matched(graph, gain, *best_matching(graph, problem.budget, gain, price, haste), haste)
