"""From the relaxation's duals to a plan."""

from typing import NamedTuple

import numpy as np

from scotm._certified.local_search import improve
from scotm._dual.pairs import pair_values
from scotm._dual.smoothed import MULTIPLIER, POTENTIAL, Model
from scotm._kernels.types import Floats, Ints, Mask
from scotm._model.control import Control
from scotm._model.problem import Problem
from scotm._recovery.fit import Plan
from scotm._recovery.recover import Scores, finish
from scotm._support.b_matching import LARGEST_GAIN, best_matching, guess_prices
from scotm._support.graph import Graph

GAIN_STEPS = 1000  # how finely surpluses are told apart, per tau
PLACES_PER_HASTE = 40_000  # the more places there are, the less each one matters
FEW_PAIRS = 5000  # too few for a better guess of the prices to pay
TIED_SHARE, TIED_HASTE, TIED_PRICE_ROUNDS = 0.7, 5, 3
LOPSIDED_STRAIN = 0.03  # of the chosen pairs' worth
COUNT_ROUNDING = 0.05


class _Choice(NamedTuple):
    scores: Scores
    chosen: Mask
    worth: float
    strain: float


def plan_from(
    problem: Problem, model: Model, duals: Floats, price: Floats, control: Control
) -> tuple[Plan, float]:
    """The plan, and the strain of its support: the part of its gap that a sharper hinge would not remove."""
    choice = _choose(problem, model, duals, price, problem.budget, _mostly_tied(model.graph))
    if choice.strain > LOPSIDED_STRAIN * choice.worth and not control.out_of_time():
        # Where pairs tie after all, the best matching may fill some nodes and starve others.
        even = _choose(problem, model, duals, price, _relaxed_counts(model, duals), True)
        choice = max(choice, even, key=lambda option: option.worth - option.strain)
    return finish(problem, choice.scores, choice.chosen, control), choice.strain


def _choose(problem: Problem, model: Model, duals: Floats, price: Floats, most: Ints, tied: bool) -> _Choice:
    graph, unit = model.graph, 1 / model.scale
    mass, worth = pair_values(model, duals)
    # A candidate that has just been found may promise more than any pair could carry.
    np.minimum(worth, 4 * problem.weight.max() ** (2 - problem.q) + price.max(), out=worth)
    step = max(model.tau / GAIN_STEPS, float(worth.max()) / LARGEST_GAIN)
    gain = worth / step
    if tied:
        # Only a random choice among tied pairs spreads the mass as evenly as the relaxation does.
        gain -= problem.random.random(len(gain), np.float32) * np.minimum(gain, model.tau / step)
    np.ceil(gain, out=gain)
    guess = np.minimum(np.rint(price / step), LARGEST_GAIN)
    if graph.pair_count > FEW_PAIRS:
        guess_prices(graph, most, gain, guess, TIED_PRICE_ROUNDS if tied else 1)
    haste = model.tau / step * max(1.0, problem.places / PLACES_PER_HASTE) * (TIED_HASTE if tied else 1)
    chosen, guess = best_matching(graph, most, gain, guess, haste)
    scores = Scores(graph, gain, guess, unit * duals[POTENTIAL], unit, haste)
    return _Choice(scores, chosen, *improve(problem, graph, chosen, mass, worth, price))


def _mostly_tied(graph: Graph) -> bool:
    costs = graph.cost[: graph.pair_count]
    return bool(np.count_nonzero(costs[1:] == costs[:-1]) > TIED_SHARE * len(costs))


def _relaxed_counts(model: Model, duals: Floats) -> Ints:
    """Each node's sum z, rounded up."""
    graph, size = model.graph, len(model.weight)
    rows, cols = graph.rows(), graph.other[: graph.pair_count]
    surplus = pair_values(model, duals)[1] - duals[MULTIPLIER, rows] - duals[MULTIPLIER, cols]
    z = np.clip(surplus / model.tau, 0, 1)
    counts = np.ceil(np.bincount(rows, z, size) + np.bincount(cols, z, size) - COUNT_ROUNDING)
    return np.clip(counts.astype(np.int64), 1, model.budget)
