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
from scotm._finish.improve import improve
from scotm._finish.round import LARGEST_GAIN, best_matching, guess_prices
from scotm._graph import Graph
from scotm._problem import Problem
from scotm._result import Bound, Iteration, Status
from scotm._types import Floats

# tau by stage, as a share of an average pair's worth. A plan is made at `USUAL_TAU`; `LAST_TAU` runs too if
# the hinge seems to blame for much of its gap, and the rest only for a target gap.
TAUS = (0.3, 0.1, 0.033, 0.011, 0.004, 0.0013, 0.0004)
USUAL_TAU, LAST_TAU = TAUS[2:4]
LARGE, USUAL_TAU_IF_LARGE = 2_000_000, TAUS[1]  # with so many places, the last stages gain next to nothing
SMALL_GAP, TINY_GAP = 1e-3, 1e-4  # of the total worth, and of a typical difference in cost
RESIDUAL, FINE_RESIDUAL = 0.05, 0.02
TIED_PRICE_ROUNDS = 3
PLACES_PER_HASTE, TIED_HASTE = 100_000, 5
GAIN_STEPS = 1000  # how finely the rounding tells surpluses apart, per tau
MOSTLY = 0.7
STALLED_RESIDUAL = 0.5
MOST_POLISHES, POLISHED = 30, 1e-9


def certified_bound(problem: Problem, warm_start: WarmStart | None, control: Control) -> Bound:
    start = start_of(problem, warm_start)
    if start.unit is None:
        plain = PlainTransport(problem, control, start.graph)
        return _bound(problem, plain.proof, _plain_status(plain))
    relaxation, taus = _cooled(problem, start, control)
    del start
    for tau in taus[: taus.index(_usual_taus(problem)[0]) + 1]:
        _next_stage(relaxation, tau)
    return _bound(problem, relaxation.best_proof(), _status(relaxation))


def certified_plan(problem: Problem, warm_start: WarmStart | None, control: Control) -> tuple[Plan, Bound]:
    start = start_of(problem, warm_start)
    keeper = _Keeper(control, plan_in(problem, warm_start))
    if start.unit is None:
        plain = PlainTransport(problem, control, start.graph)
        _raise_if_cut_off(problem, plain.proof, _plain_status(plain))
        keeper.offer(plain.plan, 0, plain.proof)
        return keeper.best(), _bound(problem, plain.proof, _plain_status(plain))

    relaxation, taus = _cooled(problem, start, control)
    del start
    target, gap, (usual_tau, last_tau) = control.target_gap, np.inf, _usual_taus(problem)
    for tau in taus:
        _next_stage(relaxation, tau)
        proof = relaxation.best_proof()
        _raise_if_cut_off(problem, proof, relaxation.stop)
        if target is None and tau > usual_tau and not relaxation.stop:
            continue
        if not (relaxation.stop == "time_limit" and keeper.plan):
            keeper.offer(partial(_plan_at, relaxation, relaxation.duals), relaxation.steps, proof)
        if not relaxation.duals[MULTIPLIER].any():
            _polish(relaxation, keeper)
        gap = keeper.best().objective - relaxation.best_proof().bound
        enough = target
        if enough is None:
            enough = (
                (SMALL_GAP * relaxation.worth + 2 * relaxation.strain) * relaxation.unit * problem.mean_mass
            )
            enough = max(enough, TINY_GAP * problem.cost_range * problem.total)
        if relaxation.stop or gap <= enough or (target is None and tau <= last_tau):
            break
    status = _status(relaxation)
    if target is not None and relaxation.stop != "cutoff":
        status = "target_gap" if gap <= target else relaxation.stop or "stalled"
    _raise_if_cut_off(problem, relaxation.best_proof(), status)
    return keeper.best(), _bound(problem, relaxation.best_proof(), status)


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


def _usual_taus(problem: Problem) -> tuple[float, float]:
    return (USUAL_TAU, LAST_TAU) if problem.places < LARGE else (USUAL_TAU_IF_LARGE, USUAL_TAU_IF_LARGE)


def _cooled(problem: Problem, start: Start, control: Control) -> tuple[Relaxation, tuple[float, ...]]:
    assert start.unit is not None
    relaxation = Relaxation(problem, control, start.graph, start.duals, start.unit)
    relaxation.cool(TAUS[0])
    return relaxation, tuple(tau for tau in TAUS if tau <= max(start.widest_tau, _usual_taus(problem)[0]))


def _next_stage(relaxation: Relaxation, tau: float) -> None:
    if relaxation.passes:
        relaxation.check_limits()
    relaxation.share_done = (TAUS.index(tau) + 0.5) / TAUS.index(LAST_TAU) * 0.8
    if not relaxation.stop:
        relaxation.stage(tau, RESIDUAL if tau > USUAL_TAU else FINE_RESIDUAL)


def _plan_at(relaxation: Relaxation, duals: Floats) -> Plan:
    problem, model = relaxation.problem, relaxation.model
    mass, worth = pair_values(model, duals)
    price = relaxation.priced.duals[MULTIPLIER]
    # A candidate that has just been found may promise more than any pair could carry.
    np.minimum(worth, 4 * problem.weight.max() ** (2 - problem.q) + price.max(), out=worth)
    step = max(model.tau / GAIN_STEPS, float(worth.max()) / LARGEST_GAIN)
    gain = worth / step
    tied = _mostly_tied(model.graph)
    haste = model.tau / step * max(1.0, problem.places / PLACES_PER_HASTE) * (TIED_HASTE if tied else 1)
    if tied:
        gain -= np.minimum(gain, model.tau / step) * problem.random.random(len(gain))
    np.ceil(gain, out=gain)
    guess = np.minimum(np.rint(price / step), LARGEST_GAIN)
    guess_prices(model.graph, problem.budget, gain, guess, TIED_PRICE_ROUNDS if tied else 1)
    chosen, exact_price = best_matching(model.graph, problem.budget, gain, guess, haste)
    if not relaxation.control.out_of_time():
        relaxation.strain = improve(problem, model.graph, chosen, mass, worth, price)
    del mass, worth
    scores = Scores(
        model.graph, gain, exact_price, relaxation.unit * duals[POTENTIAL], relaxation.unit, haste
    )
    return finish(problem, scores, chosen, relaxation.control)


def _mostly_tied(graph: Graph) -> bool:
    """Among tied pairs, only a random choice spreads the mass as evenly as the relaxation does."""
    costs = graph.cost[: graph.pair_count]
    return np.count_nonzero(costs[1:] == costs[:-1]) > MOSTLY * len(costs)


def _polish(relaxation: Relaxation, keeper: _Keeper) -> None:
    """No budget binds, so the problem is convex: price at the fit's own potentials until the gap closes."""
    for _ in range(MOST_POLISHES):
        potential = keeper.best().potential
        relaxation.check_limits()
        if potential is None or relaxation.stop:
            return
        duals = np.stack([potential / relaxation.unit, np.zeros(len(potential))])
        relaxation.price(duals)
        scale = (
            abs(keeper.best().objective) + relaxation.worth * relaxation.unit * relaxation.problem.mean_mass
        )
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


def _raise_if_cut_off(problem: Problem, proof: Proof, status: Status | None) -> None:
    if status == "cutoff":
        raise CutoffError(_bound(problem, proof, status))
