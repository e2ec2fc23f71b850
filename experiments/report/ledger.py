"""The provenance of a set of runs, as their own records give it."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import datetime
from typing import Any, cast

from experiments.records import Record, peak_gib
from experiments.report.contents import Studies
from experiments.tables import FAILURES


def ledger(studies: Studies) -> dict[str, Any]:
    runs = [run for study in studies.values() for run in study]
    packages = defaultdict(set)
    for run in runs:
        for name, version in run.versions.packages.items():
            packages[name].add(version)
    return {
        "runs": len(runs),
        "dates": _dates(runs),
        "minutes": _busy_minutes(runs),
        "peak_gib": peak_gib(runs),
        "studies": [_study(name, found) for name, found in studies.items() if found],
        "stand_ins": sorted({run.data.name for run in runs if run.data.origin == "generated stand-in"}),
        "files": sorted({(run.data.name, *file) for run in runs for file in run.data.files.items()}),
        "commits": _tally(run.versions.commit or "no Git commit" for run in runs),
        "machines": _tally(_machine(run) for run in runs),
        "packages": {name: " and ".join(sorted(versions)) for name, versions in packages.items()},
    }


def _study(name: str, runs: list[Record]) -> dict[str, Any]:
    failures = _tally(FAILURES[run.status] for run in runs if run.status != "ok")
    return {
        "name": name,
        "data": ", ".join(dict.fromkeys(f"{run.data.name} ({run.data.origin})" for run in runs)),
        "runs": len(runs),
        "failures": ", ".join(f"{count} {word}" for word, count in failures),
        "seconds": sum(run.seconds or 0 for run in runs),
    }


def _dates(runs: list[Record]) -> str:
    """Empty if the records hold no date."""
    days = sorted(str(run.machine["started"])[:10] for run in runs if "started" in run.machine)
    return " to ".join(dict.fromkeys(days[:1] + days[-1:]))


def _busy_minutes(runs: list[Record]) -> int:
    """How long any run was under way. Overlaps and shared runs count once, and pauses not at all."""
    spans = sorted(
        (datetime.fromisoformat(machine["started"]).timestamp(), machine["wall_seconds"])
        for machine in (cast(Any, run.machine) for run in runs)
        if "started" in machine
    )
    busy = reached = 0.0
    for start, seconds in spans:
        busy += max(start + seconds - max(start, reached), 0)
        reached = max(reached, start + seconds)
    return round(busy / 60)


def _machine(run: Record) -> str:
    platform, cores, threads = map(run.machine.get, ("platform", "cores", "threads"))
    machine = "; ".join(map(str, filter(None, [platform, run.machine.get("processor")])))
    return f"{machine}; cores: {cores}; threads: {threads or 'all'}"


def _tally(words: Iterable[str]) -> list[tuple[str, int]]:
    return Counter(words).most_common()
