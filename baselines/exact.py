"""The exact answer to the problem that KMB and LBF solve."""

import scotm
from baselines.interface import Problem, Solution


def solve(problem: Problem, *, seed: int, use_minimum: bool = False) -> Solution:
    """The cheapest of the matchings with the most pairs; `use_minimum` also enforces `problem.row_min`."""
    matching = scotm.exact_matching(
        problem.cost,
        row_budget=problem.row_budget,
        col_budget=problem.col_budget,
        row_min=problem.row_min if use_minimum and problem.row_min is not None else 0,
        seed=seed,
    )
    return Solution(matching.plan, "matching")
