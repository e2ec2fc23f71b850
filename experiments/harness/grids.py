"""Expand Hydra's sweep overrides, for Snakemake, for the check before a sweep, and for `collect`."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from functools import cache
from itertools import product
from typing import Any

import numpy as np
from hydra import compose, initialize_config_dir
from hydra.core.global_hydra import GlobalHydra
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override
from omegaconf import DictConfig, OmegaConf

from experiments import ROOT
from experiments.config import ConfigError, Run, checked

CONF = ROOT / "conf"
MOST_SPACED = 10_000  # values in one geomspace() or logspace()
_SPACED = re.compile(r"(?<==)\s*(geomspace|logspace)\((.*)\)\s*$")

Job = tuple[str, ...]  # the overrides of one run


def composed(*overrides: str, with_hydra: bool = False) -> DictConfig:
    with _hydra():
        return compose("config", list(overrides), return_hydra_config=with_hydra)


def spelled_out(override: str) -> str:
    """Replace `geomspace(first, last, count)` or `logspace(...)` by NumPy's values, to six digits."""
    if not (call := _SPACED.search(override)):
        return override
    try:
        first, last, count = call[2].split(",")
        if not 1 <= int(count) <= MOST_SPACED:
            raise ValueError
        with np.errstate(all="raise"):
            values = getattr(np, call[1])(float(first), float(last), int(count))
    except (ValueError, FloatingPointError):
        raise ConfigError(
            f"{override}: write geomspace(first, last, count) with ends of one sign, or logspace(first power "
            f"of ten, last power, count), for 1 to {MOST_SPACED:,} values"
        ) from None
    return override[: call.start()] + ",".join(f"{value:.6g}" for value in values)


def jobs(overrides: Iterable[str]) -> list[Job]:
    """Each run's overrides, in the order and the spelling of Hydra's sweeper. A key's last mention counts."""
    axes = {}
    with _hydra():  # for glob()
        parser = OverridesParser.create(GlobalHydra.instance().config_loader())
        for axis in parser.parse_overrides(list(map(spelled_out, overrides))):
            swept = axis.is_sweep_override()
            values = axis.sweep_string_iterator() if swept else [axis.get_value_element_as_str()]
            axes[axis.get_key_element()] = [f"{axis.get_key_element()}={value}" for value in values]
    return list(product(*axes.values()))


def sweep_overrides(hydra: DictConfig) -> list[str]:
    """The axes of a study, then the command line, from the `hydra` section of a config."""
    given: Any = OmegaConf.to_container(hydra.overrides.task)
    return [f"{key}={values}" for key, values in (hydra.sweeper.params or {}).items()] + given


@cache
def parsed(override: str) -> Override:
    return OverridesParser.create().parse_override(override)


def runs(planned: Iterable[Job], compose_job: Callable[..., DictConfig]) -> Iterator[Run]:
    """Composing takes longer than a small run, so each choice of groups is composed once and reused."""
    templates: dict[Job, _Template] = {}
    for job in planned:
        groups = tuple(override for override in job if not sets_a_value(override))
        if groups not in templates:
            templates[groups] = _Template(compose_job(*job))
        yield checked(templates[groups].filled([override for override in job if override not in groups]))


class _Template:
    """A composed config. Its interpolations are resolved again only for values that they may depend on."""

    def __init__(self, config: DictConfig) -> None:
        self._config = config
        interpolations = re.findall(r"\$\{[^'\"]*", str(OmegaConf.to_container(config)))
        self._words = set(re.findall(r"\w+", " ".join(interpolations)))
        self._resolved: dict[Job, Any] = {}

    def filled(self, overrides: list[str]) -> dict[str, Any]:
        linked = tuple(override for override in overrides if not self._stands_alone(override))
        if linked not in self._resolved:
            for found in map(parsed, linked):
                OmegaConf.update(self._config, found.key_or_group, found.value(), force_add=True)
            self._resolved[linked] = OmegaConf.to_container(self._config, resolve=True)
        plain = self._resolved[linked]
        for found in (parsed(override) for override in overrides if override not in linked):
            plain = _replaced(plain, found.key_or_group.split("."), found.value())
        return plain

    def _stands_alone(self, override: str) -> bool:
        return "$" not in override and self._words.isdisjoint(parsed(override).key_or_group.split("."))


def _replaced(section: Any, path: list[str], value: Any) -> Any:
    if not path:
        return value
    if isinstance(section, list):
        index = int(path[0])
        return [*section[:index], _replaced(section[index], path[1:], value), *section[index + 1 :]]
    return {**(section or {}), path[0]: _replaced((section or {}).get(path[0]), path[1:], value)}


@cache
def sets_a_value(override: str) -> bool:
    """As opposed to choosing a group's file, deleting a key, merging a section, or configuring Hydra."""
    found = parsed(override)
    is_group = "/" in found.key_or_group or found.package or (CONF / found.key_or_group).is_dir()
    return not (is_group or found.is_delete() or found.is_hydra_override() or isinstance(found.value(), dict))


def _hydra() -> AbstractContextManager[Any]:
    """Within `python -m experiments`, Hydra is set up already, with any folders that the user added."""
    if GlobalHydra.instance().is_initialized():
        return nullcontext()
    return initialize_config_dir(str(CONF), version_base="1.3")
