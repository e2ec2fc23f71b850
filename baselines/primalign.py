"""A reconstruction of PrimAlign (Kalecky and Cho 2018): PageRank on both networks, joined by their scores.

Its formulas and defaults could not be checked against the article; see docs/baselines.md.
"""

import numpy as np
from scipy.sparse import block_array, csr_array, diags_array

from baselines._shared import as_matching, networks_of
from baselines.interface import Problem, Solution

SETTLED = 1e-12  # the L1 change of the distribution in one round


def solve(
    problem: Problem,
    *,
    seed: int,
    power: float = 3.0,
    damping: float = 0.85,
    threshold: float = 0.75,
    max_iterations: int = 1000,
) -> Solution:
    """The scored pairs across which the walk's traffic, times the number of nodes, reaches `threshold`."""
    if not 0 <= damping < 1:
        raise ValueError(f"damping must be in [0, 1), not {damping}")
    row_graph, col_graph, similarity = networks_of(problem, "PrimAlign")
    weight = similarity.copy()
    weight.data **= power
    there, back = _stochastic(weight), _stochastic(weight.T.tocsr())
    walk = _stochastic(
        block_array([[_stochastic(row_graph), there], [back, _stochastic(col_graph)]], format="csr")
    )
    m, size = similarity.shape[0], walk.shape[0]
    visits, stop, steps = np.full(size, 1 / size), "iteration_limit", 0
    while steps < max_iterations and stop != "converged":
        moved = damping * (visits @ walk)
        moved += (1 - moved.sum()) / size  # What is damped, or has nowhere to go, jumps anywhere.
        stop = "converged" if np.abs(moved - visits).sum() < SETTLED else stop
        visits, steps = moved, steps + 1
    traffic = (diags_array(visits[:m]) @ there + (diags_array(visits[m:]) @ back).T).tocoo()
    kept = size * traffic.data >= threshold
    plan = as_matching(traffic.row[kept], traffic.col[kept], similarity.shape)
    return Solution(plan, "matching", stop, details={"steps": steps})


def _stochastic(matrix: csr_array) -> csr_array:
    """Each row divided by its sum. An empty row stays empty."""
    total = matrix.sum(axis=1)
    return csr_array(diags_array(1 / np.where(total > 0, total, 1)) @ matrix)
