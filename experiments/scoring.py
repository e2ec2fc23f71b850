"""The one scorer. It recomputes every metric from the plan, so no method grades itself."""

from dataclasses import fields

import numpy as np
from scipy.sparse import coo_array, csr_array

import scotm
from baselines.interface import Problem, Solution
from experiments.records import Outcome, Plan, Value

HISTORY_DIGITS = 10
MARGINAL_MISS = 1e-4  # of a point's weight. An iterative baseline that has converged stays well below this.


def pairs(solution: Solution) -> tuple[np.ndarray, ...]:
    """The rows and the columns of the matched pairs."""
    return _canonical(solution).tocoo().coords


def pairs_among(solution: Solution, marked: csr_array) -> int:
    """How many of the matched pairs are among the entries of a Boolean matrix."""
    return int(_canonical(solution)[marked.nonzero()].astype(bool).sum()) if marked.nnz else 0


def score(problem: Problem, solution: Solution, *, keep_plan: bool = False, **metrics: Value) -> Outcome:
    """The metrics that all experiments share, joined by an experiment's own `metrics`.

    A matching carries no mass. Its marginals are those of equal masses on its pairs, and it has no objective.
    """
    plan = _canonical(solution)
    costs = problem.cost[plan.tocoo(copy=False).coords]
    pair_cost, bad_entries = costs.sum(), np.count_nonzero(~((costs < np.inf) & (plan.data > 0)))
    del costs  # Those of a dense plan can take gigabytes.
    transport = solution.kind == "transport"
    check = scotm.verify(
        problem.cost,
        plan if transport else plan * (problem.a.sum() / max(plan.nnz, 1)),
        problem.a,
        problem.b,
        row_budget=problem.row_budget,
        col_budget=problem.col_budget,
        gamma=problem.gamma,
        q=problem.q,
        certificate=solution.certificate,
    )
    worst_miss = max(check.residuals.row_marginal, check.residuals.col_marginal)
    shared = {
        "pairs": plan.nnz,
        "pair_cost": pair_cost,
        "feasible": check.ok,
        "objective": check.objective if transport else None,
        "transport_cost": check.transport_cost if transport else None,
        "lower_bound": check.lower_bound,
        "gap": check.gap if transport else None,
        "row_marginal_error": check.residuals.row_marginal,
        "col_marginal_error": check.residuals.col_marginal,
        "misses_marginals": transport and not worst_miss <= MARGINAL_MISS,
        "mass_off_pairs": 100 * max(1 - plan.data.sum() / problem.a.sum(), 0) if transport else None,
        "bad_entries": bad_entries,
        "row_budget_excess": check.residuals.row_budget,
        "col_budget_excess": check.residuals.col_budget,
    }
    return Outcome(
        stop=solution.stop,
        metrics={key: _plain(value) for key, value in (shared | metrics).items()},
        details={key: _plain(value) for key, value in solution.details.items()},
        history={
            field.name: [_rounded(getattr(entry, field.name)) for entry in solution.history]
            for field in fields(scotm.Iteration)
            if solution.history
        },
        plan=_stored(problem, plan.tocoo()) if keep_plan else None,
    )


def _stored(problem: Problem, plan: coo_array) -> Plan:
    arrays = {"rows": plan.row, "cols": plan.col, "values": plan.data}
    points = {"row_points": problem.row_points, "col_points": problem.col_points}
    return Plan(
        shape=plan.shape, **{key: x.tolist() for key, x in (arrays | points).items() if x is not None}
    )


def _canonical(solution: Solution) -> csr_array:
    plan = solution.plan
    if plan.dtype == np.float64 and plan.has_canonical_format and plan.data.all():
        return plan  # A copy of a dense plan can take gigabytes.
    plan = plan.astype(np.float64, copy=True)
    plan.sum_duplicates()
    plan.eliminate_zeros()
    return plan


def _plain(value: Value | np.generic) -> Value:
    return value.item() if isinstance(value, np.generic) else value


def _rounded(value: Value | np.generic) -> Value:
    return float(f"{value:.{HISTORY_DIGITS}g}") if isinstance(value, float) else _plain(value)
