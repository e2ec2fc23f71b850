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
    return float(Settings.gamma * _span(_distinct_costs(cost)) / mass ** (1 - q))


def _span(values: Floats) -> float:
    """The range of sorted, distinct values, less those that are far out; 1 if there is none.

    A value counts once, so one huge cost that stands for "forbidden" is left out however often it is used.
    """
    if len(values) < 2:
        return 1.0
    offsets = values / 2 - values[(len(values) - 1) // 2] / 2  # halves cannot overflow
    distances = np.abs(offsets)
    usual = np.quantile(np.sort(distances)[1:], USUAL_SHARE, method="lower")
    return 2 * float(np.ptp(offsets[distances / FAR_OUT <= usual]))


def _distinct_costs(cost: Cost) -> Floats:
    """The allowed costs of a sample of the pairs, which no seed changes."""
    m, n = cost.shape
    if isinstance(cost, SparseCost):
        listed = cost._listed.data
        values = np.append(_thinned(listed), [cost._default] if len(listed) < m * n else [])
    elif m * n <= SAMPLE:
        values = cost.rows(0, m)
    else:
        values = np.unique(cost.at(*np.random.default_rng(0).integers([[m], [n]], size=(2, SAMPLE))))
        if isinstance(cost, DenseCost) and len(values) <= FEW_VALUES:  # the others may be rare
            matrix = cost.rows(0, m)
            values = np.append(values, _thinned(matrix[np.isin(matrix, values, invert=True)]))
    return np.unique(values[values < np.inf])


def _thinned(values: Floats) -> Floats:
    return values if len(values) <= SAMPLE else np.random.default_rng(0).choice(values, SAMPLE)
