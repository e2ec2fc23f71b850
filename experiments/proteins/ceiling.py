"""The most true pairs that a matching within the budgets can hold."""

from typing import Any

import numpy as np
from scipy.sparse import block_array, csr_array
from scipy.sparse.csgraph import maximum_flow


def most_true_pairs(truth: csr_array, budget: int) -> int:
    """A maximum flow: from a source to each row, along the true pairs, and from each column to a sink."""
    m, n = truth.shape
    budget = min(budget, max(m, n))
    to_rows, from_cols = csr_array(np.full((1, m), budget)), csr_array(np.full((n, 1), budget))
    blocks: Any = [
        [csr_array((1, 1)), to_rows, None, None],
        [None, None, truth, None],
        [None, None, None, from_cols],
        [None, None, None, csr_array((1, 1))],
    ]
    capacities = block_array(blocks, format="csr", dtype=np.int32)
    return int(maximum_flow(capacities, 0, m + n + 1).flow_value)
