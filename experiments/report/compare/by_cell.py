"""Compare cells: the mean of one metric over runs that differ only in their seed."""

import csv
import json
import statistics
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from experiments.records import Record
from experiments.report.compare.by_run import ABSOLUTE
from experiments.report.compare.pairing import Pair, Pairing

LEAST_SHARE = 0.01  # of a cell's value. A smaller shift is no move, however small the spread.
# The tables' gap is worked out from two runs. A run's own only says where its solver stopped.
NOT_COMPARED = ("seconds", "gap")


@dataclass(frozen=True)
class Shift:
    """`after` is None if a fresh run lacks a value that the reference's has."""

    name: str
    before: float
    after: float | None
    spread: float

    @property
    def moved(self) -> bool:
        allowed = max(self.spread, LEAST_SHARE * abs(self.before), ABSOLUTE)
        return self.after is None or abs(self.after - self.before) > allowed

    def __str__(self) -> str:
        after = "no value" if self.after is None else f"{self.after:.4g}"
        return f"{self.name} {self.before:.4g} ± {self.spread:.2g} -> {after}"


def tabled_metrics(*folders: Path) -> set[str]:
    """The metrics that these folders' tables show."""
    metrics = set()
    for path in (path for folder in folders for path in folder.glob("tables/*.csv")):
        with path.open(encoding="utf-8", newline="") as file:
            metrics |= {line["metric"] for line in csv.DictReader(file) if line.get("metric")}
    return metrics


def shifts(pairing: Pairing, metrics: set[str]) -> list[Shift]:
    """Every metric counts if `metrics` is empty. The spread is the reference's standard deviation."""
    cells: dict[tuple[str, str, str], list[Pair]] = defaultdict(list)
    for pair in pairing.pairs:
        for metric in _numbers(pair.before):
            if (metric in metrics or not metrics) and not any(word in metric for word in NOT_COMPARED):
                cells[pair.study, json.dumps(pair.settings | {"seed": None}), metric].append(pair)
    typical, found = _typical_spreads(pairing), []
    for (*_, metric), pairs in cells.items():
        before = [_numbers(pair.before)[metric] for pair in pairs]
        after = [values[metric] for pair in pairs if metric in (values := _numbers(pair.after))]
        spread = (
            statistics.stdev(before) if len(before) > 1 else typical.get(_kind(pairs[0].before, metric), 0)
        )
        name = f"{pairing.name(pairs[0], without='seed')}: {metric}"
        mean = statistics.fmean(after) if len(after) == len(before) else None
        found.append(Shift(name, statistics.fmean(before), mean, spread))
    return found


def _typical_spreads(pairing: Pairing) -> dict[tuple[str, ...], float]:
    """For a cell of one seed: the median spread of the reference's other cells of its kind."""
    cells = defaultdict(list)
    for (study, settings), run in pairing.old.items():
        unseeded = json.dumps(json.loads(settings) | {"seed": None})
        for metric, value in _numbers(run).items():
            cells[_kind(run, metric), study, unseeded].append(value)
    spreads = defaultdict(list)
    for (kind, *_), values in cells.items():
        if len(values) > 1:
            spreads[kind].append(statistics.stdev(values))
    return {kind: statistics.median(found) for kind, found in spreads.items()}


def _kind(run: Record, metric: str) -> tuple[str, ...]:
    return run.data.name, run.config.method["name"], metric


def _numbers(run: Record) -> dict[str, float]:
    return {key: float(value) for key, value in run.metrics.items() if isinstance(value, int | float)}
