"""Expand a grid of conf/study/ into the runs that `python -m experiments -m study=NAME` would make."""

from collections import defaultdict
from copy import deepcopy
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
    """A study's runs, split into jobs by the keys in the preset's `batch_by`."""
    base = (f"study={study}", f"preset={preset}", f"data={data}")
    config = composed(*base, with_hydra=True)
    sweeps = [f"{key}={values}" for key, values in config.hydra.sweeper.params.items()]
    axes = {
        axis.key_or_group: list(axis.sweep_iterator()) if axis.is_sweep_override() else [axis.value()]
        for axis in OverridesParser.create().parse_overrides(sweeps)
    }
    groups = [key for key in axes if (CONF / key).is_dir()]
    # Composing takes longer than a small run, so it is done once for each choice of groups.
    template = cache(composed)
    jobs = defaultdict(list)
    for values in product(*axes.values()):
        point = dict(zip(axes, values, strict=True))
        run = deepcopy(template(*base, *(f"{group}={point[group]}" for group in groups)))
        for key in point.keys() - groups:
            OmegaConf.update(run, key, point[key])
        name = "-".join(str(point[key]) for key in config.preset.batch_by if key in point)
        jobs[name or "all"].append(resolve(run))
    return dict(jobs)
