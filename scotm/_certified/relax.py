"""The relaxation: climb on the candidates, price all pairs, and sharpen the hinge by stages."""

from typing import Literal

import numpy as np

from scotm._certified.price import Priced, price
from scotm._certified.proof import Proof, in_user_units, proof_of, transport_proof
from scotm._control import Control
from scotm._dual.ascent import Ascent
from scotm._dual.curve import curve_of
from scotm._dual.model import MULTIPLIER, POTENTIAL, Model
from scotm._feasible.anneal import Offers
from scotm._feasible.construct import vertex
from scotm._feasible.explain import refuse_by_bound
from scotm._graph import NO_PAIRS, Graph, from_runs
from scotm._problem import Problem
from scotm._result import Iteration
from scotm._shortlist import cost_spread, quotas
from scotm._types import Floats

Stop = Literal["cutoff", "iteration_limit", "time_limit"]

MOST_PASSES = 400
STEPS_PER_PASS = 3
FIRST_DAMPING = 0.05
CG_ACCURACY, CG_ITERATIONS = 0.1, 100
ROUGH_RESIDUAL = 0.1
MISSED, STUBBORNLY_MISSED = 0.02, 0.1  # of tau, per place; the second once a pass no longer halves it
FLAT_PASSES, FLAT_GAIN = 3, 0.01  # a stage also ends when this many passes gain this little, of tau per place
SUSPICIOUS_PASSES = 5
COOLING = 4.0


class Relaxation:
    """`proof` is the best bound so far, and `stop` says if a limit was met.

    Attributes:
        model: the candidates, with the current unit and tau.
        priced: the last pass.
        worth: sum z w, the part of the objective that the regulariser decides; it is the scale of gaps.
    """

    priced: Priced

    def __init__(self, problem: Problem, control: Control, graph: Graph, duals: Floats, unit: float) -> None:
        self.problem, self.control, self.duals, self.unit = problem, control, duals, unit
        self.model = Model(graph, problem.weight, problem.budget, curve_of(problem.q), 1 / unit, 0.0)
        self.quota, self.damping = quotas(problem), FIRST_DAMPING
        self.proof: Proof | None = None
        self.stop: Stop | None = None
        self.steps = self.passes = 0
        self.residual = self.worth = self.strain = self.share_done = 0.0

    def best_proof(self) -> Proof:
        if self.proof is None:
            self.proof = transport_proof(self.problem, np.zeros(self.problem.n))
        return self.proof

    def cool(self, tau: float) -> None:
        """Weaken the regulariser by steps down to the problem's own, which Newton steps cannot jump to."""
        goal = self.problem.unit(self.problem.gamma)
        while self.unit > goal and not self.stop:
            self.stage(tau, ROUGH_RESIDUAL)
            if not self.stop:
                unit = max(self.unit / COOLING, goal)
                self.duals[POTENTIAL] *= self.unit / unit
                self.unit, self.model = unit, self.model._replace(scale=1 / unit)

    def stage(self, tau: float, residual: float) -> None:
        """Solve the relaxation for a `tau` given as a share of an average pair's worth."""
        tau *= self.model.curve.worth
        self._keep_hinge_centred(tau)
        self.model = self.model._replace(tau=tau)
        bounds, missed_before = [], np.inf
        while not self.stop:
            self._climb(residual)
            self.price(self.duals)
            bounds.append(self.priced.bound)
            scale = self.problem.places * tau
            missed = self.priced.missed / scale
            enough = MISSED if missed < missed_before / 2 else STUBBORNLY_MISSED
            if self.residual < residual and missed < enough:
                return
            missed_before = missed
            if len(bounds) > FLAT_PASSES and max(bounds) - max(bounds[:-FLAT_PASSES]) < FLAT_GAIN * scale:
                if len(bounds) > 4 * FLAT_PASSES or max(bounds) - min(bounds[-FLAT_PASSES:]) < scale:
                    return
            if len(bounds) >= SUSPICIOUS_PASSES:
                self._refuse_if_unbounded()
            self.check_limits()

    def check_limits(self) -> None:
        if self.stop is None and self.passes >= (self.control.max_iterations or MOST_PASSES):
            self.stop = "iteration_limit"
        if self.stop is None and self.control.out_of_time():
            self.stop = "time_limit"

    def _keep_hinge_centred(self, tau: float) -> None:
        if self.model.tau > tau:
            multiplier, m = self.duals[MULTIPLIER], self.problem.m
            active = np.count_nonzero(multiplier[:m]) / m + np.count_nonzero(multiplier[m:]) / self.problem.n
            multiplier += np.minimum(multiplier, (self.model.tau - tau) / 2 / max(active, 1))

    def _climb(self, residual: float) -> None:
        ascent = Ascent(self.model, self.duals, self.damping)
        for _ in range(STEPS_PER_PASS):
            if ascent.point.residual < residual or self.control.out_of_time():
                break
            ascent.step(CG_ACCURACY, CG_ITERATIONS)
            self.steps += 1
        self.duals, self.damping, self.residual = ascent.duals, ascent.damping, ascent.point.residual
        self.worth, self._primal = ascent.point.worth, ascent.point.primal

    def price(self, duals: Floats) -> None:
        """One pass over all pairs, which renews the candidates and may raise the bound."""
        problem = self.problem
        self.priced, runs = price(problem, self.model, duals, self.quota)
        self.model = self.model._replace(graph=NO_PAIRS)  # so that two sets of candidates are never held
        self.model = self.model._replace(graph=from_runs(problem.size, *runs))
        self.passes += 1
        if self.unit == problem.unit(problem.gamma) and self.priced.sound:
            proof = proof_of(problem, self.priced.bound, self.priced.duals)
            if self.proof is None or proof.bound > self.proof.bound:
                self.proof = proof
        bound = None if self.proof is None else self.proof.bound
        objective = in_user_units(problem, self._primal, self.unit)
        self.control.record(Iteration("relax", self.steps, objective, self.residual, bound), self.share_done)
        if bound is not None and bound > self.control.cutoff:
            self.stop = "cutoff"

    def _refuse_if_unbounded(self) -> None:
        """A bound above what any plan could cost proves that there is none."""
        problem, duals = self.problem, self.priced.duals
        weight = problem.weight[: problem.m]
        ceiling = (
            weight * (problem.highest_cost / self.unit + weight ** (1 - problem.q) / (1 - problem.q))
        ).sum()
        allowance = 1e-6 * (np.abs(duals[POTENTIAL]) * problem.weight).sum()
        if self.priced.bound > ceiling + allowance:
            graph = self.model.graph
            scale = 1 / cost_spread(graph)
            vertex(problem, Offers(graph._replace(cost=graph.cost * scale), problem.by_row, scale, 0.0))
            bound, most = (in_user_units(problem, value, self.unit) for value in (self.priced.bound, ceiling))
            refuse_by_bound(problem, bound, most, duals[MULTIPLIER])
