"""Each pair's mass and conjugate at given duals."""

import numpy as np

from scotm._dual.smoothed import MULTIPLIER, SmoothedDual, row_masses
from scotm._kernels.jit import kernel
from scotm._kernels.types import Floats


@kernel
def pair_values(dual: SmoothedDual, duals: Floats) -> tuple[Floats, Floats]:
    """t and w."""
    graph, base = dual.graph, np.empty(len(dual.weight))
    mass, conjugate = np.empty(len(graph.twin)), np.empty(len(graph.twin))
    for row in range(graph.m):
        row_mass, row_conjugate = mass[graph.start[row] :], conjugate[graph.start[row] :]
        for k in range(row_masses(dual, duals, row, base, row_mass)):
            row_conjugate[k] = dual.exp_q.mean_conjugate * row_mass[k] * base[k]
    return mass, conjugate


def slopes(dual: SmoothedDual, duals: Floats) -> Floats:
    """Each pair's t' = t^q."""
    mass = pair_values(dual, duals)[0]
    return (mass > 0) * mass ** (1 - dual.exp_q.bend)


def admissions(dual: SmoothedDual, duals: Floats) -> Floats:
    """Each pair's z."""
    graph, multiplier = dual.graph, duals[MULTIPLIER]
    surplus = (
        pair_values(dual, duals)[1] - multiplier[graph.rows()] - multiplier[graph.other[: graph.pair_count]]
    )
    return np.clip(surplus / dual.tau, 0, 1)
