"""Which data, code, packages and machine make a run."""

import os
import platform
import subprocess
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

import llvmlite.binding
import numpy as np

from experiments import ROOT, worker
from experiments.config import Run, experiment_schema
from experiments.harness import code, fetch
from experiments.records import DataUsed, Value, Versions


def data(run: Run) -> DataUsed:
    return all_data([run])[0]


def all_data(runs: Iterable[Run]) -> list[DataUsed]:
    """For each run, check the user's own files, or else obtain its data set, which is verified once."""
    obtain = cache(fetch.obtain)
    found = []
    for run in runs:
        settings = experiment_schema(run.experiment["name"])(**run.experiment)
        if files := settings.supplied_files():
            found.append(DataUsed(name=Path(next(iter(files))).name, origin="user-supplied", files=files))
        else:
            found.append(obtain(settings.dataset, run.data.mode))
    return found


def versions(run: Run) -> Versions:
    experiment, solver = run.experiment["name"], run.method["solver"]
    digest = code.digest(code.of_run(experiment, solver))
    return Versions(code=digest, commit=_commit(), packages=code.packages(solver=solver))


def machine(threads: int | None = None) -> dict[str, Value]:
    threads = threads or int(os.environ.get("NUMBA_NUM_THREADS", 0))
    return {
        "platform": platform.platform(),
        "processor": processor(),
        "cores": os.cpu_count(),
        "threads": worker.usable_threads(threads) if threads else None,
    }


@cache
def processor() -> str:
    """What Numba compiles for, and the vector instructions that NumPy uses. Both affect rounding."""
    extensions = np.show_config(mode="dicts")["SIMD Extensions"]
    used = [*extensions.get("baseline", []), *extensions.get("found", [])]
    return f"{llvmlite.binding.get_host_cpu_name()} ({' '.join(used)})"


@cache
def _commit() -> str | None:
    command = ["git", "--git-dir=.git", "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
    with suppress(OSError, subprocess.CalledProcessError):
        return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout.strip()
    return None
