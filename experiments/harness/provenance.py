"""Which data, code, packages and machine make a run."""

import ast
import os
import platform
import subprocess
from collections.abc import Iterable, Iterator
from functools import cache
from importlib import metadata
from pathlib import Path

import llvmlite.binding
import numpy as np

import scotm
from experiments import ROOT, worker
from experiments.config import Run, experiment_schema
from experiments.harness import fetch
from experiments.harness.files import sha256
from experiments.records import DataUsed, Value, Versions

# The folder that holds each of the project's packages. The library may be installed elsewhere.
_HOMES = {"experiments": ROOT, "baselines": ROOT, "scotm": Path(scotm.__file__).parent.parent}
_PACKAGES = (
    *("scotm", "numpy", "scipy", "numba", "POT", "pandas", "hydra-core"),
    *("networkx", "scikit-image", "opencv-python-headless"),
)


@cache
def sources(*modules: str) -> list[Path]:
    """The files of these modules and of all that they import from the project."""
    found: set[Path] = set()
    pending = {file for module in modules for file in _files_loaded_by(module)}
    while pending:
        found |= pending
        pending = {imported for file in pending for imported in _imported_by(file)} - found
    return sorted(found, key=str)


@cache
def _files_loaded_by(name: str) -> frozenset[Path]:
    """The project's files behind a dotted name, with those of the packages that hold it."""
    if not (home := _HOMES.get(name.partition(".")[0])):
        return frozenset()
    stem = home.joinpath(*name.split("."))
    own = {file for file in (stem.with_suffix(".py"), stem / "__init__.py") if file.is_file()}
    return _files_loaded_by(name.rpartition(".")[0]) | own


@cache
def _imported_by(file: Path) -> set[Path]:
    names = []
    for node in _statements(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            package = _module_path(file)[: -node.level] if node.level else ()
            names += [".".join(filter(None, [*package, node.module, alias.name])) for alias in node.names]
    return {imported for name in names for imported in _files_loaded_by(name)}


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """Several times quicker than `ast.walk`, which visits every expression too."""
    for block in ("body", "orelse", "finalbody", "handlers", "cases"):
        for statement in getattr(node, block, ()):
            yield statement
            yield from _statements(statement)


def _module_path(file: Path) -> tuple[str, ...]:
    return next(
        file.relative_to(home).parts for name, home in _HOMES.items() if file.is_relative_to(home / name)
    )


def run_sources(*runs: Run) -> list[Path]:
    return sources(*sorted({module for run in runs for module in _modules(run)}))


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
    return Versions(code=code_hash(*_modules(run)), commit=_commit(), packages=_packages())


def machine(threads: int | None = None) -> dict[str, Value]:
    threads = threads or int(os.environ.get("NUMBA_NUM_THREADS", 0))
    return {
        "platform": platform.platform(),
        "processor": _processor(),
        "cores": os.cpu_count(),
        "threads": worker.usable_threads(threads) if threads else None,
    }


@cache
def _processor() -> str:
    """What Numba compiles for, and the vector instructions that NumPy uses. Both affect rounding."""
    extensions = np.show_config(mode="dicts")["SIMD Extensions"]
    used = [*extensions.get("baseline", []), *extensions.get("found", [])]
    return f"{llvmlite.binding.get_host_cpu_name()} ({' '.join(used)})"


def _modules(run: Run) -> tuple[str, ...]:
    experiment, solver = run.experiment["name"], run.method["solver"]
    return "experiments.harness.runner", f"experiments.{experiment}.run", f"baselines.{solver}"


@cache
def code_hash(*modules: str) -> str:
    return sha256(b"\0".join(file.read_bytes() for file in sources(*modules)))


@cache
def _commit() -> str | None:
    if not (ROOT / ".git").exists():
        return None
    command = ["git", "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
    try:
        return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return None


@cache
def _packages() -> dict[str, str]:
    installed = {name: found.version for name in _PACKAGES for found in metadata.distributions(name=name)}
    return {"python": platform.python_version(), **installed}
