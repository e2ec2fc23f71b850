"""Which files and packages a result depends on, declared by folder."""

import ast
import platform
import py_compile
import sys
import threading
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from importlib import metadata
from importlib.util import cache_from_source, find_spec, resolve_name
from pathlib import Path
from py_compile import PycInvalidationMode

import scotm
from experiments import ROOT, composition
from experiments.config import experiment_schema, solver_module
from experiments.harness.files import checksum, sha256, stamp

LIBRARY, SUITE = Path(scotm.__file__).parent, ROOT / "experiments"  # The library may be installed elsewhere.
# Any other file of these folders counts, so a new one can cause a needless run but never a stale one.
NO_PART_OF_THE_LIBRARY = {"__main__.py", "_command", "_plot.py", "_suite"}
NO_PART_OF_A_RUN = {"__main__.py", "composition.py", "rules.smk"}
NO_PART_OF_A_RUN |= {"build.py", "figures.py", "marks.py", "render.py", "style.py", "tables.py"}
NO_PART_OF_A_RUN |= {"migration.py", "validity.py"}  # which act on stored records
NO_PART_OF_A_RUN |= {"arithmetic.py", "endings.py", "naming.py", "rates.py"}  # parts of tables and figures
PACKAGES = {  # by the name that imports each
    **{name: name for name in ("llvmlite", "networkx", "numba", "numpy", "ortools", "pandas", "scipy")},
    **{"cv2": "opencv-python-headless", "ot": "POT", "skimage": "scikit-image"},
}

_parsing = threading.Lock()  # Python 3.11 raises a SystemError if two threads are within `ast.parse`.


def of_library() -> list[Path]:
    return _within(LIBRARY, without=NO_PART_OF_THE_LIBRARY)


def of_run(experiment: str, solver: str) -> list[Path]:
    shared = [file for file in sorted(SUITE.glob("[!.]*.py")) if file.name not in NO_PART_OF_A_RUN]
    shared += [SUITE / "harness/pool.py", SUITE / "harness/runner.py"]
    shared += [ROOT / "baselines" / name for name in ("__init__.py", "interface.py", "internals.py")]
    own = _within(SUITE / experiment, "*", without=NO_PART_OF_A_RUN)
    for pattern in experiment_schema(experiment).also_reads:
        own += sorted((LIBRARY.parent if pattern.startswith("scotm/") else ROOT).glob(pattern))
    return [*of_library(), *shared, *own, *_of_method(solver)[0]]


def of_outputs() -> list[Path]:
    """All that a table, a figure or the report may read. They are quick to make, so one list serves all."""
    configs = [file for folder in composition.folders() for file in _within(folder, "*.yaml")]
    data = [*sorted(ROOT.glob("data/*.yaml")), *_within(ROOT / "data/paper", "*")]
    return [*of_library(), *_within(SUITE, "*"), *_within(ROOT / "baselines"), *configs, *data]


def digest(files: Iterable[Path]) -> str:
    """The same wherever the project lies, and whatever the files' dates."""
    return sha256(repr([_identify(file, checksum(file)) for file in files]))


def packages(*others: str, solver: str | None = None) -> dict[str, str]:
    """The versions of the packages that compute, with any others that a method imports."""
    names = (*PACKAGES.values(), *others, *(_of_method(solver)[1] if solver else ()))
    return _versions(names, *(stamp(Path(folder)) for folder in sys.path))


@cache
def _versions(names: tuple[str, ...], *_: object) -> dict[str, str]:
    found = {name: next(iter(metadata.distributions(name=name)), None) for name in sorted(names)}
    return {"python": platform.python_version()} | {name: x.version for name, x in found.items() if x}


def _within(folder: Path, pattern: str = "*.py", without: Iterable[str] = ()) -> list[Path]:
    found = []
    for path in sorted(folder.glob("[!.]*")):
        if path.name not in (*without, "__pycache__"):
            found += _within(path, pattern) if path.is_dir() else [path] * path.match(pattern)
    return found


def _of_method(solver: str) -> tuple[list[Path], list[str]]:
    """A method's file or package with those that it borrows from, and the further packages it imports."""
    files, further, names = [], [], [_unit(solver_module(solver).__name__)]
    known = {*sys.stdlib_module_names, *PACKAGES, "scotm", "experiments", "baselines"}
    for name in names:  # which grows
        if name in known or not (spec := find_spec(name)):
            continue
        if name != names[0] and "site-packages" in str(spec.origin):
            further += _distributions().get(name, [])
            continue
        folders = [Path(folder) for folder in spec.submodule_search_locations or []]
        own = [file for folder in folders for kind in ("*.py", "*.so") for file in _within(folder, kind)]
        for file in own if folders else [Path(str(spec.origin))]:
            files.append(file)
            names += sorted(_imports(file, spec.parent, checksum(file)) - {*names})
    return files, further


def _unit(module: str) -> str:
    return ".".join(module.split(".")[: 2 if module.startswith("baselines.") else 1])


@cache
def _imports(file: Path, package: str | None, _: str | None) -> set[str]:
    names = []
    with _parsing, suppress(SyntaxError, ValueError, ImportError):  # The run itself reports a broken file.
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                names += [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                source = resolve_name("." * min(node.level, 1) + (node.module or ""), package)
                names += [f"{source}.{alias.name}" for alias in node.names]
    return set(map(_unit, names))


_distributions = cache(metadata.packages_distributions)


@cache
def _identify(file: Path, content: str | None) -> tuple[str, str | None]:
    """Python too trusts a file's date, and would run old bytecode. This has it check the content instead."""
    with suppress(OSError), Path(cache_from_source(file)).open("rb") as bytecode:
        if file.suffix == ".py" and not any(bytecode.read(8)[4:]):  # the flags of PEP 552
            py_compile.compile(str(file), invalidation_mode=PycInvalidationMode.CHECKED_HASH, quiet=2)
    return file.name, content
