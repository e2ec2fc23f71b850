"""Summarise stored runs as table cells, beside the paper's figures."""

import csv
import statistics
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from experiments.harness.files import ROOT
from experiments.records import Record

FAILURES = {"timeout": "time-out", "infeasible": "infeasible", "error": "error"}
LEGEND = (
    "A cell is our mean ± the standard deviation over seeds (no ± for one seed), or the largest value where "
    "it says 'worst', then the paper's figure in brackets where it has one. Runs that failed are named in "
    "the cell and left out of the mean."
)
SOLVERS = (
    "SCOTM is the paper's Algorithm 1 in its working form. Certified is this project's solver for the same "
    "problem."
)
FINISH = "Finish alone is a control: one gradient step, then the working form's round, repair and fit."
PRINTED = (
    "Printed form is Algorithm 1 as printed, with the pairs that V and W share. It also counts as converged "
    "when its restart rule has returned T to the feasible start."
)
GAP = (
    "Gap is the paper's objective G less the certified solver's lower bound on the same problem, for plans "
    "that are feasible. A plan is at most that far from optimal."
)
STEP_CAP = "'step cap' marks a run that the limit on stages ended, and not the paper's test on the residual."


@dataclass(frozen=True)
class Metric:
    """`read` is needed only for a figure that is not in the record's `metrics` under `key`."""

    key: str
    label: str
    format: str = ".1f"
    read: Callable[[Record], Any] | None = None
    worst: bool = False  # show the largest value in place of the mean

    def of(self, record: Record) -> Any:
        return self.read(record) if self.read else record.metrics.get(self.key)


SECONDS = Metric("seconds", "Runtime (s)", ".3f", lambda record: record.seconds)
PAIRS = Metric("pairs", "Pairs", ".0f")
STOP = Metric("stop", "Ended by", read=lambda record: (record.stop or "").replace("_", " "))


def worse_side(name: str) -> Callable[[Record], Any]:
    """Reads the larger of the metrics `row_<name>` and `col_<name>`."""

    def read(record: Record) -> Any:
        row, col = (record.metrics[f"{side}_{name}"] for side in ("row", "col"))
        return max(row, col)  # type: ignore[type-var]

    return read


def gap(records: Iterable[Record]) -> Metric:
    """The distance of a feasible plan from the bound that any of `records` proves for its problem."""

    def problem(record: Record) -> tuple[Any, ...]:
        return record.seed, *record.config.experiment.items()

    bounds: dict[tuple[Any, ...], Any] = {
        problem(record): bound
        for record in records
        if (bound := record.metrics.get("lower_bound")) is not None
    }

    def read(record: Record) -> float | None:
        objective, bound = record.metrics["objective"], bounds.get(problem(record))
        if not record.metrics["feasible"] or objective is None or bound is None:
            return None
        return max(objective - bound, 0)  # At an optimum, rounding can put the bound a hair above.

    return Metric("gap", "Gap", ".1e", read)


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
    method, experiment = record.config.method, record.config.experiment
    return method["name"] if key == "method" else experiment.get(key, method.get(key))


def select(records: Iterable[Record], **where: Any) -> list[Record]:
    return [record for record in records if all(setting(record, key) == where[key] for key in where)]


def levels(records: Iterable[Record], key: str) -> list[Any]:
    """The values that a key takes, in the order of the grid."""
    return list(dict.fromkeys(setting(record, key) for record in records))


def labels(records: Iterable[Record]) -> dict[str, str]:
    return {record.config.method["name"]: record.config.method["label"] for record in records}


def describe(records: Sequence[Record], **phrases: str) -> str:
    """For a caption: the phrases of the keys that take one value throughout, and the number of seeds."""
    fixed = [
        text.format(*values) for key, text in phrases.items() if len(values := levels(records, key)) == 1
    ]
    seeds = len({record.seed for record in records})
    return f"{', '.join(fixed)}; {seeds} seed{'s' * (seeds > 1)}"


def paper_figures(table: str) -> list[dict[str, str]]:
    with (ROOT / "data" / "paper" / f"{table}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def cell(records: Sequence[Record], metric: Metric, paper: Sequence[dict[str, str]], **where: Any) -> Cell:
    """One metric over the runs that match `where`, which should differ only in their seed."""
    runs = select(records, **where)
    values = [value for run in runs if run.status == "ok" and (value := metric.of(run)) is not None]
    failed = _tally([FAILURES[run.status] for run in runs if run.status != "ok"], len(runs))
    mean = deviation = largest = words = None
    if values and isinstance(values[0], str):
        text = words = _tally(values, len(runs))
    elif values:
        mean, largest = statistics.fmean(values), max(values)
        deviation = statistics.stdev(values) if len(values) > 1 else None
        shown = [largest] if metric.worst else [mean, deviation]
        text = " ± ".join(format(value, metric.format) for value in shown if value is not None)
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
        "max": largest,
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
