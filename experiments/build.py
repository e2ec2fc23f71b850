"""Write one table or figure: `python -m experiments.build MODULE OUTPUT RECORDS...`.

MODULE has a function named after OUTPUT, which makes it from the stored runs.
"""

import sys
from importlib import import_module
from pathlib import Path

from experiments import records, render
from experiments.tables import Table

if __name__ == "__main__":
    output, *stored = map(Path, sys.argv[2:])
    made = getattr(import_module(sys.argv[1]), output.stem)(records.read(*stored))
    if isinstance(made, Table):
        render.write(made, output)
    else:
        from experiments import style  # Matplotlib takes longer to load than a table to write.

        style.write(made, output)
