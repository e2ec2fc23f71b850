"""The certified method from start to end: when to make a plan, and when to stop."""

from collections.abc import Callable

import numpy as np

from scotm._certified.linear import PlainTransport
from scotm._certified.proof import Proof, certificate_of
from scotm._certified.relax import Relaxation
from scotm._certified.rounding import plan_from
from scotm._certified.start import WarmStart, plan_in, start_of
from scotm._control import Control
from scotm._dual.model import MULTIPLIER
from scotm._errors import CutoffError, InfeasibleError
from scotm._finish.fit import Plan
from scotm._problem import Problem
from scotm._result import Bound, Iteration, Status
from scotm._types import Floats

# Without a target, a gap is small enough below either of these, plus twice the plan's strain.
SMALL_GAP, TINY_GAP = 1e-3, 1e-4  # of the total worth, and of a typical difference in cost
CLOSED_GAP = 1e-9  # relative
FEW_BINDING = 0.25  # of the nodes on the tighter side
MOST_POLISHES, WORTHWHILE_POLISH = 30, 0.8  # polishing goes on while it leaves less than this of the gap


def certified_bound(problem: Problem, warm_start: WarmStart | None, control: Control) -> Bound:
    solver = _solver(problem, warm_start, control)
    if isinstance(solver, Relaxation):
        while solver.next_stage() and not solver.is_fine():
            pass
        if solver.went_astray():
            solver.offer(PlainTransport(problem, control, solver.model.graph).proof)
    return _bound(problem, solver.best_proof(), solver.status())


def certified_plan(problem: Problem, warm_start: WarmStart | None, control: Control) -> tuple[Plan, Bound]:
    solver = _solver(problem, warm_start, control)
    plans = _Plans(solver, plan_in(problem, warm_start))
    if isinstance(solver, Relaxation):
        _relax_and_round(solver, plans)
    else:
        plans.offer(solver.plan)
    plans.raise_if_cut_off()
    status = solver.status()
    if control.target_gap is not None:
        missed: Status = "stalled" if status == "converged" else status
        status = "target_gap" if plans.gap() <= control.target_gap else missed
    assert plans.best is not None
    return plans.best, _bound(problem, solver.best_proof(), status)


def _solver(problem: Problem, warm_start: WarmStart | None, control: Control) -> Relaxation | PlainTransport:
    start = start_of(problem, warm_start)
    return (
        Relaxation(problem, control, start) if start.unit else PlainTransport(problem, control, start.graph)
    )


def _bound(problem: Problem, proof: Proof, status: Status) -> Bound:
    return Bound(proof.bound, certificate_of(problem, proof), status)


class _Plans:
    """The best plan so far."""

    def __init__(self, solver: Relaxation | PlainTransport, best: Plan | None) -> None:
        self.solver, self.best = solver, best

    def gap(self) -> float:
        return np.inf if self.best is None else self.best.objective - self.solver.best_proof().bound

    def raise_if_cut_off(self) -> None:
        proof = self.solver.best_proof()
        if proof.bound > self.solver.control.cutoff:
            raise CutoffError(_bound(self.solver.problem, proof, "cutoff"))

    def offer(self, make: Callable[[], Plan]) -> None:
        """A search that fails matters only while there is no plan."""
        self.raise_if_cut_off()
        if self.best is not None and self.solver.control.timed_out:
            return
        try:
            plan = make()
        except InfeasibleError:
            if self.best is None:
                raise
            return
        if self.best is None or plan.objective < self.best.objective:
            self.best = plan
        bound = self.solver.best_proof().bound
        self.solver.control.record(
            Iteration("finish", self.solver.steps, self.best.objective, 0.0, bound), 1.0
        )


def _relax_and_round(relaxation: Relaxation, plans: _Plans) -> None:
    problem, control, strain = relaxation.problem, relaxation.control, 0.0

    def round_at(duals: Floats) -> None:
        def make() -> Plan:
            nonlocal strain
            plan, strain = plan_from(
                problem, relaxation.model, duals, relaxation.priced.duals[MULTIPLIER], control
            )
            return plan

        plans.offer(make)

    going = True
    while going:
        going = relaxation.next_stage()
        if going and control.target_gap is None and not relaxation.is_fine():
            continue
        round_at(relaxation.duals)
        enough = control.target_gap
        if enough is None:
            small = relaxation.in_cost_units(SMALL_GAP * relaxation.worth + 2 * strain)
            enough = max(small, TINY_GAP * problem.cost_range * problem.total)
            going = going and relaxation.may_refine()
        binding = relaxation.binding_share()
        if binding < FEW_BINDING:
            _polish(relaxation, plans, round_at, enough if binding or control.target_gap else 0.0)
        going = going and plans.gap() > enough and not relaxation.stop

    if relaxation.went_astray():
        plain = PlainTransport(problem, control, relaxation.model.graph)
        relaxation.offer(plain.proof)
        plans.offer(plain.plan)


def _polish(relaxation: Relaxation, plans: _Plans, round_at: Callable[[Floats], None], enough: float) -> None:
    """Where few budgets bind the problem is nearly convex, and the fit's own potentials are the best."""
    assert plans.best is not None
    enough = max(
        enough, CLOSED_GAP * (abs(plans.best.objective) + relaxation.in_cost_units(relaxation.worth))
    )
    for _ in range(MOST_POLISHES):
        gap = plans.gap()
        if gap <= enough or plans.best.potential is None or relaxation.limit_reached():
            return
        duals = np.stack([plans.best.potential / relaxation.unit, relaxation.duals[MULTIPLIER]])
        relaxation.price(duals)
        if plans.gap() > enough:
            round_at(duals)
        if plans.gap() > WORTHWHILE_POLISH * gap:
            return
