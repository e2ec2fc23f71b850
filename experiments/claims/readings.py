"""The schema of data/readings.yaml: other ways to read the paper, the controls, and where each is tried."""

from fnmatch import fnmatchcase
from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from experiments.claims.rules import Axes, Where
from experiments.config import Schema

Overrides = dict[str, Any]  # Hydra's keys, with their values


def check_keys(overrides: Overrides) -> Overrides:
    for key in overrides:
        if key != "method" and not key.startswith(("experiment.", "method.")):
            raise ValueError(f"a reading changes method, method.KEY or experiment.KEY, and not {key}")
    return overrides


def as_words(overrides: Overrides) -> str:
    """As on Hydra's command line."""
    return " ".join(f"{key}={str(x).lower() if isinstance(x, bool) else x}" for key, x in overrides.items())


def as_where(overrides: Overrides) -> Where:
    return {key.partition(".")[2] or key: value for key, value in overrides.items()}


class Scope(Schema):
    """How much of a claim's evidence is run again. The keys are described in docs/readings.md."""

    presets: tuple[str, ...] = ("paper",)
    only: Axes = Field(default_factory=dict)
    subset: Overrides = Field(default_factory=dict)
    limit: str = ""  # `only` and `subset`, as a sentence


class Reading(Schema):
    """`overrides` change all of a claim's runs, and `by_method` those of the methods that it names."""

    name: str = Field(pattern=r"^\w+$")
    label: str
    reason: str
    kind: Literal["reading", "control", "addition"] = "reading"
    choice: str = ""  # what the paper leaves open. Only the kind "reading" has one.
    after_the_fact: str = ""  # how it was found, if that was after the results had been seen
    if_passed: str = ""  # a sentence for a claim that this control, or this addition, passes
    overrides: Overrides = Field(default_factory=dict)
    by_method: dict[str, Overrides] = Field(default_factory=dict)
    scope: Scope = Scope()

    _check_overrides = field_validator("overrides")(check_keys)

    @model_validator(mode="after")
    def _check_other_keys(self) -> Self:
        for overrides in [*self.by_method.values(), self.scope.subset]:
            check_keys(overrides)
        return self

    @property
    def decides(self) -> bool:
        """A control, or the method with an addition of ours, is only shown beside a verdict."""
        return self.kind == "reading"

    @property
    def title(self) -> str:
        return self.label + " (found after the fact)" * bool(self.after_the_fact)

    @property
    def tag(self) -> str:
        """The `reading` in the config of the runs that are made for it."""
        return self.name + "_subset" * bool(self.scope.subset)

    def changes(self, method: str) -> Overrides:
        return self.overrides | self.by_method.get(method, {})

    def applied(self, where: Where) -> Where:
        """The settings that stand in for `where`. The subset's keys are left open, as a preset gives them."""
        return where | as_where(self.changes(where["method"])) | dict.fromkeys(as_where(self.scope.subset))

    def words(self) -> str:
        by_method = [f"{method}: {as_words(changes)}" for method, changes in self.by_method.items()]
        return "; ".join(filter(None, [as_words(self.overrides), *by_method]))


class Choice(Schema):
    """A point that the paper leaves open, with the reason for our `primary` reading of it."""

    about: str
    primary: str
    readings: dict[str, dict[str, Any]]


class Use(Scope):
    """`claims` are names, in which `*` stands for anything."""

    claims: list[str]
    readings: list[str]

    @model_validator(mode="after")
    def _explain_the_limit(self) -> Self:
        if bool(self.only or self.subset) != bool(self.limit):
            raise ValueError("a use has a `limit`, in words, exactly if it has `only` or `subset`")
        return self

    def covers(self, claim: str) -> bool:
        return any(fnmatchcase(claim, pattern) for pattern in self.claims)


class Readings(Schema):
    format: Literal[2]
    choices: tuple[Choice, ...]
    additions: dict[str, dict[str, Any]]
    controls: dict[str, dict[str, Any]]
    uses: tuple[Use, ...]

    def by_name(self) -> dict[str, Reading]:
        groups: list[tuple[Any, dict[str, dict[str, Any]]]] = [
            *(({"choice": choice.about}, choice.readings) for choice in self.choices),
            ({"kind": "addition"}, self.additions),
            ({"kind": "control"}, self.controls),
        ]
        return {
            name: Reading(name=name, **shared, **keys) for shared, own in groups for name, keys in own.items()
        }

    def of(self, claim: str) -> list[Reading]:
        """A claim's readings and controls, each in the scope of the first use that names both."""
        declared = self.by_name()
        found: dict[str, Reading] = {}
        for use in filter(lambda use: use.covers(claim), self.uses):
            scope = Scope(**use.model_dump(include=set(Scope.model_fields)))
            for name in use.readings:
                found.setdefault(name, declared[name].model_copy(update={"scope": scope}))
        return [found[name] for name in declared if name in found]

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        if unmatched := {name for use in self.uses for name in use.readings} ^ {*self.by_name()}:
            raise ValueError(f"each reading must be both declared and used: {', '.join(sorted(unmatched))}")
        return self
