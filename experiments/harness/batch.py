"""One Snakemake job: a batch of a study's runs, stored as `runs/<study>/<batch>.jsonl`."""

import shutil
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from experiments import records
from experiments.config import Run
from experiments.harness import pool, provenance, runner
from experiments.harness.files import InUseError, lock
from experiments.harness.journal import Journal, fingerprint, fingerprint_of, whole_records
from experiments.records import DataUsed, Record


def perform_all(runs: Sequence[Run], output: Path, threads: int | None = None) -> None:
    """Snakemake deletes a failed job's output, so finished runs wait in a journal beside it.

    A run is taken from that journal, or else from another study, or else performed.
    """
    finished: dict[int, Record] = {}
    # All data comes first, so that a fault in it shows before the first run.
    pending = deque((number, data, False) for number, data in enumerate(provenance.all_data(runs)))
    with pool.borrow() as process:
        while pending:
            number, data, wait = pending.popleft()
            try:
                record, note = _obtain(runs[number], data, output, threads, wait=wait)
            except InUseError:  # Another batch is performing it. To wait now would leave a core idle.
                pending.append((number, data, True))
                continue
            finished[number] = record.model_copy(update={"config": runs[number]})
            progress = f"{output.parent.name} {len(finished)}/{len(runs)}{note}"
            print(f"[{progress}] {runner.describe(record)}\n", end="", flush=True)  # in one piece
        records.write(output, [finished[number] for number in sorted(finished)])
        shutil.rmtree(_journal(output).folder, ignore_errors=True)
        process.release_memory()


def is_whole(path: Path, runs: Sequence[Run]) -> bool:
    """Whether a batch's file holds exactly these runs, and nothing else."""
    try:
        stored = records.read(path)
    except (OSError, ValueError):
        return False
    return [record.config.identity() for record in stored] == [run.identity() for run in runs]


def _journal(output: Path) -> Journal:
    return Journal(output.with_suffix(".journal"))


def _obtain(run: Run, data: DataUsed, output: Path, threads: int | None, *, wait: bool) -> tuple[Record, str]:
    """A run's record, and a note on where it came from."""
    key = fingerprint(run, data, provenance.versions(run))
    with _turn_at(key, output.parent.parent, wait=wait):
        if (record := _journal(output).find(key)) and _serves(record, run):
            return record, ", resumed"
        if record := _from_another_study(key, run, output):
            return record, ", shared"
        record = runner.perform(run, data, threads)
        _journal(output).add(record)
        return record, ""


@contextmanager
def _turn_at(key: str, all_studies: Path, *, wait: bool) -> Iterator[None]:
    """Of two batches that reach one run at once, only the first performs it."""
    path = all_studies / f".{key}.lock"
    with lock(path, wait=wait):
        yield
        path.unlink(missing_ok=True)


def _serves(record: Record, run: Run) -> bool:
    """A time that was taken beside other jobs is never reported."""
    return record.config.timed or not run.timed


def _from_another_study(key: str, run: Run, output: Path) -> Record | None:
    """Only a run that succeeded is shared, so that repeating a batch tries its failures again."""
    all_studies = output.parent.parent
    # A batch's file is written before its journal is deleted, so this order misses nothing.
    found = [Journal(folder).find(key) for folder in all_studies.glob("*/*.journal")]
    for path in all_studies.glob("*/*.jsonl"):
        with suppress(FileNotFoundError):
            if path != output:
                found.append(_by_fingerprint(path, path.stat().st_mtime_ns).get(key))
    return next(
        (record for record in found if record and record.status == "ok" and _serves(record, run)), None
    )


@cache
def _by_fingerprint(path: Path, modified: int) -> dict[str, Record]:
    return {fingerprint_of(record): record for record in whole_records(path)}
