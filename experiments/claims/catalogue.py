"""Read and check data/claims.yaml."""

from collections.abc import Iterator
from functools import cache
from typing import Any, Literal, Self

from omegaconf import OmegaConf
from pydantic import Field, model_validator

from experiments.claims.rules import AnyRule, Rule, Where, points
from experiments.config import Schema
from experiments.harness.files import ROOT

FILE = ROOT / "data" / "claims.yaml"
PENALTY_FORMS = {
    "scotm_penalty": "penalty method, working form",
    "scotm_printed": "penalty method, printed form",
}
CERTIFIED = "scotm_certified"


class Aside(Schema):
    """A sentence whose {fields} are metrics of the claim's run, or of the one that `where` leads to."""

    says: str
    where: Where = Field(default_factory=dict)


class Claim(Schema):
    name: str = Field(pattern=r"^[a-z0-9_]+$")
    topic: str
    place: str
    says: str
    about: Literal["formulation", "algorithm", "speed", "baseline", "data"]
    study: str
    where: Where = Field(default_factory=dict)
    rules: list[AnyRule] = Field(min_length=1)
    beside: dict[str, Where] = Field(default_factory=dict)
    full_in: tuple[str, ...] = ("paper",)
    limited_by: str = ""
    note: str | None = None
    asides: tuple[Aside, ...] = ()

    def cases(self, rule: Rule) -> Iterator[tuple[Where, list[Where]]]:
        """Each case of a rule, with the settings of its figures. The first figure is the subject's."""
        for case in points(rule.each):
            yield case, [self.where | rule.where | case | variant for variant in rule.variants()]

    def methods(self, *, subjects_only: bool = False) -> list[str]:
        wheres = [
            where
            for rule in self.rules
            for _, figures in self.cases(rule)
            for where in (figures[:1] if subjects_only else figures)
        ]
        return list(dict.fromkeys(where["method"] for where in wheres))

    def under(self, changes: Where) -> Self:
        return self.model_copy(update={"where": self.where | changes, "beside": {}, "asides": ()})

    def needed_methods(self) -> set[str]:
        """All whose runs are read, for the verdict or beside it."""
        changes = [{}, *self.beside.values(), *(aside.where for aside in self.asides)]
        return {method for change in changes for method in self.under(change).methods()}

    @model_validator(mode="after")
    def _judge_the_algorithm_by_itself(self) -> Self:
        try:
            subjects, everyone = self.methods(subjects_only=True), self.needed_methods()
        except KeyError:
            raise ValueError(f"{self.name}: each figure needs a method") from None
        if self.about in ("algorithm", "speed") and (CERTIFIED in everyone or {*subjects} - {*PENALTY_FORMS}):
            raise ValueError(f"{self.name}: only the penalty method can speak for the paper's {self.about}")
        return self


class Metric(Schema):
    label: str
    format: str = ".1f"


class Catalogue(Schema):
    format: Literal[1]
    reconstructions: list[str]
    metrics: dict[str, Metric]
    topics: dict[str, str]  # what a reader should know of each
    claims: list[Claim]

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        if len({claim.name for claim in self.claims}) < len(self.claims):
            raise ValueError("two claims have one name")
        if unknown := {rule.metric for claim in self.claims for rule in claim.rules} - {*self.metrics}:
            raise ValueError(f"metrics lacks {', '.join(sorted(unknown))}")
        return self


@cache
def catalogue() -> Catalogue:
    """A topic's keys, but for its title and note, are the defaults of its claims."""
    plain: Any = OmegaConf.to_container(OmegaConf.load(FILE))
    topics, claims = {}, []
    for topic in plain["topics"]:
        title, own = topic.pop("title"), topic.pop("claims")
        topics[title] = topic.pop("note")
        claims += [topic | claim | {"topic": title} for claim in own]
    return Catalogue(**plain | {"topics": topics, "claims": claims})
