"""One alignment: sample and shuffle the proteins, solve, and count the pairs that share a label."""

import math
from pathlib import Path
from typing import NamedTuple, cast

import numpy as np
from scipy.sparse import csr_array

from baselines.interface import Problem
from experiments.problems import uniform_problem
from experiments.proteins import Settings, alignment, costs, stand_in
from experiments.proteins.ceiling import most_true_pairs
from experiments.records import Outcome
from experiments.scoring import pairs_among
from experiments.worker import Trial

COSTS = {"sequence": costs.sequence, "ordered": costs.ordered, "degree": costs.degree}


class Instance(NamedTuple):
    problem: Problem
    truth: csr_array
    facts: dict[str, int]


def load(settings: Settings, seed: int, folder: Path | None) -> Instance:
    folder = folder or stand_in.folder(settings.dataset)
    whole = alignment.read(folder, settings.pair, settings.labelling)
    networks, truth = alignment.sample(whole, settings.share, np.random.default_rng(seed))
    m, n = truth.shape
    budget = scaled_budget(settings, m, n)
    if settings.cost == "spread":
        cost = costs.spread(networks, settings.spread_steps, settings.spread_power)
    else:
        cost = COSTS[settings.cost](networks)
    problem = uniform_problem(cost, budget, budget, gamma=settings.gamma, q=settings.q, networks=networks)
    facts = {
        "rows": m,
        "cols": n,
        "scaled_budget": budget,
        "true": truth.nnz,
        "scored": networks.similarity.nnz,
        "scored_true": networks.similarity.multiply(truth).nnz,
        "true_ceiling": most_true_pairs(truth, budget),
    }
    return Instance(problem, truth, facts | alignment.census(folder, settings.pair, settings.labelling))


def scaled_budget(settings: Settings, m: int, n: int) -> int:
    """A sample's budget shrinks with it, but not below the least that the first theorem accepts."""
    if settings.share == 1:
        return settings.budget
    return max(round(settings.share * settings.budget), math.ceil(max(m, n) / min(m, n)) + 1)


def run(instance: Instance, trial: Trial) -> Outcome:
    solution = trial.solve(instance.problem)
    outcome = trial.score(instance.problem, solution)
    pairs, true = cast(int, outcome.metrics["pairs"]), instance.truth.nnz
    found = pairs_among(solution, instance.truth)
    metrics = {
        "found": found,
        "recall": _percent(found, true),
        "precision": _percent(found, pairs),
        "f1": _percent(2 * found, pairs + true),
        "base_rate": _percent(true, instance.problem.cost.size),
    }
    return outcome.model_copy(
        update={"metrics": outcome.metrics | metrics, "details": outcome.details | instance.facts}
    )


def _percent(part: int, whole: int) -> float | None:
    return 100 * part / whole if whole else None
