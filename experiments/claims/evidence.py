"""The figures that a rule asks for: ours from stored runs, and the paper's from data/paper/."""

import math
import statistics
from collections.abc import Callable, Sequence
from functools import cache

from experiments.claims.catalogue import CERTIFIED
from experiments.claims.rules import Rule, Where, describe
from experiments.harness.files import ROOT
from experiments.records import Record
from experiments.tables import paper_figures, select

PROMISE_A_PLAN = ("scotm_penalty", CERTIFIED)
FAULTS = {"timeout": "was stopped by its time limit", "infeasible": "found no plan", "error": "failed"}


class UnavailableError(Exception):
    """The runs cannot give a figure. The message says why, in a reader's words."""


def matching(runs: Sequence[Record], where: Where) -> list[Record]:
    """A key whose value is None is left open, and `metric` is no setting."""
    return select(runs, **{key: x for key, x in where.items() if x is not None and key != "metric"})


def sound(runs: Sequence[Record], where: Where) -> list[Record]:
    """The runs that match, provided that there are some and that every one of them can be believed."""
    found, who = matching(runs, where), describe({"method": where["method"]})
    if not found:
        raise UnavailableError(f"Runs of {who} are missing.")
    for run in found:
        if run.data.origin == "generated stand-in":
            raise UnavailableError("A generated stand-in replaced the real data, and supports nothing.")
        if run.status != "ok" or run.stop == "time_limit":
            raise UnavailableError(f"A run of {who} {FAULTS.get(run.status, FAULTS['timeout'])}.")
        if where["method"] in PROMISE_A_PLAN and run.metrics.get("feasible") is False:
            raise UnavailableError(f"A plan of {who} did not pass the verifier.")
    return found


def ours(runs: Sequence[Record], rule: Rule, where: Where) -> float:
    def read(where: Where) -> float:
        found, metric = sound(runs, where), where.get("metric", rule.metric)
        if not rule.pool and len({run.seed for run in found}) < len(found):
            raise UnavailableError(f"The runs at {describe(where)} differ in more than their seed.")
        values = [({"seconds": run.seconds} | run.details | run.metrics).get(metric) for run in found]
        numbers = [value for value in values if isinstance(value, int | float) and math.isfinite(value)]
        if len(numbers) < len(values):
            raise UnavailableError(f"A run at {describe(where)} has no {metric}.")
        return rule.figure(numbers)

    return _difference(read, rule, where)


def printed(study: str, rule: Rule, where: Where) -> float | None:
    """The paper has one SCOTM, which stands for both of our solvers."""

    def agrees(key: str, text: str, wanted: Where) -> bool:
        value = wanted.get(key)
        if not text or value is None:
            return True
        if key == "method" and value in PROMISE_A_PLAN:
            return text in PROMISE_A_PLAN
        return float(text) == value if isinstance(value, int | float) else text == value

    def read(where: Where) -> float:
        wanted = {"metric": rule.metric} | where
        figures = [
            float(row["paper"].replace(",", ""))
            for row in _paper_rows(study)
            if "-" not in row["paper"]  # a range, which a rule quotes in words
            and all(agrees(key, text, wanted) for key, text in row.items())
        ]
        if not figures or (len(set(figures)) > 1 and not rule.pool):
            raise UnavailableError
        return statistics.fmean(figures)

    try:
        return _difference(read, rule, where)
    except UnavailableError:
        return None


def _difference(read: Callable[[Where], float], rule: Rule, where: Where) -> float:
    return read(where) - (read(where | rule.minus) if rule.minus else 0)


@cache
def _paper_rows(study: str) -> list[dict[str, str]]:
    """Table 8 holds the times of Table 7's runs."""
    tables = [study, "table08"] if study == "table07" else [study]
    return [
        row
        for table in tables
        if (ROOT / "data" / "paper" / f"{table}.csv").is_file()
        for row in paper_figures(table)
    ]
