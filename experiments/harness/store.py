"""Every finished run, kept once under a hash of all that decides it. Other files of records are views."""

import json
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from experiments import records
from experiments.config import ConfigError, Run
from experiments.harness import fetch, provenance, runner
from experiments.harness.files import lock, sha256
from experiments.records import DataUsed, Record, Versions

FOLDER, PUBLISHED = Path("results/store"), Path("results/published")
# These say who asked for a run and what it is called, and decide nothing of its result.
_NAMES: Any = {"data": True, "preset": True, "timed": True, "reading": True, "method": {"name", "label"}}


def settings(run: Run) -> str:
    return json.dumps(run.model_dump(mode="json", exclude=_NAMES), sort_keys=True)


def key(run: Run, data: DataUsed, versions: Versions) -> str:
    return sha256(settings(run) + data.model_dump_json() + versions.model_dump_json(exclude={"commit"}))


def key_of(record: Record) -> str:
    return key(record.config, record.data, record.versions)


def readable(path: Path) -> list[Record]:
    """A file that is missing or damaged holds no record."""
    try:
        return records.read(path)
    except (OSError, ValueError):
        return []


@dataclass
class Store:
    """One file to a run, written atomically, so that any number of writers may share the folder."""

    folder: Path = FOLDER
    published: Path | None = None  # results whose records stand in for the runs that they hold
    forced_at: str = ""  # a time from `runner.now`. No run that started earlier serves.
    _versions: dict[tuple[str, str], Versions] = field(default_factory=dict, init=False)

    def obtain(
        self, run: Run, data: DataUsed, threads: int | None = None, *, wait: bool = True
    ) -> tuple[Record, str]:
        """A run's record, and a note on where it came from. Of two callers, only the first performs it."""
        if record := self.stand_in(run, data):
            return record, ", published"
        if record := self.find(run, data):
            return record, ", stored"
        with lock(turn := self.folder / "locks" / self._key(run, data), wait=wait):
            stored = self.find(run, data)
            record = stored or runner.perform_with_current_code(run, threads)
            if not stored:
                records.write(self._path(key_of(record), run.timed), [record])
            turn.unlink(missing_ok=True)
        return record, ", stored" if stored else ""

    def find(self, run: Run, data: DataUsed) -> Record | None:
        """A time that was taken beside other jobs is never reported. An error's cause may have passed."""
        wanted = self._key(run, data)
        for timed in [True] if run.timed else [False, True]:
            for record in readable(self._path(wanted, timed)):
                is_recent = str(record.machine["started"]) >= self.forced_at
                if is_recent and record.status != "error" and _holds_here(record):
                    return record.model_copy(update={"config": run})
        return None

    def stand_in(self, run: Run, data: DataUsed) -> Record | None:
        if self.published and not self.forced_at:
            for record in published_records(self.published.absolute()).get(settings(run), []):
                if (record.config.timed or not run.timed) and fetch.same_data(record.data, data):
                    return record.model_copy(update={"config": run, "published": True})
        return None

    def is_current(self, record: Record, run: Run, data: DataUsed, *, on_this_machine: bool = True) -> bool:
        """Whether a view's record is what `obtain` could give now."""
        if stand_in := self.stand_in(run, data):
            return record == stand_in
        is_the_run = record.config.identity() == run.identity() and key_of(record) == self._key(run, data)
        is_own = not (record.published or self.forced_at)
        return is_the_run and is_own and (_holds_here(record) or not on_this_machine)

    def _key(self, run: Run, data: DataUsed) -> str:
        kind = run.experiment["name"], run.method["solver"]
        if kind not in self._versions:
            self._versions[kind] = provenance.versions(run)
        return key(run, data, self._versions[kind])

    def _path(self, key: str, timed: bool) -> Path:
        """Each kind of processor has timed runs of its own."""
        processor = f"-{sha256(provenance.processor())[:8]}" if timed else ""
        return self.folder / "runs" / key[:2] / f"{key}{processor}.json"


def _holds_here(record: Record) -> bool:
    """A reported time, and a time-out, say something of one kind of processor only."""
    rests_on_time = record.config.timed or record.status == "timeout"
    return not rests_on_time or record.machine.get("processor") == provenance.processor()


@cache
def published_records(folder: Path) -> dict[str, list[Record]]:
    """By their settings."""
    if not (files := sorted(folder.glob("runs/*/*.jsonl.gz"))):
        raise ConfigError(
            f"there are no published records in {folder}; they come with a clone of the project"
        )
    found: dict[str, list[Record]] = {}
    for record in records.read(*files):
        found.setdefault(settings(record.config), []).append(record)
    return found
