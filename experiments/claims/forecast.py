"""What some runs will take, going by the published ones."""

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
    count = f"{claim.name} needs {len(runs):,} run{'s' * (len(runs) != 1)}, and reuses those that are stored."
    files = [file for study in claim.studies for file in published.glob(f"{study}/*.gz")]
    if not (estimate := cost(runs, records.read(*files))):
        return f"{count} No published run says what they will take."
    smaller = (
        "" if runs[0].preset == "paper" else f" That is at full size, and {runs[0].preset} may be smaller."
    )
    return f"{count} Going by the published run, they take {estimate}.{smaller}"


def cost(runs: Sequence[Run], published: Sequence[Record]) -> str:
    """Each run is taken to need what the published runs of its method that are most like it did."""
    by_method = defaultdict(list)
    for record in published:
        by_method[record.config.method["name"]].append(record)
    alike = [_most_like(run, own) for run in runs if (own := by_method[run.method["name"]])]
    if not alike:
        return ""
    seconds = sum(statistics.fmean(map(_seconds, found)) for found in alike)
    peak = round(records.peak_gib(record for found in alike for record in found), 1)
    unknown = len(runs) - len(alike)
    without = f", apart from {unknown:,} runs of methods with no published time" if unknown else ""
    return f"about {_duration(seconds)}" + (f" and up to {peak:g} GiB" if peak else "") + without


def _most_like(run: Run, published: Sequence[Record]) -> list[Record]:
    by_likeness = defaultdict(list)
    for record in published:
        sections = (run.experiment, record.config.experiment), (run.method, record.config.method)
        likeness = sum(other.get(key) == x for own, other in sections for key, x in own.items())
        by_likeness[likeness].append(record)
    return by_likeness[max(by_likeness)]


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
