"""The certified method from start to end: relax, round, polish, and fall back on plain transport."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from scotm._certified.assignment import tightened, untightened
from scotm._certified.certificate import Proof, best_of, bound_of, trivial_proof
from scotm._certified.greedy import greedy_plan
from scotm._certified.multiscale import coarse_guess
from scotm._certified.relaxation import Relaxation
from scotm._certified.retry import attempts, is_worth_retrying
from scotm._certified.rounding import round_duals
from scotm._certified.schedule import SCHEDULE
from scotm._certified.stage import Stage
from scotm._certified.start import Start, WarmStart, cold_start, plan_in, start_from
from scotm._certified.stopping import (
    closed_gap,
    is_dear_to_repeat,
    is_last,
    is_nearly_plain,
    negligible_gap,
    small_gap,
    tiny_gap,
)
from scotm._certified.unregularised import plan_from_vertex, potential_without_budgets, solve_plain_transport
from scotm._dual.smoothed import MULTIPLIER, POTENTIAL
from scotm._errors import CutoffError, InfeasibleError
from scotm._kernels.types import Floats
from scotm._model.control import Control
from scotm._model.problem import Problem
from scotm._recovery.fit import FeasiblePlan
from scotm._result import Bound, Iteration, Status
from scotm._support.graph import Graph


class Best(NamedTuple):
    """The best plan and the best bound so far, and the `restoration_cost` of the latest plan."""

    plan: FeasiblePlan | None = None
    proof: Proof | None = None
    restoration_cost: float = 0.0

    @property
    def gap(self) -> float:
        return np.inf if self.plan is None or self.proof is None else self.plan.objective - self.proof.bound


@dataclass(frozen=True)
class Driver:
    """Serves `solve`, and without `wants_plan` also `lower_bound`."""

    problem: Problem
    control: Control
    wants_plan: bool
    may_retry: bool = True

    def run(self, warm_start: WarmStart | None) -> tuple[FeasiblePlan | None, Bound]:
        earlier = plan_in(self.problem, warm_start) if self.wants_plan else None
        if self.wants_plan and (assigned := self._plan_as_assignment()):
            proved, status = replace(self, wants_plan=False)._search(warm_start, Best())
            best = self._with_plan(self._with_proof(Best(earlier), proved.proof), lambda: assigned, 0)
        else:
            best, status = self._search(warm_start, Best(earlier))
            if self.may_retry and status in ("converged", "stalled"):
                best = self._retry(best)
        if status == "converged" and best.plan and best.plan.fit_failed and not self._is_negligible(best):
            status = "stalled"
        if self.control.target_gap is not None:
            missed: Status = "stalled" if status == "converged" else status
            status = "target_gap" if best.gap <= self.control.target_gap else missed
        return best.plan, self._bound(best, status)

    def _search(self, warm_start: WarmStart | None, best: Best) -> tuple[Best, Status]:
        relaxation = Relaxation(self.problem, self.control, self._cold_start)
        start = start_from(self.problem, warm_start) or relaxation.cold_start()
        if start.unit is None:
            return self._plain_transport(start.graph, best)
        stage = relaxation.begin(start)
        del start  # its candidates are freed by the first pricing pass
        while self.wants_plan and is_nearly_plain(self.problem) and relaxation.is_too_strong(stage):
            stage = relaxation.solved_roughly(stage)
            if not stage.limit and max(stage.binding_shares(self.problem.m)) < SCHEDULE.few_binding:
                best, is_solved = self._solve_as_convex(relaxation, stage, best)
                if is_solved:
                    return best, "converged"
                break
            stage = relaxation.weakened(stage)
        stage, best = self._relax_and_round(relaxation, stage, best)
        return self._conclude(relaxation, stage, best)

    def _solve_as_convex(self, relaxation: Relaxation, stage: Stage, best: Best) -> tuple[Best, bool]:
        """Budgets have ceased to bind on the way to a weak regulariser, where the ascent would crawl.

        The problem is then convex, and its pairs are among those nearest to the optimum of plain transport.
        """
        problem = self.problem
        solved = solve_plain_transport(problem, relaxation.candidates, self.control)
        best = self._with_proof(best, solved.proof)
        if (
            solved.status != "converged"
            or (potential := potential_without_budgets(problem, solved, self.control)) is None
        ):
            return best, False
        unit = problem.unit(problem.gamma)
        duals = np.stack([potential / unit, 0 * potential])
        stage = relaxation.price(stage._replace(unit=unit, duals=duals), duals)
        best = self._round(relaxation, stage, duals, self._with_proof(best, stage.proof))
        stage, best = self._polish(relaxation, stage, best)
        return best, not stage.limit and best.gap <= (self.control.target_gap or tiny_gap(problem))

    def _cold_start(self) -> Start:
        return cold_start(self.problem, coarse_guess(self.problem, self.control))

    def _plan_of(self, problem: Problem) -> FeasiblePlan:
        """For a problem derived from this one."""
        plan, _ = Driver(problem, self.control.for_subproblem(), wants_plan=True, may_retry=False).run(None)
        assert plan is not None
        return plan

    def _plan_as_assignment(self) -> FeasiblePlan | None:
        tight = tightened(self.problem, self.control.random)
        if tight is None:
            return None
        try:
            return untightened(self.problem, tight, self._plan_of(tight))
        except InfeasibleError:  # the search on the problem itself will name the cause
            return None

    def _relax_and_round(self, relaxation: Relaxation, stage: Stage, best: Best) -> tuple[Stage, Best]:
        """Narrow the hinge by stages, and make plans from the fine ones, until the stopping rule holds."""
        has_target = self.control.target_gap is not None
        while True:
            stage = relaxation.advance(stage)
            best = self._with_proof(best, stage.proof)
            is_fine = stage.number >= stage.fine
            gap_is_small = is_fine and not self.wants_plan
            if self.wants_plan and (is_fine or has_target or stage.limit):
                best = self._round(relaxation, stage, stage.duals, best)
                stage, best = self._polish(relaxation, stage, best)
                gap_is_small = best.gap <= self._wanted_gap(stage, best)
                gap_is_small |= not has_target and is_dear_to_repeat(self.problem, best.plan)
            if is_last(stage, gap_is_small, has_target):
                return stage, best

    def _round(self, relaxation: Relaxation, stage: Stage, duals: Floats, best: Best) -> Best:
        def make() -> FeasiblePlan:
            if self.control.out_of_time():
                potential = stage.unit * (duals[POTENTIAL] - duals[MULTIPLIER])
                if plan := greedy_plan(self.problem, relaxation.candidates, potential):
                    return plan
            multiplier = (stage.priced.duals if stage.priced else duals)[MULTIPLIER]
            return round_duals(self.problem, relaxation.dual(stage), duals, multiplier, self.control)

        return self._with_plan(best, make, stage.steps)

    def _polish(self, relaxation: Relaxation, stage: Stage, best: Best) -> tuple[Stage, Best]:
        """Where few budgets bind the problem is nearly convex, and the fit's own potentials are the best."""
        assert best.plan is not None
        binding = max(stage.binding_shares(self.problem.m))
        wanted = closed_gap(self.problem, best.plan.objective)
        if binding or self.control.target_gap is not None:
            wanted = max(wanted, self._wanted_gap(stage, best))
        while binding < SCHEDULE.few_binding:
            gap_before = best.gap
            if gap_before <= wanted or best.plan is None or best.plan.potential is None:
                break
            if limit := relaxation.limit_reached(stage):
                return stage._replace(limit=limit), best
            duals = np.stack([best.plan.potential / stage.unit, stage.duals[MULTIPLIER]])
            stage = relaxation.price(stage, duals)
            best = self._with_proof(best, stage.proof)
            if best.gap > wanted and (
                best.gap < gap_before or not is_dear_to_repeat(self.problem, best.plan)
            ):
                best = self._round(relaxation, stage, duals, best)
            if not best.gap < SCHEDULE.worthwhile_polish * gap_before:
                break
        return stage, best

    def _conclude(self, relaxation: Relaxation, stage: Stage, best: Best) -> tuple[Best, Status]:
        """Make up for a relaxation that was stopped or went astray, and name the outcome."""
        if best.proof is None or stage.limit in ("time_limit", "iteration_limit"):
            # Duals that were stopped on their way can prove less than the rows' cheapest costs do.
            best = self._with_proof(best, trivial_proof(self.problem))
        status: Status = stage.limit or ("stalled" if stage.stalled else "converged")
        ran_long = status == "iteration_limit" and stage.passes > SCHEDULE.crawling_passes
        if (status == "stalled" or ran_long) and not self._is_cut_off(best):
            best, _ = self._plain_transport(relaxation.candidates, best)
        if self._is_cut_off(best):
            return best, "cutoff"
        return best, "converged" if status == "stalled" and self._is_negligible(best) else status

    def _is_negligible(self, best: Best) -> bool:
        return best.plan is not None and best.gap <= negligible_gap(self.problem, best.plan)

    def _plain_transport(self, candidates: Graph, best: Best) -> tuple[Best, Status]:
        solved = solve_plain_transport(self.problem, candidates, self.control)
        best = self._with_proof(best, solved.proof)
        if self.wants_plan:
            make = partial(plan_from_vertex, self.problem, solved, self.control)
            best = self._with_plan(best, make, solved.pivots)
        return best, solved.status

    def _retry(self, best: Best) -> Best:
        """Try other ways to a plan while the gap is wide."""
        if best.plan is None or not self._wants_better(best):
            return best
        for attempt in attempts(self.problem, best.plan, self.control.for_subproblem(), self._plan_of):
            best = self._with_plan(best, attempt, self.control.history[-1].steps)
            if not self._wants_better(best):
                break
        return best

    def _wants_better(self, best: Best) -> bool:
        if best.plan is None or self.control.out_of_time() or best.gap <= (self.control.target_gap or 0):
            return False
        return is_worth_retrying(self.problem, best.plan, best.gap)

    def _wanted_gap(self, stage: Stage, best: Best) -> float:
        if self.control.target_gap is not None:
            return self.control.target_gap
        return small_gap(self.problem, stage, best.restoration_cost)

    def _with_proof(self, best: Best, proof: Proof | None) -> Best:
        best = best._replace(proof=best_of(best.proof, proof))
        if self.wants_plan and self._is_cut_off(best):
            raise CutoffError(self._bound(best, "cutoff"))
        return best

    def _with_plan(self, best: Best, make: Callable[[], FeasiblePlan], steps: int) -> Best:
        """Make a plan, and keep it if it is better. A search that fails matters only while there is none."""
        if best.proof is None:
            best = self._with_proof(best, trivial_proof(self.problem))
        if best.plan is not None and self.control.out_of_time():
            return best
        try:
            made = make()
        except InfeasibleError:
            if best.plan is None:
                raise
            return best
        plan = made if best.plan is None or made.objective < best.plan.objective else best.plan
        assert best.proof is not None
        iteration = Iteration("finish", steps, plan.objective, 0.0, best.proof.bound, plan.made_by)
        self.control.record(iteration, 1.0)
        return Best(plan, best.proof, made.restoration_cost)

    def _is_cut_off(self, best: Best) -> bool:
        return best.proof is not None and best.proof.bound > self.control.cutoff

    def _bound(self, best: Best, status: Status) -> Bound:
        assert best.proof is not None
        return bound_of(self.problem, best.proof, status)
