"""From a dense T >= 0 to a feasible plan: the penalty method's rounding, and `round_plan`."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from scotm._costs import DenseCost
from scotm._errors import InfeasibleError
from scotm._feasible.infeasibility import refuse_if_impossible
from scotm._kernels.types import Floats, Mask
from scotm._model.control import Control
from scotm._model.problem import Problem
from scotm._model.scale import is_huge
from scotm._recovery.fit import FeasiblePlan, regulariser_unit
from scotm._recovery.recover import Scores, recover
from scotm._result import Iteration
from scotm._support.b_matching import LARGEST_GAIN, best_matching, guess_multipliers, match_within
from scotm._support.candidates import cheap_pairs, cost_spread
from scotm._support.graph import Graph, extended, from_pairs
from scotm._support.selection import cheapest

COST_TIE_BREAK = 1e-6
GUESS_ROUNDS = 4
JITTER = 0.5  # scores are whole numbers, so only equal ones tie

# Where most costs tie, T is close to a row's term plus a column's, and very many matchings are almost the
# best. So the exact search may scan only so many pairs, which unlike a time limit keeps it repeatable.
LEAST_EFFORT, EFFORT_PER_PAIR = 1e9, 20.0
NOISE = 0.1  # of the median chosen score
SHORTLISTS, TOLERANCE = 6, 10  # the second in widths of the noise
ROUGH_GUESS_ROUNDS = 12  # Threads share these, and they spare the search, which runs on one.


class _Matched(NamedTuple):
    graph: Graph
    gain: Floats
    chosen: Mask
    multiplier: Floats
    tolerance: float = 0.0


def round_dense(problem: Problem, dense: Floats, steps: int, control: Control) -> FeasiblePlan:
    """Round T to the b-matching of greatest score, then repair and fit. `steps` is for the history."""
    plan, approximate = _round(problem, dense, control)
    if (tamed := _without_huge_costs(problem, dense)) is not None:
        # Huge costs flatten the others in the scores and in the repair, which may even pick them.
        with suppress(InfeasibleError):
            refuse_if_impossible(tamed)
            other = _round(tamed, dense, control)
            if other[0].objective < plan.objective:
                plan, approximate = other
    entry = Iteration("finish", steps, plan.objective, 0.0, made_by=plan.made_by, approximate=approximate)
    control.record(entry, 1.0)
    return plan


def _without_huge_costs(problem: Problem, dense: Floats) -> Problem | None:
    """The problem in which pairs far dearer than T's are forbidden, if there are any."""
    # A pair's mass falls from the mean to zero over this difference in cost.
    fading = problem.unit(problem.gamma) / (1 - problem.q)
    if not is_huge(problem.highest_cost - problem.cost._lowest(), fading):
        return None
    cost = problem.cost.rows(0, problem.m)
    reduced = cost - cost.min(axis=1, keepdims=True)  # What a whole row or column costs cannot be avoided.
    reduced -= reduced.min(axis=0)
    paying = (reduced > 0) & (reduced < np.inf)
    carried = paying & (dense > 0)
    if carried.any():
        usual = np.quantile(reduced[carried], 0.5, weights=dense[carried], method="inverted_cdf")
    else:
        usual = reduced.min(where=paying, initial=np.inf)
    huge = paying & is_huge(reduced, usual + fading)
    return problem.with_cost(DenseCost(np.where(huge, np.inf, cost))) if huge.any() else None


def _round(problem: Problem, dense: Floats, control: Control) -> tuple[FeasiblePlan, bool]:
    """The plan, and whether its matching is only approximately the best."""
    graph, gain, chosen, multiplier, tolerance = _match_all_pairs(problem, _losses(problem, dense), control)
    scores = Scores(
        graph, gain, multiplier, None, regulariser_unit(problem, cost_spread(problem, graph)), tolerance
    )
    return recover(problem, scores, chosen, control), tolerance > 0


def _losses(problem: Problem, dense: Floats) -> Floats:
    """Minus the score T / max T + 1e-6 (1 - C'), with C' the cost scaled to [0, 1], in whole numbers."""
    cost, lowest = problem.cost.rows(0, problem.m), problem.cost._lowest()
    loss = cost - lowest
    loss /= problem.highest_cost - lowest or 1.0
    loss -= 1
    loss *= COST_TIE_BREAK * dense.max()
    loss -= dense
    loss *= LARGEST_GAIN / 2 / dense.max()
    return np.floor(loss, out=loss)


def _match_all_pairs(problem: Problem, loss: Floats, control: Control) -> _Matched:
    """Match on each node's best pairs, adding those with a positive surplus until there are none."""
    scored = problem.with_cost(DenseCost(loss))
    graph, multiplier = from_pairs(problem, *cheap_pairs(scored, jitter=JITTER)[:2]), np.zeros(problem.size)
    guess_multipliers(graph, problem.budget, -loss[graph.rows(), graph.cols()], multiplier, GUESS_ROUNDS)
    # A row's best pairs by surplus include its chosen ones, so it must look further than its budget.
    quota = (problem.budget + problem.quota // 2)[: problem.m] + 1
    effort = LEAST_EFFORT + EFFORT_PER_PAIR * problem.m * problem.n
    while True:
        gain = -loss[graph.rows(), graph.cols()]
        chosen, multiplier, effort = match_within(graph, problem.budget, gain, multiplier, 0.0, effort)
        if effort < 0:
            noise = max(NOISE * float(np.median(gain[chosen])), 1.0)
            return _match_roughly(problem, scored, loss, noise, control)
        rows, cols, losses = cheapest(scored, True, -multiplier[problem.m :], quota, JITTER)
        gaining = -losses > multiplier[rows] + multiplier[problem.m + cols]
        larger = extended(problem, graph, rows[gaining], cols[gaining])[0]
        if larger.pair_count == graph.pair_count:
            return _Matched(graph, gain, chosen, multiplier)
        graph = larger


def _match_roughly(
    problem: Problem, scored: Problem, loss: Floats, noise: float, control: Control
) -> _Matched:
    """Seeded noise settles the near-ties, on which an exact search crawls. `scored` is a view of `loss`."""
    for row in loss:
        row -= np.floor(noise * control.random.random(len(row)))
    multiplier = np.zeros(problem.size)
    for number in range(SHORTLISTS):
        graph = from_pairs(
            problem, *cheap_pairs(scored, credit=-multiplier if number else None, jitter=noise)[:2]
        )
        gain = -loss[graph.rows(), graph.cols()]
        guess_multipliers(graph, problem.budget, gain, multiplier, ROUGH_GUESS_ROUNDS)
    tolerance = TOLERANCE * noise
    return _Matched(
        graph, gain, *best_matching(graph, problem.budget, gain, multiplier, tolerance), tolerance
    )
