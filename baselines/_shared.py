"""What several baselines need: a compiler, cost scaling, and the way from a dense array to a plan."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from baselines.interface import Problem
from scotm._inputs import as_matrix
from scotm._jit import cache_folder, compiler
from scotm._types import Floats, Ints

kernel = compiler(cache_folder(Path(__file__).parent))


def unit_costs(problem: Problem) -> Floats:
    """The finite costs moved into [0, 1]. That keeps the order of plans with the same total."""
    cost = as_matrix(problem.cost)
    finite = cost[cost < np.inf]
    return (cost - finite.min()) / (np.ptp(finite) or 1) if finite.size else cost


def usable_budgets(problem: Problem) -> tuple[Ints, Ints]:
    """The row and column budgets, cut down to the number of allowed pairs."""
    allowed = np.isfinite(problem.cost)
    return np.minimum(problem.row_budget, allowed.sum(1)), np.minimum(problem.col_budget, allowed.sum(0))


def as_plan(dense: NDArray[np.float64 | np.bool_]) -> csr_array:
    rows, cols = np.nonzero(dense)
    return csr_array((dense[rows, cols].astype(np.float64), (rows, cols)), shape=dense.shape)
