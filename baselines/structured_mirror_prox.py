"""The reconstruction of structured transport in `structured.py`, by mirror-prox with an early stop.

Mirror-prox is the original's solver for `min over T of max over K of <K, T>`. Its T moves by multiplication,
so no entry ever reaches zero, and the density depends on when the run stops and on what counts as zero.
"""

import numpy as np

from baselines._transport import transport_solution
from baselines.interface import Problem, Solution
from baselines.internals import Floats, as_whole
from baselines.structured import normalised

SCALINGS = 20  # Sinkhorn's sweeps in each step. The next step goes on from their result.


def solve(
    problem: Problem,
    *,
    seed: int,
    clusters: int = 4,
    alpha: float = 1.0,
    discount: str = "sqrt",
    steps: int = 500,
    step_size: float = 1.0,
    zero: float = 1e-8,
) -> Solution:
    """The last T after `steps`, without its entries of at most `zero` times the total mass.

    `step_size` is in units of the largest cost. The other settings are those of `structured`.
    """
    cost, a, b, _, total = normalised(problem, seed, clusters, alpha, discount)
    largest = cost.cost.max() or 1.0
    descent, ascent = step_size / largest, step_size * largest
    plan, prices = np.outer(a, b), cost.project(cost.cost)
    for _ in range(as_whole(steps, "steps", 1)):
        plan_ahead = _scaled(plan * np.exp(-descent * prices), a, b)
        prices_ahead = cost.project(prices + ascent * plan)
        plan = _scaled(plan * np.exp(-descent * prices_ahead), a, b)
        prices = cost.project(prices + ascent * plan_ahead)
    return transport_solution(problem, total * plan * (plan > zero), finished=False, steps=steps)


def _scaled(plan: Floats, a: Floats, b: Floats) -> Floats:
    """Towards the nearest plan with these marginals, in relative entropy."""
    cols = np.ones(len(b))
    for _ in range(SCALINGS):
        rows = a / (plan @ cols)
        cols = b / (rows @ plan)
    return rows[:, None] * plan * cols
