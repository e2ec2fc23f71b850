"""What we conclude, from data/conclusions.yaml. A paragraph stands only while the runs support all of it."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Literal, NamedTuple, Self

from pydantic import Field, model_validator

from experiments import ROOT
from experiments.claims.catalogue import catalogue, read_yaml
from experiments.claims.evidence import UnavailableError
from experiments.claims.findings import Verdict
from experiments.config import Schema
from experiments.report import facts
from experiments.report.facts.sources import judged
from experiments.report.results import Results

Outcome = Verdict | Literal["passes", "fails", "undecided"]
FACT = re.compile(r"\{(.*?)\}")


class Paragraph(Schema):
    """The keys are described in docs/report.md."""

    lead: str = ""
    says: str
    rests_on: dict[str, Outcome] = Field(default_factory=dict)
    provided: tuple[str, ...] = ()
    otherwise: "Paragraph | None" = None

    @model_validator(mode="after")
    def _check_the_names(self) -> Self:
        """A wrong name is an error at once, and not a paragraph that falls after the longest run."""
        for name in [*FACT.findall(self.says), *self.provided]:
            facts.named(name)
        readings = {claim.name: [each.name for each in claim.readings] for claim in catalogue().claims}
        for name in self.rests_on:
            claim, _, reading = name.partition("/")
            if claim not in readings or reading not in ["", "primary", *readings[claim]]:
                raise ValueError(f"the claims have nothing named {name}")
        return self

    def filled(self, results: Results) -> str:
        """Raises `UnavailableError`, with the reason, if the results do not support the paragraph."""
        for claim, outcome in self.rests_on.items():
            verdict = judged(results, claim).verdict
            kind = "passes" if verdict.passes else "fails" if verdict.fails else "undecided"
            if outcome not in (verdict, kind):
                raise UnavailableError(f"It rests on '{claim}: {outcome}', and the verdict is '{verdict}'.")
        for name in self.provided:
            condition = facts.named(name)
            if not condition(results):
                raise UnavailableError(f"The condition {name} is false here. It says: {condition.__doc__}")
        return FACT.sub(lambda place: facts.named(place[1])(results), self.says)


class Passage(Schema):
    title: str = ""
    setting: str = ""
    paragraphs: list[Paragraph]


class Conclusions(Schema):
    format: Literal[2]
    overall: dict[str, Passage]
    claims: dict[str, Passage]
    findings: dict[str, Passage]
    figures: dict[str, Passage]


class Said(NamedTuple):
    lead: str
    text: str


class Written(NamedTuple):
    title: str
    setting: str
    paragraphs: list[Said]

    @property
    def text(self) -> str:
        return " ".join(paragraph.text for paragraph in self.paragraphs)


class Conclusion(NamedTuple):
    """A central claim, with what is said wherever its verdict is shown."""

    name: str
    topic: str
    says: str
    verdict: str
    because: str


@cache
def declared() -> Conclusions:
    return Conclusions(**read_yaml(ROOT / "data" / "conclusions.yaml"))


class Prose:
    """The passages of each part of the file, by name, with the paragraphs that these results support.

    `fallen` says of each other paragraph which it is, and why it fell.
    """

    def __init__(self, results: Results) -> None:
        self._results = results
        self.fallen: list[str] = []
        book = declared()
        self.overall, self.claims = self._written(book.overall), self._written(book.claims)
        self.findings, self.figures = self._written(book.findings), self._written(book.figures)

    @property
    def central(self) -> list[Conclusion]:
        """Where no paragraph of ours stands, the verdict's own reason does."""
        return [
            Conclusion(
                found.claim.name,
                found.claim.topic,
                found.claim.says,
                found.verdict,
                self.claims.get(found.claim.name, Written("", "", [])).text or found.reason,
            )
            for found in self._results.central
        ]

    def caption(self, figure: str) -> Written:
        """A figure of a researcher's own has only its name."""
        number, *words = figure.removeprefix("figure").split("_")
        return self.figures.get(figure, Written(f"Figure {number}: {' '.join(words)}", "", []))

    def _written(self, passages: dict[str, Passage]) -> dict[str, Written]:
        return {
            name: Written(passage.title, passage.setting, list(self._standing(name, passage)))
            for name, passage in passages.items()
        }

    def _standing(self, name: str, passage: Passage) -> Iterator[Said]:
        for first in passage.paragraphs:
            paragraph: Paragraph | None = first
            while paragraph:
                try:
                    yield Said(paragraph.lead, paragraph.filled(self._results))
                    break
                except UnavailableError as reason:
                    self.fallen.append(f'{name}: "{paragraph.says[:60]}..."\n  {reason}')
                    paragraph = paragraph.otherwise
