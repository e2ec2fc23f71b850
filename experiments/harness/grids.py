"""Expand Hydra's sweep overrides into runs, for Snakemake, the check before a sweep, and `collect`."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import product
from typing import Any

import numpy as np
from hydra.core.global_hydra import GlobalHydra
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override
from omegaconf import DictConfig, OmegaConf

from experiments.composition import composed, folders, hydra_set_up
from experiments.config import ConfigError

MOST_SPACED = 10_000  # values in one geomspace() or logspace()
_SPACED = re.compile(r"(?<==)\s*(geomspace|logspace)\((.*)\)\s*$")

Job = tuple[str, ...]  # the overrides of one run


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
    with hydra_set_up():  # for glob()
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


def configs(planned: Iterable[Job], *base: str) -> Iterator[dict[str, Any]]:
    """Each job's config, with its interpolations filled in.

    Composing takes longer than most runs. So Hydra composes the first job of each choice of files, which
    checks every key, and the later ones only give those keys other values.
    """
    first: dict[Job, DictConfig] = {}
    for job in planned:
        values = [found for found in map(parsed, job) if _sets_a_value(found)]
        files = tuple(override for override in job if not _sets_a_value(parsed(override)))
        if files not in first:
            first[files] = composed(*base, *job)
        for found in values:
            OmegaConf.update(first[files], found.key_or_group, found.value())
        plain: Any = OmegaConf.to_container(first[files], resolve=True)
        yield plain


def _sets_a_value(found: Override) -> bool:
    """As opposed to choosing a group's file, deleting a key, merging a section, or configuring Hydra."""
    key = found.key_or_group
    is_group = "/" in key or found.package or any((folder / key).is_dir() for folder in folders())
    return not (is_group or found.is_delete() or found.is_hydra_override() or isinstance(found.value(), dict))
