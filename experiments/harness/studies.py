"""Expand a grid of conf/study/ into the runs that `python -m experiments -m study=NAME` would make."""

import sys
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import Any

from hydra import compose, initialize_config_dir
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.experimental.callback import Callback
from omegaconf import DictConfig, OmegaConf

from experiments.config import ConfigError, Run, resolve
from experiments.harness.files import ROOT

CONF = ROOT / "conf"


def composed(*overrides: str, with_hydra: bool = False) -> DictConfig:
    with initialize_config_dir(str(CONF), version_base="1.3"):
        return compose("config", list(overrides), return_hydra_config=with_hydra)


@cache
def batches(study: str, preset: str, data: str) -> dict[str, list[Run]]:
    """The runs of one grid, or of a folder of grids, split into jobs by the preset's `batch_by`."""
    jobs: dict[str, dict[str, Run]] = defaultdict(dict)
    for grid in _grids_in(study) or [study]:
        for name, run in _expand(f"study={grid}", f"preset={preset}", f"data={data}"):
            jobs[name or "all"][run.identity()] = run  # once, though a method joins two grids that overlap
    return {name: list(runs.values()) for name, runs in jobs.items()}


class JoinStudy(Callback):
    """Gives a Hydra sweep of a study the same methods as Snakemake's."""

    def on_multirun_start(self, config: DictConfig, **_: Any) -> None:
        try:
            _add_joiners(config)
        except ConfigError as error:
            sys.exit(f"error: {error}")  # Hydra would turn an exception into a warning


def _grids_in(folder: str) -> list[str]:
    return [f"{folder}/{file.stem}" for file in sorted((CONF / "study" / folder).glob("*.yaml"))]


@cache
def _joiners() -> dict[str, list[str]]:
    """For each grid, the methods whose config names it under `studies`."""
    joiners = defaultdict(list)
    for file in sorted((CONF / "method").glob("*.yaml")):
        method: Any = OmegaConf.to_container(OmegaConf.load(file))
        grids, place = method.get("studies", []), f"conf/method/{file.name}"
        if not isinstance(grids, list):
            raise ConfigError(f"{place}: studies must be a list, such as [table02]")
        if grids and method.get("name") != file.stem:  # Tables tell methods apart by name.
            raise ConfigError(f"{place}: name must be {file.stem}, like the file")
        for grid in map(str, grids):
            if not (CONF / "study" / f"{grid}.yaml").is_file():
                hint = f"; name one of {', '.join(_grids_in(grid))}" if _grids_in(grid) else " in conf/study/"
                raise ConfigError(f"{place}: there is no grid {grid!r}{hint}")
            joiners[grid].append(file.stem)
    return dict(joiners)


def _add_joiners(config: DictConfig) -> None:
    grid, axes = config.hydra.runtime.choices.study, config.hydra.sweeper.params
    if grid and (joiners := _joiners().get(grid)):
        if "method" not in axes or any(key.startswith("method.") for key in axes):
            raise ConfigError(f"{joiners[0]} cannot join {grid}, which is about one method's own settings")
        axes["method"] = ",".join(dict.fromkeys([*map(str.strip, axes["method"].split(",")), *joiners]))


def _expand(*base: str) -> Iterator[tuple[str, Run]]:
    config = composed(*base, with_hydra=True)
    _add_joiners(config)
    sweeps = [f"{key}={values}" for key, values in config.hydra.sweeper.params.items()]
    axes = {
        axis.key_or_group: list(axis.sweep_iterator()) if axis.is_sweep_override() else [axis.value()]
        for axis in OverridesParser.create().parse_overrides(sweeps)
    }
    groups = [key for key in axes if (CONF / key).is_dir()]
    # Composing takes longer than a small run. So each choice of groups is composed once, then overwritten.
    template = cache(composed)
    for values in product(*axes.values()):
        point = dict(zip(axes, values, strict=True))
        run = template(*base, *(f"{group}={point[group]}" for group in groups))
        for key in point.keys() - groups:
            OmegaConf.update(run, key, point[key])
        yield "-".join(str(point[key]) for key in config.preset.batch_by if key in point), resolve(run)
