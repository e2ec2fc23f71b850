"""The relaxation: climb on the candidates, price all pairs, and sharpen the hinge by stages."""

from collections.abc import Iterator

import numpy as np

from scotm._certified.certificate import Proof, in_user_units, proof_of, trivial_proof
from scotm._certified.pricing import Priced, price
from scotm._certified.start import Start, start_of
from scotm._dual.exp_q import curve_of
from scotm._dual.maximise import Ascent
from scotm._dual.smoothed import MULTIPLIER, POTENTIAL, Model
from scotm._feasible.anneal import offers_at_cost
from scotm._feasible.infeasibility import refuse_by_bound
from scotm._feasible.repair import vertex
from scotm._kernels.types import Floats
from scotm._model.control import Control
from scotm._model.problem import Problem
from scotm._result import Iteration, Status
from scotm._support.candidates import quotas
from scotm._support.graph import NO_PAIRS, from_runs

# tau by stage, as a share of an average pair's worth. The first plan is made after `FINE_STAGE`.
TAUS = (0.3, 0.1, 0.033, 0.011, 0.004, 0.0013, 0.0004)
FINE_STAGE = 2
# It is made a stage earlier where the last would gain next to nothing: with this many places, or if the
# hinge is already this narrow beside the scatter of the costs.
LARGE, NARROW = 2_000_000, 0.005
COOLING = 4.0

# A stage ends when the residual is small, and so is what the candidates miss, in units of tau per place.
COOLING_RESIDUAL, ROUGH_RESIDUAL, FINE_RESIDUAL, STALLED_RESIDUAL = 0.1, 0.05, 0.02, 0.5
WEAK_UNIT = 0.05  # of a typical difference in cost; below it, a residual costs the bound more
LEAST_STRENGTH = 0.05
MISSED, STUBBORNLY_MISSED, LOST = 0.02, 0.1, 10.0  # the second counts once a pass no longer halves it
FLAT_PASSES, FLAT_GAIN = 3, 0.01  # it also ends when this many passes gain this little
WILD_PASSES, SUSPICIOUS_PASSES, MOST_PASSES = 20, 5, 1000
CRAWLING_PASSES = 20  # a stage is given up if this many do not halve the residual

STEPS_PER_PASS = 3
FIRST_DAMPING = 0.05
CG_ACCURACY, CG_ITERATIONS = 0.1, 100


