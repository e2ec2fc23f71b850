"""Summarise stored runs as table cells, beside the paper's figures."""

import csv
import statistics
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from experiments.files import ROOT
from experiments.records import Record

FAILURES = {"timeout": "time-out", "infeasible": "infeasible", "error": "error"}
LEGEND = (
    "A cell is our mean ± the standard deviation over seeds (no ± for one seed), then the paper's figure in "
    "brackets where it has one. Runs that failed are named in the cell and left out of the mean."
)


@dataclass(frozen=True)
class Metric:
    """`read` is needed only for a figure that is not in the record's `metrics` under `key`."""

    key: str
    label: str
    format: str = ".1f"
    read: Callable[[Record], Any] | None = None

    def of(self, record: Record) -> Any:
        return self.read(record) if self.read else record.metrics.get(self.key)


SECONDS = Metric("seconds", "Runtime (s)", ".3f", lambda record: record.seconds)
STOP = Metric("stop", "Ended by", read=lambda record: (record.stop or "").replace("_", " "))


@dataclass(frozen=True)
class Cell:
    """`text` is for reading; `fields` is the cell's line in the CSV file."""

    text: str
    fields: dict[str, Any]


@dataclass(frozen=True)
class Panel:
    """In each of the `header` rows, equal neighbours are one heading."""

    title: str
    header: Sequence[Sequence[str]]
    rows: Sequence[Sequence[str | Cell]]


@dataclass(frozen=True)
class Table:
    title: str
    panels: Sequence[Panel]
    notes: Sequence[str]


def setting(record: Record, key: str) -> Any:
    """A key of the run's experiment or method; "method" itself is the method's name."""
    config = record.config
    return config.method["name"] if key == "method" else (config.method | config.experiment).get(key)


def select(records: Iterable[Record], **where: Any) -> list[Record]:
    return [record for record in records if all(setting(record, key) == where[key] for key in where)]


def levels(records: Iterable[Record], key: str) -> list[Any]:
    """The values that a key takes, in the order of the grid."""
    return list(dict.fromkeys(setting(record, key) for record in records))


def labels(records: Iterable[Record]) -> dict[str, str]:
    return {record.config.method["name"]: record.config.method["label"] for record in records}


def paper_figures(table: str) -> list[dict[str, str]]:
    with (ROOT / "data" / "paper" / f"{table}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def cell(records: Sequence[Record], metric: Metric, paper: Sequence[dict[str, str]], **where: Any) -> Cell:
    """One metric over the runs that match `where`, which should differ only in their seed."""
    runs = select(records, **where)
    values = [value for run in runs if run.status == "ok" and (value := metric.of(run)) is not None]
    failed = _tally([FAILURES[run.status] for run in runs if run.status != "ok"], len(runs))
    mean = deviation = words = None
    if values and isinstance(values[0], str):
        text = words = _tally(values, len(runs))
    elif values:
        mean = statistics.fmean(values)
        text = format(mean, metric.format)
        if len(values) > 1:
            deviation = statistics.stdev(values)
            text += f" ± {deviation:{metric.format}}"
    else:
        text = "" if failed else "n/a" if runs else "not run"
    figure = _figure(paper, where | {"metric": metric.key})
    parts = [text, failed and (f"({failed})" if text else failed), figure and f"[{figure}]"]
    fields = {
        "preset": records[0].config.preset,
        "dataset": records[0].data.name,
        "origin": records[0].data.origin,
        **where,
        "metric": metric.key,
        "mean": mean,
        "std": deviation,
        "paper": figure,
        "runs": len(runs),
        "counted": len(values),
        "note": "; ".join(filter(None, [words, failed])),
    }
    return Cell(" ".join(filter(None, parts)), fields)


def _tally(words: list[str], total: int) -> str:
    counts = Counter(words).most_common()
    return ", ".join(word if count == total else f"{word} in {count} of {total}" for word, count in counts)


def _figure(paper: Sequence[dict[str, str]], where: dict[str, Any]) -> str | None:
    """An empty key in the paper's file matches any value."""

    def agrees(key: str, text: str) -> bool:
        value = where.get(key)
        return not text or (float(text) == value if isinstance(value, int | float) else text == value)

    matches = (row for row in paper if all(agrees(key, row[key]) for key in row.keys() - {"paper"}))
    return next((row["paper"] for row in matches), None)
