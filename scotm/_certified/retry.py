"""More attempts at a plan where the gap stays wide, and advice where it is wide still.

Their effort is counted in pivots and not in seconds, so the same seed gives the same plan.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from scotm._certified.assignment import has_loose_limits
from scotm._certified.schedule import SCHEDULE
from scotm._certified.stopping import negligible_gap
from scotm._certified.unregularised import PlainTransport, plan_around, search_start, solve_plain_transport
from scotm._feasible.anneal import Search, excess_of, visits_per_round
from scotm._feasible.repair import THOROUGH, cooled
from scotm._model.control import Control
from scotm._model.problem import Problem
from scotm._recovery.fit import FeasiblePlan, regulariser_unit
from scotm._recovery.recover import Scores, recover
from scotm._support.candidates import cheap_pairs, cost_spread
from scotm._support.graph import from_pairs, subgraph

COOLINGS = (THOROUGH.lasting(400), THOROUGH)
# On a few nodes, many short and hot coolings find more than a long one.
SHORT_COOLINGS = (THOROUGH.lasting(300)._replace(hot=3.0, cold=0.3, penalty=1.0, toll_step=0.1),) * 6
UNFITTED = "the plan is feasible, but its masses could not be fitted to gamma, so it may lack pairs"

Attempt = Callable[[], FeasiblePlan]  # raises `InfeasibleError` if it finds none
Solver = Callable[[Problem], FeasiblePlan]


def relative_gap(problem: Problem, plan: FeasiblePlan, gap: float) -> float:
    """The gap over what is at stake: the plan's cost above its cheapest pair's, and the regulariser's scale.

    Neither a shift nor a common scale of the objective changes it.
    """
    if not gap > negligible_gap(problem, plan):
        return 0.0
    cheapest = float(plan.support.cost[: len(plan.mass)].min())
    stake = plan.transport_cost + (problem.unit(problem.gamma) - cheapest) * problem.total
    return gap / stake if stake > 0 else np.inf


def _has_few_nodes(problem: Problem) -> bool:
    return problem.size <= SCHEDULE.few_nodes


def is_worth_retrying(problem: Problem, plan: FeasiblePlan, gap: float) -> bool:
    threshold = SCHEDULE.retried_gap_on_few_nodes if _has_few_nodes(problem) else SCHEDULE.retried_gap
    return problem.size <= SCHEDULE.most_retried_nodes and relative_gap(problem, plan, gap) > threshold


def attempts(problem: Problem, plan: FeasiblePlan, control: Control, solve: Solver) -> Iterator[Attempt]:
    """Ways to another plan, the quickest first. `solve` is the certified method without these."""
    candidates = from_pairs(problem, *cheap_pairs(problem)[:3])
    spread = cost_spread(problem, candidates)
    unit = regulariser_unit(problem, spread)
    solved = solve_plain_transport(problem, candidates, control)
    # Annealing sees only the transport cost, so it can gain no more than that is above the least.
    dearer = plan.transport_cost - solved.tree.total_cost() * problem.mean_mass
    if excess_of(problem, solved.tree).max() > 0 and is_worth_retrying(problem, plan, dearer):
        most_rounds = SCHEDULE.most_cooling_visits // visits_per_round(problem)
        for search in SHORT_COOLINGS if _has_few_nodes(problem) else COOLINGS:
            affordable = search.lasting(min(search.rounds, most_rounds))
            yield partial(_by_cooling, problem, solved, affordable, control)
    stronger = SCHEDULE.stronger_unit * spread / problem.unit(1.0)
    if stronger > problem.gamma:
        yield partial(_by_stronger_regulariser, problem, stronger, unit, control, solve)


def _by_cooling(problem: Problem, solved: PlainTransport, search: Search, control: Control) -> FeasiblePlan:
    """Anneal from the optimum of plain transport, which suits budgets that leave little but a tree."""
    basis = cooled(problem, *search_start(problem, solved), search, control)
    return plan_around(problem, solved, basis, control)


def _by_stronger_regulariser(
    problem: Problem, gamma: float, unit: float | None, control: Control, solve: Solver
) -> FeasiblePlan:
    """Its relaxation is easier and its rounding safer. The support is then fitted to the real objective."""
    plan = solve(replace(problem, gamma=gamma))
    support = subgraph(plan.support, plan.mass > 0)
    scores = Scores(support, np.ones(support.pair_count), np.zeros(problem.size), None, unit)
    refitted = recover(problem, scores, np.ones(support.pair_count, bool), control)
    return refitted._replace(made_by=f"stronger regulariser, {refitted.made_by}")


def advice_on_gap(problem: Problem, plan: FeasiblePlan, gap: float) -> str | None:
    """What to tell the user of a gap that is wide, or of a fit that failed."""
    if plan.fit_failed and relative_gap(problem, plan, gap):
        return UNFITTED
    if relative_gap(problem, plan, gap) <= SCHEDULE.wide_gap:
        return None
    return (
        f"the plan is feasible, but may be as much as {gap:.3g} above the optimum, which is large beside its "
        f"transport cost of {plan.transport_cost:.3g}. What may help: {'; '.join(_remedies(problem))}"
    )


def _remedies(problem: Problem) -> list[str]:
    if has_loose_limits(problem):
        limits, weights = ("a", "b") if problem.may_fall_short[0] else ("b", "a")
        return [
            f"state each capacity in the weights, as {limits} = (the most pairs) * {weights}[0]. "
            "The plan was made on that equivalent problem, but the bound is loose for this one"
        ]
    remedies = ["larger budgets", "another seed, with this result as warm_start"]
    if problem.gamma and problem.unit(problem.gamma) < SCHEDULE.first_unit * problem.scale.difference:
        remedies.insert(1, "a gamma that is less weak beside the costs, such as gamma='auto'")
    return remedies
