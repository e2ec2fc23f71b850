"""A control: pairs drawn at random until the budgets are full. Only forbidden pairs are avoided."""

import numpy as np

from baselines._shared import as_matching
from baselines.interface import Problem, Solution


def solve(problem: Problem, *, seed: int) -> Solution:
    """Rows take turns at the columns with the most budget left, so none is stranded unless forbidden."""
    # A stream of its own, since an experiment may have shuffled its data with the same seed.
    rng = np.random.default_rng(seed).spawn(1)[0]
    left, rows, cols = problem.col_budget.copy(), [], []
    for row in rng.permutation(len(problem.a)):
        chosen = np.flatnonzero((left > 0) & np.isfinite(problem.cost[row]))
        if len(chosen) > (budget := problem.row_budget[row]):
            chosen = chosen[np.argpartition(rng.random(len(chosen)) - left[chosen], budget)[:budget]]
        left[chosen] -= 1
        rows.append(np.full(len(chosen), row))
        cols.append(chosen)
    return Solution(as_matching(np.concatenate(rows), np.concatenate(cols), problem.cost.shape), "matching")
