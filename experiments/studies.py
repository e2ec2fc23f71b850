"""Expand a grid of conf/study/ into the runs that `python -m experiments -m study=NAME` would make."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import product

from hydra import compose, initialize_config_dir
from hydra.core.override_parser.overrides_parser import OverridesParser
from omegaconf import DictConfig, OmegaConf

from experiments.config import Run, resolve
from experiments.files import ROOT

CONF = ROOT / "conf"


def composed(*overrides: str, with_hydra: bool = False) -> DictConfig:
    with initialize_config_dir(str(CONF), version_base="1.3"):
        return compose("config", list(overrides), return_hydra_config=with_hydra)


@cache
def batches(study: str, preset: str, data: str) -> dict[str, list[Run]]:
    """The runs of one grid, or of a folder of grids, split into jobs by the preset's `batch_by`."""
    grids = [f"{study}/{file.stem}" for file in sorted((CONF / "study" / study).glob("*.yaml"))]
    jobs = defaultdict(list)
    for grid in grids or [study]:
        for name, run in _expand(f"study={grid}", f"preset={preset}", f"data={data}"):
            jobs[name or "all"].append(run)
    return dict(jobs)


def _expand(*base: str) -> Iterator[tuple[str, Run]]:
    config = composed(*base, with_hydra=True)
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
