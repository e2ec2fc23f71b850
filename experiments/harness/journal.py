"""Keep finished runs, and find them again when settings, data and code are the same."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from experiments import records
from experiments.config import Run
from experiments.harness.files import sha256
from experiments.records import DataUsed, Record, Versions

# These say who asked for a run, and decide nothing of its result.
_NO_PART_OF_A_RESULT: Any = {"data": True, "timed": True, "reading": True, "method": {"label"}}


def fingerprint(run: Run, data: DataUsed, versions: Versions) -> str:
    """A hash of all that decides a result."""
    settings = run.model_dump_json(exclude=_NO_PART_OF_A_RESULT)
    return sha256(settings + data.model_dump_json() + versions.model_dump_json(exclude={"commit"}))


def fingerprint_of(record: Record) -> str:
    return fingerprint(record.config, record.data, record.versions)


def whole_records(path: Path) -> Iterator[Record]:
    """What can be read of a file that may be missing, empty or damaged."""
    with suppress(FileNotFoundError):
        for line in path.read_bytes().splitlines():
            with suppress(ValueError):
                yield Record.model_validate_json(line)


class Journal:
    """A folder with one record to a file, named by its fingerprint."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def add(self, record: Record) -> None:
        records.write(self._path(fingerprint_of(record)), [record])

    def find(self, key: str) -> Record | None:
        """A run that ended in an error is not offered, since its cause may have passed."""
        return next((found for found in whole_records(self._path(key)) if found.status != "error"), None)

    def remove(self, key: str) -> None:
        self._path(key).unlink(missing_ok=True)

    def _path(self, key: str) -> Path:
        return self.folder / f"{key}.json"
