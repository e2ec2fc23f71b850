"""Know by content whether a table, a figure or a report is current."""

from collections.abc import Callable, Iterable
from pathlib import Path

from baselines.internals import write_atomically
from experiments.harness import code, pool, store
from experiments.harness.files import checksum, sha256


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
