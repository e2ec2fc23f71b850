"""The pricing pass of column generation: it covers all pairs, and gives a lower bound and new candidates.

With a pair's gain `w_ij - mu_j`, row i takes `lam_i r_i + sum_j max(gain - lam_i, 0)` off the bound. Each row
gets the lam that makes this term least. Only gains above that lam count, so a scan may skip all others.
"""

from typing import NamedTuple

import numpy as np

from scotm._certified.pruning import Pruning, pruning_of, threshold_of
from scotm._dual.caps import caps_of
from scotm._dual.exp_q import base_of, masses
from scotm._dual.smoothed import MULTIPLIER, POTENTIAL, SmoothedDual, row_masses
from scotm._kernels.jit import kernel, leaf, signed, unsigned
from scotm._kernels.types import Floats, Indices, Ints
from scotm._model.problem import Problem
from scotm._support.scan import (
    BY_PRODUCTS,
    SCATTERED,
    TILE,
    Cursor,
    Scan,
    gather,
    make_exact,
    new_cursor,
    next_tile,
    position_of,
    rewind,
    scan_lines,
)
from scotm._support.selection import (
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
ADMIT_TAUS = 3.1  # nor does one enter from further than this many widths of the hinge
LARGEST_TERM, LARGEST_DUAL = 1e50, 1e14
LEAST_VIOLATION = 0.1  # of tau: a row with many candidates takes no more for less
RESERVE = 4  # the fewest candidates that a row keeps beyond those with a surplus


class _Rows(NamedTuple):
    """What the pass finds for each row. The last four fields are runs for `from_runs`."""

    multiplier: Floats
    term: Floats
    missed: Floats  # the part of the term that lies outside the candidates
    first: Ints
    kept: Ints
    other: Indices
    cost: Floats


class _Pass(NamedTuple):
    dual: SmoothedDual
    duals: Floats
    multipliers: Floats  # the columns' in the bound, by node
    salt: Floats
    pruning: Pruning


class _Work(NamedTuple):
    cursor: Cursor
    base: Floats  # this and the next four are by place in the tile
    gain: Floats
    found: Indices
    flags: np.ndarray
    words: np.ndarray
    gains: Floats  # the row's gains that count
    scratch: Floats
    held_by: Indices  # by node: the last row that had it as a candidate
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
def _sort_old(given: _Pass, row: int, work: _Work, out: _Rows) -> int:
    """Keep the row's admitted candidates, and shortlist the near ones. Returns how many are shortlisted."""
    dual, duals, exp_q = given.dual, given.duals, given.dual.exp_q
    first = dual.graph.start[row]
    others, costs = dual.graph.other[first:], dual.graph.cost[first:]
    lowest = -dual.tau - KEEP_MARGIN * exp_q.mean_conjugate
    kept, count = out.first[row], 0
    for k in range(row_masses(dual, duals, row, work.scratch, work.gains)):
        node, cost = unsigned(others[k]), costs[k]
        w = exp_q.mean_conjugate * work.gains[k] * work.scratch[k]
        surplus = w - duals[MULTIPLIER, row] - duals[MULTIPLIER, node]
        base = 1 + exp_q.bend * (duals[POTENTIAL, row] + duals[POTENTIAL, node] - cost * dual.scale)
        key = surplus + min(base, 0.0) * dual.tau  # of pairs without mass, prefer those nearest to some
        work.gains[k] = w - given.multipliers[node]
        work.held_by[node] = row
        # Both are written, and only the counts say which stays: that spares a branch.
        out.other[np.uint64(kept)], out.cost[np.uint64(kept)] = node, cost
        put(work.fresh, count, key, node, cost)
        kept += surplus > 0
        count += (surplus <= 0) & (surplus > lowest)
    out.kept[row] = kept - out.first[row]
    return count


@leaf
def _tile_gains(given: _Pass, row: int, first: int, size: int, work: _Work) -> None:
    dual, m, cursor = given.dual, given.dual.graph.m, work.cursor
    base, gain = work.base[:size], work.gain
    if first == SCATTERED:
        potential, multiplier = work.scratch[:size], work.scratch[size:]
        gather(given.duals[POTENTIAL, m:], cursor, size, potential)
        gather(given.multipliers[m:], cursor, size, multiplier)
    else:
        potential, multiplier = given.duals[POTENTIAL, m + first :], given.multipliers[m + first :]
    own = given.duals[POTENTIAL, row]
    for k in range(size):
        base[k] = base_of(dual.exp_q, own + potential[k] - cursor.cost[k] * dual.scale)
    masses(dual.exp_q, base, gain)
    for k in range(size):
        gain[k] = dual.exp_q.mean_conjugate * gain[k] * base[k] - multiplier[k]


@leaf
def _sift(given: _Pass, row: int, size: int, work: _Work, gains: int, lowest_key: float) -> int:
    """Keep the tile's pairs that may count in the bound or be picked, by lower bounds on their costs."""
    cursor, budget, kept = work.cursor, given.dual.budget[row], 0
    counted = kth_largest(work.gains[:gains], budget + 1, work.scratch) if gains > budget else -np.inf
    _tile_gains(given, row, signed(SCATTERED), size, work)
    for k in range(size):
        item = cursor.item[k]
        may_be_picked = 1 + tie_break(given.salt[row], given.salt[given.dual.graph.m + item]) > lowest_key
        cursor.item[kept] = item
        kept += may_be_picked | (work.gain[k] > counted)
    return kept


@leaf
def _price_row(scan: Scan, given: _Pass, row: int, work: _Work, out: _Rows) -> None:
    """A pair changes the bound if its gain passes `inside`, the row's best multiplier on its candidates."""
    dual, salt, cursor, fresh = given.dual, given.salt, work.cursor, work.fresh
    held = dual.graph.start[row + 1] - dual.graph.start[row]
    quota = out.first[row + 1] - out.first[row] - held
    count = _sort_old(given, row, work, out)
    inside, term_inside = _best_term(work.gains[:held], dual.budget[row], 0.0, work.scratch)
    margin = min(ADMIT_MARGIN * dual.exp_q.mean_conjugate, ADMIT_TAUS * dual.tau)
    floor = inside if out.kept[row] + count >= quota else max(inside - margin, 0.0)
    threshold = threshold_of(given.pruning, dual, given.duals[POTENTIAL, row], floor)
    lowest_gain = inside + LEAST_VIOLATION * dual.tau if held > 2 * quota else -np.inf
    lowest_key = -np.inf
    gains = violators = 0
    rewind(scan, cursor)
    while True:
        first, size = next_tile(scan, row, threshold, cursor)
        if size == 0:
            break
        if scan.strategy == BY_PRODUCTS and lowest_key > 1:  # the shortlist is full of violators
            size = _sift(given, row, size, work, signed(gains), lowest_key)
            if size == 0:
                continue
        make_exact(scan, row, cursor, size)
        _tile_gains(given, row, first, size, work)
        for found in range(flagged_above(work.gain[:size], floor, work.flags, work.words, work.found)):
            k = unsigned(work.found[found])
            node, gain = unsigned(dual.graph.m + position_of(cursor, first, k)), work.gain[k]
            work.gains[np.uint64(gains)] = gain
            gains += 1
            # Violators are picked at random: by merit, similar rows would all pick the same few columns.
            key = 1 + tie_break(salt[row], salt[node]) if gain > inside else gain - inside
            put(fresh, count, key, node, cursor.cost[k])
            new = (key > lowest_key) & (gain > lowest_gain) & (work.held_by[node] != row)
            count += new
            violators += new & (key > 0)
        if count > 2 * quota:
            lowest_key, count = trim(fresh, count, quota), quota
    out.multiplier[row], out.term[row] = _best_term(work.gains[:gains], dual.budget[row], floor, work.scratch)
    out.missed[row] = out.term[row] - term_inside
    wanted = min(quota, max(quota - out.kept[row], violators + RESERVE))
    _append_best(fresh, count, min(wanted, count), row, out)


@leaf
def _append_best(fresh: Shortlist, count: int, wanted: int, row: int, out: _Rows) -> None:
    if count > wanted:
        trim(fresh, count, wanted)
    end = out.first[row] + out.kept[row]
    for k in range(wanted):
        out.other[end + k], out.cost[end + k] = fresh.item[k], fresh.cost[k]
    out.kept[row] += wanted


@kernel
def _price_rows(first: int, last: int, scan: Scan, given: _Pass, out: _Rows) -> None:
    size, flags = len(given.salt), np.empty(TILE, np.uint8)
    held_by = np.empty(size, np.int32)
    held_by[:] = -1
    work = _Work(
        new_cursor(),
        np.empty(TILE),
        np.empty(TILE),
        np.empty(TILE + 1, np.int32),
        flags,
        flags.view(np.uint64),
        np.empty(size),
        np.empty(size + TILE),
        held_by,
        new_shortlist(size),
    )
    for row in range(first, last):
        _price_row(scan, given, row, work, out)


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
def _add_up(dual: SmoothedDual, proof: Floats, out: _Rows) -> tuple[float, float, bool]:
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


def _centred(problem: Problem, duals: Floats) -> Floats:
    """With the highest potential of a side of limits at 0.

    Raising one side and lowering the other changes nothing, so the ascent may drift far that way, and the
    bound would lose its digits.
    """
    centred = duals.copy()
    f, g = centred[POTENTIAL, : problem.m], centred[POTENTIAL, problem.m :]
    shift = g.max() if problem.marginals.cols_at_most else -f.max()
    f += shift
    g -= shift
    return centred


def price(
    problem: Problem, dual: SmoothedDual, duals: Floats
) -> tuple[Priced, tuple[Ints, Ints, Indices, Floats]]:
    """Bound the optimum, in the dual's scale, and offer each row up to its quota of new candidates."""
    m = problem.m
    if not problem.marginals.balanced:
        duals = _centred(problem, duals)
    proof, first = _prepare(dual, duals, problem.quota)
    runs = first, np.empty(m, np.int64), np.empty(first[-1], np.int32), np.empty(first[-1])
    out = _Rows(np.empty(m), np.empty(m), np.empty(m), *runs)
    credit, pruning = pruning_of(problem, dual, proof)
    scan_lines(
        _price_rows, problem, True, credit, _Pass(dual, duals, proof[MULTIPLIER], problem.salt, pruning), out
    )
    bound, missed, sound = _add_up(dual, proof, out)
    if caps := caps_of(problem):
        bound -= caps.tight(proof[POTENTIAL]).payment
    return Priced(bound, proof, missed, sound), runs
