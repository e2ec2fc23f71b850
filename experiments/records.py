"""The stored form of a run."""

import gzip
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ValidationError, model_validator

from baselines.internals import write_atomically
from experiments.config import Run
from experiments.migration import from_format_1

Status = Literal["ok", "infeasible", "timeout", "error"]
Origin = Literal["real", "generated", "generated stand-in", "user-supplied"]
Value = bool | int | float | str | None


class DataUsed(BaseModel):
    """`files` maps the name of each file that was read to its sha256."""

    name: str
    origin: Origin
    files: dict[str, str] = {}


class Versions(BaseModel):
    """`code` is a hash of the source files that the run depends on."""

    code: str
    commit: str | None
    packages: dict[str, str]


class Plan(BaseModel):
    shape: tuple[int, int]
    rows: list[int]
    cols: list[int]
    values: list[float]
    row_points: list[list[float]] | None = None
    col_points: list[list[float]] | None = None


class Outcome(BaseModel):
    """What came of a run. `history` has one list for each field of `scotm.Iteration`."""

    status: Status = "ok"
    message: str | None = None
    stop: str | None = None
    seconds: float | None = None
    metrics: dict[str, Value] = {}
    details: dict[str, Value] = {}
    history: dict[str, list[Value]] = {}
    plan: Plan | None = None


class Record(Outcome):
    format: Literal[2] = 2
    config: Run
    seed: int
    data: DataUsed
    versions: Versions
    machine: dict[str, Value]
    published: bool = False  # whether a published record stands in for this run

    @model_validator(mode="before")
    @classmethod
    def _migrate(cls, stored: Any) -> Any:
        if not (isinstance(stored, dict) and stored.get("format") == 1):
            return stored
        try:
            return from_format_1(stored)
        except (KeyError, TypeError) as error:
            raise ValueError(f"this is no whole record of format 1: {error!r}") from None


def peak_gib(records: Iterable[Record]) -> float:
    """The most memory that any of their workers held; 0 if none recorded it."""
    return max((float(record.machine.get("peak_gib") or 0) for record in records), default=0.0)


def write(path: Path, records: Iterable[Record]) -> None:
    """One record to a line, so a file with a single record is also plain JSON."""
    write_atomically(path, "".join(record.model_dump_json() + "\n" for record in records))


def read(*paths: Path) -> list[Record]:
    """The records in `.json`, `.jsonl` and `.jsonl.gz` files."""
    found = []
    for path in paths:
        try:
            found += [Record.model_validate_json(line) for line in _content(path).splitlines()]
        except ValidationError as error:
            error.add_note(f"{path} is damaged, or holds no records.")
            raise
    return found


def _content(path: Path) -> bytes:
    return gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
