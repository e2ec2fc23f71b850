"""Newton systems without budgets, by conjugate gradients with an approximate Cholesky factor.

With the columns' signs flipped, such a system is a graph Laplacian whose weights are the pairs' slopes, plus
a diagonal. Jacobi's preconditioner takes thousands of iterations where the graph is long and thin, or where
slopes span many magnitudes. Approximate elimination (Kyng and Sachdeva, 2016) takes dozens. An exact factor
such as SciPy's `splu` fills in on all but the thinnest graphs.

Eliminating a node would join each two of its neighbours by `w_i w_j / pivot`. Here each is joined to one
heavier neighbour, drawn so that the expectation is the same, so the graph never grows. Where the mass lies
on nearly a forest, only the heaviest spanning forest need be eliminated, from its leaves, which is faster.
"""

from typing import NamedTuple

import numpy as np

from scotm._kernels.jit import kernel, leaf, signed, unsigned
from scotm._kernels.types import Floats, Indices, Ints, Mask
from scotm._support.forest import NO_PARENT, heaviest_forest
from scotm._support.graph import Graph

FOREST_DEGREE = 3.0  # the most that counts as nearly a forest, whose mean degree is 2
IMMOVABLE = 1e100  # as a diagonal entry
TURNS = 2  # nodes of one degree are dealt into so few heaps, which keeps neighbours near in memory
END = -1  # of a list of edges
DRAWS = np.random.default_rng(0).random(4099)  # used in turn; they decide only the speed


class Laplacian(NamedTuple):
    """Nodes are numbered in the order of their elimination. An edge runs from `low` to `high`."""

    low: Indices
    high: Indices
    weight: Floats
    ground: Floats  # by node: the diagonal beyond its edges' weights


class Factor(NamedTuple):
    """L D L^T, with L by columns, less its unit diagonal and negated."""

    start: Ints
    node: Indices
    ratio: Floats
    pivot: Floats


class _Lists(NamedTuple):
    """Each edge that is left is in the list of its lower end."""

    first: Ints  # by node
    following: Ints  # by edge
    edge_to: Ints  # by node: its edge from the one that is being eliminated
    star: Ints  # those edges, lightest first
    running: Floats  # the running sum of their weights


def is_near_forest(graph: Graph, slope: Floats) -> bool:
    """Judged by the rows' effective numbers of pairs, (sum t')^2 / sum t'^2."""
    rows = graph.rows()
    sums, squares = np.bincount(rows, slope), np.bincount(rows, slope**2)
    effective_pairs = (sums**2 / np.maximum(squares, np.finfo(float).tiny)).sum()
    return bool(2 * effective_pairs < FOREST_DEGREE * (len(graph.start) - 1))


class Elimination(NamedTuple):
    """The order of the nodes, and the pairs as edges between their positions in it."""

    order: Ints
    position: Indices
    low: Indices
    high: Indices
    kept: Mask  # the pairs that the factor has off its diagonal


def _in_order(order: Ints, one: np.ndarray, another: np.ndarray, kept: Mask) -> Elimination:
    position = np.empty(len(order), np.int32)
    position[order] = np.arange(len(order))
    ends = position[one], position[another]
    return Elimination(order, position, np.minimum(*ends), np.maximum(*ends), kept)


def elimination_by_degree(one: np.ndarray, another: np.ndarray, size: int) -> Elimination:
    """Few neighbours first, and otherwise at random, which keeps the factor sparse."""
    degree = np.bincount(one, minlength=size) + np.bincount(another, minlength=size)
    turn = TURNS * degree + np.random.default_rng(0).integers(TURNS, size=size)
    return _in_order(np.argsort(turn, kind="stable"), one, another, np.ones(len(one), bool))


def elimination_of(graph: Graph, slope: Floats) -> Elimination:
    size, ends = len(graph.start) - 1, (graph.rows(), graph.other[: len(slope)])
    if not is_near_forest(graph, slope):
        return elimination_by_degree(*ends, size)
    forest, kept = heaviest_forest(graph, slope, np.arange(size)), np.zeros(len(slope), bool)
    kept[forest.via[forest.parent != NO_PARENT]] = True
    return _in_order(forest.order[::-1], *ends, kept)


class LaplacianSolver:
    """For edges of these weights, and the diagonal `ground` beyond them."""

    def __init__(self, elimination: Elimination, weight: Floats, ground: Floats) -> None:
        self._order, self._position, low, high, kept = elimination
        self._matrix = Laplacian(low, high, weight, ground[self._order])
        left_out, edges = np.where(kept, 0.0, weight), np.flatnonzero(kept & (weight > 0))
        diagonal = self._matrix.ground + np.bincount(low, left_out, len(ground))
        diagonal += np.bincount(high, left_out, len(ground))
        self._factor = _factorise(Laplacian(low[edges], high[edges], weight[edges], diagonal), DRAWS)

    def solve(self, right_side: Floats, accuracy: float, most: int) -> tuple[Floats, bool]:
        """The solution, and whether `most` iterations reached the relative `accuracy`."""
        given = self._matrix, self._factor, right_side[self._order]
        solution, converged = _conjugate_gradients(*given, accuracy, most)
        return solution[self._position], converged


@leaf
def _link(matrix: Laplacian, lists: _Lists, edge: int) -> None:
    lists.following[edge] = lists.first[matrix.low[edge]]
    lists.first[matrix.low[edge]] = edge


