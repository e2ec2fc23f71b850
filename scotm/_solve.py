"""The entry points."""

from __future__ import annotations  # keeps the signatures short in `help`

import warnings
from dataclasses import replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from scotm._certified.driver import Driver
from scotm._certified.retry import UNFITTED, advice_on_gap
from scotm._costs import PointCost, SparseCost
from scotm._errors import ConvergenceWarning
from scotm._feasible.infeasibility import refuse_if_impossible
from scotm._inputs.checks import as_scores
from scotm._inputs.marginals import BALANCED, Marginals, as_marginals
from scotm._kernels.types import Floats, Indices, Ints
from scotm._model.advice import advising
from scotm._model.arguments import Arguments, check_arguments
from scotm._model.control import Control
from scotm._model.problem import Problem
from scotm._model.scale import cost_span, unless_near_one
from scotm._penalty.method import iterate, refuse_if_too_large, shared_pairs
from scotm._penalty.settings import PAPERS_SIGMA0, Penalty
from scotm._recovery.fit import FeasiblePlan
from scotm._recovery.from_dense import round_dense
from scotm._result import Bound, Certificate, Iterates, MarginalForm, Residuals, Result, Status


def solve(
    cost: ArrayLike | SparseCost | PointCost,
    a: ArrayLike | None = None,
    b: ArrayLike | None = None,
    *,
    row_budget: ArrayLike | None = None,
    col_budget: ArrayLike | None = None,
    gamma: float | Literal["auto"] | None = None,
    q: float = 0.9,
    row_marginal: MarginalForm = "exact",
    col_marginal: MarginalForm = "exact",
    mass: float | None = None,
    method: Literal["certified", "penalty"] | Penalty = "certified",
    seed: int = 0,
    warm_start: Result | Bound | Certificate | None = None,
    target_gap: float | None = None,
    cutoff: float | None = None,
    time_limit: float | None = None,
    max_iterations: int | None = None,
    progress: bool | None = None,
) -> Result:
    """Find a transport plan with few pairs in each row and column.

    Minimises `G(T) = <cost, T> - gamma * q_entropy(T, q)` over plans T >= 0 with row sums `a` and column sums
    `b`, at most `row_budget` non-zeros in each row and at most `col_budget` in each column. The plan keeps
    every budget exactly and meets every marginal to a relative 1e-8. The same seed gives the same plan at any
    thread count, unless `time_limit` stops the solve.

    Examples:
        >>> import scotm
        >>> cost = [[0, 1, 4], [4, 1, 0]]
        >>> result = scotm.solve(cost, a=[3, 3], b=[2, 2, 2], row_budget=2, col_budget=2)
        >>> result.plan.toarray().round(6)
        array([[2., 1., 0.],
               [0., 1., 2.]])
        >>> scotm.verify(cost, result).ok
        True

    Args:
        cost: the m x n costs, in which `inf` forbids a pair. If it is a DataFrame, each argument that is a
            Series is matched to it by label.
        a, b: the weights (marginals) of the rows and of the columns, >= 0. By default they are uniform with
            a total of 1. If both sides are "exact", their totals must agree to a relative 1e-6.
        row_budget, col_budget: the most pairs that a row or a column may have: one whole number for all, or
            one for each. None is no limit.
        gamma: the regulariser's weight, >= 0. A larger one spreads the mass more evenly over more pairs.
            "auto" is the paper's 0.1, scaled to the span of the costs and to the total weight. The default
            is 0.1 if "auto" is within a factor of four of that, and "auto" otherwise. To compare the
            objectives of several problems, pass a number.
        q: the regulariser's shape, in [0, 1). Near 1 the budgets tend to fill; near 0 plans are sparser.
        row_marginal, col_marginal: "at_most" makes that side's weights upper limits.
        mass: the total mass to move, if both marginals are "at_most".
        method: "certified" is our solver, which also proves a lower bound. "penalty" is the paper's
            algorithm, and a `Penalty` changes its settings. The plans of `Penalty(form="printed")` and
            `Penalty(rounding=False)` may miss the marginals.
        seed: breaks ties and drives the search under tight budgets.
        warm_start: an earlier answer to a problem of the same shape, from which to start. If its plan is
            feasible for this problem, the new plan is no worse.
        target_gap: stop once `gap` is this small, and work harder for that if need be. A result that misses
            it has the status "stalled".
        cutoff: raise `CutoffError` as soon as the lower bound passes this. The call must also give `gamma`.
        time_limit: the seconds after which the best plan so far is returned. If there is no plan yet, a quick
            one is made, which takes further time and can fail under very tight budgets.
        max_iterations: the most passes over the costs ("certified") or gradient steps ("penalty").
        progress: whether to show a bar. By default one appears on a terminal after two seconds.

    Returns:
        A `Result`, with the sparse `plan`, its `objective`, and the `gap` to a proved lower bound.

    Raises:
        InfeasibleError: no plan exists (`proven`), or none was found.
        ValueError, TypeError: an argument is wrong; the message says which, and why.
        MemoryError: the problem is too large for the penalty method.

    Warns:
        ConvergenceWarning: an iteration limit stopped the method, or it ended with a wide gap.
    """
    with Control(seed, target_gap, cutoff, time_limit, max_iterations, progress) as control:
        marginals = as_marginals(row_marginal, col_marginal, mass)
        _refuse_cutoff_without_gamma(cutoff, gamma)
        penalty = _penalty_settings(
            method, marginals, warm_start=warm_start, target_gap=target_gap, cutoff=cutoff
        )
        arguments = check_arguments(cost, a, b, row_budget, col_budget, gamma, q, marginals)
        problem, start = arguments.pose(control.random), arguments.aligned(warm_start)
        if penalty is not None:
            refuse_if_too_large(*problem.given_cost.shape)
            if penalty.sigma0 is None:
                penalty = _in_units_of(arguments, penalty, auto=isinstance(gamma, str))
        with advising(arguments):
            refuse_if_impossible(problem)
            if penalty is None:
                plan, bound = Driver(problem, control, wants_plan=True).run(start)
                assert plan is not None
                result = _result(arguments, problem, plan, arguments.labelled(bound), bound.status, control)
                _warn_if_wide(problem, plan, result)
            else:
                result = _solve_by_penalty(arguments, problem, penalty, control)
    _warn_at_limit(result.status)
    return result


