"""The certified method from start to end: when to make a plan, and when to stop."""

from collections.abc import Callable
from functools import partial

import numpy as np

from scotm._certified.certificate import Proof, certificate_of
from scotm._certified.relaxation import Relaxation
from scotm._certified.rounding import plan_from
from scotm._certified.start import WarmStart, plan_in, start_of
from scotm._certified.unregularised import PlainTransport
from scotm._dual.smoothed import MULTIPLIER
from scotm._errors import CutoffError, InfeasibleError
from scotm._kernels.types import Floats
from scotm._model.control import Control
from scotm._model.problem import Problem
from scotm._recovery.fit import Plan
from scotm._result import Bound, Iteration, Status

# Without a target, a gap is small enough below either of these, plus twice the plan's strain.
SMALL_GAP, TINY_GAP = 1e-3, 1e-4  # of the total worth, and of a typical difference in cost
CLOSED_GAP = 1e-9  # relative
FEW_BINDING = 0.25  # of the nodes on the tighter side
MOST_POLISHES, WORTHWHILE_POLISH = 30, 0.8  # polishing goes on while it leaves less than this of the gap


def certified_bound(problem: Problem, warm_start: WarmStart | None, control: Control) -> Bound:
    solver = _solver(problem, warm_start, control)
    if isinstance(solver, Relaxation):
        for _ in solver.stages():
            if solver.is_fine():
                break
        solver.offer_plain_bound()
        if solver.went_astray():
            solver.offer(PlainTransport(problem, control, solver.model.graph).proof)
    return _bound(problem, solver.best_proof(), solver.status())


def certified_plan(problem: Problem, warm_start: WarmStart | None, control: Control) -> tuple[Plan, Bound]:
    solver = _solver(problem, warm_start, control)
    plans = _Plans(solver, plan_in(problem, warm_start))
    if isinstance(solver, Relaxation):
        status = _Rounding(solver, plans).run()
    else:
        plans.offer(solver.plan)
        status = solver.status()
    plans.raise_if_cut_off()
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


class _Rounding:
    """Makes plans as the relaxation sharpens, until the gap is small or nothing is left to try."""

    def __init__(self, relaxation: Relaxation, plans: _Plans) -> None:
        self.relaxation, self.plans, self.strain = relaxation, plans, 0.0
        self.problem, self.control = relaxation.problem, relaxation.control
        self._tiny = TINY_GAP * self.problem.cost_range * self.problem.total

    def run(self) -> Status:
        relaxation, plans, targeted = self.relaxation, self.plans, self.control.target_gap is not None
        for _ in relaxation.stages():
            if targeted or relaxation.is_fine() or relaxation.stop:
                self._round(relaxation.duals)
                self._polish()
                if plans.gap() <= self._enough() or not (targeted or relaxation.may_refine()):
                    break
        relaxation.offer_plain_bound()
        if relaxation.went_astray():
            plain = PlainTransport(self.problem, self.control, relaxation.model.graph)
            relaxation.offer(plain.proof)
            plans.offer(plain.plan)
        close = relaxation.status() == "stalled" and plans.gap() <= max(self._closed(), self._tiny)
        return "converged" if close else relaxation.status()

    def _enough(self) -> float:
        if self.control.target_gap is not None:
            return self.control.target_gap
        small = self.relaxation.in_cost_units(SMALL_GAP * self.relaxation.worth + 2 * self.strain)
        return max(small, self._tiny)

    def _closed(self) -> float:
        assert self.plans.best is not None
        regularised = self.problem.unit(self.problem.gamma) * self.problem.total
        return CLOSED_GAP * (abs(self.plans.best.objective) + regularised)

    def _round(self, duals: Floats) -> None:
        self.plans.offer(partial(self._plan_from, duals))

    def _plan_from(self, duals: Floats) -> Plan:
        model, price = self.relaxation.model, self.relaxation.priced.duals[MULTIPLIER]
        plan, self.strain = plan_from(self.problem, model, duals, price, self.control)
        return plan

    def _polish(self) -> None:
        """Where few budgets bind the problem is nearly convex, and the fit's own potentials are the best."""
        relaxation, plans, binding = self.relaxation, self.plans, self.relaxation.binding_share()
        if binding >= FEW_BINDING:
            return
        convex = binding == 0 and self.control.target_gap is None
        enough = self._closed() if convex else max(self._closed(), self._enough())
        for _ in range(MOST_POLISHES):
            gap, potential = plans.gap(), None if plans.best is None else plans.best.potential
            if gap <= enough or potential is None or relaxation.limit_reached():
                return
            duals = np.stack([potential / relaxation.unit, relaxation.duals[MULTIPLIER]])
            relaxation.price(duals)
            if plans.gap() > enough:
                self._round(duals)
            if plans.gap() > WORTHWHILE_POLISH * gap:
                return
