"""The scale of the costs: which of them are huge, what the others span, and the gamma that suits them."""

from typing import Any

import numpy as np

from scotm._costs import Cost, PointCost, SparseCost, costs_at
from scotm._kernels.types import Floats
from scotm._result import Settings

HUGE = 20.0
NEAR = 4.0  # a scale within this factor of 1 leaves the paper's defaults as they are
SAMPLE_SIDE, FEW_VALUES = 128, 64
SAMPLE = SAMPLE_SIDE**2
USUAL_SHARE = 0.75
JUMP_SHARE = 1 / 3  # of the range: more than lies between two of four evenly spaced ratings
AVOIDING_SHARE, FEWEST_AVOIDING = 1 / 8, 4  # so many cheap costs let a plan avoid the others
ROUNDING = 1e-12  # relative


def is_huge(excess: Any, usual: Any) -> Any:
    """Whether a cost stands for "not unless needed", by how far it and a usual one are from a common base."""
    return excess / HUGE > usual


def unless_near_one(scale: float) -> float:
    return 1.0 if 1 / NEAR <= scale <= NEAR else scale


def chosen_gamma(span: float, mass: float, q: float, auto: bool) -> float:
    """The paper's gamma in these units. Without `auto`, the paper's own is kept where it is near that.

    G keeps its minimiser if costs grow by s and weights by r, while gamma grows by `s / r ** (1 - q)`.
    """
    scale = span / mass ** (1 - q)
    return Settings.gamma * (scale if auto else unless_near_one(scale))


def cost_span(cost: Cost, a: Floats, b: Floats) -> float:
    """The range of the costs among which a plan chooses; 1 if they are all equal."""
    if not (a.all() and b.all()):
        cost = cost._subset(np.flatnonzero(a), np.flatnonzero(b))
    span, reduced_span = _span(_sampled_costs(cost)), _span(_reduced_block(cost))
    return reduced_span if reduced_span and is_huge(span, reduced_span) else span or 1.0


def _span(values: Floats) -> float:
    halves = np.sort(values) / 2  # whose differences cannot overflow
    if len(halves) == 0 or halves[0] == halves[-1]:
        return 0.0
    while (level := _deciding_level(halves)) is not None:
        halves = level
    excess = halves[halves > halves[0]] - halves[0]
    usual = excess[int(USUAL_SHARE * (len(excess) - 1))]
    return 2 * float(excess[~is_huge(excess, usual)][-1])


def _deciding_level(values: Floats) -> Floats | None:
    """If a penalty or a bonus splits these sorted costs in two, the part whose own differences count."""
    for end in 1 + np.flatnonzero(np.diff(values) > JUMP_SHARE * _width(values)):
        cheap, dear, jump = values[:end], values[end:], values[end] - values[end - 1]
        if not is_huge(jump, _width(cheap)):
            continue
        if _width(cheap) and end >= max(AVOIDING_SHARE * len(values), FEWEST_AVOIDING):
            return cheap
        if _width(dear) and is_huge(jump, _width(dear)):
            return dear
    return None


def _width(values: Floats) -> float:
    """Of sorted values; 0 if they differ only by rounding."""
    lowest, highest = float(values[0]), float(values[-1])
    return highest - lowest if highest - lowest > ROUNDING * abs(highest) else 0.0


def _reduced_block(cost: Cost) -> Floats:
    """Some costs less their row's and column's least, which every plan pays. Empty if they say too little."""
    rows, cols = (np.linspace(0, size - 1, min(size, SAMPLE_SIDE), dtype=np.int64) for size in cost.shape)
    block = costs_at(cost._lines()[0], rows.repeat(len(cols)), np.tile(cols, len(rows)))
    if len(block) <= FEW_VALUES or 2 * np.count_nonzero(block == _median(block)) >= len(block):
        return np.empty(0)
    with np.errstate(all="ignore"):  # a forbidden pair is left out, whatever it turns into
        reduced = block.reshape(len(rows), -1)
        for axis in (1, 0):
            reduced = reduced - np.fmin.reduce(reduced, axis, keepdims=True)
        reduced[reduced < ROUNDING * np.abs(_median(block))] = 0.0
    return reduced[reduced < np.inf]


def _sampled_costs(cost: Cost) -> Floats:
    """A sample of the allowed costs that no seed changes."""
    m, n = cost.shape
    if isinstance(cost, PointCost):
        pairs = np.arange(m * n) if m * n <= SAMPLE else _drawn(m * n)
        return costs_at(cost._lines()[0], *np.divmod(pairs, n))
    if isinstance(cost, SparseCost):
        # The default stands for as many pairs as are listed, at most, which keeps both kinds in the sample.
        listed = cost._listed.data
        unlisted = min(m * n - len(listed), len(listed) + 1) if cost._default < np.inf else 0
        stored = np.append(listed, np.full(unlisted, cost._default))
    else:
        stored = cost.rows(0, m).ravel()
    values = _thinned(stored)
    allowed = values[values < np.inf]
    common = _median(allowed) if len(allowed) else np.inf
    is_common = allowed == common
    if len(allowed) > FEW_VALUES and 2 * np.count_nonzero(is_common) < len(allowed):
        return allowed
    others = stored[(stored != common) & (stored < np.inf)]  # which the sample may have missed
    sample = _thinned(others)
    count = min(len(sample) + 1, int(is_common.sum()) * len(stored) // max(len(values), 1))
    if len(others) < max(m, n):  # too few for a plan to avoid the common cost
        count = int(count / AVOIDING_SHARE)
    return np.append(sample, np.full(count, common))


def _median(values: Floats) -> float:
    return float(np.partition(values, len(values) // 2)[len(values) // 2])


def _drawn(size: int) -> np.ndarray:
    return np.random.default_rng(0).integers(size, size=SAMPLE)


def _thinned(values: Floats) -> Floats:
    return values if len(values) <= SAMPLE else values[_drawn(len(values))]
