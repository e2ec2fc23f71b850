"""One pass over all pairs, which gives a lower bound and the next candidates."""

from typing import NamedTuple

import numpy as np

from scotm._costs import Lines, read_costs
from scotm._dual.exp_q import base_of, masses
from scotm._dual.smoothed import MULTIPLIER, POTENTIAL, SmoothedDual, row_masses
from scotm._kernels.jit import kernel, leaf, unsigned
from scotm._kernels.threads import in_blocks
from scotm._kernels.types import Floats, Indices, Ints
from scotm._model.problem import Problem
from scotm._support.selection import (
    TILE,
    Shortlist,
    flagged_above,
    kth_largest,
    new_shortlist,
    put,
    tie_break,
    trim,
)

# As shares of w at mean mass: how far from admission an old candidate stays, and a new one enters.
KEEP_MARGIN, ADMIT_MARGIN = 0.5, 0.1
LARGEST_TERM, LARGEST_DUAL = 1e50, 1e14
LEAST_VIOLATION = 0.1  # of tau: a row with many candidates takes no more for less
RESERVE = 4  # the fewest candidates that a row keeps beyond those with a surplus


class Pricing(NamedTuple):
    """Per row: its best multiplier, its term of the bound, that term's part outside the candidates, and
    its next candidates, as runs for `from_runs`."""

    multiplier: Floats
    term: Floats
    missed: Floats
    first: Ints
    kept: Ints
    other: Indices
    cost: Floats


class _Scan(NamedTuple):
    lines: Lines
    duals: Floats
    multipliers: Floats  # the columns' multipliers in the bound, by node
    salt: Floats


class _Work(NamedTuple):
    cost: Floats
    base: Floats
    gain: Floats
    found: Indices
    flags: np.ndarray
    words: np.ndarray
    gains: Floats
    scratch: Floats
    held_by: Indices
    fresh: Shortlist


@leaf
def _best_term(gains: Floats, budget: int, floor: float, scratch: Floats) -> tuple[float, float]:
    """The lam >= floor that minimises lam budget + sum [gain - lam]+, and that minimum."""
    multiplier = max(floor, kth_largest(gains, budget + 1, scratch)) if len(gains) > budget else floor
    term = multiplier * budget
    for k in range(len(gains)):
        term += gains[k] - multiplier if gains[k] > multiplier else 0.0
    return multiplier, term


@leaf
def _sort_old(
    dual: SmoothedDual, duals: Floats, multipliers: Floats, row: int, work: _Work, out: Pricing
) -> int:
    """Keep the row's admitted candidates, and shortlist the near ones. Returns how many are shortlisted."""
    graph, first, kept, count = dual.graph, dual.graph.start[row], out.first[row], 0
    lowest = -dual.tau - KEEP_MARGIN * dual.exp_q.mean_conjugate
    others, costs = graph.other[first:], graph.cost[first:]
    for k in range(row_masses(dual, duals, row, work.scratch, work.gains)):
        node, cost = unsigned(others[k]), costs[k]
        w = dual.exp_q.mean_conjugate * work.gains[k] * work.scratch[k]
        surplus = w - duals[MULTIPLIER, row] - duals[MULTIPLIER, node]
        base = 1 + dual.exp_q.bend * (duals[POTENTIAL, row] + duals[POTENTIAL, node] - cost * dual.scale)
        key = surplus + min(base, 0.0) * dual.tau  # of pairs without mass, prefer those nearest to some
        work.gains[k], work.held_by[node] = w - multipliers[node], row
        out.other[np.uint64(kept)], out.cost[np.uint64(kept)] = node, cost
        put(work.fresh, count, key, node, cost)
        kept += surplus > 0
        count += (surplus <= 0) & (surplus > lowest)
    out.kept[row] = kept - out.first[row]
    return count


@leaf
def _tile_gains(
    dual: SmoothedDual, own: float, potential: Floats, multipliers: Floats, size: int, work: _Work
) -> None:
    """gain = w - mu for a tile of costs."""
    cost, base, gain, exp_q = work.cost, work.base[:size], work.gain, dual.exp_q
    for k in range(size):
        base[k] = base_of(exp_q, own + potential[k] - cost[k] * dual.scale)
    masses(exp_q, base, gain)
    for k in range(size):
        gain[k] = exp_q.mean_conjugate * gain[k] * base[k] - multipliers[k]


