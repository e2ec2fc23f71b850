"""Summarise stored runs as table cells, beside the values that the paper reports."""

import csv
import statistics
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from experiments import ROOT
from experiments.composition import declared
from experiments.config import Run
from experiments.marks import legend, marks, meanings
from experiments.records import Record
from experiments.validity import is_valid, relaxations

FAILURES = {"timeout": "time-out", "infeasible": "infeasible", "error": "error"}
LEGEND = (
    "A cell is our mean ± the standard deviation over seeds (no ± for one seed), or the largest value where "
    "it says 'worst', then the paper's value in brackets where it has one. Runs that failed are named in "
    "the cell and left out of the mean."
)
# What a table says of each of our methods that it has.
METHOD_NOTES = {
    "scotm_penalty": (
        "SCOTM is the paper's Algorithm 1 without its restart rule, run until it meets the paper's tolerance "
        "or stalls. Its pairs are those that the copies V and W share, and nothing of ours is added."
    ),
    "scotm_rounded": "Our rounding turns the last T of SCOTM's run into a feasible plan.",
    "scotm_certified": "Certified is this project's solver for the same problem.",
    "scotm_finish": "Rounding alone is a control: our rounding, after one gradient step.",
    "scotm_printed": (
        "Printed form is Algorithm 1 as printed, at its default settings, with the pairs that V and W share. "
        "A restart sets T and its copies to the feasible start, which can meet the tolerance at once."
    ),
    "scotm_printed_08": (
        "'Printed, base 0.8' is Algorithm 1 as printed, with the smallest base of epsilon in the paper's "
        "Table 5, and the pairs that V and W share. It is run only where it ends within seconds."
    ),
    "sinkhorn_rounded": (
        "'Sinkhorn, rounded' is a baseline that the paper lacks: entropic transport at the same gamma, then "
        "our rounding."
    ),
}
GAP = (
    "Gap is the paper's objective G less the certified solver's lower bound on the same problem, for plans "
    "that are feasible. A plan is at most that far from optimal."
)
OFF_PAIRS = (
    "Marginal error is the largest relative miss of a row's or a column's sum. Mass off pairs is the share "
    "of the total mass that the plan lacks; for Algorithm 1, the last T has that mass outside the pairs."
)
ENDINGS = (
    "For Algorithm 1, 'converged' means that the paper's tolerance was met, and 'stalled' that the residual "
    "had stopped falling."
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
    """`text` is for reading; `fields` is the cell's line in the CSV file."""

    text: str
    fields: dict[str, Any]

    @property
    def paper(self) -> str:
        """The value that the paper reports, if the cell shows one."""
        value = str(self.fields.get("paper"))
        return value if self.text.endswith(f"[{value}]") else ""

    @property
    def ours(self) -> str:
        return self.text.removesuffix(f"[{self.paper}]").rstrip()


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
    title: str
    panels: Sequence[Panel]
    notes: Sequence[str]

    def __post_init__(self) -> None:
        """Explain the marks that the cells bear."""
        note = legend("".join(entry.text for panel in self.panels for entry in panel.cells))
        object.__setattr__(self, "notes", list(dict.fromkeys(filter(None, [*self.notes, note]))))

    def cells_at(self, where: dict[str, Any]) -> list[Cell]:
        """Those whose line in the CSV file has these values."""
        return [cell for panel in self.panels for cell in panel.cells if where.items() <= cell.fields.items()]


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
    certified = (row for row in paper if row["method"] == "scotm_certified")
    return [*paper, *(row | {"method": "scotm_penalty"} for row in certified)]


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
        text = "" if failed else "n/a" if runs else "not run"
    marked = runs if values and metric.marked else []
    text += marks(marked)
    candidates = set(reported(paper, where | {"metric": metric.key}))
    papers = candidates.pop() if len(candidates) == 1 else None
    parts = [text, failed and (f"({failed})" if text else failed), papers and f"[{papers}]"]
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
    return Cell(" ".join(filter(None, parts)), fields)


def _timed_elsewhere(runs: Sequence[Record], records: Sequence[Record]) -> bool:
    """Published times are left out beside fresh ones, with which they do not compare."""
    return any(run.published for run in runs) and not all(record.published for record in records)


def _tally(words: list[str], total: int) -> str:
    counts = Counter(words).most_common()
    return ", ".join(word if count == total else f"{word} in {count} of {total}" for word, count in counts)
