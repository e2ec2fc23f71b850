"""Expand a grid of conf/study/ into the runs that `python -m experiments -m study=NAME` would make."""

import json
import os
import re
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import hydra
from hydra.errors import HydraException
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from baselines.internals import write_atomically
from experiments import composition
from experiments.composition import choices, composed
from experiments.config import ConfigError, Run, checked
from experiments.harness import code, grids, mistakes, store
from experiments.harness.files import sha256


@cache
def batches(study: str, preset: str, data: str) -> dict[str, list[Run]]:
    """The runs of one grid, or of a folder of grids, split into jobs by the preset's `batch_by`."""
    jobs: dict[str, dict[str, Run]] = defaultdict(dict)
    homes: dict[str, str] = {}  # A run that rounds another's plan shares its job, and so its loops.
    for grid in _grids_in(study) or [study]:
        for name, config in _planned(_expand, f"study={grid}", f"preset={preset}", f"data={data}"):
            run = checked(config)
            if "rounding" in run.method:
                name = homes.setdefault(run.before_rounding(), name)
            jobs[name or "all"][run.identity()] = run  # once, though a method joins two grids that overlap
    return {name: list(runs.values()) for name, runs in jobs.items()}


def one_run(*overrides: str) -> Run:
    return checked(_planned(_resolved, *overrides))


def add_joiners(grid: str | None, axes: Any) -> None:
    """Add to a grid's axes the methods whose config names it under `studies`."""
    if joiners := _joiners().get(grid or ""):
        if "method" not in axes or any(key.startswith("method.") for key in axes):
            raise ConfigError(f"{joiners[0]} cannot join {grid}, which is about one method's own settings")
        axes["method"] = ",".join(dict.fromkeys([*map(str.strip, axes["method"].split(",")), *joiners]))


def _grids_in(folder: str) -> list[str]:
    return [f"{folder}/{name}" for name in choices(f"study/{folder}")]


def _joined_by(name: str) -> list[str]:
    """The benchmark's grids differ only in their problems, so a method joins all of them at once."""
    return _grids_in(name) if name == "benchmark" else [name]


@cache
def _joiners() -> dict[str, list[str]]:
    joiners = defaultdict(list)
    for name, file in choices("method").items():
        method: Any = OmegaConf.to_container(OmegaConf.load(file))  # `studies` is not inherited
        if not isinstance(joined := method.get("studies", []), list):
            raise ConfigError(f"{file}: studies must be a list, such as [table02]")
        if joined and method.get("name") != name:  # Tables tell methods apart by name.
            raise ConfigError(f"{file}: name must be {name}, like the file")
        for grid in (one for entry in map(str, joined) for one in _joined_by(entry)):
            if Path(grid).name not in choices(str(Path("study", grid).parent)):
                hint = f"; name one of {', '.join(_grids_in(grid))}" if _grids_in(grid) else " in conf/study/"
                raise ConfigError(f"{file}: there is no grid {grid!r}{hint}")
            joiners[grid].append(name)
    return dict(joiners)


def _expand(*base: str) -> list[tuple[str, dict[str, Any]]]:
    config = composed(*base, with_hydra=True)
    axes = config.hydra.sweeper.params
    add_joiners(config.hydra.runtime.choices.study, axes)
    jobs = grids.jobs(f"{key}={values}" for key, values in axes.items())
    points = [{found.key_or_group: found.value() for found in map(grids.parsed, job)} for job in jobs]
    names = ["-".join(str(point[key]) for key in config.preset.batch_by if key in point) for point in points]
    return list(zip(names, grids.configs(jobs, *base), strict=True))


def _resolved(*overrides: str) -> Any:
    return OmegaConf.to_container(composed(*overrides), resolve=True)


def _planned(compose: Callable[..., Any], *overrides: str) -> Any:
    """Hydra's answer is kept in the store, before any check, so that only the configs decide it."""
    path = store.FOLDER / "plans" / f"{sha256(repr((_configs(), compose.__name__, overrides)))}.json"
    with suppress(OSError, ValueError):
        return json.loads(path.read_bytes())
    try:
        plan = compose(*overrides)
    except (HydraException, OmegaConfBaseException) as error:
        raise ConfigError(mistakes.explain(error, overrides)) from None
    if _configs.__wrapped__() == _configs():  # or else one was edited meanwhile
        with suppress(OSError):
            write_atomically(path, json.dumps(plan))
    return plan


@cache
def _configs() -> str:
    """All that Hydra's answer depends on."""
    files = [file for folder in composition.folders() for file in sorted(folder.rglob("[!.]*.yaml"))]
    texts = [(file.parent.name, file.name, file.read_text("utf-8")) for file in files]
    variables = [os.environ.get(name) for name in re.findall(r"oc\.env:\s*(\w+)", repr(texts))]
    planners = code.digest(map(Path, [__file__, grids.__file__, composition.__file__]))
    return sha256(repr((texts, variables, planners, hydra.__version__)))
