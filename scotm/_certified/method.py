"""The certified method from start to end."""

from collections.abc import Callable
from functools import partial

import numpy as np

from scotm._certified.linear import PlainTransport
from scotm._certified.proof import Proof, certificate_of
from scotm._certified.relax import Relaxation
from scotm._certified.start import Start, WarmStart, plan_in, start_of
from scotm._control import Control
from scotm._dual.model import MULTIPLIER, POTENTIAL
from scotm._dual.pairs import pair_values
from scotm._errors import CutoffError, InfeasibleError
from scotm._finish.finish import Scores, finish
from scotm._finish.fit import Plan
from scotm._finish.improve import improved
from scotm._finish.round import LARGEST_GAIN, best_matching
from scotm._problem import Problem
from scotm._result import Bound, Iteration, Status
from scotm._types import Floats

# tau by stage, as a share of an average pair's worth. Without a target gap, plans are made from stage
# `USUAL_STAGES` on, and one more stage runs if the last still raised the bound by enough to matter.
TAUS = (0.3, 0.1, 0.033, 0.011, 0.004, 0.0013, 0.0004)
USUAL_STAGES = 3
WORTHWHILE_GAIN, WORTHWHILE_SHARE = 1e-3, 0.5  # of the total worth, and of the gap
GAIN_STEPS = 100  # how finely the rounding tells surpluses apart, per tau
STALLED_RESIDUAL = 0.5
MOST_POLISHES, POLISHED = 30, 1e-12


def certified_bound(problem: Problem, warm_start: WarmStart | None, control: Control) -> Bound:
    start = start_of(problem, warm_start)
    if start.unit is None:
        plain = PlainTransport(problem, control, start.graph)
        return _bound(problem, plain.proof, _plain_status(plain))
    relaxation, taus = _cooled(problem, start, control)
    del start
    for tau in taus[: taus.index(TAUS[USUAL_STAGES]) + 1]:
        _next_stage(relaxation, tau)
    return _bound(problem, relaxation.best_proof(), _status(relaxation))


def certified_plan(problem: Problem, warm_start: WarmStart | None, control: Control) -> tuple[Plan, Bound]:
    start = start_of(problem, warm_start)
    keeper = _Keeper(control, plan_in(problem, warm_start))
    if start.unit is None:
        plain = PlainTransport(problem, control, start.graph)
        bound = _unless_cut_off(problem, plain.proof, _plain_status(plain))
        keeper.offer(plain.plan, 0, plain.proof)
        return keeper.best(), bound

    relaxation, taus = _cooled(problem, start, control)
    del start
    target, gap, last_bound = control.target_gap, np.inf, -np.inf
    for tau in taus:
        _next_stage(relaxation, tau)
        proof = relaxation.best_proof()
        gain, last_bound = proof.bound - last_bound, proof.bound
        _unless_cut_off(problem, proof, _status(relaxation))
        if target is None and tau > TAUS[USUAL_STAGES - 1] and not relaxation.stop:
            continue
        if not (relaxation.stop == "time_limit" and keeper.plan):
            keeper.offer(lambda: _plan_at(relaxation, relaxation.duals), relaxation.steps, proof)
        if keeper.plan and not relaxation.duals[MULTIPLIER].any():
            _polish(relaxation, keeper)
        gap = keeper.best().objective - relaxation.best_proof().bound
        worth = relaxation.worth * relaxation.unit * problem.mean_mass
        if relaxation.stop or gap <= (POLISHED * worth if target is None else target):
            break
        if target is None and (
            tau <= TAUS[USUAL_STAGES] or gain < max(WORTHWHILE_GAIN * worth, WORTHWHILE_SHARE * gap)
        ):
            break
    status = _status(relaxation)
    if target is not None and relaxation.stop != "cutoff":
        status = "target_gap" if gap <= target else relaxation.stop or "stalled"
    return keeper.best(), _unless_cut_off(problem, relaxation.best_proof(), status)


