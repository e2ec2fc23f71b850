"""Read and check data/claims.yaml and data/readings.yaml."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any, Literal, Self

import yaml
from pydantic import Field, PositiveInt, model_validator

from experiments import ROOT
from experiments.claims.readings import Reading, Readings, as_where
from experiments.claims.rules import AnyRule, Axes, Rule, Where, points
from experiments.config import Schema

READINGS_SUFFIX = "_readings"  # of the study that holds the runs made for another study's readings


class Aside(Schema):
    """A sentence whose {fields} are metrics of the claim's run, or of the one that `where` leads to."""

    says: str
    where: Where = Field(default_factory=dict)


class Claim(Schema):
    """The keys are described in docs/claims.md."""

    name: str = Field(pattern=r"^[a-z0-9_]+$")
    title: str = ""
    topic: str
    place: str
    says: str
    about: Literal["formulation", "algorithm", "speed", "baseline", "data"]
    role: Literal["central", "detail", "identity", "check of data"] = "detail"
    study: str
    reported_in: tuple[str, ...] = ()
    where: Where = Field(default_factory=dict)
    rules: list[AnyRule] = Field(default_factory=list)
    proof: str = ""
    paired: bool = True
    readings: tuple[Reading, ...] = ()
    beside: dict[str, Where] = Field(default_factory=dict)
    full_in: tuple[str, ...] = ("paper",)
    reduced_to: Axes = Field(default_factory=dict)
    limited_by: str = ""
    smaller: str = ""
    hinges_on: str = ""
    note: str | None = None
    asides: tuple[Aside, ...] = ()

    @property
    def studies(self) -> list[str]:
        return [self.study, self.study + READINGS_SUFFIX] if self.readings else [self.study]

    @property
    def papers_tables(self) -> tuple[str, ...]:
        """The files of data/paper/ that may have its values."""
        return self.reported_in or (self.study,)

    def cases(self, rule: Rule) -> Iterator[tuple[Where, list[Where]]]:
        """Each case of a rule, with the settings of its values. The first value is the subject's."""
        for case in points(rule.each):
            yield case, [self.where | rule.where | case | variant for variant in rule.variants()]

    def wheres(self) -> Iterator[Where]:
        """The settings of all that the rules read."""
        for rule in self.rules:
            for _, wheres in self.cases(rule):
                yield from wheres
                yield from (where | rule.minus for where in wheres if rule.minus)

    def methods(self) -> list[str]:
        return list(dict.fromkeys(where["method"] for where in self.wheres()))

    def subjects(self) -> list[str]:
        firsts = (wheres[0] for rule in self.rules for _, wheres in self.cases(rule))
        return list(dict.fromkeys(where["method"] for where in firsts))

    def under(self, changes: Where) -> Self:
        return self.model_copy(update={"where": self.where | changes, "beside": {}, "asides": ()})

    def narrowed(self, only: Axes) -> Self:
        """With only those settings that are among `only`."""
        return self.model_copy(update={"rules": [rule.narrowed(only) for rule in self.rules]})

    def needed_methods(self) -> set[str]:
        """All whose runs are read, for the verdict or beside it."""
        changes = [{}, *self.beside.values(), *(aside.where for aside in self.asides)]
        own = {method for change in changes for method in self.under(change).methods()}
        return own | {
            reading.applied({"method": name})["method"] for reading in self.readings for name in own
        }

    def conflicts(self, reading: Reading) -> list[str]:
        """The keys that a reading would set to one value, although the rules compare several."""
        values = defaultdict(set)
        for where in self.wheres():
            for key in as_where(reading.changes(where["method"])):
                values[key, where["method"] in reading.by_method and where["method"]].add(where.get(key))
        return sorted({key for (key, _), taken in values.items() if len(taken - {None}) > 1})

    def with_readings(self, readings: list[Reading]) -> Self:
        """A reading that changes none of the claim's methods is left out."""
        relevant = [reading for reading in readings if any(map(reading.changes, self.methods()))]
        for reading in relevant:
            if keys := self.conflicts(reading):
                raise ValueError(f"{self.name} itself varies {' and '.join(keys)}, so no reading can set it")
        return self.model_copy(update={"readings": tuple(relevant)})

    @model_validator(mode="after")
    def _name_the_methods(self) -> Self:
        if any("method" not in where for where in self.wheres()):
            raise ValueError(f"{self.name}: each value needs a method")
        if not (self.rules or self.proof):
            raise ValueError(f"{self.name} needs a rule or a proof")
        return self


class Metric(Schema):
    """`units` names a function that splits a run's value, such as by object. Otherwise seeds are paired."""

    label: str
    format: str = ".1f"
    difference_in: str = "percentage points"
    units: str | None = None
    worst: bool = False  # whether a run reports the worst of several problems


class Solver(Schema):
    """A way to solve the paper's problem. The values that the paper reports for SCOTM stand for each."""

    called: str
    algorithm_1: bool = False
    feasible: bool = False  # whether a plan that fails the verifier is a fault


class Catalogue(Schema):
    format: Literal[3]
    confidence: float = Field(gt=0, lt=1)
    least_readings: PositiveInt
    verdicts: dict[str, str]
    solvers: dict[str, Solver]
    same_as: dict[str, str]  # the name in data/paper/ of a second implementation
    primary_settings: dict[str, Where]  # by method. Stored runs with others do not count as primary.
    reconstructions: list[str]
    substitutes: dict[str, str] = Field(default_factory=dict)  # words for data that is not the paper's
    metrics: dict[str, Metric]
    topics: dict[str, str]  # what a reader should know of each
    claims: list[Claim]
    readings: Readings

    def check_solver(self, claim: Claim) -> None:
        """Only Algorithm 1, with nothing of ours added, can speak for the paper's algorithm and its speed."""
        if claim.about not in ("algorithm", "speed") or not claim.rules:
            return
        readings = [reading for reading in claim.readings if reading.decides]
        methods = claim.methods()
        methods += [reading.applied({"method": name})["method"] for reading in readings for name in methods]
        solvers = [self.solvers[name] for name in methods if name in self.solvers]
        if not solvers or not all(solver.algorithm_1 for solver in solvers):
            raise ValueError(
                f"{claim.name}: only the penalty method, unrounded, can speak for the paper's {claim.about}"
            )

    @model_validator(mode="after")
    def _check_claims(self) -> Self:
        if len({claim.name for claim in self.claims}) < len(self.claims):
            raise ValueError("two claims have one name")
        if unknown := {rule.metric for claim in self.claims for rule in claim.rules} - {*self.metrics}:
            raise ValueError(f"metrics lacks {', '.join(sorted(unknown))}")
        for claim in self.claims:
            self.check_solver(claim)
        return self


def read_yaml(path: Path) -> Any:
    """Several times quicker than OmegaConf, which counts since every Snakemake reads the claims."""
    return yaml.load(path.read_bytes(), yaml.CSafeLoader)


@cache
def catalogue() -> Catalogue:
    """A topic's keys, but for its title and note, are the defaults of its claims."""
    plain = read_yaml(ROOT / "data" / "claims.yaml")
    readings = Readings(**read_yaml(ROOT / "data" / "readings.yaml"))
    topics, claims = {}, []
    for topic in plain["topics"]:
        title, own = topic.pop("title"), topic.pop("claims")
        topics[title] = topic.pop("note")
        claims += [
            Claim(**topic | keys, topic=title).with_readings(readings.of(keys["name"])) for keys in own
        ]
    return Catalogue(**plain | {"topics": topics, "claims": claims, "readings": readings})
