"""Put Hydra's complaints about a command line in plain words, with the nearest key or choice."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from hydra.errors import HydraException, MissingConfigException, OverrideParseException
from omegaconf import OmegaConf

from experiments.composition import CONF, composed
from experiments.config import suggestion
from experiments.harness import grids


def explain(error: Exception, overrides: Sequence[str]) -> str:
    if isinstance(error, MissingConfigException) and error.missing_cfg_file and error.options:
        group, _, name = error.missing_cfg_file.rpartition("/")
        hint = suggestion(name, error.options)
        return f"{group} is one of {', '.join(error.options)}, not {name}{hint}"
    if unknown := re.match(r"Could not override '(.+?)'", str(error)):
        return f"{unknown[1]}: unknown key{suggestion(unknown[1], _known_keys(overrides))}"
    if isinstance(error, OverrideParseException):
        key, _, value = error.override.partition("=")
        return f"""{error.override}: Hydra cannot read this. Quote a file's name twice: "{key}='{value}'\""""
    return str(error)


def _known_keys(overrides: Sequence[str]) -> set[str]:
    """Those of every experiment and method that the command names."""
    keys = {"study"}
    with suppress(HydraException):
        groups = [override for override in overrides if (CONF / override.partition("=")[0]).is_dir()]
        for job in grids.jobs(groups):
            keys.update(_dotted(OmegaConf.to_container(composed(*job, with_hydra=True))))
    return keys


def _dotted(section: Any, prefix: str = "") -> Iterator[str]:
    for key, value in section.items():
        yield f"{prefix}{key}"
        if isinstance(value, dict):
            yield from _dotted(value, f"{prefix}{key}.")
