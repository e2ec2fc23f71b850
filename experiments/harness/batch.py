"""A batch of runs, such as one Snakemake job, and its view of the store: `runs/<study>/<batch>.jsonl`."""

import sys
from collections import deque
from collections.abc import Sequence
from pathlib import Path
from typing import TextIO

from experiments.config import Run
from experiments.harness import pool, provenance, runner
from experiments.harness.files import InUseError
from experiments.harness.store import Store, readable
from experiments.records import Record


def perform_all(
    name: str, runs: Sequence[Run], store: Store, threads: int | None = None, log: TextIO | None = None
) -> list[Record]:
    """Each run's record. Those that the store lacks are performed in order, on one worker."""
    finished: dict[int, Record] = {}
    # All data comes first, so that a fault in it shows before the first run.
    all_data = provenance.all_data(runs)
    pending = deque((number, all_data[number], False) for number in _order(runs))
    with pool.borrow() as process:
        while pending:
            number, data, wait = pending.popleft()
            try:
                record, note = store.obtain(runs[number], data, threads, wait=wait)
            except InUseError:  # Another batch is performing it. To wait now would leave a core idle.
                pending.append((number, data, True))
                continue
            finished[number] = record
            line = f"[{name} {len(finished)}/{len(runs)}{note}] {runner.describe(record)}\n"
            for stream in filter(None, [sys.stdout, log]):
                print(line, end="", file=stream, flush=True)  # in one piece
        process.release_memory()
    return [finished[number] for number in sorted(finished)]


def _order(runs: Sequence[Run]) -> list[int]:
    """A run that rounds another's plan goes right after it, while the worker still has that plan."""
    first: dict[str, int] = {}
    places = [first.setdefault(run.before_rounding(), number) for number, run in enumerate(runs)]
    return sorted(range(len(runs)), key=places.__getitem__)


def is_current(view: Path, runs: Sequence[Run], store: Store, *, on_this_machine: bool = True) -> bool:
    """Whether a file holds exactly these runs, as today's code, data and packages make them."""
    found = readable(view)
    return len(found) == len(runs) and all(
        store.is_current(*entry, on_this_machine=on_this_machine)
        for entry in zip(found, runs, provenance.all_data(runs), strict=True)
    )
