"""Problems in which equal weights each go whole to one partner under an upper limit, as in routing.

A partner's limit and its budget then both come down to a number of pairs. The relaxation does not know
that: it may fill a limit with part of a weight, or send a weight through part of a pair. So a plan is made
on the equivalent problem in which limit and budget are both that number.
"""

import numpy as np

from scotm._feasible.infeasibility import infeasible
from scotm._kernels.types import Ints
from scotm._model import tolerances
from scotm._model.problem import Problem, pose
from scotm._recovery.fit import FeasiblePlan, plan_of_pairs


def implied_budgets(problem: Problem) -> Ints | None:
    """Each node's most pairs, or None if the problem is of another kind."""
    if not problem.has_spare:
        return None
    whole = ~problem.may_fall_short
    if not whole.any() or problem.budget[whole].max() > 1 or np.ptp(problem.weight[whole]) > 0:
        return None
    pairs = problem.weight / problem.weight[whole][0] * (1 + tolerances.NEGLIGIBLE_ERROR)
    return np.minimum(problem.budget, pairs.astype(np.int64))


def has_loose_limits(problem: Problem) -> bool:
    """Whether the problem is of this kind, with a limit that is not the weight of its most pairs."""
    budget, limited = implied_budgets(problem), problem.may_fall_short
    if budget is None:
        return False
    if (budget[limited] == np.count_nonzero(~limited)).all():  # no limit can bind
        return False
    marginal = budget * problem.marginal[~limited][0]
    return not np.allclose(marginal, problem.marginal, rtol=tolerances.NEGLIGIBLE_ERROR, atol=0)


def tightened(problem: Problem, random: np.random.Generator) -> Problem | None:
    """The equivalent problem, or None if there is none or it is this one."""
    if (budget := implied_budgets(problem)) is None:
        return None
    limited = problem.may_fall_short
    needed, allowed = int((~limited).sum()), int(budget[limited].sum())
    weight = problem.marginal[~limited][0]
    if allowed < needed:
        _refuse_if_too_few(problem, weight, needed)
        return None
    if not has_loose_limits(problem):
        return None
    a, b = np.split(budget * weight, [problem.m])
    row_budget, col_budget = np.split(budget, [problem.m])
    return pose(
        problem.cost, a, b, row_budget, col_budget, problem.gamma, problem.q, random, problem.marginals
    )


def untightened(problem: Problem, tight: Problem, plan: FeasiblePlan) -> FeasiblePlan | None:
    """A plan for `tight` as one for the problem that it came from."""
    rows, cols = tight.given_indices()
    rows, cols = rows[plan.support.rows()], cols[plan.support.cols()]
    return plan_of_pairs(
        problem, rows, cols, plan.mass / problem.mean_mass, f"as an assignment, {plan.made_by}"
    )


def _refuse_if_too_few(problem: Problem, weight: float, needed: int) -> None:
    limited = problem.may_fall_short
    fitting = np.floor(problem.marginal / weight * (1 + tolerances.PROOF_SLACK))
    allowed = int(np.minimum(problem.budget, fitting)[limited].sum())
    if allowed < needed:
        reason = (
            f"{needed} weights of {weight:.9g} must each go whole to one partner, "
            f"but the limits and budgets have room for {allowed}"
        )
        raise infeasible(problem, reason, np.empty(0, np.int64))
