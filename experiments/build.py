"""Make one table or figure from stored runs."""

from importlib import import_module
from pathlib import Path
from typing import Any

from experiments import records, render
from experiments.records import Record
from experiments.tables import Table


def make(module: str, name: str, runs: list[Record]) -> Any:
    """A `Table` or a Matplotlib figure, by the function of that name in an experiment's module."""
    if name.startswith("figure"):
        runs = list(map(_with_literal_label, runs))
    return getattr(import_module(module), name)(runs)


def write(made: Any, output: Path) -> None:
    if isinstance(made, Table):
        render.write(made, output)
    else:
        from experiments import style  # Matplotlib takes longer to load than a table to write.

        style.write(made, output)


def without_footnote(module: str, output: Path, batches: list[Path]) -> None:
    from experiments import style

    style.write(make(module, output.stem, records.read(*batches)), output, footnote=False)


def from_files(module: str, output: Path, batches: list[Path]) -> None:
    write(make(module, output.stem, records.read(*batches)), output)


def _with_literal_label(record: Record) -> Record:
    from experiments import style

    method = record.config.method | {"label": style.literal(record.config.method["label"])}
    return record.model_copy(update={"config": record.config.model_copy(update={"method": method})})
