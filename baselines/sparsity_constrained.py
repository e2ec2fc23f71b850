"""Sparsity-constrained optimal transport (Liu, Puigcerver and Blondel 2023).

It minimises `<C, T> + reg / 2 * |T|^2` with at most k entries in each column. Rows have no budget. POT solves
it, unless most costs are equal, where our evaluation of the same semi-dual is far faster.
"""

import contextlib
import io
import warnings
from dataclasses import dataclass
from typing import Any

from baselines._sparse_semi_dual import SemiDual, discounts_of
from baselines._transport import OUT_OF_ITERATIONS, positive_part, refuse_forbidden, transport_solution
from baselines.interface import Problem, Solution
from baselines.internals import Floats

TOLERANCE = 1e-15


@dataclass(frozen=True, eq=False, kw_only=True)
class DualSolution(Solution):
    """`row_potentials` is the optimiser's last point, with one entry for each row of positive weight."""

    row_potentials: Floats


def solve(
    problem: Problem,
    *,
    seed: int,
    form: str = "semi_dual",
    reg_factor: float = 1.0,
    max_iterations: int = 2000,
) -> DualSolution:
    """The plan, with the column budget as k. It often misses the marginals, and `stop` then says so.

    Args:
        form: "semi_dual", which meets the column sums exactly, or "dual".
        reg_factor: `reg` over gamma. At 1 gamma goes to POT as it is, and 2 gives the paper's formula.
    """
    if form not in ("semi_dual", "dual"):
        raise ValueError(f"form must be 'semi_dual' or 'dual', not {form!r}")
    if not reg_factor * problem.gamma > 0:
        raise ValueError(f"gamma and reg_factor must be positive, not {problem.gamma} and {reg_factor}")
    refuse_forbidden(problem, "sparsity-constrained transport")
    part = positive_part(problem)
    k = int(part.col_budget.min())
    if k < 1 or k != part.col_budget.max():
        raise ValueError(
            f"POT takes one column budget >= 1, but they run from {k} to {part.col_budget.max()}"
        )

    reg = reg_factor * problem.gamma
    discounts = discounts_of(part.cost) if form == "semi_dual" else None
    if discounts is None:
        plan, potentials, ending = _by_pot(part, form, k, reg, max_iterations)
    else:
        semi_dual = SemiDual(discounts, part.a, part.b, min(k, len(part.a)), reg)
        plan, ending = semi_dual.maximise(max_iterations, TOLERANCE)
        potentials = ending.x
    found = transport_solution(problem, plan, ending.status != OUT_OF_ITERATIONS, steps=ending.nit)
    return DualSolution(**vars(found), row_potentials=potentials)


def _by_pot(
    problem: Problem, form: str, k: int, reg: float, max_iterations: int
) -> tuple[Floats, Floats, Any]:
    """The plan, the rows' potentials and SciPy's result."""
    import ot

    solver = ot.smooth.smooth_ot_semi_dual if form == "semi_dual" else ot.smooth.smooth_ot_dual
    # POT crashes on a budget that limits nothing, and prints at each evaluation of the semi-dual.
    limit = {"reg_type": "sparsity_constrained", "max_nz": k} if k < len(problem.a) else {"reg_type": "l2"}
    options = {"reg": reg, "numItermax": max_iterations, "stopThr": TOLERANCE, "log": True, **limit}
    with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings():
        warnings.filterwarnings("ignore", message=".*disp.*")  # an option of SciPy's that POT still passes
        plan, log = solver(problem.a, problem.b, problem.cost, **options)
    return plan, log["alpha"], log["res"]
