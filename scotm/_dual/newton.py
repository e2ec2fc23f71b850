"""A damped Newton direction: the rows' 2 x 2 blocks are eliminated, and CG runs on the columns.

A pair adds `z t' [[1, 0], [0, 0]]` to minus the Hessian, and `[t, -1] [t, -1]^T / tau` while it is partly
admitted. Rows are cut into a number of chunks that depends on the problem alone. Each chunk sums into its
own copy of the columns, and the copies are added in order, so threads cannot change the result.
"""

from typing import NamedTuple

import numpy as np

from scotm._dual.model import MULTIPLIER, POTENTIAL, Model, admitted, row_masses
from scotm._jit import kernel, leaf
from scotm._threads import in_blocks
from scotm._types import Floats, Indices, Ints

PAIRS_PER_CHUNK, MOST_CHUNKS = 100_000, 16
LINEARISE_WORK, PRODUCT_WORK = 8, 2  # nanoseconds per pair
MASS, COUNT, H11, H12, H22 = range(5)  # what each node sums over its pairs
RESIDUAL, DIRECTION, SOLUTION, SPARE = range(4)  # the vectors of CG


class System(NamedTuple):
    """The dual's derivatives at one point. A row's links are its admitted pairs, packed into its slots."""

    chunk_rows: Ints
    link_first: Ints
    link_count: Ints
    link_col: Indices
    link_block: Floats  # per link: z t', and t if it is partly admitted or else 0
    sums: Floats  # nodes x 5
    col_shares: Floats  # chunks x columns x 5
    chunk_totals: Floats  # per chunk: sum z (s - z tau / 2), and sum z w
    sharpness: float


