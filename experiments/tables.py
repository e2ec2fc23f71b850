"""Summarise stored runs as table cells, beside the values that the paper reports."""

import csv
import statistics
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from experiments import ROOT
from experiments.composition import declared
from experiments.config import Run
from experiments.marks import legend, marks, meanings
from experiments.records import Record
from experiments.validity import is_valid, relaxations

PENALTY, ROUNDED, CERTIFIED = "scotm_penalty", "scotm_rounded", "scotm_certified"
FAILURES = {"timeout": "time-out", "infeasible": "infeasible", "error": "error"}
LEGEND = (
    "A cell gives our mean over the random seeds, with the standard deviation after ± if there are several. "
    "A heading with 'worst' gives the largest value instead. The paper's value, if it has one, follows in "
    "brackets. A run that failed is named in its cell and left out of the mean."
)
# What a table says of each of our methods that it has.
METHOD_NOTES = {
    "scotm_penalty": (
        "'SCOTM' is the paper's Algorithm 1 without its restart rule, and with nothing of ours added. It "
        "runs until it meets the paper's tolerance or stops improving. Its pairs are those that the "
        "algorithm's matrices V and W have in common."
    ),
    "scotm_rounded": (
        "'SCOTM with our rounding' takes the last plan of SCOTM's run and turns it into one that keeps "
        "every constraint. The paper has no such step."
    ),
    "scotm_certified": (
        "'Certified' is our own solver for the paper's optimisation problem. It also proves a lower bound "
        "on the optimum."
    ),
    "scotm_finish": (
        "'Rounding alone' takes one gradient step and then applies our rounding. It shows how much the "
        "rounding achieves without the paper's algorithm."
    ),
    "scotm_printed": (
        "'Printed form' is Algorithm 1 exactly as the paper prints it, at the paper's default settings. Its "
        "restart rule can reset the run to the starting plan, and the run then meets the tolerance at once."
    ),
    "scotm_printed_08": (
        "'Printed, base 0.8' is Algorithm 1 as the paper prints it, but the tolerance of its inner loop is "
        "multiplied by 0.8 in each outer iteration, and not by 0.99. The paper's Table 5 lists this "
        "setting. We run it only where it ends within seconds."
    ),
    "sinkhorn_rounded": (
        "'Sinkhorn, rounded' is a baseline that we added. It solves entropy-regularised transport at the "
        "same gamma, and then applies our rounding."
    ),
}
GAP = (
    "'Gap' is the most by which a plan's objective can exceed the optimum. It is the paper's objective G "
    "minus the lower bound that our certified solver proves. Only a plan that keeps every constraint has a "
    "gap."
)
OFF_PAIRS = (
    "'Marginal error' is the largest relative amount by which a row or a column of the plan misses its "
    "required sum. 'Mass off pairs' is the share of the total mass that the chosen pairs do not carry."
)
ENDINGS = (
    "'Ended by' says why a run stopped. For Algorithm 1, 'converged' means that it met the paper's "
    "tolerance, 'stalled' that it had stopped getting closer to it, and 'stage limit' that it ran out of "
    "outer iterations."
)


@dataclass(frozen=True)
class Metric:
    """`read` is needed only for a value that is not in the record's `metrics` under `key`."""

    key: str
    label: str
    format: str = ".1f"
    read: Callable[[Record], Any] | None = None
    worst: bool = False  # show the largest value in place of the mean
    marked: bool = True  # whether the value takes the marks of its runs

    def of(self, record: Record) -> Any:
        return self.read(record) if self.read else record.metrics.get(self.key)


SECONDS = Metric("seconds", "Runtime (s)", ".3f", lambda record: record.seconds)
PAIRS = Metric("pairs", "Pairs", ".0f")


def _ending(record: Record) -> str:
    """The method's own word, or the limit that ended a run of the penalty method."""
    at_limit = record.details.get("ended_by") == "max_stages"
    ending = "stage limit" if at_limit else (record.stop or "").replace("_", " ")
    ending += ", rounded approximately" * (record.details.get("rounding") == "approximate")
    return ending + " after a restart" * bool(record.details.get("restarts"))


