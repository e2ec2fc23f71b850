"""What the compiled and the textbook Algorithm 1 share: their defaults, and how their ends are read."""

from collections.abc import Sequence
from typing import Literal

from scipy.sparse import csr_array

import scotm
from baselines._shared import as_plan
from baselines._transport import counts_as_zero
from baselines.interface import Problem

PAPER = scotm.Penalty()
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


def last_stage(history: Sequence[scotm.Iteration]) -> dict[str, float | int | str]:
    """The details of a run that its history holds."""
    stages = [entry for entry in history if entry.phase == "penalty"]
    last = stages[-1]
    return {
        "steps": last.steps,
        "stages": len(stages),
        "residual": last.residual,
        "last_objective": last.objective,
    }