def lower_bound(
    cost: ArrayLike | SparseCost | PointCost,
    a: ArrayLike | None = None,
    b: ArrayLike | None = None,
    *,
    row_budget: ArrayLike | None = None,
    col_budget: ArrayLike | None = None,
    gamma: float | Literal["auto"] | None = None,
    q: float = 0.9,
    row_marginal: MarginalForm = "exact",
    col_marginal: MarginalForm = "exact",
    mass: float | None = None,
    seed: int = 0,
    warm_start: Result | Bound | Certificate | None = None,
    cutoff: float | None = None,
    time_limit: float | None = None,
    max_iterations: int | None = None,
    progress: bool | None = None,
) -> Bound:
    """Prove a lower bound on the objective, without making a plan. The arguments are those of `solve`.

    Once the bound passes `cutoff` it is returned, with the status "cutoff". A bound does not show that a plan
    exists; `InfeasibleError` is raised only where it turns out that none does.
    """
    with Control(seed, None, cutoff, time_limit, max_iterations, progress) as control:
        marginals = as_marginals(row_marginal, col_marginal, mass)
        _refuse_cutoff_without_gamma(cutoff, gamma)
        arguments = check_arguments(cost, a, b, row_budget, col_budget, gamma, q, marginals)
        problem, start = arguments.pose(control.random), arguments.aligned(warm_start)
        with advising(arguments):
            refuse_if_impossible(problem)
            _, bound = Driver(problem, control, wants_plan=False).run(start)
    _warn_at_limit(bound.status)
    return arguments.labelled(bound)


def round_plan(
    cost: ArrayLike | SparseCost | PointCost,
    plan: ArrayLike,
    a: ArrayLike | None = None,
    b: ArrayLike | None = None,
    *,
    row_budget: ArrayLike | None = None,
    col_budget: ArrayLike | None = None,
    gamma: float | Literal["auto"] | None = None,
    q: float = 0.9,
    seed: int = 0,
) -> Result:
    """Turn a dense plan, or any scores, into a feasible plan within the budgets.

    It takes the pairs of greatest total score that the budgets allow, changes some if they cannot carry the
    marginals, and gives them the masses that minimise G. The other arguments are those of `solve`.

    Args:
        plan: m x n scores, higher for better pairs, which need not meet the marginals. A score of `-inf`
            counts as the lowest finite one; only `cost` can forbid a pair. If you have no costs, pass the
            negated scores as `cost`.

    Returns:
        A `Result` with no bound. `solve` takes it as a `warm_start`, and then returns a plan no worse.
    """
    with Control(seed) as control:
        arguments = check_arguments(cost, a, b, row_budget, col_budget, gamma, q, BALANCED)
        scores = as_scores(arguments.labels.by_pair(plan, "plan"), arguments.cost.shape, "plan")
        problem = arguments.pose(control.random)
        scores = scores[np.ix_(*problem.given_indices())]
        if not scores.any():
            scores += 1  # all pairs tie, and the costs decide
        with advising(arguments):
            refuse_if_impossible(problem)
            rounded = round_dense(problem, scores, 0, control)
        return _result(arguments, problem, rounded, None, "converged", control)


def _refuse_cutoff_without_gamma(cutoff: object, gamma: object) -> None:
    if cutoff is not None and gamma is None:
        raise ValueError(
            "cutoff needs gamma, such as gamma=0.1: the default follows the scale of the costs, "
            "and objectives at different gammas cannot be compared"
        )