STOP = Metric("stop", "Ended by", read=_ending, marked=False)


def worse_side(name: str) -> Callable[[Record], Any]:
    """Reads the larger of the metrics `row_<name>` and `col_<name>`."""

    def read(record: Record) -> Any:
        row, col = (record.metrics[f"{side}_{name}"] for side in ("row", "col"))
        return max(row, col)  # type: ignore[type-var]

    return read


def solves_papers_problem(record: Record) -> bool:
    """Whether the run's method minimises G within both budgets, and so has a gap to the certified bound."""
    return declared(setting(record, "method"), "minimises") in ("g", "g_of_last_iterate")


MARGINAL_ERROR = Metric(
    "marginal_error", "Marginal error, worst", ".2g", worse_side("marginal_error"), worst=True
)
MASS_OFF_PAIRS = Metric("mass_off_pairs", "Mass off pairs (%)", ".2f")


def method_notes(records: Sequence[Record]) -> list[str]:
    """What a reader must know of a table's methods."""
    methods = labels(records)
    return [*(METHOD_NOTES[name] for name in METHOD_NOTES if name in methods), relaxations(records)]


def gap(records: Iterable[Record]) -> Metric:
    """The distance of a feasible plan from the best bound that any of `records` proves for its problem."""

    def problem(record: Record) -> str:
        return repr((record.seed, record.config.experiment, record.data))

    bounds: dict[str, Any] = {}
    for record in records:
        if (bound := record.metrics.get("lower_bound")) is not None:
            bounds[problem(record)] = max(bound, bounds.get(problem(record), bound))

    def read(record: Record) -> float | None:
        objective, bound = record.metrics["objective"], bounds.get(problem(record))
        if not record.metrics["feasible"] or objective is None or bound is None:
            return None
        return max(objective - bound, 0)  # At an optimum, rounding can put the bound a hair above.

    return Metric("gap", "Gap", ".1e", read)


@dataclass(frozen=True)
class Cell:
    """`fields` is the cell's line in the CSV file. The texts are only for reading."""

    value: str  # our numbers, or words in their place
    fields: dict[str, Any]
    marks: str = ""
    remark: str = ""  # shown in parentheses, such as an interval
    timed_out: bool = False  # whether a time limit stopped one of its runs
    sampled: bool = False  # whether its runs use only a sample of their data

    @property
    def paper(self) -> str:
        """The value that the paper reports, or nothing."""
        return self.fields.get("paper") or ""

    @property
    def ours(self) -> str:
        return self.value + self.marks + (f" ({self.remark})" if self.remark else "")

    @property
    def text(self) -> str:
        return f"{self.ours} [{self.paper}]" if self.paper else self.ours

    def with_fields(self, **fields: Any) -> Self:
        return replace(self, fields=self.fields | fields)


@dataclass(frozen=True)
class Panel:
    """In each of the `header` rows, equal neighbours are one heading."""

    title: str
    header: Sequence[Sequence[str]]
    rows: Sequence[Sequence[str | Cell]]

    @property
    def cells(self) -> list[Cell]:
        return [entry for row in self.rows for entry in row if isinstance(entry, Cell)]


@dataclass(frozen=True)
class Table:
    """`number` is such as "7a". With a `preset`, the title says whether the runs are of full size."""

    subject: str
    panels: Sequence[Panel]
    notes: Sequence[str]
    number: str = ""
    preset: str = ""

    def __post_init__(self) -> None:
        """Explain the marks that the cells bear."""
        note = legend("".join(entry.marks for entry in self.cells))
        object.__setattr__(self, "notes", list(dict.fromkeys(filter(None, [*self.notes, note]))))

    @property
    def title(self) -> str:
        heading = f"Table {self.number}: {self.subject}" if self.number else self.subject
        return f"{heading} ({run_name(self.preset)})" if self.preset else heading

    @property
    def cells(self) -> list[Cell]:
        return [cell for panel in self.panels for cell in panel.cells]

    def cells_at(self, where: dict[str, Any]) -> list[Cell]:
        """Those whose line in the CSV file has these values."""
        return [cell for cell in self.cells if where.items() <= cell.fields.items()]


