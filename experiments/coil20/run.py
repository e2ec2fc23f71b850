"""One cell of a table: each query picks the database view that its method finds nearest."""

import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import scotm
from baselines.interface import Problem
from baselines.internals import thread_count
from experiments.coil20 import Settings, bounds, picks, search
from experiments.coil20.database import Database, Shape, split
from experiments.coil20.objectives import Objective, objective
from experiments.coil20.skeletons import Points
from experiments.problems import uniform_problem
from experiments.records import Outcome, Plan, Value
from experiments.worker import Trial

ENDINGS = "max_stages", "stall", "tolerance"  # of the penalty method, the worst first
MISSES = "row_marginal_error", "col_marginal_error", "row_budget_excess", "col_budget_excess", "bad_entries"

# Queries run side by side, since their bounds take most of the time. A method need not be safe in threads.
_solving = threading.Lock()


class Instance(NamedTuple):
    settings: Settings
    objective: Objective
    database: Database
    queries: list[Shape]


@dataclass
class Answer:
    """What came of one query. `stops` tallies how its solves ended, and `worst` has their largest misses."""

    pick: picks.Name | None = None
    value: float = np.inf
    plan: Plan | None = None
    counts: Counter[str] = field(default_factory=Counter)
    stops: Counter[str] = field(default_factory=Counter)
    worst: Counter[str] = field(default_factory=Counter)


def load(settings: Settings, seed: int, folder: Path | None) -> Instance:
    instance = Instance(settings, objective(settings), *split(settings, seed, folder))
    # Compile before the clock starts.
    instance.objective.bounds(instance.queries[0].points, instance.database, np.arange(1), 1)
    bounds.semi_dual(np.zeros((1, 1)), np.zeros(1), 1, 0.0, 0.0)
    return instance


def run(instance: Instance, trial: Trial) -> Outcome:
    """With `keep_plan`, the plan is that between the first query and its pick."""
    start = time.perf_counter()
    with ThreadPoolExecutor(thread_count()) as pool:
        answers = list(pool.map(partial(recognise, instance, trial), instance.queries))
    picked = {query.name: answer.pick for query, answer in zip(instance.queries, answers, strict=True)}
    counts = sum((answer.counts for answer in answers), Counter[str]())
    stops = sum((answer.stops for answer in answers), Counter[str]())
    worst = {key: max(answer.worst[key] for answer in answers) for key in MISSES}
    values = [answer.value for answer in answers if answer.pick]
    return Outcome(
        stop=max(sorted(stops), key=stops.__getitem__, default="no_plan"),
        metrics={
            "rate": 100 * sum(picks.hits(picked).values()) / len(picked),
            "discrepancy": float(np.mean(values)) if values else None,
            "unanswered": len(answers) - len(values),
            "feasible": not counts["unverified"],
            "misses_marginals": bool(counts["misses_marginals"]),
            **worst,
            "mass_off_pairs": counts["mass_off_pairs"] / max(counts["plans"], 1),
            **{key: counts[key] for key in ("problems", "solves", "no_plan")},
            "below_bound": counts["below_bound"] if instance.objective.tests_bound else None,
        },
        details={
            **picks.stored(picked),
            **{f"stop_{stop}": count for stop, count in sorted(stops.items())},
            **_penalty_details(counts),
            "search_seconds": time.perf_counter() - start,
        },
        plan=answers[0].plan,
    )


def recognise(instance: Instance, trial: Trial, query: Shape) -> Answer:
    settings, ranking, database, _ = instance
    answer, plans = Answer(), {}

    def problem_at(view: int) -> Problem:
        return problem_between(query.points, database.views[view].points, settings)

    def exceeds(view: int, cutoff: float) -> bool:
        return ranking.exceeds(problem_at(view), cutoff)

    def value(view: int) -> float:
        problem = problem_at(view)
        try:
            with _solving:
                solution = trial.solve(problem)
        except scotm.InfeasibleError as error:
            answer.stops["no_plan_exists" if error.proven else "no_plan_found"] += 1
            return np.inf
        scored = trial.score(problem, solution)
        answer.stops[solution.stop] += 1
        answer.counts.update(_events(scored))
        answer.worst |= Counter({key: scored.metrics[key] for key in MISSES})
        plans[view] = scored.plan
        return ranking.value(problem, solution, scored)

    views = np.flatnonzero([view.name != query.name for view in database.views])
    admitted = views[ranking.admits(len(query.points), database.sizes[views])]
    lower, slack = partial(ranking.bounds, query.points, database), ranking.shortfall(settings.scale)
    if settings.search == "exhaustive":
        values = {view: value(view) for view in views.tolist()}
    else:
        values = search.bounded(admitted, lower, value, slack, exceeds)
    if (best := search.winner(values)) is not None:
        answer.pick, answer.value, answer.plan = database.views[best].name, values[best], plans[best]

    # Every solve also tests its bound.
    floors = lower(np.array(list(values), np.int64), bounds.STAGES, np.inf) - slack
    answer.counts.update(
        problems=len(views),
        solves=len(values),
        no_plan=len(views) - len(admitted),
        below_bound=int((np.array(list(values.values())) < floors).sum()),
    )
    return answer


def _events(scored: Outcome) -> dict[str, Any]:
    """What one solve adds to the counts."""
    details: Any = scored.details
    return {
        "plans": 1,
        "mass_off_pairs": scored.metrics["mass_off_pairs"] or 0,
        "unverified": not scored.metrics["feasible"],
        "misses_marginals": bool(scored.metrics["misses_marginals"]),
        "penalty_runs": "ended_by" in details,
        "restarts": details.get("restarts", 0),
        "capped_stages": details.get("capped_stages", 0),
        f"ended_by_{details.get('ended_by')}": 1,
        "rounded": details.get("rounding", "none") != "none",
        "approximate": details.get("rounding") == "approximate",
    }


def _penalty_details(counts: Counter[str]) -> dict[str, Value]:
    """One penalty run's details, for all solves together. Counts are summed, and a word is the worst."""
    if not counts["penalty_runs"]:
        return {}
    rounding = "approximate" if counts["approximate"] else "exact"
    return {
        "ended_by": next(ending for ending in ENDINGS if counts[f"ended_by_{ending}"]),
        "capped_stages": counts["capped_stages"],
        "restarts": counts["restarts"],
        "rounding": rounding if counts["rounded"] else "none",
    }


def problem_between(x: Points, y: Points, settings: Settings) -> Problem:
    cost, budget = ((x[:, None] - y) ** 2).sum(axis=2), settings.budget
    return uniform_problem(
        cost, budget, budget, gamma=settings.gamma, q=settings.q, row_points=x, col_points=y
    )
