"""One check to a run. Each measures and counts; data/claims.yaml says what its metrics must be."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import permutations, product
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

import scotm
from baselines.interface import Problem, Solution
from experiments.records import Outcome, Value
from experiments.scoring import pairs, score
from experiments.theory import Settings, exact
from experiments.worker import Trial

Metrics = dict[str, Value]

BUDGET = 4  # of the problems with uniform weights
FEW = 10  # checks that repeat one kind of problem draw at most this many
WHOLE_TENTH = 100  # a size that Table 12 lacks, at which no rounding of the share can be blamed
TIMINGS = 2  # the least of these counts, since other work can only add to a time


@dataclass
class Bench:
    """What a check works with. `feasible` is whether every plan so far has passed the scorer."""

    settings: Settings
    rng: np.random.Generator
    trial: Trial
    feasible: bool = True

    def problem(self, a: ArrayLike, b: ArrayLike, rows: ArrayLike, cols: ArrayLike) -> Problem:
        """Costs are uniform on [0, 1)."""
        a, b = np.array(a, float), np.array(b, float)
        budgets = np.full(len(a), rows), np.full(len(b), cols)
        return Problem(
            self.rng.random((len(a), len(b))), a, b, *budgets, self.settings.gamma, self.settings.q
        )

    def uniform(self, n: int, budget: int = BUDGET) -> Problem:
        return self.problem(np.full(n, 1 / n), np.full(n, 1 / n), budget, budget)

    def few(self, budget: int = BUDGET) -> list[Problem]:
        return [self.uniform(self.settings.points, budget) for _ in range(min(self.settings.cases, FEW))]

    def solve(self, problem: Problem) -> tuple[Solution, dict[str, Any]]:
        solution = self.trial.solve(problem)
        metrics = score(problem, solution).metrics
        self.feasible &= bool(metrics["feasible"])
        return solution, metrics


def load(settings: Settings, seed: int, folder: Path | None) -> tuple[Settings, np.random.Generator]:
    return settings, np.random.default_rng(seed)


def run(instance: tuple[Settings, np.random.Generator], trial: Trial) -> Outcome:
    bench = Bench(*instance, trial)
    found = CHECKS[bench.settings.check](bench)
    message = "The restart rule fired in every problem." if found.get("unrestarted") == 0 else None
    return Outcome(stop="checked", message=message, metrics=found | {"feasible": bench.feasible})


def guarantees(bench: Bench) -> Metrics:
    """Uneven weights at the least budgets that the first theorem allows: is there a plan, and has each point
    the pairs that the second guarantees?"""
    solved = promises = broken = 0
    for _ in range(bench.settings.cases):
        a, b = _uneven_weights(bench), _uneven_weights(bench)
        budgets = exact.least_budgets(a, b), exact.least_budgets(b, a)
        if bench.settings.budgets == "shared":
            budgets = [max(budgets[0])] * len(a), [max(budgets[1])] * len(b)
        try:
            solution, metrics = bench.solve(bench.problem(np.array(a), np.array(b), *budgets))
        except scotm.InfeasibleError:
            continue
        solved += metrics["feasible"]
        for ends, own, others, budget in zip(pairs(solution), (a, b), (b, a), budgets, strict=True):
            least = np.array(exact.guaranteed(own, others, budget))
            promises += int((least > 1).sum())  # Any point with weight has one pair.
            broken += int((np.bincount(ends, minlength=len(own)) < least).sum())
    cases = bench.settings.cases
    return {"cases": cases, "unsolved": cases - solved, "promises": promises, "broken": broken}


def _uneven_weights(bench: Bench) -> exact.Weights:
    """On half of the sides, two points are several times as heavy as the rest."""
    rng, most = bench.rng, bench.settings.points
    counts = rng.integers(8, 13, rng.integers(most // 2, most + 1))
    if rng.random() < 0.5:
        counts[:2] *= rng.integers(2, 7, 2)
    return exact.normalised(rng.permutation(counts).tolist())


def zero_weights(bench: Bench) -> Metrics:
    """The second theorem where b = (1, 0, 0), which the paper's simplex admits."""
    a, b = exact.normalised([1]), exact.normalised([1, 0, 0])
    rows, cols = max(exact.least_budgets(a, b)), max(exact.least_budgets(b, a))
    _, metrics = bench.solve(bench.problem(np.array(a), np.array(b), rows, cols))
    least, count = exact.guaranteed(a, b, [rows])[0], metrics["pairs"]
    return {"promised": least, "pairs": count, "promises": int(least > 1), "broken": int(count < least)}


