"""Many problems in one call.

A small solve spends most of its time in Python. So small problems of one shape are solved together, as the
blocks of one sparse problem, whose dual variables then prove a bound for each block.
"""

from __future__ import annotations  # keeps the signatures short in `help`

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from scotm._certified.driver import Driver
from scotm._certified.schedule import SCHEDULE
from scotm._costs import DenseCost, PointCost, SparseCost
from scotm._errors import InfeasibleError
from scotm._feasible.infeasibility import refuse_if_impossible
from scotm._inputs.marginals import as_marginals
from scotm._kernels.types import Floats
from scotm._model.arguments import Arguments, check_arguments
from scotm._model.control import Control
from scotm._model.entropy import log_q
from scotm._model.problem import pose
from scotm._result import Certificate, Iteration, MarginalForm, Residuals, Result
from scotm._solve import solve

LARGEST_BLOCK, LARGEST_GROUP = 128 * 128, 300_000  # in pairs
MOST_UNITS = 500  # that a block's costs may span; a weaker regulariser would slow all blocks of its group


def solve_batch(
    costs: ArrayLike | Iterable[ArrayLike | SparseCost | PointCost],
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
    time_limit: float | None = None,
) -> list[Result]:
    """Solve many problems by the certified method, and small ones several times faster than `solve` does.

    The arguments are those of `solve`. The same batch and seed give the same plans, but a plan may differ,
    within its gap, from the one that the problem gets alone or in another batch.

    Args:
        costs: a k x m x n array, or a list of k costs of any kinds and shapes.
        a, b, row_budget, col_budget: one value for all problems, or a list or array of k vectors.
        gamma: left out or "auto", it is chosen for each problem. Pass a number to compare or add objectives.
        time_limit: seconds for the whole batch. Problems that it leaves no time get a greedy plan.

    Returns:
        A `Result` for each problem, with its own certificate.

    Raises:
        InfeasibleError, ValueError, TypeError: as `solve` does, and naming the problem.
    """
    control, marginals = Control(seed, time_limit=time_limit), as_marginals(row_marginal, col_marginal, mass)
    listed = _as_list(costs)
    named = {"a": a, "b": b, "row_budget": row_budget, "col_budget": col_budget}
    given = list(
        zip(listed, *(_for_each(value, len(listed), name) for name, value in named.items()), strict=True)
    )
    problems, groups = [], defaultdict(list)
    for number, (cost, rows, cols, most_in_row, most_in_col) in enumerate(given):
        with _naming(number):
            problems.append(check_arguments(cost, rows, cols, most_in_row, most_in_col, gamma, q, marginals))
        groups[_group_of(problems[-1])].append(number)
    groups.pop(None, None)

    results: dict[int, Result | None] = {}
    for numbers in groups.values():
        m, n = problems[numbers[0]].cost.shape
        for part in np.array_split(numbers, 1 + (len(numbers) - 1) * m * n // LARGEST_GROUP):
            results.update(zip(part, _solve_together([problems[k] for k in part], control), strict=False))

    def alone(number: int) -> Result:
        cost, *vectors = given[number]
        settings: dict[str, Any] = dict(
            zip(named, vectors, strict=True), gamma=problems[number].settings.gamma, q=q
        )
        settings |= {"row_marginal": row_marginal, "col_marginal": col_marginal, "mass": mass}
        with _naming(number):
            return solve(cost, **settings, seed=seed, time_limit=control.seconds_left(), progress=False)

    return [results.get(number) or alone(number) for number in range(len(given))]


def _as_list(costs: Any) -> list[Any]:
    if getattr(costs, "ndim", 3) != 3 or not isinstance(costs, Iterable):
        raise ValueError("costs must be a k x m x n array or a list of costs; for one problem, use solve")
    return list(np.asanyarray(costs) if hasattr(costs, "ndim") else costs)


def _for_each(value: Any, count: int, name: str) -> list[Any]:
    is_list = isinstance(value, list | tuple) and any(np.ndim(item) for item in value)
    if not (is_list or getattr(value, "ndim", 0) == 2):
        return [value] * count
    if len(value) != count:
        raise ValueError(f"{name} has {len(value)} vectors, but there are {count} costs")
    return list(value if is_list else np.asanyarray(value))


@contextmanager
def _naming(number: int) -> Iterator[None]:
    try:
        yield
    except (ValueError, TypeError) as error:
        error.args = (f"problem {number}: {error}",)
        raise


def _group_of(problem: Arguments) -> tuple[Any, ...] | None:
    """What the blocks of one problem must share, or None if this one is solved alone."""
    (m, n), settings = problem.cost.shape, problem.settings
    is_small = isinstance(problem.cost, DenseCost | PointCost) and m * n <= LARGEST_BLOCK
    if not (is_small and problem.marginals.balanced and problem.a.all() and problem.b.all()):
        return None
    pairs = min(np.minimum(problem.budget[:m], n).sum(), np.minimum(problem.budget[m:], m).sum())
    mean_mass = float(problem.a.sum()) / max(int(pairs), 1)
    span = problem.cost._highest() - problem.cost._lowest()
    if not 0 <= span < MOST_UNITS * settings.gamma * mean_mass ** (1 - settings.q):
        return None
    return m, n, round(np.log2(mean_mass))


def _solve_together(problems: list[Arguments], control: Control) -> list[Result | None]:
    """Each block's result, or None where it deserves a solve of its own. Empty if that holds for all."""
    count, (m, n), q = len(problems), problems[0].cost.shape, problems[0].settings.q
    cost = np.stack([problem.cost.rows(0, m) for problem in problems])
    a, b, budget = (
        np.stack([getattr(problem, name) for problem in problems]) for name in ("a", "b", "budget")
    )
    budget = np.minimum(budget, np.repeat([n, m], [m, n]))
    gamma, lowest = (
        np.array([[problem.settings.gamma] for problem in problems]),
        cost.min(axis=(1, 2))[:, None],
    )

    # In units of its own gamma, each block has a gamma of 1.
    scaled = (cost - lowest[..., None]) / gamma[..., None]
    cols = np.arange(count * n, dtype=np.int32).reshape(count, n).repeat(m, axis=0)
    blocks = SparseCost(csr_array((scaled.ravel(), cols.ravel(), np.arange(count * m + 1) * n)))
    whole = pose(
        blocks, a.ravel(), b.ravel(), budget[:, :m].ravel(), budget[:, m:].ravel(), 1.0, q, control.random
    )
    try:
        refuse_if_impossible(whole)
        plan, bound = Driver(whole, control.for_subproblem(), wants_plan=True, may_retry=False).run(None)
    except InfeasibleError:
        return []
    if plan is None or bound.status not in ("converged", "time_limit") or plan.fit_failed:
        return []

    plans, duals = np.zeros(cost.shape), bound.certificate
    plans.reshape(-1, n)[plan.support.rows(), plan.support.cols() % n] = plan.mass
    f, g, lam, mu = (gamma * dual.reshape(count, -1) for dual in (duals.f, duals.g, duals.lam, duals.mu))
    f += lowest
    bounds = (
        _linear(f, a)
        + _linear(g, b)
        - _linear(np.hstack([lam, mu]), budget)
        - _surplus(cost, f, g, lam, mu, gamma, q)
    )

    block, row, col = np.nonzero(plans)
    carried, first = plans[block, row, col], block.searchsorted(np.arange(count + 1))
    transport = np.bincount(block, cost[block, row, col] * carried)
    objective = transport - gamma[:, 0] * np.bincount(block, carried * (1 - log_q(carried, q))) / (2 - q)
    misses = [
        np.abs(plans.sum(axis=axis) / weights - 1).max(axis=1).tolist() for axis, weights in ((2, a), (1, b))
    ]
    starts = np.pad(np.count_nonzero(plans, axis=2).cumsum(axis=1), ((0, 0), (1, 0))).astype(np.int32)
    stake = transport + (gamma[:, 0] * whole.unit(1.0) - lowest[:, 0]) * a.sum(axis=1)  # see `relative_gap`
    is_good = (objective - bounds <= SCHEDULE.retried_gap_on_few_nodes * stake) | control.out_of_time()

    def result(k: int) -> Result:
        own, settings = slice(first[k], first[k + 1]), problems[k].settings
        value, proved = float(objective[k]), float(min(bounds[k], objective[k]))
        return Result(
            plan=csr_array((carried[own].copy(), col[own].astype(np.int32), starts[k].copy()), (m, n)),
            objective=value,
            transport_cost=float(transport[k]),
            lower_bound=proved,
            certificate=Certificate(
                f[k], g[k], lam[k], mu[k], _labels=(settings.row_labels, settings.col_labels)
            ),
            status="time_limit" if control.out_of_time() else bound.status,
            residuals=Residuals(misses[0][k], misses[1][k], 0, 0),
            history=(Iteration("finish", 0, value, 0.0, proved, f"in a batch, {plan.made_by}"),),
            settings=settings,
        )

    return [result(k) if is_good[k] and np.isfinite(bounds[k]) else None for k in range(count)]


def _linear(duals: Floats, weights: np.ndarray) -> Floats:
    return (duals * weights).sum(axis=1)


def _surplus(cost: Floats, f: Floats, g: Floats, lam: Floats, mu: Floats, gamma: Floats, q: float) -> Floats:
    """Each block's sum of max(w - lam - mu, 0); see `Certificate`."""
    base = np.maximum(1 + (1 - q) * (f[:, :, None] + g[:, None] - cost) / gamma[..., None], 0)
    with np.errstate(over="ignore"):
        conjugate = gamma[..., None] / (2 - q) * base ** ((2 - q) / (1 - q))
    return np.maximum(conjugate - lam[:, :, None] - mu[:, None], 0).sum(axis=(1, 2))
