"""One pass over all pairs, which gives a lower bound and the next candidates."""

from typing import NamedTuple

import numpy as np

from scotm._costs import Lines, read_costs
from scotm._dual.curve import base_of, masses
from scotm._dual.model import MULTIPLIER, POTENTIAL, Model, row_masses
from scotm._jit import kernel, leaf
from scotm._problem import Problem
from scotm._select import TILE, Shortlist, flagged_above, kth_largest, new_shortlist, tie_break, trim
from scotm._threads import in_blocks
from scotm._types import Floats, Indices, Ints

# Margins on the surplus, in units of tau or of an average pair's worth.
KEEP_TAUS, KEEP_WORTH = 1.0, 0.5
ADMIT_WORTH = 0.05
LARGEST_CHARGE = 1e50
RESERVE = 4  # the fewest candidates that a row keeps beyond those with a surplus


class Pricing(NamedTuple):
    """Per row: its best multiplier, its term of the bound, that term's part outside the candidates, and
    its next candidates, as runs for `from_runs`."""

    multiplier: Floats
    charge: Floats
    missed: Floats
    first: Ints
    count: Ints
    other: Indices
    cost: Floats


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
def _sort_old(
    model: Model, duals: Floats, prices: Floats, row: int, work: _Work, out: Pricing
) -> tuple[int, int]:
    """Keep the row's admitted candidates and shortlist the near ones. Returns both counts."""
    graph, first, kept, count = model.graph, model.graph.start[row], out.first[row], 0
    lowest = -KEEP_TAUS * model.tau - KEEP_WORTH * model.curve.worth
    for k in range(row_masses(model, duals, row, work.scratch, work.gains)):
        node, cost = np.uint32(graph.other[first + k]), graph.cost[first + k]
        w = model.curve.worth * work.gains[k] * work.scratch[k]
        surplus = w - duals[MULTIPLIER, row] - duals[MULTIPLIER, node]
        base = 1 + model.curve.bend * (duals[POTENTIAL, row] + duals[POTENTIAL, node] - cost * model.scale)
        key = surplus + min(base, 0.0) * model.tau  # of the pairs without mass, prefer those nearest to some
        work.gains[k], work.held_by[node] = w - prices[node], row
        out.other[kept], out.cost[kept] = node, cost
        work.fresh.key[count], work.fresh.item[count], work.fresh.cost[count] = key, node, cost
        kept += surplus > 0
        count += (surplus <= 0) & (surplus > lowest)
    return kept - out.first[row], count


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
def _price_row(
    model: Model,
    lines: Lines,
    duals: Floats,
    prices: Floats,
    salt: Floats,
    row: int,
    work: _Work,
    out: Pricing,
) -> None:
    graph, fresh, tau = model.graph, work.fresh, model.tau
    size, own_price = len(model.weight), duals[MULTIPLIER, row]
    quota = out.first[row + 1] - out.first[row] - (graph.start[row + 1] - graph.start[row])
    floor = max(own_price - tau - ADMIT_WORTH * model.curve.worth, 0.0)
    kept, count = _sort_old(model, duals, prices, row, work, out)
    held = graph.start[row + 1] - graph.start[row]
    charge_inside = _best_charge(work.gains[:held], model.budget[row], floor, work.scratch)[1]
    gains, violators, lowest_key = 0, 0, -np.inf
    for offset in range(graph.m, size, TILE):
        tile = min(TILE, size - offset)
        read_costs(lines, row, offset - graph.m, work.cost[:tile])
        _tile_gains(model, duals[POTENTIAL, row], duals[POTENTIAL, offset:], prices[offset:], tile, work)
        for found in range(flagged_above(work.gain[:tile], floor, work.flags, work.words, work.found)):
            k = np.uint32(work.found[found])
            node = np.uint32(offset + k)
            work.gains[gains] = work.gain[k]
            gains += 1
            surplus = work.gain[k] + prices[node] - duals[MULTIPLIER, node] - own_price
            key = surplus + tau * tie_break(salt[row], salt[node]) * (surplus > 0)
            if (key > lowest_key) & (work.held_by[node] != row):
                fresh.key[count], fresh.item[count], fresh.cost[count] = key, node, work.cost[k]
                count, violators = count + 1, violators + (surplus > 0)
        if count > 2 * quota:
            lowest_key, count = trim(fresh, count, quota), quota
    wanted = min(quota, max(quota - kept, violators + RESERVE))
    if count > wanted:
        trim(fresh, count, wanted)
        count = wanted
    for k in range(count):
        out.other[out.first[row] + kept + k], out.cost[out.first[row] + kept + k] = (
            fresh.item[k],
            fresh.cost[k],
        )
    out.count[row] = kept + count
    out.multiplier[row], out.charge[row] = _best_charge(
        work.gains[:gains], model.budget[row], floor, work.scratch
    )
    out.missed[row] = out.charge[row] - charge_inside


@kernel
def _price_rows(
    first: int,
    last: int,
    model: Model,
    lines: Lines,
    duals: Floats,
    prices: Floats,
    salt: Floats,
    out: Pricing,
) -> None:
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
        _price_row(model, lines, duals, prices, salt, row, work, out)


class Priced(NamedTuple):
    bound: float
    duals: Floats  # those that prove the bound
    missed: float  # how much higher the bound would be if only the candidates counted
    sound: bool  # false if the duals are so wild that some mass was capped


def price(
    problem: Problem, model: Model, duals: Floats, quota: Ints
) -> tuple[Priced, tuple[Ints, Ints, Indices, Floats]]:
    """Bound the optimum, in the model's scale, and offer each row up to `quota` new candidates."""
    m, graph = problem.m, model.graph
    proof = duals.copy()
    prices = proof[MULTIPLIER]
    prices += np.minimum(prices, model.tau / 2)  # the sharp hinge belongs in the middle of the smooth one
    first = graph.start[: m + 1].copy()
    first[1:] += np.cumsum(quota[:m])
    runs = first, np.empty(m, np.int64), np.empty(first[-1], np.int32), np.empty(first[-1])
    out = Pricing(np.empty(m), np.empty(m), np.empty(m), *runs)
    in_blocks(_price_rows, 0, m, m * problem.n, model, problem.by_row, duals, prices, problem.salt, out)
    prices[:m] = out.multiplier
    bound = (proof[POTENTIAL] * model.weight).sum() - (prices[m:] * model.budget[m:]).sum() - out.charge.sum()
    sound = bool(np.isfinite(bound) and out.charge.max() < LARGEST_CHARGE)
    return Priced(float(bound), proof, float(out.missed.sum()), sound), runs
