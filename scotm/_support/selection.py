"""Pick the best few of a long line of costs, a cache-sized tile at a time."""

from typing import NamedTuple

import numpy as np

from scotm._kernels.jit import kernel, leaf, unsigned
from scotm._kernels.types import Floats, Indices, Ints
from scotm._model.problem import Problem
from scotm._support.scan import (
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

WORD = 8  # flags are bytes, so one comparison skips eight entries


@leaf
def tie_break(row_salt: float, col_salt: float) -> float:
    """A seeded number in [0, 1) for a pair, the same from either side."""
    product = row_salt * col_salt
    return product - np.floor(product)


@leaf
def kth_largest(values: Floats, k: int, scratch: Floats) -> float:
    """Quickselect without branches in its loops; k counts from 1."""
    while True:
        size = len(values)
        low, middle, high = values[0], values[size // 2], values[size - 1]
        pivot = max(min(low, middle), min(max(low, middle), high))
        above = below = kept = 0
        for i in range(size):
            above += values[i] > pivot
            below += values[i] < pivot
        if above < k <= size - below:
            return pivot
        sign = 1.0 if k <= above else -1.0
        k -= 0 if k <= above else size - below
        for i in range(size):
            value = values[i]
            scratch[np.uint64(kept)] = value
            kept += sign * value > sign * pivot
        values = scratch[:kept]


@leaf
def flagged_above(values: Floats, floor: float, flags: np.ndarray, words: np.ndarray, found: Indices) -> int:
    """Write where `values` is above `floor` to `found`, and count. `words` views `flags` as uint64."""
    size, count = len(values), 0
    last_word = (size - 1) // WORD
    words[last_word] = 0
    for k in range(size):
        flags[k] = values[k] > floor
    for word in range(last_word + 1):
        if words[word]:
            for k in range(word * WORD, (word + 1) * WORD):
                found[np.uint64(count)] = k
                count += flags[np.uint64(k)]
    return count


class Shortlist(NamedTuple):
    key: Floats
    item: Indices
    cost: Floats
    scratch: Floats


@kernel
def new_shortlist(quota: int) -> Shortlist:
    """Room for twice the quota and a tile, so that trimming is rare."""
    room = 2 * quota + TILE + 1
    return Shortlist(np.empty(room), np.empty(room, np.int32), np.empty(room), np.empty(room))


@leaf
def put(shortlist: Shortlist, count: int, key: float, item: int, cost: float) -> None:
    place = np.uint64(count)
    shortlist.key[place], shortlist.item[place], shortlist.cost[place] = key, item, cost


@leaf
def trim(shortlist: Shortlist, count: int, quota: int) -> float:
    """Move the `quota` largest of `count` keys to the front, and return the smallest of them."""
    key, item, cost, scratch = shortlist
    floor = kth_largest(key[:count], quota, scratch)
    ties, kept = quota, 0
    for k in range(count):
        ties -= key[k] > floor
    for k in range(count):
        tied = (key[k] == floor) & (ties > 0)
        wanted = (key[k] > floor) | tied
        put(shortlist, kept, key[k], item[k], cost[k])
        kept += wanted
        ties -= tied
    return floor


class _Picks(NamedTuple):
    """What each line asks for, and room for the answer."""

    own_salt: Floats
    other_salt: Floats
    jitter: float
    start: Ints
    item: Indices
    cost: Floats


@kernel
def _cheapest(first_line: int, last_line: int, scan: Scan, picks: _Picks) -> None:
    key, gathered, found = np.empty(TILE), np.empty((2, TILE)), np.empty(TILE + 1, np.int32)
    flags = np.empty(TILE, np.uint8)
    words = flags.view(np.uint64)
    cursor, shortlist = new_cursor(), new_shortlist(len(scan.credit))
    for line in range(first_line, last_line):
        quota = picks.start[line + 1] - picks.start[line]
        count, floor = 0, -np.inf
        rewind(scan, cursor)
        while quota:
            first, size = next_tile(scan, line, floor - picks.jitter, cursor)
            if size == 0:
                break
            make_exact(scan, line, cursor, size)
            _rate(scan, picks, line, cursor, first, gathered, key[:size])
            if count == 0:
                floor = _first_floor(key[:size], quota, shortlist)
            for number in range(flagged_above(key[:size], floor, flags, words, found)):
                k = unsigned(found[number])
                put(shortlist, count, key[k], position_of(cursor, first, k), cursor.cost[k])
                count += 1
            if count > 2 * quota:
                floor, count = trim(shortlist, count, quota), quota
        if count > quota:
            trim(shortlist, count, quota)
        for rank in range(quota):
            picks.item[picks.start[line] + rank] = shortlist.item[rank] if rank < count else -1
            picks.cost[picks.start[line] + rank] = shortlist.cost[rank] if rank < count else np.inf


@leaf
def _first_floor(key: Floats, quota: int, spare: Shortlist) -> float:
    """A value that `quota` keys pass, and few more: the median of the maxima of 2 x quota groups."""
    groups = -(-2 * quota // WORD) * WORD
    if len(key) < 2 * groups:
        return -np.inf
    best = spare.key[:groups]
    best[:] = -np.inf
    for first in range(0, len(key) - groups + 1, groups):
        part = key[first : first + groups]
        for k in range(groups):
            best[k] = part[k] if part[k] > best[k] else best[k]
    floor = kth_largest(best, quota, spare.scratch)
    return floor - (abs(floor) * 1e-15 + 1e-300)


@leaf
def _rate(
    scan: Scan, picks: _Picks, line: int, cursor: Cursor, first: int, gathered: Floats, key: Floats
) -> None:
    """key = credit - cost, plus up to `jitter`, for a tile."""
    if first == SCATTERED:
        credit, salts = gathered[0], gathered[1]
        gather(scan.credit, cursor, len(key), credit)
        gather(picks.other_salt, cursor, len(key), salts)
    else:
        credit, salts = scan.credit[first:], picks.other_salt[first:]
    salt = picks.own_salt[line]
    for k in range(len(key)):
        key[k] = credit[k] - cursor.cost[k] + picks.jitter * tie_break(salt, salts[k])


def cheapest(
    problem: Problem, by_row: bool, credit: Floats, quota: Ints, jitter: float
) -> tuple[Indices, Indices, Floats]:
    """Each row's (or column's) `quota` allowed pairs of least cost minus the other end's `credit`.

    Costs within `jitter` count as tied. Returns lines in rising order, their partners, and the costs.
    """
    salts = problem.salt[: problem.m], problem.salt[problem.m :]
    own_salt, other_salt = salts if by_row else salts[::-1]
    start = np.zeros(len(quota) + 1, np.int64)
    np.add.accumulate(np.minimum(quota, len(credit)), out=start[1:])
    picks, costs = np.empty(start[-1], np.int32), np.empty(start[-1])
    scan_lines(_cheapest, problem, by_row, credit, _Picks(own_salt, other_salt, jitter, start, picks, costs))
    owners = np.arange(len(quota), dtype=np.int32).repeat(start[1:] - start[:-1])
    if picks.min(initial=0) >= 0:
        return owners, picks, costs
    found = picks >= 0
    return owners[found], picks[found], costs[found]
