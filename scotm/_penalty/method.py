"""The penalty method from start to end: Algorithm 1's loops, and what is read off their last iterates."""

import copy
import os
from contextlib import suppress
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array

from scotm._control import Control
from scotm._costs import DenseCost
from scotm._feasible.anneal import Offers, excess_of, offers_at_cost
from scotm._feasible.construct import corner_vertex, vertex, within_budgets
from scotm._finish.finish import Scores, bare_plan, finish
from scotm._finish.fit import Plan, regulariser_unit
from scotm._finish.round import LARGEST_GAIN, best_matching, guess_prices
from scotm._graph import Graph, extended, from_pairs
from scotm._penalty.loop import Run, memory_needed, run_stages
from scotm._penalty.settings import DEFAULT_LIMITS, Penalty
from scotm._problem import Problem
from scotm._result import Iteration
from scotm._select import cheapest
from scotm._shortlist import cheap_pairs, cost_spread, quotas
from scotm._types import Floats, Mask

COST_TIE_BREAK = 1e-6
PRICE_ROUNDS = 4
JITTER = 0.5  # scores are whole numbers, so only equal ones tie
EXTRA_BYTES_PER_PAIR = 18  # the costs, the start or the scores, and masks
CGROUP_LIMIT = Path("/sys/fs/cgroup/memory.max")


def refuse_if_too_large(m: int, n: int) -> None:
    needed, available = memory_needed(m, n) + EXTRA_BYTES_PER_PAIR * m * n, _machine_memory()
    if needed > available:
        raise MemoryError(
            f"the penalty method keeps dense {m:,} x {n:,} matrices, which need {needed / 2**30:,.1f} GiB, "
            f"but this machine has {available / 2**30:,.1f} GiB; method='certified' needs far less"
        )


def _machine_memory() -> float:
    limits = [np.inf]
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    with suppress(ValueError, OSError):
        limits.append(int(CGROUP_LIMIT.read_text()))
    return min(limits)


def iterate(problem: Problem, settings: Penalty, control: Control) -> Run:
    """Run the loops. A run that `control` interrupts has the status "interrupted"."""
    m, stages, steps = problem.m, settings.max_stages or DEFAULT_LIMITS[settings.form][0], 0

    def interrupted() -> bool:
        nonlocal steps
        steps += 1
        return steps > (control.max_iterations or steps) or control.out_of_time()

    def after_stage(iteration: Iteration) -> None:
        control.record(iteration, (len(control.history) + 1) / (stages + 1))

    start = _feasible_start(problem, control) if settings.form == "printed" else None
    if problem.forbids and start is None:
        vertex(problem, _offers(problem), control)  # refuses a blocked group before the long loops
    marginals, budgets = np.split(problem.marginal, [m]), np.split(problem.budget, [m])
    data = problem.cost.rows(0, m), marginals[0], marginals[1], budgets[0], budgets[1]
    return run_stages(*data, problem.gamma, problem.q, settings, start, after_stage, interrupted)


def _offers(problem: Problem) -> Offers:
    return offers_at_cost(problem, from_pairs(problem, *cheap_pairs(problem)[:3]))


def _feasible_start(problem: Problem, control: Control) -> Floats:
    """The north-west corner plan, which the first theorem's conditions make feasible, or else one found."""
    offers = _offers(problem)
    tree = corner_vertex(problem, np.arange(problem.m), np.arange(problem.n), offers, control)
    if excess_of(problem, tree).max() > 0:
        tree = within_budgets(problem, tree, offers, control)
    plan = bare_plan(problem, tree)
    return csr_array(
        (plan.mass, (plan.support.rows(), plan.support.cols())), (problem.m, problem.n)
    ).toarray()


def printed_plan(problem: Problem, run: Run) -> Plan:
    """T on the pairs that V and W share. It keeps the budgets, but may miss the marginals."""
    rows, cols = np.nonzero((run.iterates.V > 0) & (run.iterates.W > 0))
    support, mass = from_pairs(problem, rows, cols), run.iterates.T[rows, cols]
    return Plan(support, mass, *problem.objective(support.cost[: len(mass)], mass), None)


def working_plan(problem: Problem, run: Run, control: Control) -> Plan:
    """Round T to the b-matching of greatest score, then repair and fit."""
    graph, gain, chosen, price = _match_all_pairs(problem, _losses(problem, run.iterates.T))
    scores = Scores(graph, gain, price, None, regulariser_unit(problem, cost_spread(problem, graph)))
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


def _match_all_pairs(problem: Problem, loss: Floats) -> tuple[Graph, Floats, Mask, Floats]:
    """Match on each node's best pairs, adding those with a surplus at the prices until there are none."""
    scored = copy.copy(problem)
    scored.by_row, scored.by_col = DenseCost(loss)._lines()
    graph, price = from_pairs(problem, *cheap_pairs(scored, jitter=JITTER)[:2]), np.zeros(problem.size)
    guess_prices(graph, problem.budget, -loss[graph.rows(), graph.cols()], price, PRICE_ROUNDS)
    # A row's best pairs by surplus include its chosen ones, so it must look further than its budget.
    quota = (problem.budget + quotas(problem) // 2)[: problem.m] + 1
    while True:
        gain = -loss[graph.rows(), graph.cols()]
        chosen, price = best_matching(graph, problem.budget, gain, price)
        rows, cols, losses = cheapest(scored, True, -price[problem.m :], quota, JITTER)
        gaining = -losses > price[rows] + price[problem.m + cols]
        larger = extended(problem, graph, rows[gaining], cols[gaining])[0]
        if larger.pair_count == graph.pair_count:
            return graph, gain, chosen, price
        graph = larger