@leaf
def _gather_star(matrix: Laplacian, lists: _Lists, node: int) -> int:
    """List the node's edges, with parallel ones merged, and count them."""
    count, edge = 0, lists.first[node]
    while edge != END:
        earlier = lists.edge_to[matrix.high[edge]]
        if earlier == END:
            lists.edge_to[matrix.high[edge]] = lists.star[count] = edge
            count += 1
        else:
            matrix.weight[earlier] += matrix.weight[edge]
        edge = lists.following[edge]
    _sort_by_weight(lists.star[:count], matrix.weight)
    total = 0.0
    for k in range(count):
        lists.edge_to[matrix.high[lists.star[k]]] = END
        total += matrix.weight[lists.star[k]]
        lists.running[k] = total
    return count


@leaf
def _sort_by_weight(edges: Ints, weight: Floats) -> None:
    """Shell's sort."""
    gap = len(edges)
    while gap > 1:
        gap = gap // 3 + 1
        for k in range(gap, len(edges)):
            edge, place = edges[k], k
            while place >= gap and weight[edges[place - gap]] > weight[edge]:
                edges[place] = edges[place - gap]
                place -= gap
            edges[place] = edge


@leaf
def _heavier_neighbour(running: Floats, k: int, draw: float) -> int:
    """One after the k-th, with a probability in proportion to its weight."""
    target = running[k] + draw * (running[-1] - running[k])
    low, high = k + 1, len(running) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if running[middle] < target else (low, middle)
    return low


@kernel
def _doubled(values: np.ndarray) -> np.ndarray:
    longer = np.empty(2 * len(values), values.dtype)
    for k in range(len(values)):
        longer[k] = values[k]
    return longer


@kernel
def _factorise(matrix: Laplacian, draws: Floats) -> Factor:
    """Uses up `matrix`."""
    size, edges = len(matrix.ground), len(matrix.weight)
    links = np.empty((3, size), np.int64)
    links[:] = END
    lists = _Lists(links[0], np.empty(edges, np.int64), links[1], links[2], np.empty(size))
    for edge in range(edges):
        _link(matrix, lists, edge)
    start, pivot = np.zeros(size + 1, np.int64), np.empty(size)
    neighbour, ratio = np.empty(edges + size, np.int32), np.empty(edges + size)
    for node in range(size):
        count, first = _gather_star(matrix, lists, node), start[node]
        total = lists.running[count - 1] if count else 0.0
        pivot[node], start[node + 1] = total + matrix.ground[node], first + count
        if first + count > len(ratio):
            neighbour, ratio = _doubled(neighbour), _doubled(ratio)
        for k in range(count):
            neighbour[first + k] = matrix.high[lists.star[k]]
            ratio[first + k] = matrix.weight[lists.star[k]] / pivot[node]
            matrix.ground[neighbour[first + k]] += ratio[first + k] * matrix.ground[node]
        for k in range(count - 1):
            partner = _heavier_neighbour(lists.running[:count], signed(k), draws[(first + k) % len(draws)])
            edge, one, another = lists.star[k], neighbour[first + k], neighbour[first + partner]
            matrix.low[edge], matrix.high[edge] = min(one, another), max(one, another)
            matrix.weight[edge] = ratio[first + k] * (total - lists.running[k])
            _link(matrix, lists, edge)
    return Factor(start, neighbour, ratio, pivot)


@leaf
def _precondition(factor: Factor, residual: Floats, out: Floats) -> float:
    """out = (L D L^T)^-1 residual. Returns their inner product."""
    start, neighbour, ratio, pivot = factor
    for node in range(len(out)):
        out[node] = residual[node]
    for node in range(len(out)):
        own = out[node]
        for entry in range(start[node], start[node + 1]):
            out[unsigned(neighbour[entry])] += ratio[entry] * own
    energy = 0.0
    for node in range(len(out) - 1, -1, -1):
        own = out[node] / pivot[node]
        for entry in range(start[node], start[node + 1]):
            own += ratio[entry] * out[unsigned(neighbour[entry])]
        out[node] = own
        energy += own * residual[node]
    return energy


@leaf
def _multiply(matrix: Laplacian, vector: Floats, out: Floats) -> float:
    """out = matrix vector. Returns their inner product."""
    curvature = 0.0
    for node in range(len(out)):
        out[node] = matrix.ground[node] * vector[node]
        curvature += out[node] * vector[node]
    for edge in range(len(matrix.weight)):
        low, high = unsigned(matrix.low[edge]), unsigned(matrix.high[edge])
        flow = matrix.weight[edge] * (vector[low] - vector[high])
        out[low] += flow
        out[high] -= flow
        curvature += flow * (vector[low] - vector[high])
    return curvature


@kernel
def _conjugate_gradients(
    matrix: Laplacian, factor: Factor, residual: Floats, accuracy: float, most: int
) -> tuple[Floats, bool]:
    size, vectors = len(residual), np.zeros((3, len(residual)))
    solution, direction, spare = vectors[0], vectors[1], vectors[2]
    energy = _precondition(factor, residual, direction)
    goal = accuracy**2 * energy
    for _ in range(most):
        curvature = _multiply(matrix, direction, spare)
        if not (energy > goal and curvature > 0):
            break
        for node in range(size):
            solution[node] += energy / curvature * direction[node]
            residual[node] -= energy / curvature * spare[node]
        before, energy = energy, _precondition(factor, residual, spare)
        for node in range(size):
            direction[node] = spare[node] + energy / before * direction[node]
    return solution, not energy > goal
