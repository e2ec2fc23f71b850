"""A control for network alignment: every pair that has a score, whatever the budgets."""

from baselines._shared import as_matching, networks_of
from baselines.interface import Problem, Solution


def solve(problem: Problem, *, seed: int) -> Solution:
    scored = networks_of(problem, "scored_pairs").similarity.tocoo()
    return Solution(as_matching(scored.row, scored.col, scored.shape), "matching")
