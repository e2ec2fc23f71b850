"""Make one table or figure from stored runs, and know by content whether a made file is current."""

from collections.abc import Callable, Iterable
from importlib import import_module
from pathlib import Path
from typing import Any

from baselines.internals import write_atomically
from experiments import records
from experiments.harness import code, pool, render, store
from experiments.harness.files import checksum, sha256
from experiments.records import Record
from experiments.tables import Table


def recipe() -> str:
    """All that decides a table, a figure or the report, apart from its inputs."""
    packages = code.packages("jinja2", "matplotlib", "pillow", "typst")
    return sha256(repr((code.digest(code.of_outputs()), packages)))


def receipt(recipe: str, files: Iterable[str]) -> Path:
    """Exists if that recipe once made these very outputs from these very inputs."""
    contents = [(str(file), checksum(Path(file))) for file in files]
    return store.FOLDER / "receipts" / sha256(repr((recipe, contents)))


def with_receipt(work: Callable[[], object], inputs: list[str], outputs: list[str]) -> None:
    def receipt_of_work() -> Path:
        used = recipe()
        work()
        return receipt(used, [*inputs, *outputs])

    write_atomically(pool.undisturbed(receipt_of_work, lambda: [*code.of_outputs(), *map(Path, inputs)]), "")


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
