"""The typed schemas that a composed config must meet."""

import inspect
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import Any, Literal

from omegaconf import DictConfig, OmegaConf
from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    NonNegativeInt,
    PositiveFloat,
    ValidationError,
    create_model,
)


class ConfigError(ValueError):
    """A key is unknown or missing, or its value is out of range."""


class Schema(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Experiment(Schema):
    """Each experiment's package extends this as `Settings`."""

    name: str
    dataset: str  # downloaded if data/sources.yaml lists it, and generated otherwise

    def supplied_files(self) -> dict[str, str]:
        """Check the files that the user supplies in place of a data set, and give each one's sha256."""
        return {}


class Method(Schema):
    """Extended by the keyword arguments of `solve` in baselines/<solver>.py."""

    name: str
    label: str
    solver: str
    studies: list[str] = Field(default=[], exclude=True)  # the grids that it joins; no part of a run
    minimises: str | None = Field(default=None, exclude=True)  # COIL-20 ranks and bounds views by it


class Data(Schema):
    mode: Literal["auto", "real", "generated"]


class Run(Schema):
    """All that defines one run. Its sections are plain, so that a record outlives their schemas."""

    experiment: dict[str, Any]
    method: dict[str, Any]
    data: Data
    preset: str
    seed: NonNegativeInt
    time_limit: PositiveFloat | None
    setup_limit: PositiveFloat | None
    keep_plan: bool

    @property
    def method_settings(self) -> dict[str, Any]:
        return {key: value for key, value in self.method.items() if key not in Method.model_fields}

    def identity(self) -> str:
        """The settings that decide a result. The data mode does not; the data that it led to does."""
        return self.model_dump_json(exclude={"data"})


def resolve(config: DictConfig) -> Run:
    """Fill in and check a composed config. A preset acts by interpolation, so only its name is kept."""
    plain: Any = OmegaConf.to_container(config, resolve=True)
    plain["preset"] = plain["preset"]["name"]
    run = _check(Run, plain, "")
    run["experiment"] = _check(
        experiment_schema(run["experiment"].get("name")), run["experiment"], "experiment."
    )
    run["method"] = _check(_method_schema(run["method"].get("solver")), run["method"], "method.")
    return Run(**run)


def experiment_schema(name: str) -> type[Experiment]:
    return _module("experiments", name, "experiment.name").Settings


@cache
def _method_schema(solver: str) -> type[Method]:
    signature = inspect.signature(_module("baselines", solver, "method.solver").solve, eval_str=True)
    fields: dict[str, Any] = {
        name: (
            Any if setting.annotation is setting.empty else setting.annotation,
            ... if setting.default is setting.empty else setting.default,
        )
        for name, setting in signature.parameters.items()
        if setting.kind is setting.KEYWORD_ONLY and name != "seed"
    }
    return create_model(solver, __base__=Method, **fields)


def _module(package: str, name: str, key: str) -> ModuleType:
    if not (isinstance(name, str) and name.isidentifier() and find_spec(f"{package}.{name}")):
        raise ConfigError(f"{key}: there is no {name!r} in {package}/")
    return import_module(f"{package}.{name}")


def _check(schema: type[Schema], values: dict[str, Any], prefix: str) -> dict[str, Any]:
    try:
        return schema.model_validate(values).model_dump()
    except ValidationError as error:
        faults = [
            (prefix + ".".join(map(str, fault["loc"]))).rstrip(".")
            + ": "
            + (
                "unknown key"
                if fault["type"] == "extra_forbidden"
                else fault["msg"].removeprefix("Value error, ")
            )
            for fault in error.errors()
        ]
        raise ConfigError("; ".join(faults)) from None
