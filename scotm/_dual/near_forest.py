"""The Newton direction where no budget binds and the mass lies on nearly a forest.

Minus the Hessian then has each pair's slope t' off the diagonal, and the nodes' sums of them on it. Slopes
that span many magnitudes take Jacobi's preconditioner thousands of iterations. The heaviest spanning forest
with the whole diagonal takes dozens, and it is solved in linear time from the leaves up.
"""

import numpy as np

from scotm._dual.newton import Held
from scotm._dual.pairs import pair_values
from scotm._dual.smoothed import SmoothedDual
from scotm._dual.system import H11, MASS, System
from scotm._kernels.jit import kernel, leaf, unsigned
from scotm._kernels.types import Floats
from scotm._support.forest import NO_PARENT, Forest, heaviest_forest
from scotm._support.graph import Graph

FEWEST_NODES = 1000
MOST_EFFECTIVE_DEGREE = 3.0  # a forest has 2
IMMOVABLE = 1e100  # as a diagonal entry
LEAST_PIVOT = 1e-14  # of the diagonal; a tree's last pivot is only the damping


def slopes_if_near_forest(dual: SmoothedDual, duals: Floats) -> Floats | None:
    """Each pair's t' = t^q. Judged by the rows' effective number of pairs, (sum t')^2 / sum t'^2."""
    graph = dual.graph
    if len(dual.weight) < FEWEST_NODES:
        return None
    mass = pair_values(dual, duals)[0]
    slope = (mass > 0) * mass ** (1 - dual.exp_q.bend)
    rows = graph.rows()
    sums, squares = np.bincount(rows, slope), np.bincount(rows, slope**2)
    effective_pairs = (sums**2 / np.maximum(squares, np.finfo(float).tiny)).sum()
    return slope if 2 * effective_pairs < MOST_EFFECTIVE_DEGREE * len(dual.weight) else None


def forest_direction(
    dual: SmoothedDual, system: System, held: Held, slope: Floats, damping: float, accuracy: float, most: int
) -> Floats:
    """As `direction`."""
    size = len(dual.weight)
    diagonal = system.sums[:, H11] + damping * dual.weight
    gradient = dual.weight - system.sums[:, MASS]
    nodes = np.flatnonzero(held.nodes)
    diagonal[nodes], gradient[nodes] = IMMOVABLE, 0.0
    forest = heaviest_forest(dual.graph, slope, np.arange(size))
    step = np.zeros((size, 2))
    step[:, 0] = _conjugate_gradients(dual.graph, forest, slope, diagonal, gradient, accuracy, most)
    return step


@leaf
def _factorise(forest: Forest, slope: Floats, diagonal: Floats, pivot: Floats, ratio: Floats) -> None:
    """Eliminate each node into its parent, which adds no entry. `pivot` starts as the diagonal."""
    for node in forest.order[::-1]:
        pivot[node] = max(pivot[node], LEAST_PIVOT * diagonal[node])
        if forest.parent[node] != NO_PARENT:
            ratio[node] = slope[forest.via[node]] / pivot[node]
            pivot[forest.parent[node]] -= ratio[node] * slope[forest.via[node]]


@leaf
def _precondition(forest: Forest, pivot: Floats, ratio: Floats, residual: Floats, out: Floats) -> float:
    """out = M^-1 residual. Returns their inner product. A root's ratio is 0, whatever its parent."""
    for node in range(len(out)):
        out[node] = residual[node]
    for node in forest.order[::-1]:
        out[forest.parent[node]] -= ratio[node] * out[node]
    energy = 0.0
    for node in forest.order:
        out[node] = out[node] / pivot[node] - ratio[node] * out[forest.parent[node]]
        energy += out[node] * residual[node]
    return energy


@leaf
def _multiply(graph: Graph, slope: Floats, diagonal: Floats, vector: Floats, out: Floats) -> float:
    """out = H vector. Returns their inner product."""
    for node in range(len(out)):
        out[node] = diagonal[node] * vector[node]
    for row in range(graph.m):
        for pair in range(graph.start[row], graph.start[row + 1]):
            col = unsigned(graph.other[pair])
            out[row] += slope[pair] * vector[col]
            out[col] += slope[pair] * vector[row]
    curvature = 0.0
    for node in range(len(out)):
        curvature += out[node] * vector[node]
    return curvature


@kernel
def _conjugate_gradients(
    graph: Graph,
    forest: Forest,
    slope: Floats,
    diagonal: Floats,
    residual: Floats,
    accuracy: float,
    most: int,
) -> Floats:
    size, vectors = len(diagonal), np.zeros((4, len(diagonal)))
    solution, direction, spare, ratio = vectors[0], vectors[1], vectors[2], vectors[3]
    pivot = diagonal.copy()
    _factorise(forest, slope, diagonal, pivot, ratio)
    energy = _precondition(forest, pivot, ratio, residual, direction)
    goal = accuracy**2 * energy
    for _ in range(most):
        curvature = _multiply(graph, slope, diagonal, direction, spare)
        if not (energy > goal and curvature > 0):
            break
        for node in range(size):
            solution[node] += energy / curvature * direction[node]
            residual[node] -= energy / curvature * spare[node]
        before, energy = energy, _precondition(forest, pivot, ratio, residual, spare)
        for node in range(size):
            direction[node] = spare[node] + energy / before * direction[node]
    return solution
