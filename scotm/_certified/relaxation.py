"""Maximise the Lagrangian dual by column generation: ascend on the candidate pairs, then price all pairs.

Each method takes a frozen `Stage` and returns the next.
"""

from collections.abc import Callable

import numpy as np

from scotm._certified.certificate import best_of, in_user_units, proof_of
from scotm._certified.pricing import Priced, price
from scotm._certified.schedule import SCHEDULE
from scotm._certified.stage import Stage
from scotm._certified.start import Start
from scotm._certified.stopping import first_fine_stage, has_levelled_off, is_crawling, is_crowded
from scotm._costs.kd_tree import KDTree
from scotm._dual.caps import caps_of
from scotm._dual.exp_q import exp_q_of
from scotm._dual.maximise import Ascent
from scotm._dual.smoothed import MULTIPLIER, POTENTIAL, SmoothedDual
from scotm._feasible.anneal import offers_at_cost
from scotm._feasible.infeasibility import refuse_by_bound
from scotm._feasible.repair import vertex
from scotm._kernels.types import Floats
from scotm._model import tolerances
from scotm._model.control import Control
from scotm._model.problem import Problem
from scotm._result import Iteration, Status
from scotm._support.graph import NO_PAIRS, from_runs


class Relaxation:
    """Only `candidates` changes, in place: a copy in each record would double the memory of a solve."""

    def __init__(self, problem: Problem, control: Control, cold_start: Callable[[], Start]) -> None:
        self.problem, self.control, self.cold_start = problem, control, cold_start
        self.candidates = NO_PAIRS
        self._exp_q = exp_q_of(problem.q)
        by_tree = isinstance(problem.indexes[0], KDTree)
        self._steps_per_pass = SCHEDULE.steps_per_tree_pass if by_tree else SCHEDULE.steps_per_pass

    def begin(self, start: Start) -> Stage:
        """The record before the first stage."""
        self.candidates = start.graph
        fine = first_fine_stage(self.problem, start)
        skipped = min(sum(tau > start.widest_tau for tau in SCHEDULE.taus), fine)
        unit = start.unit or self.problem.unit(self.problem.gamma)
        return Stage(skipped - 1, fine, start.duals, unit, on_trial=skipped > 0 and not start.refined)

    def advance(self, stage: Stage) -> Stage:
        """Solve the next stage, unless a limit has been reached."""
        if stage.passes and (limit := self.limit_reached(stage)):
            return stage._replace(limit=limit)
        stage = stage._replace(number=stage.number + 1)
        while self.is_too_strong(stage):
            stage = self.weakened(self.solved_roughly(stage))
        stage, far_off = self._solve(stage, SCHEDULE.taus[stage.number], self._residual_goal(stage))
        if far_off:
            fresh = self.begin(self.cold_start()._replace(widest_tau=np.inf))
            return self.advance(fresh._replace(proof=stage.proof, steps=stage.steps, passes=stage.passes))
        return stage

    def dual(self, stage: Stage) -> SmoothedDual:
        """The smoothed dual on the present candidates."""
        weight, budget = self.problem.weight, self.problem.budget
        return SmoothedDual(self.candidates, weight, budget, self._exp_q, 1 / stage.unit, stage.tau)

    def limit_reached(self, stage: Stage) -> Status | None:
        if stage.limit:
            return stage.limit
        if stage.passes >= (self.control.max_iterations or SCHEDULE.most_passes):
            return "iteration_limit"
        return "time_limit" if self.control.out_of_time() else None

    def price(self, stage: Stage, duals: Floats) -> Stage:
        """One pass over all pairs, which renews the candidates and may raise the bound."""
        problem, proof = self.problem, stage.proof
        priced, runs = price(problem, self.dual(stage), duals)
        self.candidates = NO_PAIRS  # freed before the next are built
        self.candidates = from_runs(problem.size, *runs)
        if priced.sound and stage.unit == problem.unit(problem.gamma):
            proof = best_of(proof, proof_of(problem, priced.bound, priced.duals))
        cut_off = proof is not None and proof.bound > self.control.cutoff
        limit = "cutoff" if cut_off else stage.limit
        stage = stage._replace(priced=priced, proof=proof, passes=stage.passes + 1, limit=limit)
        self._report(stage)
        return stage

    def _report(self, stage: Stage) -> None:
        objective = in_user_units(self.problem, stage.point.primal, stage.unit)
        bound = None if stage.proof is None else stage.proof.bound
        stages_done = stage.number + 1 - 1 / (1 + stage.passes)
        iteration = Iteration("relax", stage.steps, objective, stage.point.residual, bound)
        self.control.record(iteration, stages_done / (stage.fine + 2))

    def _residual_goal(self, stage: Stage) -> float:
        if stage.number < stage.fine:
            return SCHEDULE.rough_residual
        if is_crowded(self.problem):
            return SCHEDULE.crowded_residual
        strength = stage.unit / (SCHEDULE.weak_unit * self.problem.scale.difference or stage.unit)
        return SCHEDULE.fine_residual * min(strength, 1)

    def is_too_strong(self, stage: Stage) -> bool:
        """Newton steps cannot jump to a weak regulariser, so it is reached by epsilon-scaling."""
        return stage.unit > self.problem.unit(self.problem.gamma) and not stage.limit

    def solved_roughly(self, stage: Stage) -> Stage:
        stage, _ = self._solve(stage._replace(on_trial=False), SCHEDULE.taus[0], SCHEDULE.rough_residual)
        return stage._replace(limit=self.limit_reached(stage))

    def weakened(self, stage: Stage) -> Stage:
        if stage.limit:
            return stage
        unit = max(stage.unit / SCHEDULE.weakening, self.problem.unit(self.problem.gamma))
        duals = stage.duals.copy()
        duals[POTENTIAL] *= stage.unit / unit
        return stage._replace(unit=unit, duals=duals)

    def _solve(self, stage: Stage, width: float, residual_goal: float) -> tuple[Stage, bool]:
        """Ascend and price at one width of the hinge. Also says if a stage on trial has proved far off."""
        stage = self._narrow(stage, width * self._exp_q.mean_conjugate)
        scale = self.problem.most_pairs * stage.tau
        # A middle stage need not price: the one before found the candidates, and the next gives the bound.
        middle = (
            width < SCHEDULE.taus[0] and stage.number < stage.fine and stage.passes > 0 and not stage.on_trial
        )
        may_skip_pricing = middle and self.control.target_gap is None
        bounds: list[float] = []
        residuals: list[float] = []
        missed_before = np.inf
        while not stage.limit:
            stage = self._ascend(stage, residual_goal)
            if self.control.out_of_time():
                return stage._replace(limit="time_limit"), False
            balanced = stage.point.residual < residual_goal
            if balanced and may_skip_pricing and not bounds:
                break
            stage = self.price(stage, stage.duals)
            assert stage.priced is not None
            bounds.append(stage.priced.bound / scale)
            residuals.append(stage.point.residual)
            missed = stage.priced.missed / scale
            little = SCHEDULE.missed if 2 * missed < missed_before else SCHEDULE.stubbornly_missed
            if (balanced and missed < little) or has_levelled_off(bounds):
                break
            if is_crawling(residuals):
                return stage._replace(crawled=True, on_trial=False), False
            if limit := self.limit_reached(stage):
                return stage._replace(limit=limit), False
            if stage.on_trial and not missed < SCHEDULE.far_off:
                return stage, True
            if len(bounds) >= SCHEDULE.suspicious_passes:
                self._refuse_if_unbounded(stage.priced, stage.unit)
            # On candidates that miss much, bold steps only run off towards an optimum that is not there.
            damping = max(stage.damping, SCHEDULE.first_damping * min(missed, SCHEDULE.far_off))
            stage, missed_before = stage._replace(damping=damping), missed
        return stage._replace(on_trial=False), False

    def _narrow(self, stage: Stage, tau: float) -> Stage:
        """Raise the multipliers so that the narrower hinge has the same middle."""
        duals = stage.duals.copy()
        if stage.tau > tau:
            shift = (stage.tau - tau) / 2 / max(sum(stage.binding_shares(self.problem.m)), 1)
            duals[MULTIPLIER] += np.minimum(duals[MULTIPLIER], shift)
        return stage._replace(duals=duals, tau=tau, crawled=False)

    def _ascend(self, stage: Stage, residual_goal: float) -> Stage:
        ascent = Ascent(self.dual(stage), stage.duals.copy(), stage.damping, caps_of(self.problem))
        steps = stage.steps
        for _ in range(self._steps_per_pass):
            if ascent.point.residual < residual_goal or self.control.out_of_time():
                break
            ascent.step(SCHEDULE.cg_accuracy, SCHEDULE.cg_iterations)
            steps += 1
        return stage._replace(duals=ascent.duals, damping=ascent.damping, point=ascent.point, steps=steps)

    def _refuse_if_unbounded(self, priced: Priced, unit: float) -> None:
        """A bound above what any plan could cost proves that there is none."""
        problem, weight = self.problem, self.problem.weight[: self.problem.m]
        dearest = problem.highest_cost / unit + weight ** (1 - problem.q) / (1 - problem.q)
        ceiling = float(problem.most_pairs * dearest.max() if problem.spare[0] else (weight * dearest).sum())
        allowance = tolerances.BOUND_SLACK * (np.abs(priced.duals[POTENTIAL]) * problem.weight).sum()
        if priced.sound and priced.bound > ceiling + allowance:
            # This names a blocked group, if that is the cause.
            vertex(problem, offers_at_cost(problem, self.candidates), self.control)
            bound, most = (in_user_units(problem, value, unit) for value in (priced.bound, ceiling))
            refuse_by_bound(problem, bound, most, priced.duals[MULTIPLIER])