class Relaxation:
    """Iterate over `stages` until satisfied.

    Attributes:
        model: the candidates, with the current unit and tau.
        priced: the last pass.
        worth: sum z w, the part of the objective that the regulariser decides; it is the scale of gaps.
        stop: the limit that was reached, if any.
    """

    priced: Priced

    def __init__(self, problem: Problem, control: Control, start: Start) -> None:
        self.problem, self.control = problem, control
        self.stop: Status | None = None
        self.steps = self.passes = 0
        self.worth = self._residual = self._primal = 0.0
        self._crawled = False
        self._proof: Proof | None = None
        narrow = TAUS[FINE_STAGE - 1] * problem.unit(problem.gamma) < NARROW * problem.cost_scatter
        self._quota, self._fine_stage = quotas(problem), FINE_STAGE - (narrow or problem.places >= LARGE)
        self._begin(start)

    def _begin(self, start: Start) -> None:
        problem = self.problem
        self.duals, self.unit = start.duals, start.unit or problem.unit(problem.gamma)
        self._damping, curve = FIRST_DAMPING, curve_of(problem.q)
        self.model = Model(start.graph, problem.weight, problem.budget, curve, 1 / self.unit, 0.0)
        skipped = min(sum(tau > start.widest_tau for tau in TAUS), self._fine_stage)
        self._stage, self._on_trial = skipped - 1, skipped > 0

    def stages(self) -> Iterator[None]:
        """Yields after each stage, and a last time if a limit stops it."""
        while not self.stop and self._stage + 1 < len(TAUS):
            if not (self.passes and self.limit_reached()):
                self._stage += 1
                self._cool()
                if not self._solve(TAUS[self._stage], self._residual_goal()):
                    self._begin(start_of(self.problem, None)._replace(widest_tau=np.inf))
                    continue
            yield

    def _residual_goal(self) -> float:
        strength = self.unit / (WEAK_UNIT * self.problem.cost_range or self.unit)
        return FINE_RESIDUAL * min(max(strength, LEAST_STRENGTH), 1) if self.is_fine() else ROUGH_RESIDUAL

    def is_fine(self) -> bool:
        return self._stage >= self._fine_stage

    def may_refine(self) -> bool:
        """Whether one more stage is worth its time without a target gap."""
        return self._fine_stage == FINE_STAGE and self._stage == FINE_STAGE and not self._crawled

    def binding_share(self) -> float:
        """The share of nodes with a multiplier, on the side where that is larger."""
        return max(self._binding_shares())

    def in_cost_units(self, difference: float) -> float:
        return difference * self.unit * self.problem.mean_mass

    def offer(self, proof: Proof) -> None:
        if self._proof is None or proof.bound > self._proof.bound:
            self._proof = proof
        if proof.bound > self.control.cutoff:
            self.stop = "cutoff"

    def offer_plain_bound(self) -> None:
        """Duals that were stopped on their way can prove less than the rows' cheapest costs do."""
        if self.stop in ("time_limit", "iteration_limit"):
            self.offer(trivial_proof(self.problem))

    def best_proof(self) -> Proof:
        if self._proof is None:
            self.offer(trivial_proof(self.problem))
        assert self._proof is not None
        return self._proof

    def status(self) -> Status:
        settled = self._residual < STALLED_RESIDUAL and self.priced.sound and not self._crawled
        return self.stop or ("converged" if settled else "stalled")

    def went_astray(self) -> bool:
        """If so, plain transport may give a better bound and a better plan."""
        return self.status() == "stalled" or (
            self.stop == "iteration_limit" and self.passes > CRAWLING_PASSES
        )

    def limit_reached(self) -> bool:
        if self.stop is None and self.passes >= (self.control.max_iterations or MOST_PASSES):
            self.stop = "iteration_limit"
        if self.stop is None and self.control.out_of_time():
            self.stop = "time_limit"
        return self.stop is not None

    def price(self, duals: Floats) -> None:
        """One pass over all pairs, which renews the candidates and may raise the bound."""
        problem = self.problem
        self.priced, runs = price(problem, self.model, duals, self._quota)
        self.model = self.model._replace(graph=NO_PAIRS)  # so that two sets of candidates are never held
        self.model = self.model._replace(graph=from_runs(problem.size, *runs))
        self.passes += 1
        if self.unit == problem.unit(problem.gamma) and self.priced.sound:
            self.offer(proof_of(problem, self.priced.bound, self.priced.duals))
        bound = None if self._proof is None else self._proof.bound
        iteration = Iteration(
            "relax", self.steps, in_user_units(problem, self._primal, self.unit), self._residual, bound
        )
        self.control.record(iteration, (self._stage + 1 - 1 / (1 + self.passes)) / (self._fine_stage + 2))

    def _cool(self) -> None:
        """Weaken the regulariser by steps down to the problem's own, which Newton steps cannot jump to."""
        goal = self.problem.unit(self.problem.gamma)
        while self.unit > goal and not self.stop:
            self._on_trial = False
            self._solve(TAUS[0], COOLING_RESIDUAL)
            if not self.limit_reached():
                unit = max(self.unit / COOLING, goal)
                self.duals[POTENTIAL] *= self.unit / unit
                self.unit, self.model = unit, self.model._replace(scale=1 / unit)

    def _solve(self, share: float, residual: float) -> bool:
        """Climb and price at one tau. False if a start that skipped the wide stages proves to be far off."""
        self._set_tau(share * self.model.curve.worth)
        bounds: list[float] = []
        residuals: list[float] = []
        missed_before, scale, self._crawled = np.inf, self.problem.places * self.model.tau, False
        # A middle stage need not price: the one before found the candidates, and the next gives the bound.
        middle = share < TAUS[0] and not (self._on_trial or self.is_fine())
        while not self.stop:
            self._climb(residual)
            if middle and not bounds and self._residual < residual and self.control.target_gap is None:
                break
            self.price(self.duals)
            bounds.append(self.priced.bound / scale)
            residuals.append(self._residual)
            missed = self.priced.missed / scale
            little = MISSED if 2 * missed < missed_before else STUBBORNLY_MISSED
            if (self._residual < residual and missed < little) or _has_levelled_off(bounds):
                break
            self._crawled = 2 * min(residuals) > min(residuals[:-CRAWLING_PASSES], default=np.inf)
            if self._crawled or self.limit_reached():
                break
            if self._on_trial and not missed < LOST:
                return False
            if len(bounds) >= SUSPICIOUS_PASSES:
                self._refuse_if_unbounded()
            # On candidates that miss much, bold steps only run off towards an optimum that is not there.
            self._damping, missed_before = max(self._damping, FIRST_DAMPING * min(missed, LOST)), missed
        self._on_trial = False
        return True

    def _binding_shares(self) -> tuple[float, float]:
        multiplier, m = self.duals[MULTIPLIER], self.problem.m
        return np.count_nonzero(multiplier[:m]) / m, np.count_nonzero(multiplier[m:]) / self.problem.n

    def _set_tau(self, tau: float) -> None:
        """Raise the multipliers so that the narrower hinge has the same middle."""
        if self.model.tau > tau:
            shift = (self.model.tau - tau) / 2 / max(sum(self._binding_shares()), 1)
            self.duals[MULTIPLIER] += np.minimum(self.duals[MULTIPLIER], shift)
        self.model = self.model._replace(tau=tau)

    def _climb(self, residual: float) -> None:
        ascent = Ascent(self.model, self.duals, self._damping)
        for _ in range(STEPS_PER_PASS):
            if ascent.point.residual < residual or self.control.out_of_time():
                break
            ascent.step(CG_ACCURACY, CG_ITERATIONS)
            self.steps += 1
        self.duals, self._damping = ascent.duals, ascent.damping
        self.worth, self._residual, self._primal = (
            ascent.point.worth,
            ascent.point.residual,
            ascent.point.primal,
        )

    def _refuse_if_unbounded(self) -> None:
        """A bound above what any plan could cost proves that there is none."""
        problem, duals, weight = self.problem, self.priced.duals, self.problem.weight[: self.problem.m]
        dearest = problem.highest_cost / self.unit + weight ** (1 - problem.q) / (1 - problem.q)
        ceiling = float((weight * dearest).sum())
        allowance = 1e-6 * (np.abs(duals[POTENTIAL]) * problem.weight).sum()  # for the promise's tolerance
        if self.priced.sound and self.priced.bound > ceiling + allowance:
            # This names a blocked group, if that is the cause.
            vertex(problem, offers_at_cost(problem, self.model.graph), self.control)
            bound, most = (in_user_units(problem, value, self.unit) for value in (self.priced.bound, ceiling))
            refuse_by_bound(problem, bound, most, duals[MULTIPLIER])


def _has_levelled_off(bounds: list[float]) -> bool:
    """Bounds that still swing widely get more passes to settle."""
    if len(bounds) <= FLAT_PASSES or max(bounds) - max(bounds[:-FLAT_PASSES]) >= FLAT_GAIN:
        return False
    return len(bounds) > WILD_PASSES or max(bounds) - min(bounds[-FLAT_PASSES:]) < 1
