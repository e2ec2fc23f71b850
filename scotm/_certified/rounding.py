"""From the relaxation's duals to a plan."""

from functools import partial
from typing import NamedTuple

import numpy as np

from scotm._certified.assignment import implied_budgets
from scotm._certified.local_search import improve
from scotm._certified.schedule import SCHEDULE
from scotm._dual.pairs import admissions, pair_values
from scotm._dual.smoothed import POTENTIAL, SmoothedDual
from scotm._kernels.types import Floats, Ints, Mask
from scotm._model.control import Control
from scotm._model.problem import Problem
from scotm._recovery.fit import FeasiblePlan
from scotm._recovery.recover import Scores, recover
from scotm._support.b_matching import LARGEST_GAIN, best_matching, guess_multipliers
from scotm._support.candidates import mostly_tied

GAIN_STEPS = 1000  # how finely surpluses are told apart, per tau
PAIRS_PER_TOLERANCE = 40_000  # the more pairs there are, the less each one matters
FEW_PAIRS = 5000  # too few for a better guess of the multipliers to pay
DEGREE_PER_TOLERANCE = 3  # without ties, a lost pair still matters to a node that has few
TIED_TOLERANCE, TIED_GUESS_ROUNDS = 5, 3
LOPSIDED = 0.03  # a restoration cost, as a share of the sum of w
CROWDING = (0.3, 0.7)  # a row's mean 1 - z, at which its noise begins and at which it is whole
COUNT_ROUNDING = 0.05


class _Choice(NamedTuple):
    scores: Scores
    chosen: Mask
    conjugate_sum: float
    restoration_cost: float


def round_duals(
    problem: Problem, dual: SmoothedDual, duals: Floats, multiplier: Floats, control: Control
) -> FeasiblePlan:
    """Choose the b-matching of greatest conjugates, improve it by local search, and recover a plan on it."""
    choose = partial(_choose, problem, dual, duals, multiplier, control)
    choice = choose(problem.budget, mostly_tied(dual.graph))
    if choice.restoration_cost > LOPSIDED * choice.conjugate_sum and not control.out_of_time():
        # Where pairs tie after all, the best matching may fill some nodes and starve others.
        even = choose(_relaxed_counts(dual, duals), True)
        choice = max(choice, even, key=lambda option: option.conjugate_sum - option.restoration_cost)
    plan = recover(problem, choice.scores, choice.chosen, control)
    return plan._replace(restoration_cost=choice.restoration_cost)


def _choose(
    problem: Problem,
    dual: SmoothedDual,
    duals: Floats,
    multiplier: Floats,
    control: Control,
    most: Ints,
    tied: bool,
) -> _Choice:
    graph, unit = dual.graph, 1 / dual.scale
    mass, conjugate = pair_values(dual, duals)
    # A candidate that has just been found may have a larger w than any pair of a plan.
    np.minimum(conjugate, 4 * problem.weight.max() ** (2 - problem.q) + multiplier.max(), out=conjugate)
    if (implied := implied_budgets(problem)) is not None:
        # The limits are now budgets, so what the potentials charge for them moves to the multipliers.
        charge = np.nan_to_num(problem.headroom(duals[POTENTIAL]), posinf=0.0)
        conjugate += charge[graph.rows()] + charge[graph.other[: graph.pair_count]]
        most, multiplier = np.minimum(most, implied), multiplier + charge
    step = max(dual.tau / GAIN_STEPS, float(conjugate.max()) / LARGEST_GAIN)
    gain = conjugate / step
    noise = 1.0 if tied else _noise_by_crowding(problem, dual, duals)
    if noise is not None:
        # Only a random choice among tied pairs spreads the mass as evenly as the relaxation does.
        gain -= control.random.random(len(gain), np.float32) * np.minimum(gain, noise * dual.tau / step)
    np.ceil(gain, out=gain)
    guess = np.minimum(np.rint(multiplier / step), LARGEST_GAIN)
    if graph.pair_count > FEW_PAIRS:
        guess_multipliers(graph, most, gain, guess, TIED_GUESS_ROUNDS if tied else 1)
    tolerance = dual.tau / step * _tolerance_in_taus(problem, tied)
    chosen, guess = best_matching(graph, most, gain, guess, tolerance)
    scores = Scores(graph, gain, guess, unit * duals[POTENTIAL], problem.unit(problem.gamma), tolerance)
    if implied is not None:  # every matching that fills the budgets of 1 meets the marginals
        return _Choice(scores, chosen, float(conjugate[chosen].sum()), 0.0)
    return _Choice(
        scores, chosen, *improve(problem, graph, chosen, mass, conjugate, multiplier, duals[POTENTIAL])
    )


def _tolerance_in_taus(problem: Problem, tied: bool) -> float:
    taus = problem.most_pairs / PAIRS_PER_TOLERANCE
    if tied:
        return TIED_TOLERANCE * max(taus, 1.0)
    degree = problem.most_pairs / max(problem.m, problem.n)
    return max(min(taus, degree / DEGREE_PER_TOLERANCE), 1.0)


def _noise_by_crowding(problem: Problem, dual: SmoothedDual, duals: Floats) -> Floats | None:
    """For each pair, in taus. Rows whose mass lies on barely admitted pairs have near ties, as duplicates do.

    A large matching crawls on those. With noise of a whole tau, a pair has a surplus with probability z.
    """
    if problem.most_pairs < SCHEDULE.crowded_pairs:
        return None
    rows, z = dual.graph.rows(), admissions(dual, duals)
    crowding = np.bincount(rows, z * (1 - z)) / np.maximum(np.bincount(rows, z), 1)
    return np.interp(crowding, CROWDING, (0, 1))[rows]


def _relaxed_counts(dual: SmoothedDual, duals: Floats) -> Ints:
    """Each node's sum z, rounded up."""
    graph, size, z = dual.graph, len(dual.weight), admissions(dual, duals)
    counts = np.bincount(graph.rows(), z, size) + np.bincount(graph.other[: len(z)], z, size)
    return np.clip(np.ceil(counts - COUNT_ROUNDING).astype(np.int64), 1, dual.budget)