@leaf
def _price_row(dual: SmoothedDual, scan: _Scan, row: int, work: _Work, out: Pricing) -> None:
    """A pair changes the bound if its gain passes `inside`, the row's best multiplier on its candidates."""
    (lines, duals, multipliers, salt), graph, fresh = scan, dual.graph, work.fresh
    size, budget, held = len(dual.weight), dual.budget[row], graph.start[row + 1] - graph.start[row]
    quota = out.first[row + 1] - out.first[row] - held
    count = _sort_old(dual, duals, multipliers, row, work, out)
    inside, term_inside = _best_term(work.gains[:held], budget, 0.0, work.scratch)
    floor = (
        inside
        if out.kept[row] + count >= quota
        else max(inside - ADMIT_MARGIN * dual.exp_q.mean_conjugate, 0.0)
    )
    gains, violators, lowest_key = 0, 0, -np.inf
    lowest_gain = inside + LEAST_VIOLATION * dual.tau if held > 2 * quota else -np.inf
    for offset in range(graph.m, size, TILE):
        tile = min(TILE, size - offset)
        read_costs(lines, row, offset - graph.m, work.cost[:tile])
        _tile_gains(dual, duals[POTENTIAL, row], duals[POTENTIAL, offset:], multipliers[offset:], tile, work)
        for found in range(flagged_above(work.gain[:tile], floor, work.flags, work.words, work.found)):
            k = unsigned(work.found[found])
            node, gain = unsigned(offset + k), work.gain[k]
            work.gains[np.uint64(gains)] = gain
            # Violators are picked at random: by merit, similar rows would all pick the same few columns.
            key = 1 + tie_break(salt[row], salt[node]) if gain > inside else gain - inside
            put(fresh, count, key, node, work.cost[k])
            new = (key > lowest_key) & (gain > lowest_gain) & (work.held_by[node] != row)
            gains += 1
            count += new
            violators += new & (key > 0)
        if count > 2 * quota:
            lowest_key, count = trim(fresh, count, quota), quota
    out.multiplier[row], out.term[row] = _best_term(work.gains[:gains], budget, floor, work.scratch)
    out.missed[row] = out.term[row] - term_inside

    wanted = min(quota, max(quota - out.kept[row], violators + RESERVE), count)
    if count > wanted:
        trim(fresh, count, wanted)
    end = out.first[row] + out.kept[row]
    for k in range(wanted):
        out.other[end + k], out.cost[end + k] = fresh.item[k], fresh.cost[k]
    out.kept[row] += wanted


@kernel
def _price_rows(first: int, last: int, dual: SmoothedDual, scan: _Scan, out: Pricing) -> None:
    size, flags = len(dual.weight), np.empty(TILE, np.uint8)
    held_by = np.empty(size, np.int32)
    held_by[:] = -1
    work = _Work(
        np.empty(TILE),
        np.empty(TILE),
        np.empty(TILE),
        np.empty(TILE + 1, np.int32),
        flags,
        flags.view(np.uint64),
        np.empty(size),
        np.empty(size),
        held_by,
        new_shortlist(size),
    )
    for row in range(first, last):
        _price_row(dual, scan, row, work, out)


@kernel
def _prepare(dual: SmoothedDual, duals: Floats, quota: Ints) -> tuple[Floats, Ints]:
    """The duals for the bound, and where each row's run of candidates starts."""
    proof, first, room = np.empty(duals.shape), np.zeros(dual.graph.m + 1, np.int64), 0
    for node in range(duals.shape[1]):
        # The sharp hinge belongs in the middle of the smooth one.
        proof[MULTIPLIER, node] = duals[MULTIPLIER, node] + min(duals[MULTIPLIER, node], dual.tau / 2)
        proof[POTENTIAL, node] = duals[POTENTIAL, node]
    for row in range(dual.graph.m):
        room += quota[row]
        first[row + 1] = dual.graph.start[row + 1] + room
    return proof, first


@kernel
def _add_up(dual: SmoothedDual, proof: Floats, out: Pricing) -> tuple[float, float, bool]:
    """L = f.a + g.b - mu.c - the rows' terms. Also gives `proof` the rows' multipliers."""
    bound, missed, sound = 0.0, 0.0, True
    for node in range(len(dual.weight)):
        term = proof[MULTIPLIER, node] * dual.budget[node]
        if node < dual.graph.m:
            proof[MULTIPLIER, node], term = out.multiplier[node], out.term[node]
            missed += out.missed[node]
        bound += proof[POTENTIAL, node] * dual.weight[node] - term
        largest = max(abs(proof[POTENTIAL, node]), proof[MULTIPLIER, node])
        sound &= (term < LARGEST_TERM) & (largest < LARGEST_DUAL)
    return bound, missed, sound and np.isfinite(bound)


class Priced(NamedTuple):
    bound: float
    duals: Floats  # those that prove the bound
    missed: float  # how much higher the bound would be if only the candidates counted
    sound: bool  # false if the duals are so wild that a mass was capped, or lost in rounding


def price(
    problem: Problem, dual: SmoothedDual, duals: Floats, quota: Ints
) -> tuple[Priced, tuple[Ints, Ints, Indices, Floats]]:
    """Bound the optimum, in the dual's scale, and offer each row up to `quota` new candidates."""
    m = problem.m
    proof, first = _prepare(dual, duals, quota)
    multipliers = proof[MULTIPLIER]
    runs = first, np.empty(m, np.int64), np.empty(first[-1], np.int32), np.empty(first[-1])
    out = Pricing(np.empty(m), np.empty(m), np.empty(m), *runs)
    in_blocks(
        _price_rows, 0, m, m * problem.n, dual, _Scan(problem.by_row, duals, multipliers, problem.salt), out
    )
    bound, missed, sound = _add_up(dual, proof, out)
    return Priced(bound, proof, missed, sound), runs