def example(bench: Bench) -> Metrics:
    """Does n <= m h give the first theorem's conditions? The settings are those of Table 12, and n = 100,
    where a tenth of the points is a whole number. The smallest problem that misses them is also solved."""
    rows, cols = 9, 5
    settings = list(product((32, WHOLE_TENTH, 128, 512), (6, 7, 8)))
    misses = []
    for n, h in settings:
        a, b = exact.example_weights(n, round(n / 10), h)
        if max(exact.least_budgets(a, b)) > rows or max(exact.least_budgets(b, a)) > cols:
            misses.append((n, h, a, b))
    found: Metrics = {"cases": len(settings), "counterexamples": len(misses)}
    if misses:
        n, h, a, b = misses[0]
        bench.solve(bench.problem(np.array(a), np.array(b), rows, cols))
        found["in_table12"] = " and at ".join(
            f"n = {n} with h = {h}" for n, h, *_ in misses if n != WHOLE_TENTH
        )
        found |= {"n": n, "h": h, "heaviest": float(max(b)), "lightest": float(sum(sorted(a)[: cols - 1]))}
    return found


def l1_norm(bench: Bench) -> Metrics:
    """Without budgets, does lambda |T|_1 only add lambda? As T >= 0, the term adds lambda to every cost."""
    objective_error = plan_change = 0.0
    for problem in bench.few(budget=bench.settings.points):
        plain, before = bench.solve(problem)
        for weight in (0.1, 1.0, 10.0):
            shifted, after = bench.solve(replace(problem, cost=problem.cost + weight))
            objective_error = max(objective_error, abs(after["objective"] - before["objective"] - weight))
            plan_change = max(plan_change, float(abs(shifted.plan - plain.plan).sum()))
    return {"objective_error": objective_error, "plan_change": plan_change}


def degeneration(bench: Bench) -> Metrics:
    """How many pairs has a point, when its budget is four?"""
    counts = [bench.solve(problem)[1]["pairs"] / len(problem.a) for problem in bench.few()]
    return {"pairs_per_point": float(np.mean(counts))}


def convergence(bench: Bench) -> Metrics:
    """The worst case of each of the theorem's parts that a finite run can show.

    A restart makes T and its copies agree at once, so only the problems in which none fires are measured.
    """
    problems = [*bench.few(budget=2)[: FEW // 2], *bench.few()[: FEW // 2]]
    cases = []
    for problem in problems:
        solution, _ = bench.solve(problem)
        stages = _stages(solution)
        if not solution.details["restarts"]:
            cases.append(
                {
                    "longest_stage": np.diff([0, *(stage.steps for stage in stages)]).max(),
                    "residual": stages[-1].residual,
                }
            )
    worst = {key: float(max(case[key] for case in cases)) for key in cases[0]} if cases else {}
    return {"cases": len(problems), "unrestarted": len(cases), **worst}


def _stages(solution: Solution) -> list[scotm.Iteration]:
    stages = [entry for entry in solution.history if entry.phase == "penalty"]
    if not stages:
        raise ValueError("this check needs the penalty method, such as method=scotm_printed")
    return stages


def first_order(bench: Bench) -> Metrics:
    """A problem in which no plan meets the paper's first-order condition: 3 x 3, no costs, budgets of 2.

    The six permutations P / 3 are feasible, and their mean is the even plan E. As G is convex, their mean
    slope from a plan T is <grad G(T), E - T> <= G(E) - G(T). A feasible T has at most six entries, so G(T)
    is at least G of six equal ones. That bounds the steepest slope from every feasible plan at once.
    """
    problem = replace(bench.uniform(3, budget=2), cost=np.zeros((3, 3)))
    gamma, q = problem.gamma, problem.q
    bound = gamma * (scotm.q_entropy(np.full(6, 1 / 6), q) - scotm.q_entropy(np.full(9, 1 / 9), q))
    last = bench.solve(problem)[0].plan.toarray()
    gradient = gamma * (last ** (1 - q) - 1) / (1 - q)
    slope = min(float(np.vdot(gradient, np.eye(3)[list(p)] / 3 - last)) for p in permutations(range(3)))
    return {"cases": 1, "counterexamples": int(slope <= bound < 0), "slope": slope, "slope_bound": bound}


def step_cost(bench: Bench) -> Metrics:
    """The power of m n that fits a step's time over log n. It is 1 for the paper's bound, and 1.5 for n^3."""
    sides = bench.settings.largest // np.array([4, 2, 1])  # Smaller sides would time the overhead.
    seconds = []
    for problem in map(bench.uniform, sides):
        times = []
        for _ in range(TIMINGS):
            before = bench.trial.seconds
            solution = bench.trial.solve(problem)
            times.append((bench.trial.seconds - before) / _stages(solution)[-1].steps)
        bench.feasible &= bool(score(problem, solution).metrics["feasible"])
        seconds.append(min(times))
    exponent = np.polyfit(np.log(sides**2), np.log(seconds / np.log(sides)), 1)[0]
    by_side = {f"step_seconds_{side}": time for side, time in zip(sides, seconds, strict=True)}
    return {"seconds_exponent": float(exponent), **by_side}


CHECKS: dict[str, Callable[[Bench], Metrics]] = {
    check.__name__: check
    for check in (
        guarantees,
        zero_weights,
        example,
        l1_norm,
        degeneration,
        convergence,
        first_order,
        step_cost,
    )
}
