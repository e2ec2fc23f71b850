"""Expand a grid of conf/study/ into the runs that `python -m experiments -m study=NAME` would make."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from omegaconf import DictConfig, OmegaConf

from experiments.config import ConfigError, Run
from experiments.harness import grids
from experiments.harness.grids import CONF, composed

__all__ = ["CONF", "add_joiners", "batches", "composed", "defaults"]


@cache
def batches(study: str, preset: str, data: str) -> dict[str, list[Run]]:
    """The runs of one grid, or of a folder of grids, split into jobs by the preset's `batch_by`."""
    jobs: dict[str, dict[str, Run]] = defaultdict(dict)
    for grid in _grids_in(study) or [study]:
        for name, run in _expand(grid, f"preset={preset}", f"data={data}"):
            jobs[name or "all"][run.identity()] = run  # once, though a method joins two grids that overlap
    return {name: list(runs.values()) for name, runs in jobs.items()}


def defaults(method: str, experiment: str, preset: str, data: str) -> DictConfig:
    """What `composed` gives for these choices, from layers that are composed once."""
    layers = _layers(f"experiment={experiment}", f"preset={preset}", f"data={data}")
    return OmegaConf.create(layers | {"method": _methods()[method]})


def add_joiners(grid: str | None, axes: Any) -> None:
    """Add to a grid's axes the methods whose config names it under `studies`."""
    if joiners := _joiners().get(grid or ""):
        if "method" not in axes or any(key.startswith("method.") for key in axes):
            raise ConfigError(f"{joiners[0]} cannot join {grid}, which is about one method's own settings")
        axes["method"] = ",".join(dict.fromkeys([*map(str.strip, axes["method"].split(",")), *joiners]))


def _grids_in(folder: str) -> list[str]:
    return [f"{folder}/{file.stem}" for file in sorted((CONF / "study" / folder).glob("*.yaml"))]


def _plain(config: Any) -> Any:
    return OmegaConf.to_container(config)


def _method_files() -> list[Path]:
    return sorted((CONF / "method").glob("*.yaml"))


@cache
def _joiners() -> dict[str, list[str]]:
    joiners = defaultdict(list)
    for file in _method_files():
        method = _plain(OmegaConf.load(file))
        joined, place = method.get("studies", []), f"conf/method/{file.name}"
        if not isinstance(joined, list):
            raise ConfigError(f"{place}: studies must be a list, such as [table02]")
        if joined and method.get("name") != file.stem:  # Tables tell methods apart by name.
            raise ConfigError(f"{place}: name must be {file.stem}, like the file")
        for grid in map(str, joined):
            if not (CONF / "study" / f"{grid}.yaml").is_file():
                hint = f"; name one of {', '.join(_grids_in(grid))}" if _grids_in(grid) else " in conf/study/"
                raise ConfigError(f"{place}: there is no grid {grid!r}{hint}")
            joiners[grid].append(file.stem)
    return dict(joiners)


def _expand(grid: str, *base: str) -> Iterator[tuple[str, Run]]:
    def compose_job(*job: str) -> DictConfig:
        return _with_grid(grid, *base, *(override for override in job if not grids.sets_a_value(override)))

    config = _with_grid(grid, *base, with_hydra=True)
    axes = config.hydra.sweeper.params
    add_joiners(grid, axes)
    jobs = grids.jobs(f"{key}={values}" for key, values in axes.items())
    for job, run in zip(jobs, grids.runs(jobs, compose_job), strict=True):
        point = {override.key_or_group: override.value() for override in map(grids.parsed, job)}
        yield "-".join(str(point[key]) for key in config.preset.batch_by if key in point), run


def _with_grid(grid: str, *groups: str, with_hydra: bool = False) -> DictConfig:
    """What `composed(f"study={grid}", *groups)` gives, at a small share of its cost.

    The studies need over a hundred compositions. But a grid that only chooses an experiment and sets values
    is the last layer of its config, so Hydra composes the layers below it once for all such grids.
    """
    body = dict(_grid_file(grid))
    defaults = body.pop("defaults", [])
    method = next((group[7:] for group in groups if group.startswith("method=")), None)
    chooses_experiment = [list(entry) for entry in defaults] == [["override /experiment"]]
    if not chooses_experiment or (method and method not in _methods()):
        return composed(f"study={grid}", *groups, with_hydra=with_hydra)
    others = [group for group in groups if not group.startswith("method=")]
    layers = _layers(f"experiment={defaults[0]['override /experiment']}", *others)
    if method:
        layers = layers | {"method": _methods()[method]}
    if not with_hydra:
        body.pop("hydra", None)
    merged: Any = OmegaConf.unsafe_merge(layers, body)
    return merged


@cache
def _grid_file(grid: str) -> dict[str, Any]:
    file = CONF / "study" / f"{grid}.yaml"
    if not file.is_file():
        raise ConfigError(f"there is no grid {grid!r} in conf/study/")
    return _plain(OmegaConf.load(file))


@cache
def _layers(*groups: str) -> dict[str, Any]:
    return _plain(composed(*groups))


@cache
def _methods() -> dict[str, Any]:
    """Every method's config, from one composition."""
    names = [file.stem for file in _method_files() if file.stem.isidentifier()]
    return _plain(composed(*(f"+method@every_method.{name}={name}" for name in names)).every_method)
