"""The kind of problem that most experiments pose."""

from typing import Any

import numpy as np

from baselines.interface import Problem
from baselines.internals import Floats


def uniform_problem(cost: Floats, row_budget: int, col_budget: int, **fields: Any) -> Problem:
    """Equal weights that sum to 1, and one budget to a side. `fields` are the others of `Problem`."""
    m, n = cost.shape
    weights = np.full(m, 1 / m), np.full(n, 1 / n)
    return Problem(cost, *weights, np.full(m, row_budget), np.full(n, col_budget), **fields)
