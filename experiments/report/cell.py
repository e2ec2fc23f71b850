"""Make single cells of a table again, and set them beside the paper's values and the published ones."""

import math
import shlex
from collections.abc import Sequence
from contextlib import suppress
from enum import StrEnum
from pathlib import Path
from typing import Any, TypeVar

from experiments import build, records
from experiments.claims.forecast import cost
from experiments.claims.rules import Where
from experiments.config import ConfigError, Run, suggestion
from experiments.harness import batch, fetch, studies
from experiments.harness.store import Store
from experiments.records import Record
from experiments.report.compare.by_cell import Shift
from experiments.report.compare.by_run import ABSOLUTE, RELATIVE
from experiments.report.compare.pairing import settings_of
from experiments.report.contents import Contents
from experiments.tables import Cell, Table, setting

COMMAND = "python -m experiments.report cell"
# The fields of a cell's line in the CSV file that do not say which cell it is.
NO_PART_OF_A_NAME = {
    "preset",
    "origin",
    "published",
    "data",
    "mean",
    "std",
    "max",
    "paper",
    "runs",
    "counted",
    "valid",
    "note",
}

AnyRun = TypeVar("AnyRun", Run, Record)


class Agreement(StrEnum):
    UNPUBLISHED = "No published value has these settings and this data."
    TIMES = "Times from two machines do not compare."
    TIMED_OUT = "A time limit ended a run, so the two do not compare."
    SAME = "Published and fresh: they agree."
    CLOSE = "Published and fresh: they agree to six digits."
    WITHIN_SPREAD = "Published and fresh: they agree within the spread over seeds, or 1%."
    DIFFERENT = "Published and fresh: they DIFFER."


def commands(name: str, table: Table, runs: Sequence[Record]) -> dict[str, str]:
    """The command for each cell that has a value in the paper, with its cost. A run's metrics share one."""
    found = {}
    for cell in (cell for cell in table.cells if cell.fields.get("paper")):
        where = {key: value for key, value in _name(cell).items() if key != "metric"}
        command = f"{COMMAND} {name} {shlex.join(_words(where))}"
        if command not in found and (own := _behind(where, runs)):
            found[command] = f"{_count(own)}, {cost([run.config for run in own], own)}"
    return found


def check(table: str, words: Sequence[str], published: Path, store: Store, *, dry_run: bool = False) -> bool:
    """Print what it will cost, perform the runs, and print the values. Says whether none differs."""
    contents = Contents.model_validate_json((published / "contents.json").read_bytes())
    name = _table_named(table, contents)
    output = contents.outputs[name]
    files = [published / file for file in contents.files(".jsonl.gz")]
    old = records.read(*(file for study in output.studies for file in files if file.parent.name == study))
    before = build.make(output.module, name, old)
    where = _where(words, before)
    planned = [studies.batches(study, contents.preset, "real").values() for study in output.studies]
    if not (runs := _behind(where, [run for batches in planned for own in batches for run in own])):
        raise ConfigError(f"{name} has no run with {' '.join(words)}; its CSV file lists its cells")
    print(f"This takes {_count(runs)}: {cost(runs, old) or 'no published run says how long'}.", flush=True)
    if dry_run:
        return True

    # A table needs the other cells' runs too, so the fresh ones take their places among the published.
    fresh, replaced = batch.perform_all(name, runs, store), set(map(id, _behind(where, old)))
    place = next((number for number, run in enumerate(old) if id(run) in replaced), len(old))
    kept = [run for run in old if id(run) not in replaced]
    after = build.make(output.module, name, [*kept[:place], *fresh, *kept[place:]])
    cells = [cell for cell in after.cells if _is_at(where, cell) and _behind(_name(cell), fresh)]
    if not cells:
        raise ConfigError(f"{name} has no cell with {' '.join(words)}; its CSV file lists its cells")
    cells = [cell for cell in cells if cell.fields.get("paper")] or cells
    twins = [(_published_twin(cell, fresh, before, old), cell) for cell in cells]
    print(*(_compared(*twin) for twin in twins), sep="\n")
    return all(_agreement(*twin) is not Agreement.DIFFERENT for twin in twins)


