"""Which data, code, packages and machine make a run."""

import ast
import os
import platform
import subprocess
from functools import cache
from importlib import metadata
from pathlib import Path

import scotm
from experiments.config import Run, experiment_schema
from experiments.harness import fetch
from experiments.harness.files import ROOT, sha256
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
    pending = list(modules)
    while pending:
        name = pending.pop()
        if home := _HOMES.get(name.partition(".")[0]):
            pending.append(name.rpartition(".")[0])
            stem = home.joinpath(*name.split("."))
            for file in {stem.with_suffix(".py"), stem / "__init__.py"} - found:
                if file.is_file():
                    found.add(file)
                    pending += _imports(file, home)
    return sorted(found)


@cache
def _imports(file: Path, home: Path) -> list[str]:
    names = []
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            package = list(file.relative_to(home).parts[: -node.level]) if node.level else []
            names += [".".join(filter(None, [*package, node.module, alias.name])) for alias in node.names]
    return names


def run_sources(run: Run) -> list[Path]:
    return sources(*_modules(run))


def data(run: Run) -> DataUsed:
    """Check the user's own files, or else obtain the run's data set."""
    settings = experiment_schema(run.experiment["name"])(**run.experiment)
    if files := settings.supplied_files():
        return DataUsed(name=Path(next(iter(files))).name, origin="user-supplied", files=files)
    return fetch.obtain(settings.dataset, run.data.mode)


def versions(run: Run) -> Versions:
    return Versions(code=_code_hash(*_modules(run)), commit=_commit(), packages=_packages())


def machine() -> dict[str, Value]:
    threads = os.environ.get("NUMBA_NUM_THREADS")
    return {"platform": platform.platform(), "cores": os.cpu_count(), "threads": threads and int(threads)}


def _modules(run: Run) -> tuple[str, ...]:
    experiment, solver = run.experiment["name"], run.method["solver"]
    return "experiments.harness.runner", f"experiments.{experiment}.run", f"baselines.{solver}"


@cache
def _code_hash(*modules: str) -> str:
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
