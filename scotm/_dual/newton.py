"""A damped Newton direction: the rows' 2 x 2 blocks are eliminated, then CG runs on the columns."""

from typing import NamedTuple

import numpy as np

from scotm._dual.smoothed import MULTIPLIER, SmoothedDual
from scotm._dual.system import COUNT, H11, H12, H22, MASS, System
from scotm._kernels.jit import kernel, leaf, unsigned
from scotm._kernels.threads import in_blocks
from scotm._kernels.types import Floats

PRODUCT_WORK = 2  # nanoseconds per pair
RESIDUAL, DIRECTION, SOLUTION, SPARE = range(4)  # the vectors of CG


class Blocks(NamedTuple):
    """Each node's gradient, its damped 2 x 2 block and that block's inverse, as (11, 12, 22)."""

    gradient: Floats
    block: Floats
    inverse: Floats


@kernel
def _damped_blocks(dual: SmoothedDual, duals: Floats, system: System, damping: float) -> Blocks:
    """Damp like one more partly admitted pair of mean mass. A zero multiplier with slack stays frozen."""
    size, sums = len(dual.weight), system.sums
    gradient, block, inverse = np.zeros((size, 2)), np.zeros((size, 3)), np.zeros((size, 3))
    for node in range(size):
        gradient[node, 0] = dual.weight[node] - sums[node, MASS]
        h11 = sums[node, H11] + damping * dual.weight[node]
        excess = sums[node, COUNT] - dual.budget[node]
        if duals[MULTIPLIER, node] == 0 and excess <= 0:
            block[node, 0], inverse[node, 0] = h11, 1 / h11
            continue
        mean, stiffness = dual.weight[node] / dual.budget[node], damping * system.sharpness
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
            col, edge = unsigned(link_col[k]), link[k, 1]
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


@kernel
def _advance_cg(system: System, blocks: Blocks, vectors: Floats, energy: float) -> float:
    """Finish one iteration from the chunks' shares; an `energy` of 0 starts. Returns r^T M^-1 r."""
    residual, direction = vectors[RESIDUAL], vectors[DIRECTION]
    solution, spare = vectors[SOLUTION], vectors[SPARE]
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
def _direction_alone(
    dual: SmoothedDual,
    duals: Floats,
    system: System,
    damping: float,
    accuracy: float,
    most: int,
    step: Floats,
) -> None:
    """`direction` for one chunk, where a call from Python would cost more than an iteration."""
    m, blocks = dual.graph.m, _damped_blocks(dual, duals, system, damping)
    vectors = _first_vectors(blocks, m)
    energy = goal = 0.0
    for iteration in range(most + 1):
        _through_rows(system, blocks, 0, vectors[DIRECTION], 0.0 if iteration else 1.0, step)
        energy = _advance_cg(system, blocks, vectors, energy)
        goal = goal or accuracy**2 * energy
        if not energy > goal:
            break
    _through_rows(system, blocks, 0, vectors[SOLUTION], 1.0, step)
    _copy_pairs(vectors[SOLUTION], step[m:])


@leaf
def _copy_pairs(source: Floats, target: Floats) -> None:
    for k in range(len(source)):
        target[k, 0], target[k, 1] = source[k, 0], source[k, 1]


@kernel
def _first_vectors(blocks: Blocks, m: int) -> Floats:
    vectors = np.zeros((4, len(blocks.gradient) - m, 2))
    _copy_pairs(blocks.gradient[m:], vectors[RESIDUAL])
    return vectors


def direction(
    dual: SmoothedDual, duals: Floats, system: System, damping: float, accuracy: float, most: int
) -> Floats:
    """The Newton step, nodes x 2, by at most `most` CG iterations to a relative `accuracy`."""
    m, chunks, step = dual.graph.m, len(system.chunk_totals), np.empty((len(dual.weight), 2))
    if chunks == 1:
        _direction_alone(dual, duals, system, damping, accuracy, most, step)
        return step
    blocks, work = _damped_blocks(dual, duals, system, damping), PRODUCT_WORK * dual.graph.pair_count
    vectors = _first_vectors(blocks, m)
    energy = goal = 0.0
    for iteration in range(most + 1):
        in_blocks(
            _through_chunks,
            0,
            chunks,
            work,
            system,
            blocks,
            vectors[DIRECTION],
            0.0 if iteration else 1.0,
            step,
        )
        energy = _advance_cg(system, blocks, vectors, energy)
        goal = goal or accuracy**2 * energy
        if not energy > goal:
            break
    in_blocks(_through_chunks, 0, chunks, work, system, blocks, vectors[SOLUTION], 1.0, step)
    step[m:] = vectors[SOLUTION]
    return step
