"""One pass over all pairs, which gives a lower bound and the next candidates."""

from typing import NamedTuple

import numpy as np

from scotm._costs import Lines, read_costs
from scotm._dual.exp_q import base_of, masses
from scotm._dual.smoothed import MULTIPLIER, POTENTIAL, Model, row_masses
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

# As shares of an average pair's worth: how far from admission an old candidate stays, and a new one enters.
KEEP_MARGIN, ADMIT_MARGIN = 0.5, 0.1
LARGEST_CHARGE, LARGEST_DUAL = 1e50, 1e14
LEAST_VIOLATION = 0.1  # of tau: a row with many candidates takes no more for less
RESERVE = 4  # the fewest candidates that a row keeps beyond those with a surplus


class Pricing(NamedTuple):
    """Per row: its best multiplier, its term of the bound, that term's part outside the candidates, and
    its next candidates, as runs for `from_runs`."""

    multiplier: Floats
    charge: Floats
    missed: Floats
    first: Ints
    kept: Ints
    other: Indices
    cost: Floats


class _Scan(NamedTuple):
    lines: Lines
    duals: Floats
    prices: Floats  # the columns' multipliers in the bound, by node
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
def _best_charge(gains: Floats, budget: int, floor: float, scratch: Floats) -> tuple[float, float]:
    """The lam >= floor that minimises lam budget + sum [gain - lam]+, and that minimum."""
    price = max(floor, kth_largest(gains, budget + 1, scratch)) if len(gains) > budget else floor
    charge = price * budget
    for k in range(len(gains)):
        charge += gains[k] - price if gains[k] > price else 0.0
    return price, charge


@leaf
def _sort_old(model: Model, duals: Floats, prices: Floats, row: int, work: _Work, out: Pricing) -> int:
    """Keep the row's admitted candidates, and shortlist the near ones. Returns how many are shortlisted."""
    graph, first, kept, count = model.graph, model.graph.start[row], out.first[row], 0
    lowest = -model.tau - KEEP_MARGIN * model.curve.worth
    others, costs = graph.other[first:], graph.cost[first:]
    for k in range(row_masses(model, duals, row, work.scratch, work.gains)):
        node, cost = unsigned(others[k]), costs[k]
        w = model.curve.worth * work.gains[k] * work.scratch[k]
        surplus = w - duals[MULTIPLIER, row] - duals[MULTIPLIER, node]
        base = 1 + model.curve.bend * (duals[POTENTIAL, row] + duals[POTENTIAL, node] - cost * model.scale)
        key = surplus + min(base, 0.0) * model.tau  # of pairs without mass, prefer those nearest to some
        work.gains[k], work.held_by[node] = w - prices[node], row
        out.other[np.uint64(kept)], out.cost[np.uint64(kept)] = node, cost
        put(work.fresh, count, key, node, cost)
        kept += surplus > 0
        count += (surplus <= 0) & (surplus > lowest)
    out.kept[row] = kept - out.first[row]
    return count


@leaf
def _tile_gains(model: Model, own: float, potential: Floats, prices: Floats, size: int, work: _Work) -> None:
    """gain = w - mu for a tile of costs."""
    cost, base, gain, curve = work.cost, work.base[:size], work.gain, model.curve
    for k in range(size):
        base[k] = base_of(curve, own + potential[k] - cost[k] * model.scale)
    masses(curve, base, gain)
    for k in range(size):
        gain[k] = curve.worth * gain[k] * base[k] - prices[k]


