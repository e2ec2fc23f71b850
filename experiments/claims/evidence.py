"""The values that a rule asks for: ours from stored runs, and the paper's from data/paper/."""

import math
import pkgutil
import statistics
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from functools import cache
from typing import NamedTuple

from experiments import ROOT
from experiments.claims.catalogue import Catalogue, Claim
from experiments.claims.intervals import ByUnit
from experiments.claims.readings import Reading
from experiments.claims.rules import Rule, Where, describe, known
from experiments.config import Run
from experiments.records import Record
from experiments.tables import paper_figures, reported, setting

FAULTS = {"infeasible": "found no plan", "error": "failed"}


class UnavailableError(Exception):
    """The runs cannot give a value. The message says why, in a reader's words."""


class TimedOutError(UnavailableError):
    """A time limit stopped a run, which another machine might have finished."""


class Sample(NamedTuple):
    value: float
    by_unit: ByUnit


def matches(run: Record | Run, where: Where) -> bool:
    """A key whose value is None is left open, and `metric` is no setting."""
    return all(x is None or key == "metric" or setting(run, key) == x for key, x in where.items())


class Evidence:
    """The runs that count under one reading, or under the primary one if `reading` is None.

    A reading has the runs that were made for it and, unless it is on a subset, those of the study itself.
    """

    def __init__(self, runs: Iterable[Record], book: Catalogue, reading: Reading | None = None) -> None:
        self.book, self.reading = book, reading
        tags: set[str | None] = {reading.tag} if reading else set()
        if not (reading and reading.scope.subset):
            tags.add(None)
        self._by_method = defaultdict(list)
        for run in runs:
            if run.config.reading in tags:
                self._by_method[run.config.method["name"]].append(run)

    def applied(self, where: Where) -> Where:
        return self.reading.applied(where) if self.reading else where

    def matching(self, where: Where) -> list[Record]:
        """The runs that stand for `where`, which is given in the claim's own terms."""
        wanted = self.applied(where)
        wanted = self.book.primary_settings.get(wanted["method"], {}) | wanted
        return [run for run in self._by_method[wanted["method"]] if matches(run, wanted)]

    def sound(self, where: Where) -> list[Record]:
        """The runs that match, provided that there are some and that every one of them can be believed."""
        found, method = self.matching(where), self.applied(where)["method"]
        who, solver = describe({"method": method}), self.book.solvers.get(method)
        if not found:
            raise UnavailableError("Some runs that the test needs are missing.")
        for run in found:
            if run.data.origin == "generated stand-in":
                raise UnavailableError("A generated stand-in replaced the real data, and supports nothing.")
            if run.status == "timeout" or run.stop == "time_limit":
                raise TimedOutError(f"A run of '{who}' was stopped by its time limit.")
            if run.status != "ok":
                raise UnavailableError(f"A run of '{who}' {FAULTS[run.status]}.")
            if solver and solver.feasible and run.metrics.get("feasible") is False:
                raise UnavailableError(f"A plan of '{who}' did not pass the verifier.")
        return found

    def sample(self, rule: Rule, where: Where) -> Sample:
        own = self._read(rule, where)
        if not rule.minus:
            return own
        other = self._read(rule, where | rule.minus)
        by_unit = {unit: x - other.by_unit[unit] for unit, x in own.by_unit.items() if unit in other.by_unit}
        return Sample(own.value - other.value, by_unit)

    def _read(self, rule: Rule, where: Where) -> Sample:
        found, metric = self.sound(where), where.get("metric", rule.metric)
        place = describe(self.applied(where))
        if not rule.pool and len({run.seed for run in found}) < len(found):
            raise UnavailableError(f"The runs at {place} differ in more than their seed.")
        split = self.book.metrics[rule.metric].units
        values: list[float] = []
        by_unit: dict[Hashable, list[float]] = defaultdict(list)
        for run in found:
            if run.published and "seconds" in metric:
                raise UnavailableError("A published record's time is from another machine.")
            value = ({"seconds": run.seconds} | run.details | run.metrics).get(metric)
            if not (isinstance(value, int | float) and math.isfinite(value)):
                raise UnavailableError(run.message or f"A run at {place} has no {metric}.")
            values.append(value)
            parts = pkgutil.resolve_name(split)(run) if split else {None: value}
            for part, share in parts.items():
                by_unit[run.seed, part].append(share)
        return Sample(rule.summary(values), {unit: statistics.fmean(x) for unit, x in by_unit.items()})


def papers_value(book: Catalogue, claim: Claim, rule: Rule, where: Where) -> float | None:
    rows = _paper_rows(claim.papers_tables)

    def read(where: Where) -> float | None:
        methods = book.solvers if where["method"] in book.solvers else [where["method"]]
        methods = [book.same_as.get(method, method) for method in methods]
        texts = [
            x for name in methods for x in reported(rows, {"metric": rule.metric} | where | {"method": name})
        ]
        values = known(list(map(_number, texts)))
        return statistics.fmean(values) if values and (rule.pool or len(set(values)) == 1) else None

    own, other = read(where), read(where | rule.minus) if rule.minus else 0
    return None if own is None or other is None else own - other


def _number(text: str) -> float | None:
    """None for a range, which a rule quotes in its own words."""
    try:
        return float(text)
    except ValueError:
        return None


@cache
def _paper_rows(tables: Sequence[str]) -> list[dict[str, str]]:
    present = [table for table in tables if (ROOT / "data" / "paper" / f"{table}.csv").is_file()]
    return [row for table in present for row in paper_figures(table)]
