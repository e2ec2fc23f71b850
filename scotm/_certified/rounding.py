"""From the relaxation's duals to a plan."""

import numpy as np

from scotm._control import Control
from scotm._dual.model import POTENTIAL, Model
from scotm._dual.pairs import pair_values
from scotm._finish.finish import Scores, finish
from scotm._finish.fit import Plan
from scotm._finish.improve import improve
from scotm._finish.round import LARGEST_GAIN, best_matching, guess_prices
from scotm._graph import Graph
from scotm._problem import Problem
from scotm._types import Floats

GAIN_STEPS = 1000  # how finely surpluses are told apart, per tau
PLACES_PER_HASTE = 100_000  # the more places there are, the less each one matters
FEW_PAIRS = 5000  # too few for a better guess of the prices to pay
TIED_SHARE, TIED_HASTE, TIED_PRICE_ROUNDS = 0.7, 5, 3


def plan_from(
    problem: Problem, model: Model, duals: Floats, price: Floats, control: Control
) -> tuple[Plan, float]:
    """The plan, and the strain of its support: the part of its gap that a sharper hinge would not remove."""
    graph, unit = model.graph, 1 / model.scale
    mass, worth = pair_values(model, duals)
    # A candidate that has just been found may promise more than any pair could carry.
    np.minimum(worth, 4 * problem.weight.max() ** (2 - problem.q) + price.max(), out=worth)
    step = max(model.tau / GAIN_STEPS, float(worth.max()) / LARGEST_GAIN)
    gain, haste, price_rounds = (
        worth / step,
        model.tau / step * max(1.0, problem.places / PLACES_PER_HASTE),
        1,
    )
    if _mostly_tied(graph):
        # Only a random choice among tied pairs spreads the mass as evenly as the relaxation does.
        noise = problem.random.random(len(gain), np.float32)
        noise *= np.minimum(gain, model.tau / step, dtype=np.float32)
        gain -= noise
        haste, price_rounds = TIED_HASTE * haste, TIED_PRICE_ROUNDS
        del noise
    np.ceil(gain, out=gain)
    guess = np.minimum(np.rint(price / step), LARGEST_GAIN)
    if graph.pair_count > FEW_PAIRS:
        guess_prices(graph, problem.budget, gain, guess, price_rounds)
    chosen, guess = best_matching(graph, problem.budget, gain, guess, haste)
    strain = improve(problem, graph, chosen, mass, worth, price)
    del mass, worth
    return finish(
        problem, Scores(graph, gain, guess, unit * duals[POTENTIAL], unit, haste), chosen, control
    ), strain


def _mostly_tied(graph: Graph) -> bool:
    costs = graph.cost[: graph.pair_count]
    return bool(np.count_nonzero(costs[1:] == costs[:-1]) > TIED_SHARE * len(costs))