@leaf
def _price_row(model: Model, scan: _Scan, row: int, work: _Work, out: Pricing) -> None:
    """A pair changes the bound if its gain passes `inside`, the row's best multiplier on its candidates."""
    (lines, duals, prices, salt), graph, fresh = scan, model.graph, work.fresh
    size, budget, held = len(model.weight), model.budget[row], graph.start[row + 1] - graph.start[row]
    quota = out.first[row + 1] - out.first[row] - held
    count = _sort_old(model, duals, prices, row, work, out)
    inside, charge_inside = _best_charge(work.gains[:held], budget, 0.0, work.scratch)
    floor = inside if out.kept[row] + count >= quota else max(inside - ADMIT_MARGIN * model.curve.worth, 0.0)
    gains, violators, lowest_key = 0, 0, -np.inf
    lowest_gain = inside + LEAST_VIOLATION * model.tau if held > 2 * quota else -np.inf
    for offset in range(graph.m, size, TILE):
        tile = min(TILE, size - offset)
        read_costs(lines, row, offset - graph.m, work.cost[:tile])
        _tile_gains(model, duals[POTENTIAL, row], duals[POTENTIAL, offset:], prices[offset:], tile, work)
        for found in range(flagged_above(work.gain[:tile], floor, work.flags, work.words, work.found)):
            k = unsigned(work.found[found])
            node, gain = unsigned(offset + k), work.gain[k]
            work.gains[np.uint64(gains)] = gain
            # Violators are picked at random: by merit, similar rows would all pick the same few columns.
            key = 1 + tie_break(salt[row], salt[node]) if gain > inside else gain - inside
            put(fresh, count, key, node, work.cost[k])
            new = (key > lowest_key) & (gain > lowest_gain) & (work.held_by[node] != row)
            gains, count, violators = gains + 1, count + new, violators + (new & (key > 0))
        if count > 2 * quota:
            lowest_key, count = trim(fresh, count, quota), quota
    out.multiplier[row], out.charge[row] = _best_charge(work.gains[:gains], budget, floor, work.scratch)
    out.missed[row] = out.charge[row] - charge_inside

    wanted = min(quota, max(quota - out.kept[row], violators + RESERVE), count)
    if count > wanted:
        trim(fresh, count, wanted)
    end = out.first[row] + out.kept[row]
    for k in range(wanted):
        out.other[end + k], out.cost[end + k] = fresh.item[k], fresh.cost[k]
    out.kept[row] += wanted


@kernel
def _price_rows(first: int, last: int, model: Model, scan: _Scan, out: Pricing) -> None:
    size, flags = len(model.weight), np.empty(TILE, np.uint8)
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
        _price_row(model, scan, row, work, out)


@kernel
def _prepare(model: Model, duals: Floats, quota: Ints) -> tuple[Floats, Ints]:
    """The duals for the bound, and where each row's run of candidates starts."""
    proof, first, room = np.empty(duals.shape), np.zeros(model.graph.m + 1, np.int64), 0
    for node in range(duals.shape[1]):
        # The sharp hinge belongs in the middle of the smooth one.
        proof[MULTIPLIER, node] = duals[MULTIPLIER, node] + min(duals[MULTIPLIER, node], model.tau / 2)
        proof[POTENTIAL, node] = duals[POTENTIAL, node]
    for row in range(model.graph.m):
        room += quota[row]
        first[row + 1] = model.graph.start[row + 1] + room
    return proof, first


@kernel
def _add_up(model: Model, proof: Floats, out: Pricing) -> tuple[float, float, bool]:
    """L = f.a + g.b - mu.c - the rows' charges. Also gives `proof` the rows' multipliers."""
    bound, missed, sound = 0.0, 0.0, True
    for node in range(len(model.weight)):
        charge = proof[MULTIPLIER, node] * model.budget[node]
        if node < model.graph.m:
            proof[MULTIPLIER, node], charge = out.multiplier[node], out.charge[node]
            missed += out.missed[node]
        bound += proof[POTENTIAL, node] * model.weight[node] - charge
        largest = max(abs(proof[POTENTIAL, node]), proof[MULTIPLIER, node])
        sound &= (charge < LARGEST_CHARGE) & (largest < LARGEST_DUAL)
    return bound, missed, sound and np.isfinite(bound)


class Priced(NamedTuple):
    bound: float
    duals: Floats  # those that prove the bound
    missed: float  # how much higher the bound would be if only the candidates counted
    sound: bool  # false if the duals are so wild that a mass was capped, or lost in rounding


def price(
    problem: Problem, model: Model, duals: Floats, quota: Ints
) -> tuple[Priced, tuple[Ints, Ints, Indices, Floats]]:
    """Bound the optimum, in the model's scale, and offer each row up to `quota` new candidates."""
    m = problem.m
    proof, first = _prepare(model, duals, quota)
    prices = proof[MULTIPLIER]
    runs = first, np.empty(m, np.int64), np.empty(first[-1], np.int32), np.empty(first[-1])
    out = Pricing(np.empty(m), np.empty(m), np.empty(m), *runs)
    in_blocks(
        _price_rows, 0, m, m * problem.n, model, _Scan(problem.by_row, duals, prices, problem.salt), out
    )
    bound, missed, sound = _add_up(model, proof, out)
    return Priced(bound, proof, missed, sound), runs
