"""What each pair would carry, and is worth, at given duals."""

import numpy as np

from scotm._dual.smoothed import Model, row_masses
from scotm._kernels.jit import kernel
from scotm._kernels.types import Floats


@kernel
def pair_values(model: Model, duals: Floats) -> tuple[Floats, Floats]:
    """t and w."""
    graph, base = model.graph, np.empty(len(model.weight))
    mass, worth = np.empty(len(graph.twin)), np.empty(len(graph.twin))
    for row in range(graph.m):
        row_mass, row_worth = mass[graph.start[row] :], worth[graph.start[row] :]
        for k in range(row_masses(model, duals, row, base, row_mass)):
            row_worth[k] = model.curve.worth * row_mass[k] * base[k]
    return mass, worth
