"""The deformed q-entropy."""

from typing import Any

import numpy as np
from scipy.sparse import coo_array, issparse

from scotm._inputs.checks import as_floats, as_number, refuse_entries
from scotm._kernels.types import Floats


def q_entropy(plan: Any, q: float) -> float:
    """The paper's `H_q(T) = -sum((T ** (2 - q) - T) / (1 - q) - T) / (2 - q)`, for a dense or sparse plan.

    `q` is in [0, 1]; at 1 this is the limit, `-sum(T log T - T)`.
    """
    q = as_number(q, "q")
    if not 0 <= q <= 1:
        raise ValueError(f"q must be in [0, 1], not {q}")
    sparse: bool = issparse(plan)
    name = "plan.data" if sparse else "plan"
    # The conversion adds up repeated entries.
    mass = as_floats(coo_array(plan).tocsr(copy=True).data if sparse else plan, name)
    refuse_entries(mass, ~np.isfinite(mass) | (mass < 0), name, "masses must be finite and >= 0")
    mass = mass[mass > 0]
    return float((mass * (1 - log_q(mass, q))).sum() / (2 - q))


def log_q(mass: Floats, q: float, out: Floats | None = None) -> Floats:
    """`(mass ** (1 - q) - 1) / (1 - q)` of positive masses, accurate for q near 1."""
    logs = np.log(mass, out=out)
    if q < 1:
        logs *= 1 - q
        np.expm1(logs, out=logs)
        logs *= 1 / (1 - q)
    return logs