def _penalty_settings(method: object, marginals: Marginals, **certified_only: object) -> Penalty | None:
    if not isinstance(method, Penalty) and method not in ("certified", "penalty"):
        raise ValueError(f"method must be 'certified', 'penalty' or a scotm.Penalty, not {method!r}")
    if method == "certified":
        return None
    if not marginals.balanced:
        raise ValueError("a marginal that is 'at_most' needs method='certified'")
    for name, value in certified_only.items():
        if value is not None:
            raise ValueError(f"{name} needs method='certified'")
    return method if isinstance(method, Penalty) else Penalty()


def _in_units_of(arguments: Arguments, settings: Penalty, auto: bool) -> Penalty:
    """The penalty weight is a cost, so its default follows their span as gamma's does."""
    span = cost_span(arguments.cost, arguments.a, arguments.b)
    return replace(settings, sigma0=PAPERS_SIGMA0 * (span if auto else unless_near_one(span)))


def _solve_by_penalty(arguments: Arguments, problem: Problem, settings: Penalty, control: Control) -> Result:
    run = iterate(problem, settings, control)
    if settings.form == "working" and settings.rounding:
        plan = round_dense(problem, run.iterates.T, run.steps, control)
    else:
        plan = shared_pairs(problem, run)
    status: Status = "iteration_limit" if run.status == "interrupted" else run.status
    result = _result(arguments, problem, plan, None, status, control)
    matrices = [run.iterates.T, run.iterates.U, run.iterates.V, run.iterates.W]
    if problem.cost is not problem.given_cost:
        rows, cols = problem.given_indices()
        for k, small in enumerate(matrices):
            matrices[k] = np.zeros(problem.given_cost.shape)
            matrices[k][np.ix_(rows, cols)] = small
    return replace(result, iterates=Iterates(*matrices))


def _as_given(problem: Problem, cols: Indices, mass: Floats, counts: Ints) -> csr_array:
    """The plan in the user's numbering, from its entries by row and each row's count of them."""
    given_rows, given_cols = problem.given_indices()
    if problem.cost is not problem.given_cost:
        order = np.argsort(given_rows.repeat(counts), kind="stable")
        cols, mass = given_cols[cols[order]].astype(np.int32), mass[order]
    start = np.zeros(problem.given_cost.shape[0] + 1, np.int32)
    start[given_rows + 1] = counts
    matrix = csr_array((mass, cols, start.cumsum(out=start)), problem.given_cost.shape)
    matrix.sort_indices()
    return matrix


def _result(
    arguments: Arguments,
    problem: Problem,
    plan: FeasiblePlan,
    bound: Bound | None,
    status: Status,
    control: Control,
) -> Result:
    carried, m = plan.mass > 0, problem.m
    rows, cols, mass = plan.support.rows()[carried], plan.support.cols()[carried], plan.mass[carried]
    counts = np.concatenate([np.bincount(rows, minlength=m), np.bincount(cols, minlength=problem.n)])
    sums = np.concatenate([np.bincount(rows, mass, m), np.bincount(cols, mass, problem.n)])
    over = sums / problem.marginal - 1
    most_over, least_over = (end.reduceat(over, (0, m)).tolist() for end in (np.maximum, np.minimum))
    row_miss, col_miss = [
        max(above, 0.0 if is_limit else -below)
        for above, below, is_limit in zip(most_over, least_over, problem.marginals[:2], strict=True)
    ]
    passed = np.maximum.reduceat(np.maximum(counts - problem.budget, 0), (0, m)).tolist()

    if bound is None and plan.fit_failed and not control.out_of_time():
        warnings.warn(UNFITTED, ConvergenceWarning, stacklevel=3)
        status = "stalled" if status == "converged" else status
    matrix = _as_given(problem, cols, mass, counts[:m])
    return Result(
        plan=matrix,
        objective=plan.objective,
        transport_cost=plan.transport_cost,
        # At an optimum, rounding can put the bound a hair above the objective.
        lower_bound=None if bound is None else min(bound.lower_bound, plan.objective),
        certificate=None if bound is None else bound.certificate,
        status="time_limit" if control.out_of_time() else status,
        residuals=Residuals(row_miss, col_miss, *passed),
        history=tuple(control.history),
        settings=arguments.settings,
    )


def _warn_if_wide(problem: Problem, plan: FeasiblePlan, result: Result) -> None:
    """A gap that the user's own target or limit explains is no news."""
    if result.status in ("converged", "stalled") and (
        advice := advice_on_gap(problem, plan, result.gap or 0)
    ):
        warnings.warn(advice, ConvergenceWarning, stacklevel=3)


def _warn_at_limit(status: Status) -> None:
    if status == "iteration_limit":
        warnings.warn("stopped at the iteration limit, before converging", ConvergenceWarning, stacklevel=3)
