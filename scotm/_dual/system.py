"""The smoothed dual's value and derivatives at a point.

A pair adds `z t' [[1, 0], [0, 0]]` to minus the Hessian, and `[t, -1] [t, -1]^T / tau` while it is partly
admitted. Rows are cut into a number of chunks that depends on the problem alone. Each chunk sums into its
own copy of the columns, and the copies are added in order, so threads cannot change the result.
"""

from typing import NamedTuple

import numpy as np

from scotm._dual.smoothed import MULTIPLIER, POTENTIAL, SmoothedDual, admitted, row_masses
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


def new_system(dual: SmoothedDual) -> System:
    graph, size = dual.graph, len(dual.weight)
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
        1 / dual.tau,
    )


@leaf
def _linearise_row(
    dual: SmoothedDual, duals: Floats, system: System, row: int, shares: Floats, base: Floats, mass: Floats
) -> tuple[float, float]:
    """Returns the row's sum z (s - z tau / 2), and its sum z w."""
    graph, first, sharpness = dual.graph, dual.graph.start[row], system.sharpness
    others, link_col, link = graph.other[first:], system.link_col[first:], system.link_block[first:]
    links = 0
    for k in range(row_masses(dual, duals, row, base, mass)):  # pack the admitted pairs, without a branch
        node, place = unsigned(others[k]), np.uint64(links)
        surplus = (
            dual.exp_q.mean_conjugate * mass[k] * base[k] - duals[MULTIPLIER, row] - duals[MULTIPLIER, node]
        )
        link_col[place], link[place, 0] = node - graph.m, surplus
        base[place], mass[place] = base[k], mass[k]
        links += surplus > 0
    system.link_count[row] = links

    total = count = h11 = h12 = h22 = hinge = conjugate_sum = 0.0
    for k in range(links):
        surplus, t, share = link[k, 0], mass[k], shares[unsigned(link_col[k])]
        z = admitted(surplus, sharpness)
        sharp = (z < 1) * sharpness
        link[k, 0], link[k, 1] = z * t / base[k], (z < 1) * t
        terms = z * t, z, link[k, 0] + sharp * t * t, -sharp * t, sharp
        for term in range(5):
            share[term] += terms[term]
        total += terms[MASS]
        count += terms[COUNT]
        h11 += terms[H11]
        h12 += terms[H12]
        h22 += terms[H22]
        hinge += z * (surplus - z * dual.tau / 2)
        conjugate_sum += z * dual.exp_q.mean_conjugate * t * base[k]
    sums = system.sums[row]
    sums[MASS], sums[COUNT], sums[H11], sums[H12], sums[H22] = total, count, h11, h12, h22
    return hinge, conjugate_sum


@kernel
def linearise_chunks(first: int, last: int, dual: SmoothedDual, duals: Floats, system: System) -> None:
    base, mass = np.empty(len(dual.weight)), np.empty(len(dual.weight))
    for chunk in range(first, last):
        shares, totals = system.col_shares[chunk], system.chunk_totals[chunk]
        shares[:], totals[:] = 0.0, 0.0
        for row in range(system.chunk_rows[chunk], system.chunk_rows[chunk + 1]):
            hinge, conjugate_sum = _linearise_row(dual, duals, system, row, shares, base, mass)
            totals[0], totals[1] = totals[0] + hinge, totals[1] + conjugate_sum


class Point(NamedTuple):
    value: float
    noise: float  # the rounding in the value
    primal: float  # the objective of the masses z t
    conjugate_sum: float  # sum z w
    residual: float  # root mean square of the nodes' relative errors
    worst: float  # the largest of them


@kernel
def summarise(dual: SmoothedDual, duals: Floats, upper: Floats, system: System) -> tuple[float, ...]:
    """Add up the chunks. Returns the fields of a `Point`. A node at its `upper` potential may fall short."""
    m, size, sums = dual.graph.m, len(dual.weight), system.sums
    sums[m:] = 0.0
    value = potential_sum = conjugate_sum = magnitude = squares = worst = 0.0
    for chunk in range(len(system.chunk_totals)):
        value -= system.chunk_totals[chunk, 0]
        conjugate_sum += system.chunk_totals[chunk, 1]
        for col in range(size - m):
            for k in range(5):
                sums[m + col, k] += system.col_shares[chunk, col, k]
    for node in range(size):
        gained = duals[POTENTIAL, node] * dual.weight[node]
        paid = duals[MULTIPLIER, node] * dual.budget[node]
        value += gained - paid
        magnitude += abs(gained) + paid + dual.weight[node]
        potential_sum += duals[POTENTIAL, node] * sums[node, MASS]
        excess = sums[node, COUNT] / dual.budget[node] - 1
        over = (sums[node, MASS] - dual.weight[node]) / max(dual.weight[node], LIGHT)
        is_capped = len(upper) > 0 and duals[POTENTIAL, node] >= upper[node]
        miss = max(over, 0.0) if is_capped else abs(over)
        error = max(miss, abs(excess) if paid else excess)
        squares += min(error, 1e100) ** 2
        worst = max(worst, error)
    return (
        value,
        ROUNDING * magnitude,
        potential_sum - conjugate_sum,
        conjugate_sum,
        np.sqrt(squares / size),
        worst,
    )


def linearise(dual: SmoothedDual, duals: Floats, upper: Floats, system: System) -> Point:
    """Fill `system` with the derivatives at `duals`."""
    work = LINEARISE_WORK * dual.graph.pair_count
    in_blocks(linearise_chunks, 0, len(system.chunk_totals), work, dual, duals, system)
    return Point(*summarise(dual, duals, upper, system))
