"""Where a fact's numbers come from, and how they are written."""

import statistics
from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np

from experiments import tables
from experiments.claims.evidence import Evidence, UnavailableError
from experiments.claims.findings import Finding
from experiments.claims.verdicts import Judgement
from experiments.records import Record
from experiments.report.results import Results

Source = Callable[[Results], list[float]]
Style = Callable[[float], str]
Fact = Callable[[Results], str]

SCOTM, ROUNDED, CERTIFIED = tables.PENALTY, tables.ROUNDED, tables.CERTIFIED


def judged(results: Results, name: str) -> Judgement | Finding:
    """`name` is a claim's, or `claim/reading`. The reading may be `primary`."""
    claim, _, reading = name.partition("/")
    found = results.judgements[claim]
    if not reading:
        return found
    others = [*found.findings, *found.controls]
    return {each.reading.name if each.reading else "primary": each for each in others}[reading]


def runs(results: Results, study: str, reading: str | None = None, **where: Any) -> list[Record]:
    """The runs with these settings, if all are sound. A reading changes the settings as it does a claim's."""
    changes = results.book.readings.by_name()[reading] if reading else None
    stored = [*results.studies.get(study, []), *results.studies.get(f"{study}_readings", [])]
    return Evidence(stored, results.book, changes).sound(where)


def measured(study: str, key: str, **where: Any) -> Source:
    """A metric, detail or setting of the `runs`, as its mean over the seeds at each choice of settings."""

    def read(results: Results) -> list[float]:
        by_settings = defaultdict(list)
        for run in runs(results, study, **where):
            values: dict[str, Any] = run.config.experiment | run.details | run.metrics
            value = (values | {"seconds": None if run.published else run.seconds}).get(key)
            if value is None:
                raise UnavailableError(f"A run of {study} has no {key}.")
            by_settings[repr((run.config.experiment, run.config.method))].append(value)
        return list(map(statistics.fmean, by_settings.values()))

    return read


def derived(table: str, metric: str, **where: Any) -> Source:
    """What one of our tables works out from the runs, in the lines of its CSV file that have these values."""

    def read(results: Results) -> list[float]:
        cells = results.tables[table].cells_at({"metric": metric} | where) if table in results.tables else []
        lines = [cell.fields for cell in cells]
        if not lines or any(line["mean"] is None or line["origin"] == "generated stand-in" for line in lines):
            raise UnavailableError(f"These runs do not give {metric} in {table}.")
        return [line["mean"] for line in lines]

    return read


def reported(table: str, metric: str, **where: Any) -> Source:
    """What one of the paper's tables reports at these settings."""
    return lambda _: list(
        map(float, tables.reported(tables.paper_figures(table), {"metric": metric} | where))
    )


def only(source: Source, results: Results) -> float:
    values = source(results)
    if len(values) != 1:
        raise UnavailableError(f"These runs give {len(values)} values where one is quoted.")
    return values[0]


def whole(value: float) -> str:
    return f"{value:,.0f}"


def tenths(value: float) -> str:
    return f"{value:.1f}"


def two_digits(value: float) -> str:
    """Two significant digits, and never an exponent."""
    return np.format_float_positional(value, precision=2, fractional=False, trim="-")


def one(source: Source, style: Style = tenths) -> Fact:
    return lambda results: style(only(source, results))


def mean(source: Source, style: Style = tenths) -> Fact:
    return lambda results: style(statistics.fmean(source(results)))


def most(source: Source, style: Style = tenths) -> Fact:
    return lambda results: style(max(source(results)))


def span(source: Source, style: Style = tenths) -> Fact:
    """The least and the largest, or one value if they are written alike."""
    return lambda results: " to ".join(dict.fromkeys(style(end(source(results))) for end in (min, max)))
