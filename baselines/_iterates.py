"""What the compiled and the textbook Algorithm 1 share: their defaults, and how their ends are read."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from scipy.sparse import csr_array

import scotm
from baselines._shared import as_plan
from baselines._transport import counts_as_zero
from baselines.interface import Problem
from baselines.internals import PAPERS_SIGMA0, Floats

PAPER = scotm.Penalty(sigma0=PAPERS_SIGMA0)
PairsFrom = Literal["VW", "V", "T"]


def plan_from(problem: Problem, last: scotm.Iterates, pairs_from: PairsFrom) -> csr_array:
    """T on the non-zero entries of both V and W, of V, or of T itself. Only the first keeps both budgets."""
    match pairs_from:
        case "VW":
            pairs = (last.V > 0) & (last.W > 0)
        case "V":
            pairs = last.V > 0
        case "T":
            pairs = ~counts_as_zero(last.T, problem.a, problem.b)
        case _:
            raise ValueError(f"pairs_from must be 'VW', 'V' or 'T', not {pairs_from!r}")
    return as_plan(last.T * pairs)


def details_of(
    problem: Problem, plan: Floats, stages: Sequence[scotm.Iteration], status: str
) -> dict[str, float | int | str]:
    """How a run went, which ended at the T in `plan`; see docs/penalty.md."""
    last = stages[-1]
    return {
        "steps": last.steps,
        "stages": len(stages),
        "residual": last.residual,
        "last_objective": last.objective,
        "last_cost": float(np.vdot(np.where(plan > 0, problem.cost, 0), plan)),
        "ended_by": {"converged": "tolerance", "stalled": "stall"}.get(status, "max_stages"),
        "capped_stages": sum(stage.capped for stage in stages),
        "restarts": sum(stage.restarted for stage in stages),
        "rounding": "none",
    }
