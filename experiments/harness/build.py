"""Write one table or figure: `python -m experiments.harness.build MODULE OUTPUT RECORDS...`.

MODULE has a function named after OUTPUT, which makes it from the stored runs.
"""

import sys
from importlib import import_module
from pathlib import Path
from typing import Any

from experiments import records
from experiments.harness import render
from experiments.tables import Table


def make(module: str, name: str, runs: list[records.Record]) -> Any:
    """A `Table`, or a Matplotlib figure."""
    return getattr(import_module(module), name)(runs)


def write(made: Any, output: Path) -> None:
    if isinstance(made, Table):
        render.write(made, output)
    else:
        from experiments import style  # Matplotlib takes longer to load than a table to write.

        style.write(made, output)


if __name__ == "__main__":
    output, *stored = map(Path, sys.argv[2:])
    write(make(sys.argv[1], output.stem, records.read(*stored)), output)
