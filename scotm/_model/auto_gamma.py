"""`gamma="auto"`: the default gamma, carried over to other units of cost and of weight."""

import numpy as np

from scotm._costs import Cost, DenseCost, SparseCost
from scotm._kernels.types import Floats
from scotm._result import Settings

SAMPLE = 16_384
FEW_VALUES = 8
USUAL_SHARE, FAR_OUT = 0.75, 10.0


def auto_gamma(cost: Cost, mass: float, q: float) -> float:
    """G keeps its minimiser if costs grow by s and weights by r, while gamma grows by `s / r ** (1 - q)`."""
    values = np.sort(_sampled_costs(cost))
    # Counted as often as they occur, a few huge costs are far out. Counted once, so is a single huge value
    # that stands for "forbidden" in most pairs.
    span = min(_span(values), _span(np.unique(values)))
    return float(Settings.gamma * span / mass ** (1 - q))


def _span(values: Floats) -> float:
    """The range of sorted values, less those that are far out; 1 if there is none."""
    if len(values) == 0 or values[0] == values[-1]:
        return 1.0
    offsets = values / 2 - values[(len(values) - 1) // 2] / 2  # halves cannot overflow
    distances = np.abs(offsets)
    usual = np.quantile(distances[distances > 0], USUAL_SHARE, method="lower")
    return 2 * float(np.ptp(offsets[distances / FAR_OUT <= usual]))


def _sampled_costs(cost: Cost) -> Floats:
    """The allowed costs of a sample of the pairs, which no seed changes."""
    m, n = cost.shape
    if isinstance(cost, SparseCost):
        listed = cost._listed.data
        values = np.append(_thinned(listed), [cost._default] if len(listed) < m * n else [])
    elif m * n <= SAMPLE:
        values = cost.rows(0, m)
    else:
        values = cost.at(*np.random.default_rng(0).integers([[m], [n]], size=(2, SAMPLE)))
        common = np.unique(values)
        if isinstance(cost, DenseCost) and len(common) <= FEW_VALUES:  # the others may be rare
            matrix = cost.rows(0, m)
            values = np.append(values, _thinned(matrix[np.isin(matrix, common, invert=True)]))
    return values[values < np.inf]


def _thinned(values: Floats) -> Floats:
    return values if len(values) <= SAMPLE else np.random.default_rng(0).choice(values, SAMPLE)
