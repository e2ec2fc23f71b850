"""What several baselines need: cost scaling, and the way from a dense array to a plan."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_array

from baselines.interface import Networks, Problem, Solution
from baselines.internals import Floats, Ints, as_matrix, is_huge


def unit_costs(problem: Problem) -> Floats:
    """The finite costs moved into [0, 1]. That keeps the order of plans with the same total."""
    return to_unit(as_matrix(problem.cost))


def to_unit(values: Floats) -> Floats:
    """The finite values shifted and scaled to span [0, 1]. Equal ones become 0."""
    finite = values < np.inf
    if not finite.any():
        return values
    lowest = values.min()
    return (values - lowest) / (values.max(where=finite, initial=lowest) - lowest or 1)


def ignoring_huge_costs(solve: Callable[[Problem], Solution], problem: Problem) -> Solution:
    """For a linear solver that is accurate to a share of the costs' range: solve again without huge costs.

    An exchange that improves a plan drops at most `min(m, n)` of its pairs. So it adds none that costs more
    than that many of the plan's dearest, above the lowest cost.
    """
    while True:
        solution = solve(problem)
        if solution.stop != "converged" or not solution.plan.nnz:
            return solution
        cost = as_matrix(problem.cost)
        lowest = cost.min()
        useful = min(cost.shape) * (cost[solution.plan.nonzero()].max() - lowest)
        if not (useful > 0 and is_huge(cost.max(where=cost < np.inf, initial=lowest) - lowest, useful)):
            return solution
        problem = replace(problem, cost=np.where(cost - lowest <= useful, cost, np.inf))


def usable_budgets(problem: Problem) -> tuple[Ints, Ints]:
    """The row and column budgets, cut down to the number of allowed pairs."""
    allowed = np.isfinite(problem.cost)
    return np.minimum(problem.row_budget, allowed.sum(1)), np.minimum(problem.col_budget, allowed.sum(0))


def as_plan(dense: NDArray[np.float64 | np.bool_]) -> csr_array:
    """Built as CSR from the start, since a dense plan's coordinates would take twice its own memory."""
    carried = dense != 0
    index = np.int32 if dense.size < 2**31 else np.int64
    start = np.r_[0, carried.sum(axis=1)].cumsum(dtype=index)
    cols = np.broadcast_to(np.arange(dense.shape[1], dtype=index), dense.shape)[carried]
    return csr_array((dense[carried].astype(np.float64, copy=False), cols, start), shape=dense.shape)


def as_matching(rows: ArrayLike, cols: ArrayLike, shape: tuple[int, int]) -> csr_array:
    return csr_array((np.ones(np.size(rows)), (rows, cols)), shape=shape)


def networks_of(problem: Problem, method: str) -> Networks:
    if problem.networks is None:
        raise ValueError(f"{method} needs two networks and their scores, as in experiment=proteins")
    return problem.networks
