"""The data of one smoothed dual problem."""

from typing import NamedTuple

from scotm._dual.exp_q import ExpQ, base_of, masses
from scotm._kernels.jit import leaf, unsigned
from scotm._kernels.types import Floats, Ints
from scotm._support.graph import Graph

# Duals are a 2 x nodes array.
POTENTIAL, MULTIPLIER = 0, 1
SHARP = 1e-280  # a tau that admits every pair in full, for problems without budgets


class SmoothedDual(NamedTuple):
    graph: Graph
    weight: Floats
    budget: Ints
    exp_q: ExpQ
    scale: float  # 1 / the unit of cost
    tau: float


@leaf
def admitted(surplus: float, sharpness: float) -> float:
    """z = clip(s / tau, 0, 1), with sharpness = 1 / tau."""
    z = surplus * sharpness
    z = z if z > 0 else 0.0
    return z if z < 1 else 1.0


@leaf
def row_masses(dual: SmoothedDual, duals: Floats, row: int, base: Floats, mass: Floats) -> int:
    """Write x and t for each pair of a row, and return how many there are."""
    graph = dual.graph
    first, last = graph.start[row], graph.start[row + 1]
    other, cost, potential = graph.other[first:last], graph.cost[first:last], duals[POTENTIAL]
    for k in range(last - first):
        base[k] = base_of(dual.exp_q, potential[row] + potential[unsigned(other[k])] - cost[k] * dual.scale)
    masses(dual.exp_q, base[: last - first], mass)
    return last - first
