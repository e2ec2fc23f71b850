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


def details_of(history: Sequence[scotm.Iteration], settings: scotm.Penalty) -> dict[str, float | int | str]:
    """How a run went; see docs/penalty.md."""
    stages = [entry for entry in history if entry.phase == "penalty"]
    last = stages[-1]
    rounding = "approximate" if history[-1].approximate else "exact"
    return {
        "steps": last.steps,
        "stages": len(stages),
        "residual": last.residual,
        "last_objective": last.objective,
        "ended_by": "tolerance" if last.residual <= settings.tolerance else "max_stages",
        "capped_stages": sum(stage.capped for stage in stages),
        "restarts": sum(stage.restarted for stage in stages),
        "rounding": rounding if settings.form == "working" else "none",
    }