def run_name(preset: str) -> str:
    """The preset `paper` is never named, since its results would read as the paper's own."""
    return "our full-size run" if preset == "paper" else f"our reduced run (the {preset} preset)"


def setting(run: Record | Run, key: str) -> Any:
    """A key of the run's experiment or method, dotted if nested. "method" itself is the method's name."""
    config = run.config if isinstance(run, Record) else run
    if key == "method":
        return config.method["name"]
    first, *inner = key.split(".")
    value = config.experiment.get(first, config.method.get(first))
    for name in inner:
        value = (value or {}).get(name)
    return value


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
    """The values that one of the paper's tables reports, each under "paper", with its settings."""
    with (ROOT / "data" / "paper" / f"{table}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def for_both_solvers(paper: Sequence[dict[str, str]]) -> list[dict[str, str]]:
    """The paper has one SCOTM. Values filed under the certified solver go to Algorithm 1 too."""
    certified = (row for row in paper if row.get("method") == CERTIFIED)
    return [*paper, *(row | {"method": PENALTY} for row in certified)]


def _rows_at(paper: Iterable[dict[str, str]], where: dict[str, Any]) -> list[dict[str, str]]:
    """The paper's rows at these settings. A key that either side leaves empty matches any value."""

    def agrees(key: str, text: str) -> bool:
        value = where.get(key)
        if key == "paper" or not text or value is None:
            return True
        return float(text) == value if isinstance(value, int | float) else text == value

    return [row for row in paper if all(map(agrees, row.keys(), row.values()))]


def reported(paper: Iterable[dict[str, str]], where: dict[str, Any]) -> list[str]:
    """The paper's values at these settings, as it prints them."""
    return [row["paper"] for row in _rows_at(paper, where)]


def reported_by(paper: Iterable[dict[str, str]], key: str, **where: Any) -> dict[str, float]:
    """The paper's number for each value of `key`, at these settings."""
    return {row[key]: float(row["paper"]) for row in _rows_at(paper, where)}


def cell(records: Sequence[Record], metric: Metric, paper: Sequence[dict[str, str]], **where: Any) -> Cell:
    """One metric over the runs that match `where`, which should differ only in their seed."""
    runs = select(records, **where)
    values = [value for run in runs if run.status == "ok" and (value := metric.of(run)) is not None]
    if metric.key == SECONDS.key and _timed_elsewhere(runs, records):
        values = ["timed elsewhere"] * len(values)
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
        text = failed or ("n/a" if runs else "not run")
    marked = runs if values and metric.marked else []
    candidates = set(reported(paper, where | {"metric": metric.key}))
    papers = candidates.pop() if len(candidates) == 1 else None
    fields = {
        "preset": records[0].config.preset,
        "dataset": records[0].data.name,
        "origin": records[0].data.origin,
        **where,
        "metric": metric.key,
        "mean": mean,
        "std": deviation,
        "max": largest,
        "paper": papers,
        "runs": len(runs),
        "counted": len(values),
        "valid": sum(map(is_valid, runs)),
        "published": sum(run.published for run in runs),
        "note": "; ".join(filter(None, [words, failed, *meanings(marked)])),
    }
    timed_out = any(run.status == "timeout" for run in runs)
    return Cell(text, fields, marks(marked), remark=failed if values else "", timed_out=timed_out)


def _timed_elsewhere(runs: Sequence[Record], records: Sequence[Record]) -> bool:
    """Published times are left out beside fresh ones, with which they do not compare."""
    return any(run.published for run in runs) and not all(record.published for record in records)


def _tally(words: list[str], total: int) -> str:
    counts = Counter(words).most_common()
    return ", ".join(word if count == total else f"{word} in {count} of {total}" for word, count in counts)