def _table_named(text: str, contents: Contents) -> str:
    """`table12` stands for the first table with that number."""
    names = contents.names("table")
    if not (matching := [name for name in names if text in (name, name.partition("_")[0])]):
        raise ConfigError(f"the tables are {', '.join(names)}, not {text}")
    return matching[0]


def _where(words: Sequence[str], table: Table) -> Where:
    metrics = {str(cell.fields.get("metric")) for cell in table.cells}
    known = {key for cell in table.cells for key in _name(cell)}
    where: dict[str, Any] = {}
    for word in words:
        if (key := word.partition("=")[0]) not in known:
            raise ConfigError(
                f"a cell is named by {', '.join(sorted(known))}, not {key}{suggestion(key, known)}"
            )
        where[key] = word.partition("=")[2]
        with suppress(ValueError):
            where[key] = float(where[key])
    if "metric" in where and where["metric"] not in metrics:
        raise ConfigError(f"the metrics are {', '.join(sorted(metrics))}, not {where['metric']}")
    return where


def _behind(where: Where, runs: Sequence[AnyRun]) -> list[AnyRun]:
    """A key that is no setting, such as a species, names a fact of the data, which any one run gives."""
    keys = where.keys() - {"metric"}
    settings = {key for key in keys if any(setting(run, key) is not None for run in runs)}
    matching = [run for run in runs if all(setting(run, key) == where[key] for key in settings)]
    return matching if settings == keys else matching[:1]


def _is_at(where: Where, cell: Cell) -> bool:
    """A cell names only the settings that its table varies."""
    return all(cell.fields.get(key, value) == value for key, value in where.items())


def _name(cell: Cell) -> Where:
    return {key: x for key, x in cell.fields.items() if key not in NO_PART_OF_A_NAME and x is not None}


def _words(where: Where) -> list[str]:
    return [f"{key}={value}" for key, value in where.items()]


def _count(runs: Sequence[Any]) -> str:
    return f"{len(runs):,} run{'s' * (len(runs) != 1)}"


def _published_twin(cell: Cell, fresh: Sequence[Record], table: Table, old: Sequence[Record]) -> Cell | None:
    """A published cell of the same name may still come from other settings or data, and is then no check."""
    name = _name(cell)
    data = {settings_of(run): run.data for run in old}
    for run in _behind(name, fresh):
        published = data.get(settings_of(run))
        if not (published and fetch.same_data(published, run.data)):
            return None
    return next(iter(table.cells_at(name)), None)


def _compared(before: Cell | None, after: Cell) -> str:
    lines = {
        "paper": after.fields.get("paper") or "none",
        "published": before.ours if before else "none",
        "fresh": after.ours,
    }
    values = [f"  {whose:<10} {value}" for whose, value in lines.items()]
    return "\n".join(["", " ".join(_words(_name(after))), *values, f"  {_agreement(before, after)}"])


def _agreement(before: Cell | None, after: Cell) -> Agreement:
    """By the rules of `compare`."""
    if before is None or not before.fields["runs"]:
        return Agreement.UNPUBLISHED
    if "seconds" in after.fields["metric"]:
        return Agreement.TIMES
    if before.timed_out or after.timed_out:
        return Agreement.TIMED_OUT
    old, new = before.fields["mean"], after.fields["mean"]
    if old is None or new is None:
        return Agreement.SAME if before.ours == after.ours else Agreement.DIFFERENT
    if math.isclose(old, new, rel_tol=RELATIVE, abs_tol=ABSOLUTE):
        return Agreement.CLOSE
    moved = Shift("", old, new, before.fields["std"] or 0).moved
    return Agreement.DIFFERENT if moved else Agreement.WITHIN_SPREAD
