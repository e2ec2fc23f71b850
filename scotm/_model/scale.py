"""The scale of the costs: which of them are huge, what the others span, and the gamma that suits them."""

from typing import Any

import numpy as np

from scotm._costs import Cost, PointCost, SparseCost, costs_at
from scotm._kernels.types import Floats
from scotm._result import Settings

HUGE = 20.0
NEAR = 4.0  # a scale within this factor of 1 leaves the paper's defaults as they are
SAMPLE, FEW_VALUES = 16_384, 64
USUAL_SHARE = 0.75


def is_huge(excess: Any, usual: Any) -> Any:
    """Whether a cost stands for "not unless needed", by how far it and a usual one are from a common base."""
    return excess / HUGE > usual


def unless_near_one(scale: float) -> float:
    return 1.0 if 1 / NEAR <= scale <= NEAR else scale


def chosen_gamma(cost: Cost, mass: float, q: float, auto: bool) -> float:
    """The paper's gamma in these units. Without `auto`, the paper's own is kept where it is near that.

    G keeps its minimiser if costs grow by s and weights by r, while gamma grows by `s / r ** (1 - q)`.
    """
    scale = cost_span(cost) / mass ** (1 - q)
    return Settings.gamma * (scale if auto else unless_near_one(scale))


def cost_span(cost: Cost) -> float:
    """The range of the allowed costs, less the huge ones; 1 if they are all equal."""
    values, has_few_others = _sampled_costs(cost)
    values = np.sort(values)
    if len(values) == 0 or values[0] == values[-1]:
        return 1.0
    # Counted as often as they occur, a few huge costs stand out. Counted once, so does a single value that
    # stands for "forbidden" in most pairs, unless the other pairs are too few for a plan to avoid it.
    span, is_new = _span(values), values[1:] > values[:-1]
    if has_few_others or is_new.all():
        return span
    distinct_span = _span(values[np.append(True, is_new)])
    return distinct_span if is_huge(span, distinct_span) else span


def _span(values: Floats) -> float:
    """Of sorted values that are not all equal."""
    offsets = values / 2 - values[(len(values) - 1) // 2] / 2  # halves cannot overflow
    distances = np.abs(offsets)
    positive = np.sort(distances[distances > 0])
    ordinary = offsets[~is_huge(distances, positive[int(USUAL_SHARE * (len(positive) - 1))])]
    return 2 * float(ordinary[-1] - ordinary[0])


def _sampled_costs(cost: Cost) -> tuple[Floats, bool]:
    """A sample that no seed changes, and whether fewer pairs than a plan has differ from a common cost."""
    m, n = cost.shape
    if isinstance(cost, PointCost):
        pairs = np.arange(m * n) if m * n <= SAMPLE else _drawn(m * n)
        return costs_at(cost._lines()[0], *np.divmod(pairs, n)), False
    if isinstance(cost, SparseCost):
        # The default stands for as many pairs as are listed, at most, which keeps both kinds in the sample.
        listed = cost._listed.data
        unlisted = min(m * n - len(listed), len(listed) + 1) if cost._default < np.inf else 0
        stored = np.append(listed, np.full(unlisted, cost._default))
    else:
        stored = cost.rows(0, m).ravel()
    values = _thinned(stored)
    allowed = values[values < np.inf]
    common = np.partition(allowed, len(allowed) // 2)[len(allowed) // 2] if len(allowed) else np.inf
    is_common = allowed == common
    if len(allowed) > FEW_VALUES and 2 * np.count_nonzero(is_common) < len(allowed):
        return allowed, False
    others = stored[(stored != common) & (stored < np.inf)]  # which the sample may have missed
    sample = _thinned(others)
    count = min(len(sample) + 1, int(is_common.sum()) * len(stored) // max(len(values), 1))
    return np.append(sample, np.full(count, common)), len(others) < max(m, n)


def _drawn(size: int) -> np.ndarray:
    return np.random.default_rng(0).integers(size, size=SAMPLE)


def _thinned(values: Floats) -> Floats:
    return values if len(values) <= SAMPLE else values[_drawn(len(values))]
