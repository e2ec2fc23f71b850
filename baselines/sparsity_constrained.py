"""Sparsity-constrained optimal transport (Liu, Puigcerver and Blondel 2023), by POT.

It minimises `<C, T> + gamma * |T|^2` with at most k entries in each column. Rows have no budget.
"""

import contextlib
import io
import warnings
from dataclasses import dataclass

from baselines._transport import OUT_OF_ITERATIONS, positive_part, refuse_forbidden, transport_solution
from baselines.interface import Problem, Solution
from baselines.internals import Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class DualSolution(Solution):
    """`row_potentials` is POT's last point, with one entry for each row of positive weight."""

    row_potentials: Floats


def solve(
    problem: Problem,
    *,
    seed: int,
    form: str = "semi_dual",
    reg_factor: float = 2.0,
    max_iterations: int = 2000,
) -> DualSolution:
    """POT's plan, with the column budget as k. It often misses the marginals, and `stop` then says so.

    Args:
        form: "semi_dual", which meets the column sums exactly, or "dual".
        reg_factor: POT's `reg` over gamma. POT halves the squared norm, so 2 gives the objective above.
    """
    import ot

    solvers = {"semi_dual": ot.smooth.smooth_ot_semi_dual, "dual": ot.smooth.smooth_ot_dual}
    if form not in solvers:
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

    # POT crashes on a budget that limits nothing, and prints at each evaluation of the semi-dual.
    limit = {"reg_type": "sparsity_constrained", "max_nz": k} if k < len(part.a) else {"reg_type": "l2"}
    with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings():
        warnings.filterwarnings("ignore", message=".*disp.*")  # an option of SciPy's that POT still passes
        plan, log = solvers[form](
            part.a,
            part.b,
            part.cost,
            reg=reg_factor * problem.gamma,
            numItermax=max_iterations,
            stopThr=1e-15,
            log=True,
            **limit,
        )
    found = transport_solution(problem, plan, log["res"].status != OUT_OF_ITERATIONS, steps=log["res"].nit)
    return DualSolution(**vars(found), row_potentials=log["alpha"])
