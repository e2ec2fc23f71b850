"""What a claim's runs will take, going by the published ones."""

import statistics
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from experiments import records
from experiments.claims.catalogue import Claim
from experiments.config import Run
from experiments.records import Record

PUBLISHED_RUNS = Path("results/published/runs")


def forecast(claim: Claim, runs: Sequence[Run], published: Path = PUBLISHED_RUNS) -> str:
    """Each run is taken to last as long as the published runs of its method that are most like it."""
    count = f"{claim.name} needs {len(runs):,} run{'s' * (len(runs) != 1)}, and reuses those that are stored."
    by_method = defaultdict(list)
    for record in records.read(
        *(file for study in claim.studies for file in published.glob(f"{study}/*.gz"))
    ):
        by_method[record.config.method["name"]].append(record)
    timed = [run for run in runs if by_method[run.method["name"]]]
    if not timed:
        return f"{count} No published run says what they will take."
    seconds = sum(_seconds_like(run, by_method[run.method["name"]]) for run in timed)
    read = (record for name in {run.method["name"] for run in timed} for record in by_method[name])
    peak = round(records.peak_gib(read), 1)
    cost = _duration(seconds) + (f" and up to {peak:g} GiB" if peak else "")
    smaller = "" if runs[0].preset == "paper" else f" at full size ({runs[0].preset} may be smaller)"
    unknown = len(runs) - len(timed)
    without = f" That leaves out {unknown:,} runs of methods with no published time." if unknown else ""
    return f"{count} Going by the published run, they take about {cost}{smaller}.{without}"


def _seconds_like(run: Run, published: Sequence[Record]) -> float:
    by_likeness = defaultdict(list)
    for record in published:
        sections = (run.experiment, record.config.experiment), (run.method, record.config.method)
        likeness = sum(other.get(key) == x for own, other in sections for key, x in own.items())
        by_likeness[likeness].append(_seconds(record))
    return statistics.fmean(by_likeness[max(by_likeness)])


def _seconds(record: Record) -> float:
    """An experiment may time more than its method, and a run that was stopped took its limit."""
    others = [
        x
        for key, x in (record.details | record.machine).items()
        if key.endswith("_seconds") and isinstance(x, float)
    ]
    stopped = record.config.time_limit if record.status == "timeout" else None
    return max([stopped or record.seconds or 0, *others])


def _duration(seconds: float) -> str:
    return f"{max(round(seconds), 1)} s" if seconds < 120 else f"{round(seconds / 60)} minutes"
