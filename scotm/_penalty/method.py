"""The penalty method: Algorithm 1's start and loops, and the pairs that it ends with."""

import math
import os
from contextlib import suppress
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array

from scotm._feasible.anneal import Offers, excess_of, offers_at_cost
from scotm._feasible.repair import corner_vertex, vertex, within_budgets
from scotm._kernels.types import Floats
from scotm._model.control import Control
from scotm._model.problem import Problem
from scotm._penalty.loop import Run, memory_needed, run_stages
from scotm._penalty.settings import Penalty
from scotm._recovery.fit import FeasiblePlan
from scotm._recovery.recover import bare_plan
from scotm._result import Iteration
from scotm._support.candidates import cheap_pairs
from scotm._support.graph import from_pairs

EXTRA_BYTES_PER_PAIR = 18  # the costs, the start or the scores, and masks
CGROUP_LIMIT = Path("/sys/fs/cgroup/memory.max")


def refuse_if_too_large(m: int, n: int) -> None:
    needed, available = memory_needed(m, n) + EXTRA_BYTES_PER_PAIR * m * n, _machine_memory()
    if needed > available:
        raise MemoryError(
            f"the penalty method keeps dense {m:,} x {n:,} matrices, which need {needed / 2**30:,.1f} GiB, "
            f"but this machine has {available / 2**30:,.1f} GiB; method='certified' needs far less"
        )


def _machine_memory() -> float:
    limits = [np.inf]
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    with suppress(ValueError, OSError):
        limits.append(int(CGROUP_LIMIT.read_text()))
    return min(limits)


def iterate(problem: Problem, settings: Penalty, control: Control) -> Run:
    """Run the loops. A run that `control` interrupts has the status "interrupted"."""
    m, steps = problem.m, 0

    def interrupted() -> bool:
        nonlocal steps
        steps += 1
        return steps > (control.max_iterations or steps) or control.out_of_time()

    def after_stage(iteration: Iteration) -> None:
        # The residual falls about geometrically, from at most about 1 to the tolerance.
        digits, wanted = (-math.log(max(x, settings.tolerance)) for x in (iteration.residual, 0))
        control.record(iteration, digits / wanted if wanted > 0 else 1)

    start = _feasible_start(problem, settings, control) if settings.form == "printed" else None
    if problem.forbids and start is None:
        vertex(problem, _offers(problem), control)  # refuses a blocked group before the long loops
    marginals, budgets = np.split(problem.marginal, [m]), np.split(problem.budget, [m])
    data = problem.cost.rows(0, m), marginals[0], marginals[1], budgets[0], budgets[1]
    return run_stages(*data, problem.gamma, problem.q, settings, start, after_stage, interrupted)


def _offers(problem: Problem) -> Offers:
    return offers_at_cost(problem, from_pairs(problem, *cheap_pairs(problem)[:3]))


def _feasible_start(problem: Problem, settings: Penalty, control: Control) -> Floats:
    """A vertex, repaired if need be. The first theorem's conditions make the corner plan feasible."""
    offers = _offers(problem)
    if settings.start == "simplex":
        tree = vertex(problem, offers, control)
    else:
        tree = corner_vertex(problem, np.arange(problem.m), np.arange(problem.n), offers, control)
    if excess_of(problem, tree).max() > 0:
        tree = within_budgets(problem, tree, offers, control).tree
    plan = bare_plan(problem, tree, "start")
    return csr_array(
        (plan.mass, (plan.support.rows(), plan.support.cols())), (problem.m, problem.n)
    ).toarray()


def shared_pairs(problem: Problem, run: Run) -> FeasiblePlan:
    """T on the pairs that V and W share. It keeps the budgets, but may miss the marginals."""
    rows, cols = np.nonzero((run.iterates.V > 0) & (run.iterates.W > 0))
    support, mass = from_pairs(problem, rows, cols), run.iterates.T[rows, cols]
    return FeasiblePlan(
        support, mass, *problem.objective(support.cost[: len(mass)], mass), None, "pairs of V and W"
    )
