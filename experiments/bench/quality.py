"""How good the plans are on uneven weights and tight budgets, each on a fixed number of seeds."""

import warnings
from collections.abc import Sequence
from statistics import mean, median

import numpy as np
from scipy.optimize import LinearConstraint, milp
from skimage import data

import scotm
from baselines.internals import instances
from experiments.bench import measure
from experiments.bench.measure import Instance
from experiments.bench.report import Report

PHOTOGRAPHS = ("astronaut", "coffee")
OTHER_PHOTOGRAPHS = (("chelsea", "rocket"), ("coffee", "chelsea"))
PALETTE_SEEDS, PLANTED_SEEDS, TINY_SEEDS = 10, 100, 300
TOO_COSTLY = 1.05  # times the optimum


def quality(report: Report, seeds: Sequence[int]) -> None:
    for rows in _palettes, _planted, _tiny:
        rows(report, seeds)


def _solved(problem: Instance, seed: int = 0) -> scotm.Verification:
    with warnings.catch_warnings(action="ignore", category=scotm.ConvergenceWarning):
        return measure.checked(problem, scotm.solve(**problem, seed=seed))


def _palette_costs(names: tuple[str, str], budget: int, seeds: range) -> list[float]:
    first, second = (getattr(data, name)()[::2, ::2] for name in names)
    problem = instances.palettes(first, second, budget)
    return [_solved(problem, seed).transport_cost for seed in seeds]


def _palettes(report: Report, seeds: Sequence[int]) -> None:
    """The colours of scikit-image's photographs. The seeds are the solver's."""
    tried = range(seeds[0], seeds[0] + PALETTE_SEEDS)
    worst = max(_palette_costs(PHOTOGRAPHS, 5, tried))
    report.at_most(f"palettes(5): worst transport cost of {len(tried)} seeds", worst, 0.105)
    report.at_most("palettes(4): median transport cost", median(_palette_costs(PHOTOGRAPHS, 4, tried)), 0.125)
    for names in OTHER_PHOTOGRAPHS:
        (unlimited,) = _palette_costs(names, 1000, tried[:1])
        ratio = max(_palette_costs(names, 5, tried)) / unlimited
        report.note(
            f"palettes(5) of {' and '.join(names)}: worst cost over that without budgets", f"{ratio:.3g}"
        )


def _planted(report: Report, seeds: Sequence[int]) -> None:
    gaps = [_solved(instances.planted(1, seeds[0] + k)).gap for k in range(PLANTED_SEEDS)]
    report.at_most(f"planted(1): mean gap of {len(gaps)}", mean(gap for gap in gaps if gap is not None), 0.03)


def _tiny(report: Report, seeds: Sequence[int]) -> None:
    problems = (instances.tiny(seeds[0] + k) for k in range(TINY_SEEDS))
    optima = [(problem, _optimum(problem)) for problem in problems]
    missed = [
        _cost_found(problem) > TOO_COSTLY * optimum for problem, optimum in optima if optimum is not None
    ]
    what = f"tiny: % of {len(missed)} feasible problems where we miss the optimum by over 5%"
    report.at_most(what, 100 * mean(missed), 2)


def _cost_found(problem: Instance) -> float:
    try:
        return _solved(problem).transport_cost
    except scotm.InfeasibleError as error:
        if error.proven:
            raise
        return np.inf


def _optimum(problem: Instance) -> float | None:
    """By a mixed-integer program over the masses and a switch for each pair; None if it has no solution."""
    cost, a, b = problem["cost"], problem["a"], problem["b"]
    m, n = cost.shape
    sums = np.vstack([np.repeat(np.eye(m), n, axis=1), np.tile(np.eye(n), m)])
    weights, budgets = np.r_[a, b], np.repeat([problem["row_budget"], problem["col_budget"]], [m, n])
    capacity = np.diag(np.minimum.outer(a, b).ravel())
    constraints = [
        LinearConstraint(np.hstack([sums, 0 * sums]), weights, weights),
        LinearConstraint(np.hstack([0 * sums, sums]), ub=budgets),
        LinearConstraint(np.hstack([np.eye(m * n), -capacity]), ub=0),
    ]
    objective = np.r_[cost.ravel(), np.zeros(m * n)]
    solution = milp(objective, constraints=constraints, integrality=np.repeat([0, 1], m * n))
    return float(solution.fun) if solution.success else None
