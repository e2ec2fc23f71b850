"""The typed schemas that a composed config must meet."""

import inspect
from collections.abc import Iterable
from difflib import get_close_matches
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import Any, ClassVar, Literal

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

Constraint = Literal["marginals", "row_budget", "col_budget", "entries"]


class ConfigError(ValueError):
    """A key is unknown or missing, or its value is out of range."""


class DataError(RuntimeError):
    """A file cannot be had, or is not the one that was pinned."""


class Schema(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Experiment(Schema):
    """Each experiment's package extends this as `Settings`."""

    name: str
    dataset: str  # downloaded if data/sources.yaml lists it, and generated otherwise
    also_reads: ClassVar[tuple[str, ...]] = ()  # patterns of the project's files, outside its own folder

    def supplied_files(self) -> dict[str, str]:
        """Check the files that the user supplies in place of a data set, and give each one's sha256."""
        return {}


class Method(Schema):
    """Extended by the keyword arguments of `solve` in the solver's module."""

    name: str
    label: str
    solver: str
    studies: list[str] = Field(default=[], exclude=True)  # the grids that it joins; no part of a run
    minimises: str | None = Field(default=None, exclude=True)  # COIL-20 ranks and bounds views by it
    relaxes: list[Constraint] = Field(default=[], exclude=True)  # what it is not meant to keep
    latex: str | None = Field(default=None, exclude=True)  # its label in LaTeX, for a table in a paper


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
    timed: bool = False  # Its time is reported, so Snakemake runs nothing beside it.
    reading: str | None = None  # the reading of the paper that it was made for

    @property
    def method_settings(self) -> dict[str, Any]:
        return {key: value for key, value in self.method.items() if key not in Method.model_fields}

    def before_rounding(self) -> str:
        """Equal for a run of the penalty method and the run that rounds its plan, which share the loops."""
        method = {key: value for key, value in self.method_settings.items() if key != "rounding"}
        problem = {key: value for key, value in self.experiment.items() if key != "ranked_as"}
        return repr((problem, self.method["solver"], method, self.seed, self.timed))

    def identity(self) -> str:
        """The settings that decide a result. The data mode does not; the data that it led to does."""
        return self.model_dump_json(exclude={"data"})


def resolve(config: DictConfig) -> Run:
    """Fill in and check a composed config. A preset acts by interpolation, so only its name is kept."""
    plain: Any = OmegaConf.to_container(config, resolve=True)
    return checked(plain)


def checked(plain: dict[str, Any]) -> Run:
    """The same for a config whose interpolations are filled in."""
    keys = {key: value for key, value in plain.items() if key != "reuse"}  # which is no part of a run
    run = _check(Run, keys | {"preset": plain["preset"]["name"]}, "")
    run["experiment"] = _check(
        experiment_schema(run["experiment"].get("name")), run["experiment"], "experiment."
    )
    run["method"] = _check(method_schema(run["method"].get("solver")), run["method"], "method.")
    return Run(**run)


def experiment_schema(name: str) -> type[Experiment]:
    if not (str(name).isidentifier() and find_spec(f"experiments.{name}")):
        raise ConfigError(f"experiment.name: there is no {name!r} in experiments/")
    return import_module(f"experiments.{name}").Settings


def solver_module(solver: str) -> ModuleType:
    """A file of baselines/, or else any module that Python can import."""
    absent = f"method.solver: there is no {solver!r} in baselines/, and Python cannot import it"
    if not all(map(str.isidentifier, str(solver).split("."))):
        raise ConfigError(absent)
    is_baseline = str(solver).isidentifier() and find_spec(f"baselines.{solver}")
    try:
        module = import_module(f"baselines.{solver}" if is_baseline else str(solver))
    except ImportError as error:
        raise ConfigError(
            f"method.solver: {solver}: {error}" if is_baseline else f"{absent}: {error}"
        ) from None
    if not callable(getattr(module, "solve", None)):
        raise ConfigError(f"method.solver: {module.__name__} has no function `solve`")
    return module


@cache
def method_schema(solver: str) -> type[Method]:
    signature = inspect.signature(solver_module(solver).solve, eval_str=True)
    fields: dict[str, Any] = {
        name: (
            Any if setting.annotation is setting.empty else setting.annotation,
            ... if setting.default is setting.empty else setting.default,
        )
        for name, setting in signature.parameters.items()
        if setting.kind is setting.KEYWORD_ONLY and name != "seed"
    }
    return create_model(solver, __base__=Method, **fields)


def suggestion(word: str, known: Iterable[str]) -> str:
    """A clause that offers the nearest known word, if one is near. A dotted key also matches by its end."""
    known = sorted(known, key=lambda key: (key.count("."), key))
    ends = {key.rpartition(".")[2]: key for key in reversed(known)}
    end = word.rpartition(".")[2]
    nearest = [ends[match] for match in get_close_matches(end, ends, 1, cutoff=0.7)]
    nearest = get_close_matches(word, known, 1, cutoff=0.9) or nearest or get_close_matches(word, known, 1)
    return f"; did you mean {nearest[0]}?" if nearest else ""


def _check(schema: type[Schema], values: dict[str, Any], prefix: str) -> dict[str, Any]:
    try:
        return schema.model_validate(values).model_dump()
    except ValidationError as error:
        faults = []
        for fault in error.errors():
            key = (prefix + ".".join(map(str, fault["loc"]))).rstrip(".")
            if fault["type"] == "extra_forbidden":
                known = [prefix + name for name in schema.model_fields]
                faults.append(f"{key}: unknown key{suggestion(key, known)}")
            else:
                faults.append(f"{key}: {fault['msg'].removeprefix('Value error, ')}")
        raise ConfigError("; ".join(faults)) from None
