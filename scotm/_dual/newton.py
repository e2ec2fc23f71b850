"""A damped Newton direction: the rows' 2 x 2 blocks are eliminated, then CG runs on the columns."""

from typing import NamedTuple

import numpy as np

from scotm._dual.smoothed import MULTIPLIER, SmoothedDual
from scotm._dual.system import COUNT, H11, H12, H22, MASS, System
from scotm._kernels.jit import kernel, leaf, unsigned
from scotm._kernels.threads import in_blocks
from scotm._kernels.types import Floats, Mask

PRODUCT_WORK = 2  # nanoseconds per pair
LEAST_DETERMINANT = 1e-14  # relative
RESIDUAL, DIRECTION, SOLUTION, SPARE = range(4)  # the vectors of CG


class Held(NamedTuple):
    """The nodes whose potentials stay at their side's level; see `Caps`.

    If the columns' level is free, those that it holds move as one. Each then bears an equal part of the
    columns' spare weight, and of the mass that moves, which sets the damping.
    """

    nodes: Mask
    spare: float = 0.0
    mass: float = 0.0


NONE_HELD = Held(np.empty(0, np.bool_))


class Blocks(NamedTuple):
    """Each node's gradient, its damped 2 x 2 block and that block's inverse, as (11, 12, 22).

    The preconditioner is these inverses plus `together together^T`, which moves the held columns as one.
    """

    gradient: Floats
    block: Floats
    inverse: Floats
    together: Floats  # by column, or empty


@kernel
def _damped_blocks(dual: SmoothedDual, duals: Floats, system: System, held: Held, damping: float) -> Blocks:
    """Damp like one more partly admitted pair of mean mass. A zero multiplier with slack stays frozen."""
    size, sums = len(dual.weight), system.sums
    gradient, block, inverse = np.zeros((size, 2)), np.zeros((size, 3)), np.zeros((size, 3))
    for node in range(size):
        is_held = len(held.nodes) > 0 and held.nodes[node]
        gradient[node, 0] = dual.weight[node] - sums[node, MASS] - (held.spare if is_held else 0.0)
        h11 = sums[node, H11] + damping * (held.mass if is_held else dual.weight[node])
        excess = sums[node, COUNT] - dual.budget[node]
        if duals[MULTIPLIER, node] == 0 and excess <= 0:
            block[node, 0], inverse[node, 0] = h11, 0.0 if is_held else 1 / h11
            continue
        mean = (sums[node, MASS] if is_held else dual.weight[node]) / dual.budget[node]
        stiffness = damping * system.sharpness
        h11 += stiffness * mean * mean
        h12, h22 = sums[node, H12] - stiffness * mean, sums[node, H22] + stiffness
        gradient[node, 1] = excess
        block[node, 0], block[node, 1], block[node, 2] = h11, h12, h22
        if is_held:
            inverse[node, 2] = 1 / h22
        else:
            determinant = max(h11 * h22 - h12 * h12, LEAST_DETERMINANT * h11 * h22)
            inverse[node, 0], inverse[node, 2] = h22 / determinant, h11 / determinant
            inverse[node, 1] = -h12 / determinant
    together = np.zeros((size - dual.graph.m if held.spare else 0, 2))
    _join_held(held.nodes[dual.graph.m :], block[dual.graph.m :], together)
    return Blocks(gradient, block, inverse, together)


@leaf
def _join_held(is_held: Mask, block: Floats, together: Floats) -> None:
    """A unit step of all held potentials, with each multiplier following, over the root of its curvature."""
    curvature = 0.0
    for col in range(len(together)):
        if is_held[col]:
            follow = -block[col, 1] / block[col, 2] if block[col, 2] else 0.0
            together[col, 0], together[col, 1] = 1.0, follow
            curvature += max(block[col, 0] + follow * block[col, 1], LEAST_DETERMINANT * block[col, 0])
    for col in range(len(together)):
        for k in range(2):
            together[col, k] /= np.sqrt(curvature)


@leaf
def _add_together(together: Floats, residual: Floats, out: Floats) -> float:
    """out += together together^T residual. Returns what that adds to r^T M^-1 r."""
    along = 0.0
    for col in range(len(together)):
        along += together[col, 0] * residual[col, 0] + together[col, 1] * residual[col, 1]
    for col in range(len(together)):
        for k in range(2):
            out[col, k] += along * together[col, k]
    return along * along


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
    new_energy += _add_together(blocks.together, residual, spare)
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
    held: Held,
    damping: float,
    accuracy: float,
    most: int,
    step: Floats,
) -> bool:
    """`direction` for one chunk, where a call from Python would cost more than an iteration."""
    m, blocks = dual.graph.m, _damped_blocks(dual, duals, system, held, damping)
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
    return not energy > goal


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
    dual: SmoothedDual, duals: Floats, system: System, held: Held, damping: float, accuracy: float, most: int
) -> tuple[Floats, bool]:
    """The Newton step, nodes x 2, and whether `most` CG iterations reached the relative `accuracy`."""
    m, chunks, step = dual.graph.m, len(system.chunk_totals), np.empty((len(dual.weight), 2))
    if chunks == 1:
        return step, _direction_alone(dual, duals, system, held, damping, accuracy, most, step)
    blocks, work = _damped_blocks(dual, duals, system, held, damping), PRODUCT_WORK * dual.graph.pair_count
    vectors = _first_vectors(blocks, m)
    energy = goal = 0.0
    for iteration in range(most + 1):
        lead = 0.0 if iteration else 1.0
        in_blocks(_through_chunks, 0, chunks, work, system, blocks, vectors[DIRECTION], lead, step)
        energy = _advance_cg(system, blocks, vectors, energy)
        goal = goal or accuracy**2 * energy
        if not energy > goal:
            break
    in_blocks(_through_chunks, 0, chunks, work, system, blocks, vectors[SOLUTION], 1.0, step)
    step[m:] = vectors[SOLUTION]
    return step, not energy > goal
