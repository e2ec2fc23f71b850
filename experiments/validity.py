"""Whether a run's plan keeps what its problem asks. Every table, figure and ranking asks here."""

from collections.abc import Iterable
from typing import NamedTuple

from experiments.composition import declared
from experiments.config import Constraint
from experiments.records import Record


class Check(NamedTuple):
    metric: str  # of the scorer. It is zero or false if the plan keeps the constraint.
    fault: str


CHECKS: dict[Constraint, Check] = {
    "marginals": Check("misses_marginals", "misses its marginals"),
    "row_budget": Check("row_budget_excess", "breaks a row's budget"),
    "col_budget": Check("col_budget_excess", "breaks a column's budget"),
    "entries": Check("bad_entries", "has a forbidden pair, or a mass that is negative or no number"),
}


def broken(run: Record) -> list[Constraint]:
    """The constraints that the plan breaks. A matching carries no mass, so no marginals are asked of it."""
    return [name for name, check in CHECKS.items() if run.metrics.get(check.metric)]


def is_valid(run: Record) -> bool:
    """Whether there is a plan, and it keeps everything. No other may be shown as the best."""
    # A run that solves many problems may have stored only the verifier's word on all of them.
    is_rejected = run.metrics.get("feasible") is False and "row_budget_excess" not in run.metrics
    return run.status == "ok" and not (broken(run) or is_rejected)


def faults(run: Record) -> list[str]:
    """In words, what the plan breaks although its method is meant to keep it."""
    return [CHECKS[name].fault for name in broken(run) if name not in relaxed(run)]


def relaxed(run: Record) -> list[Constraint]:
    """What the run's method is not meant to keep, as its config declares."""
    return declared(run.config.method["name"], "relaxes") or []


def relaxations(runs: Iterable[Record]) -> str:
    """Sentences that say, once for all of a method's cells, what it is not meant to keep."""
    by_label = {run.config.method["label"]: names for run in runs if (names := relaxed(run))}
    return " ".join(
        f"'{label}' is not meant to keep {_in_words(names)}." for label, names in by_label.items()
    )


def _in_words(names: list[Constraint]) -> str:
    sides = {"row_budget": "the rows' budgets", "col_budget": "the columns' budgets"}
    budgets = [words for name, words in sides.items() if name in names]
    others = {"marginals": "the marginals exactly", "entries": "forbidden pairs empty"}
    kept = ["the budgets"] if len(budgets) == len(sides) else budgets
    return " or ".join(kept + [words for name, words in others.items() if name in names])