class _Keeper:
    """The best plan so far. A failed search matters only while there is none."""

    def __init__(self, control: Control, plan: Plan | None) -> None:
        self.control, self.plan = control, plan

    def offer(self, make: Callable[[], Plan], steps: int, proof: Proof) -> bool:
        try:
            plan = make()
        except InfeasibleError:
            if self.plan is None:
                raise
            return False
        better = self.plan is None or plan.objective < self.plan.objective
        self.plan = plan if better else self.plan
        self.control.record(Iteration("finish", steps, self.best().objective, 0.0, proof.bound), 1.0)
        return better

    def best(self) -> Plan:
        assert self.plan is not None
        return self.plan


def _cooled(problem: Problem, start: Start, control: Control) -> tuple[Relaxation, tuple[float, ...]]:
    assert start.unit is not None
    relaxation = Relaxation(problem, control, start.graph, start.duals, start.unit)
    relaxation.cool(TAUS[0])
    return relaxation, TAUS[USUAL_STAGES - 1 :] if start.warm else TAUS


def _next_stage(relaxation: Relaxation, tau: float) -> None:
    if relaxation.passes:
        relaxation.check_limits()
    relaxation.share_done = (TAUS.index(tau) + 0.5) / (USUAL_STAGES + 1)
    if not relaxation.stop:
        relaxation.stage(tau)


def _plan_at(relaxation: Relaxation, duals: Floats) -> Plan:
    problem, model = relaxation.problem, relaxation.model
    mass, worth = pair_values(model, duals)
    price = relaxation.priced.duals[MULTIPLIER]
    # A candidate that has just been found may promise more than any pair could carry.
    np.minimum(worth, 4 * problem.weight.max() ** (2 - problem.q) + price.max(), out=worth)
    step = max(model.tau / GAIN_STEPS, float(worth.max()) / LARGEST_GAIN)
    gain = np.ceil(worth / step)
    chosen, exact_price = best_matching(
        model.graph, problem.budget, gain, np.minimum(np.rint(price / step), LARGEST_GAIN)
    )
    if not relaxation.control.out_of_time():
        chosen = improved(problem, model.graph, chosen, mass, worth, price)
    del mass, worth
    scores = Scores(model.graph, gain, exact_price, relaxation.unit * duals[POTENTIAL], relaxation.unit)
    return finish(problem, scores, chosen, relaxation.control)


def _polish(relaxation: Relaxation, keeper: _Keeper) -> None:
    """No budget binds, so the problem is convex: price at the fit's own potentials until the gap closes."""
    for _ in range(MOST_POLISHES):
        potential = keeper.best().potential
        relaxation.check_limits()
        if potential is None or relaxation.stop:
            return
        duals = np.stack([potential / relaxation.unit, np.zeros(len(potential))])
        relaxation.price(duals)
        scale = relaxation.worth * relaxation.unit * relaxation.problem.mean_mass
        proof = relaxation.best_proof()
        if keeper.best().objective - proof.bound <= max(POLISHED * scale, keeper.control.target_gap or 0):
            return
        if not keeper.offer(partial(_plan_at, relaxation, duals), relaxation.steps, proof):
            return


def _status(relaxation: Relaxation) -> Status:
    return relaxation.stop or ("stalled" if relaxation.residual > STALLED_RESIDUAL else "converged")


def _plain_status(plain: PlainTransport) -> Status:
    if plain.proof.bound > plain.control.cutoff:
        return "cutoff"
    return "converged" if plain.optimal else "time_limit" if plain.control.timed_out else "iteration_limit"


def _bound(problem: Problem, proof: Proof, status: Status) -> Bound:
    return Bound(proof.bound, certificate_of(problem, proof), status)


def _unless_cut_off(problem: Problem, proof: Proof, status: Status) -> Bound:
    bound = _bound(problem, proof, status)
    if status == "cutoff":
        raise CutoffError(bound)
    return bound