def new_system(model: Model) -> System:
    graph, size = model.graph, len(model.weight)
    chunks = min(MOST_CHUNKS, graph.m, 2 * (graph.pair_count // PAIRS_PER_CHUNK) or 1)
    return System(
        np.arange(chunks + 1) * graph.m // chunks,
        graph.start,
        np.empty(graph.m, np.int64),
        np.empty(graph.pair_count, np.int32),
        np.empty((graph.pair_count, 2)),
        np.empty((size, 5)),
        np.empty((chunks, size - graph.m, 5)),
        np.empty((chunks, 2)),
        1 / model.tau,
    )


@leaf
def _add_pair(sums: Floats, z: float, t: float, bend: float, edge: float, sharpness: float) -> None:
    sums[MASS] += z * t
    sums[COUNT] += z
    sums[H11] += bend + edge * edge * sharpness
    sums[H12] -= edge * sharpness
    sums[H22] += sharpness if edge > 0 else 0.0


@leaf
def _linearise_chunk(
    model: Model, duals: Floats, system: System, chunk: int, base: Floats, mass: Floats
) -> None:
    graph, shares, sharpness = model.graph, system.col_shares[chunk], system.sharpness
    shares[:] = 0.0
    hinge = worth = 0.0
    for row in range(system.chunk_rows[chunk], system.chunk_rows[chunk + 1]):
        sums, first, links = system.sums[row], graph.start[row], 0
        sums[:] = 0.0
        for k in range(row_masses(model, duals, row, base, mass)):
            node, t = np.uint32(graph.other[first + k]), mass[k]
            w = model.curve.worth * t * base[k]
            surplus = w - duals[MULTIPLIER, row] - duals[MULTIPLIER, node]
            if surplus > 0:
                z, col, link = (
                    admitted(surplus, sharpness),
                    np.uint32(node - graph.m),
                    np.uint64(first + links),
                )
                bend, edge = z * t / base[k], t if z < 1 else 0.0
                system.link_col[link], system.link_block[link, 0], system.link_block[link, 1] = (
                    col,
                    bend,
                    edge,
                )
                links += 1
                _add_pair(sums, z, t, bend, edge, sharpness)
                _add_pair(shares[col], z, t, bend, edge, sharpness)
                hinge += z * (surplus - z * model.tau / 2)
                worth += z * w
        system.link_count[row] = links
    system.chunk_totals[chunk, 0], system.chunk_totals[chunk, 1] = hinge, worth


@kernel
def _linearise_chunks(first: int, last: int, model: Model, duals: Floats, system: System) -> None:
    base, mass = np.empty(len(model.weight)), np.empty(len(model.weight))
    for chunk in range(first, last):
        _linearise_chunk(model, duals, system, chunk, base, mass)


class Point(NamedTuple):
    value: float
    noise: float  # the rounding in the value
    primal: float  # the objective of the masses z t
    worth: float  # sum z w
    residual: float  # root mean square of the nodes' relative errors
    worst: float  # the largest of them


@kernel
def _summarise(model: Model, duals: Floats, system: System) -> Point:
    m, size, sums = model.graph.m, len(model.weight), system.sums
    sums[m:] = 0.0
    value = earnings = worth = magnitude = squares = worst = 0.0
    for chunk in range(len(system.chunk_totals)):
        value -= system.chunk_totals[chunk, 0]
        worth += system.chunk_totals[chunk, 1]
        for col in range(size - m):
            for k in range(5):
                sums[m + col, k] += system.col_shares[chunk, col, k]
    for node in range(size):
        earned, paid = (
            duals[POTENTIAL, node] * model.weight[node],
            duals[MULTIPLIER, node] * model.budget[node],
        )
        value += earned - paid
        magnitude += abs(earned) + paid + model.weight[node]
        earnings += duals[POTENTIAL, node] * sums[node, MASS]
        excess = sums[node, COUNT] / model.budget[node] - 1
        error = max(abs(sums[node, MASS] / model.weight[node] - 1), abs(excess) if paid else excess)
        squares += min(error, 1e100) ** 2
        worst = max(worst, error)
    return Point(value, 1e-14 * magnitude, earnings - worth, worth, np.sqrt(squares / size), worst)


def linearise(model: Model, duals: Floats, system: System) -> Point:
    """Fill `system` with the derivatives at `duals`."""
    work = LINEARISE_WORK * model.graph.pair_count
    in_blocks(_linearise_chunks, 0, len(system.chunk_totals), work, model, duals, system)
    return _summarise(model, duals, system)


class Blocks(NamedTuple):
    """Each node's gradient, its damped 2 x 2 block and that block's inverse, as (11, 12, 22)."""

    gradient: Floats
    block: Floats
    inverse: Floats


@kernel
def _damped_blocks(model: Model, duals: Floats, system: System, damping: float) -> Blocks:
    """Damp like one more partly admitted pair of mean mass. A zero multiplier with slack stays frozen."""
    size, sums = len(model.weight), system.sums
    gradient, block, inverse = np.zeros((size, 2)), np.zeros((size, 3)), np.zeros((size, 3))
    for node in range(size):
        gradient[node, 0] = model.weight[node] - sums[node, MASS]
        h11 = sums[node, H11] + damping * model.weight[node]
        excess = sums[node, COUNT] - model.budget[node]
        if duals[MULTIPLIER, node] == 0 and excess <= 0:
            block[node, 0], inverse[node, 0] = h11, 1 / h11
            continue
        mean, stiffness = model.weight[node] / model.budget[node], damping * system.sharpness
        h11 += stiffness * mean * mean
        h12, h22 = sums[node, H12] - stiffness * mean, sums[node, H22] + stiffness
        determinant = max(h11 * h22 - h12 * h12, 1e-14 * h11 * h22)
        gradient[node, 1] = excess
        block[node, 0], block[node, 1], block[node, 2] = h11, h12, h22
        inverse[node, 0], inverse[node, 1], inverse[node, 2] = (
            h22 / determinant,
            -h12 / determinant,
            h11 / determinant,
        )
    return Blocks(gradient, block, inverse)


@leaf
def _times(block: Floats, x: float, y: float) -> tuple[float, float]:
    return block[0] * x + block[1] * y, block[1] * x + block[2] * y


@leaf
def _through_rows(
    system: System, blocks: Blocks, chunk: int, cols: Floats, lead: float, rows: Floats
) -> None:
    """rows = A^-1 (lead gradient - B cols), then the chunk's share of B^T rows; B holds the links."""
    share, sharpness = system.col_shares[chunk].reshape(-1), system.sharpness
    share[: 2 * len(cols)] = 0.0
    for row in range(system.chunk_rows[chunk], system.chunk_rows[chunk + 1]):
        first, count = system.link_first[row], system.link_count[row]
        link_col, link = system.link_col[first : first + count], system.link_block[first : first + count]
        x, y = lead * blocks.gradient[row, 0], lead * blocks.gradient[row, 1]
        for k in range(count):
            col, edge = np.uint32(link_col[k]), link[k, 1]
            pull = (edge * cols[col, 0] - cols[col, 1]) * (sharpness if edge > 0 else 0.0)
            x -= link[k, 0] * cols[col, 0] + edge * pull
            y += pull
        x, y = _times(blocks.inverse[row], x, y)
        rows[row, 0], rows[row, 1] = x, y
        for k in range(count):
            place, edge = np.uint64(2 * link_col[k]), link[k, 1]
            pull = (edge * x - y) * (sharpness if edge > 0 else 0.0)
            share[place] += link[k, 0] * x + edge * pull
            share[place + np.uint64(1)] -= pull


@kernel
def _through_chunks(
    first: int, last: int, system: System, blocks: Blocks, cols: Floats, lead: float, rows: Floats
) -> None:
    for chunk in range(first, last):
        _through_rows(system, blocks, chunk, cols, lead, rows)


@leaf
def _advance(system: System, blocks: Blocks, vectors: Floats, energy: float) -> float:
    """Finish one iteration from the chunks' shares; an `energy` of 0 starts. Returns r^T M^-1 r."""
    residual, direction, solution, spare = (
        vectors[RESIDUAL],
        vectors[DIRECTION],
        vectors[SOLUTION],
        vectors[SPARE],
    )
    n, m = len(residual), len(system.link_count)
    shares = system.col_shares.reshape(len(system.col_shares), -1)
    curvature = 0.0
    for col in range(n):
        x, y = _times(blocks.block[m + col], direction[col, 0], direction[col, 1])
        for chunk in range(len(shares)):
            x, y = x + shares[chunk, 2 * col], y + shares[chunk, 2 * col + 1]
        spare[col, 0], spare[col, 1] = x, y
        curvature += x * direction[col, 0] + y * direction[col, 1]
    if energy and not curvature > 0:
        return 0.0
    length, new_energy = energy / curvature if energy else 1.0, 0.0
    for col in range(n):
        for k in range(2):
            solution[col, k] += length * direction[col, k]
            residual[col, k] -= length * spare[col, k]
        spare[col, 0], spare[col, 1] = _times(blocks.inverse[m + col], residual[col, 0], residual[col, 1])
        new_energy += spare[col, 0] * residual[col, 0] + spare[col, 1] * residual[col, 1]
    memory = new_energy / energy if energy else 0.0
    for col in range(n):
        for k in range(2):
            direction[col, k] = spare[col, k] + memory * direction[col, k]
    return new_energy


@kernel
def _advance_cg(system: System, blocks: Blocks, vectors: Floats, energy: float) -> float:
    return _advance(system, blocks, vectors, energy)


@kernel
def _run_cg(
    system: System, blocks: Blocks, vectors: Floats, rows: Floats, energy: float, goal: float, most: int
) -> float:
    """The loop of `direction` for one chunk, where a call from Python would cost more than an iteration."""
    for _ in range(most):
        if not energy > goal:
            break
        _through_rows(system, blocks, 0, vectors[DIRECTION], 0.0, rows)
        energy = _advance(system, blocks, vectors, energy)
    return energy


def direction(
    model: Model, duals: Floats, system: System, damping: float, accuracy: float, most: int
) -> Floats:
    """The Newton step in the shape of `duals`, by at most `most` CG iterations, to a relative `accuracy`."""
    m, chunks = model.graph.m, len(system.chunk_totals)
    work = PRODUCT_WORK * model.graph.pair_count
    blocks = _damped_blocks(model, duals, system, damping)
    step, vectors = np.empty((len(model.weight), 2)), np.zeros((4, len(model.weight) - m, 2))
    vectors[RESIDUAL] = blocks.gradient[m:]

    def through_rows(vector: int, lead: float) -> None:
        in_blocks(_through_chunks, 0, chunks, work, system, blocks, vectors[vector], lead, step)

    through_rows(DIRECTION, 1.0)
    energy = _advance_cg(system, blocks, vectors, 0.0)
    goal = accuracy**2 * energy
    if chunks == 1:
        _run_cg(system, blocks, vectors, step, energy, goal, most)
    else:
        for _ in range(most):
            if not energy > goal:
                break
            through_rows(DIRECTION, 0.0)
            energy = _advance_cg(system, blocks, vectors, energy)
    through_rows(SOLUTION, 1.0)
    step[m:] = vectors[SOLUTION]
    return step.T
