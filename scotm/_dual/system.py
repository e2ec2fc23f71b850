"""The smoothed dual's value and derivatives at a point.

A pair adds `z t' [[1, 0], [0, 0]]` to minus the Hessian, and `[t, -1] [t, -1]^T / tau` while it is partly
admitted. Rows are cut into a number of chunks that depends on the problem alone. Each chunk sums into its
own copy of the columns, and the copies are added in order, so threads cannot change the result.
"""

from typing import NamedTuple

import numpy as np

from scotm._dual.smoothed import MULTIPLIER, POTENTIAL, Model, admitted, row_masses
from scotm._kernels.jit import kernel, leaf, unsigned
from scotm._kernels.threads import in_blocks
from scotm._kernels.types import Floats, Indices, Ints
from scotm._support.graph import FEWEST_SHARED_PAIRS

PAIRS_PER_CHUNK, MOST_CHUNKS = 400_000, 16
LINEARISE_WORK = 6  # nanoseconds per pair
ROUNDING = 1e-14
LIGHT = 1e-4  # errors count relative to at least this weight, since at q = 0 masses have absolute errors
MASS, COUNT, H11, H12, H22 = range(5)  # what each node sums over its pairs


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
    chunks = 1
    if graph.pair_count >= FEWEST_SHARED_PAIRS:
        chunks = min(2 + 2 * (graph.pair_count // PAIRS_PER_CHUNK), MOST_CHUNKS, graph.m)
    return System(
        np.array([chunk * graph.m // chunks for chunk in range(chunks + 1)]),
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
def _linearise_row(
    model: Model, duals: Floats, system: System, row: int, shares: Floats, base: Floats, mass: Floats
) -> tuple[float, float]:
    """Returns the row's sum z (s - z tau / 2), and its sum z w."""
    graph, first, sharpness = model.graph, model.graph.start[row], system.sharpness
    others, link_col, link = graph.other[first:], system.link_col[first:], system.link_block[first:]
    links = 0
    for k in range(row_masses(model, duals, row, base, mass)):  # pack the admitted pairs, without a branch
        node, place = unsigned(others[k]), np.uint64(links)
        surplus = model.curve.worth * mass[k] * base[k] - duals[MULTIPLIER, row] - duals[MULTIPLIER, node]
        link_col[place], link[place, 0], base[place], mass[place] = node - graph.m, surplus, base[k], mass[k]
        links += surplus > 0
    system.link_count[row] = links

    total = count = h11 = h12 = h22 = hinge = worth = 0.0
    for k in range(links):
        surplus, t, share = link[k, 0], mass[k], shares[unsigned(link_col[k])]
        z = admitted(surplus, sharpness)
        sharp = (z < 1) * sharpness
        link[k, 0], link[k, 1] = z * t / base[k], (z < 1) * t
        terms = z * t, z, link[k, 0] + sharp * t * t, -sharp * t, sharp
        for term in range(5):
            share[term] += terms[term]
        total, count, h11, h12, h22 = total + terms[0], count + z, h11 + terms[2], h12 + terms[3], h22 + sharp
        hinge += z * (surplus - z * model.tau / 2)
        worth += z * model.curve.worth * t * base[k]
    sums = system.sums[row]
    sums[MASS], sums[COUNT], sums[H11], sums[H12], sums[H22] = total, count, h11, h12, h22
    return hinge, worth


@kernel
def linearise_chunks(first: int, last: int, model: Model, duals: Floats, system: System) -> None:
    base, mass = np.empty(len(model.weight)), np.empty(len(model.weight))
    for chunk in range(first, last):
        shares, totals = system.col_shares[chunk], system.chunk_totals[chunk]
        shares[:], totals[:] = 0.0, 0.0
        for row in range(system.chunk_rows[chunk], system.chunk_rows[chunk + 1]):
            hinge, worth = _linearise_row(model, duals, system, row, shares, base, mass)
            totals[0], totals[1] = totals[0] + hinge, totals[1] + worth


class Point(NamedTuple):
    value: float
    noise: float  # the rounding in the value
    primal: float  # the objective of the masses z t
    worth: float  # sum z w
    residual: float  # root mean square of the nodes' relative errors
    worst: float  # the largest of them


@kernel
def summarise(model: Model, duals: Floats, system: System) -> tuple[float, ...]:
    """Add up the chunks. Returns the fields of a `Point`."""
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
        miss = abs(sums[node, MASS] - model.weight[node]) / max(model.weight[node], LIGHT)
        error = max(miss, abs(excess) if paid else excess)
        squares += min(error, 1e100) ** 2
        worst = max(worst, error)
    return value, ROUNDING * magnitude, earnings - worth, worth, np.sqrt(squares / size), worst


def linearise(model: Model, duals: Floats, system: System) -> Point:
    """Fill `system` with the derivatives at `duals`."""
    work = LINEARISE_WORK * model.graph.pair_count
    in_blocks(linearise_chunks, 0, len(system.chunk_totals), work, model, duals, system)
    return Point(*summarise(model, duals, system))
