"""From the relaxation's duals to a plan."""

from functools import partial
from typing import NamedTuple

import numpy as np

from scotm._certified.local_search import improve
from scotm._dual.pairs import pair_values
from scotm._dual.smoothed import MULTIPLIER, POTENTIAL, SmoothedDual
from scotm._kernels.types import Floats, Ints, Mask
from scotm._model.control import Control
from scotm._model.problem import Problem
from scotm._recovery.fit import FeasiblePlan
from scotm._recovery.recover import Scores, recover
from scotm._support.b_matching import LARGEST_GAIN, best_matching, guess_multipliers
from scotm._support.graph import Graph

GAIN_STEPS = 1000  # how finely surpluses are told apart, per tau
PAIRS_PER_TOLERANCE = 40_000  # the more pairs there are, the less each one matters
FEW_PAIRS = 5000  # too few for a better guess of the multipliers to pay
TIED_SHARE, TIED_TOLERANCE, TIED_GUESS_ROUNDS = 0.7, 5, 3
LOPSIDED = 0.03  # a restoration cost, as a share of the sum of w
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
    choice = choose(problem.budget, _mostly_tied(dual.graph))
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
    step = max(dual.tau / GAIN_STEPS, float(conjugate.max()) / LARGEST_GAIN)
    gain = conjugate / step
    if tied:
        # Only a random choice among tied pairs spreads the mass as evenly as the relaxation does.
        gain -= control.random.random(len(gain), np.float32) * np.minimum(gain, dual.tau / step)
    np.ceil(gain, out=gain)
    guess = np.minimum(np.rint(multiplier / step), LARGEST_GAIN)
    if graph.pair_count > FEW_PAIRS:
        guess_multipliers(graph, most, gain, guess, TIED_GUESS_ROUNDS if tied else 1)
    tolerance = (
        dual.tau / step * max(1.0, problem.most_pairs / PAIRS_PER_TOLERANCE) * (TIED_TOLERANCE if tied else 1)
    )
    chosen, guess = best_matching(graph, most, gain, guess, tolerance)
    scores = Scores(graph, gain, guess, unit * duals[POTENTIAL], unit, tolerance)
    return _Choice(scores, chosen, *improve(problem, graph, chosen, mass, conjugate, multiplier))


def _mostly_tied(graph: Graph) -> bool:
    costs = graph.cost[: graph.pair_count]
    return bool(np.count_nonzero(costs[1:] == costs[:-1]) > TIED_SHARE * len(costs))


def _relaxed_counts(dual: SmoothedDual, duals: Floats) -> Ints:
    """Each node's sum z, rounded up."""
    graph, size = dual.graph, len(dual.weight)
    rows, cols = graph.rows(), graph.other[: graph.pair_count]
    surplus = pair_values(dual, duals)[1] - duals[MULTIPLIER, rows] - duals[MULTIPLIER, cols]
    z = np.clip(surplus / dual.tau, 0, 1)
    counts = np.ceil(np.bincount(rows, z, size) + np.bincount(cols, z, size) - COUNT_ROUNDING)
    return np.clip(counts.astype(np.int64), 1, dual.budget)
