"""Fill Numba's cache once, so that jobs which start together do not each compile the library."""

from experiments import studies, worker
from experiments.config import resolve

if __name__ == "__main__":
    for method in ("scotm_penalty", "scotm_certified"):
        worker.warm_up(resolve(studies.composed(f"method={method}")))
