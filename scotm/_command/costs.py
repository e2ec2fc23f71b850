"""From the values that were read to the costs that the methods minimise."""

from dataclasses import replace

import numpy as np

from scotm._command.reading.options import Kind
from scotm._kernels.types import Floats
from scotm._matching.pairs import PairValues


def costs(values: Floats, kind: Kind) -> Floats:
    """The paper's 1 - 1/k for rank k, and inf for NaN or a conflict."""
    cost = 1 - 1 / values if kind == "rank" else -values if kind == "score" else values
    return np.where(np.isfinite(values), cost, np.inf)


def pair_costs(usable: PairValues, kind: Kind) -> PairValues:
    default = float(costs(np.array(usable.default), kind))
    return replace(usable, values=costs(usable.values, kind), default=default)
