"""Ask Hydra for a config, from code that Hydra did not start."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from functools import cache
from pathlib import Path
from typing import Any

from hydra import compose, initialize_config_dir
from hydra.core.global_hydra import GlobalHydra
from omegaconf import DictConfig, OmegaConf

from experiments import ROOT
from experiments.config import ConfigError

CONF = ROOT / "conf"

_one_at_a_time = threading.RLock()  # Hydra's state is global, and Snakemake's jobs are threads.


def folders() -> list[Path]:
    """Where Hydra looks for a config: conf/, then the user's own folder, as conf/config.yaml tells it."""
    own = os.environ.get("SCOTM_CONF")
    if own is not None and not (own and Path(own).is_dir()):
        raise ConfigError(f"SCOTM_CONF is {own!r}, which is not a folder")
    return [CONF, Path(own)] if own else [CONF]


def choices(group: str) -> dict[str, Path]:
    """The file of each option of a group, such as `method`."""
    files = [file for folder in reversed(folders()) for file in (folder / group).glob("*.yaml")]
    return dict(sorted({file.stem: file for file in files}.items()))


def merged(name: str) -> Any:
    """A file of conf/ that is no part of a run, changed by a file of that name in the user's own folder."""
    files = [file for folder in folders() if (file := folder / name).is_file()]
    return OmegaConf.to_container(OmegaConf.merge(*map(OmegaConf.load, files)))


@contextmanager
def hydra_set_up() -> Iterator[None]:
    """Within `python -m experiments`, Hydra is set up already, with any folders that the user added."""
    with _one_at_a_time:
        is_set_up = GlobalHydra.instance().is_initialized()
        with nullcontext() if is_set_up else initialize_config_dir(str(CONF), version_base="1.3"):
            yield


def composed(*overrides: str, with_hydra: bool = False) -> DictConfig:
    with hydra_set_up():
        return compose("config", list(overrides), return_hydra_config=with_hydra)


def declared(method: str, key: str) -> Any:
    """What a method's config says, such as a trait that records do not store. Otherwise None."""
    return _methods().get(method, {}).get(key)


@cache
def _methods() -> Any:
    """Every method's config, from one composition."""
    names = list(choices("method"))
    config = composed(*(f"+method@every_method.m{number}={name}" for number, name in enumerate(names)))
    sections: Any = OmegaConf.to_container(config.every_method)
    return {name: sections[f"m{number}"] for number, name in enumerate(names)}
