"""What we conclude, from data/conclusions.yaml. A sentence stands only while the runs support it."""

from contextlib import suppress
from functools import cache
from typing import Literal, NamedTuple

import jinja2
from pydantic import Field

from experiments import ROOT
from experiments.claims.catalogue import read_yaml
from experiments.claims.evidence import UnavailableError
from experiments.claims.findings import Verdict
from experiments.config import Schema
from experiments.report.results import Results
from experiments.report.values import Quoted, environment

Outcome = Verdict | Literal["passes", "fails"]


class Sentence(Schema):
    """The keys are described in docs/report.md."""

    says: str
    rests_on: dict[str, Outcome] = Field(default_factory=dict)
    provided: tuple[str, ...] = ()


class Passage(Schema):
    title: str = ""
    sentences: list[Sentence]


class Conclusions(Schema):
    format: Literal[1]
    overall: dict[str, Passage]
    claims: dict[str, Passage]
    findings: dict[str, Passage]
    figures: dict[str, Passage]


class Written(NamedTuple):
    title: str
    sentences: list[str]

    @property
    def text(self) -> str:
        return " ".join(self.sentences)


class Conclusion(NamedTuple):
    """A central claim, with what is said wherever its verdict is shown."""

    name: str
    topic: str
    says: str
    verdict: str
    because: str
    caveats: str


@cache
def declared() -> Conclusions:
    return Conclusions(**read_yaml(ROOT / "data" / "conclusions.yaml"))


class Prose:
    """The passages of each part of the file, by name, with the sentences that these results support."""

    def __init__(self, results: Results) -> None:
        self._results, self._quoted, self._jinja = results, Quoted(results), environment(results)
        book = declared()
        self.overall, self.claims = self._written(book.overall), self._written(book.claims)
        self.findings, self.figures = self._written(book.findings), self._written(book.figures)

    @property
    def central(self) -> list[Conclusion]:
        """Where no sentence of ours stands, the verdict's own reason does."""
        return [
            Conclusion(
                found.claim.name,
                found.claim.topic,
                found.claim.says,
                found.verdict,
                self.claims.get(found.claim.name, Written("", [])).text or found.reason,
                " ".join(found.caveats),
            )
            for found in self._results.central
        ]

    def caption(self, figure: str) -> Written:
        """A figure of a researcher's own has only its name."""
        number, *words = figure.removeprefix("figure").split("_")
        return self.figures.get(figure, Written(f"Figure {number}: {' '.join(words)}", []))

    def say(self, sentence: Sentence) -> str:
        """Empty if a verdict has changed, a condition fails, or a value is lacking."""
        with suppress(UnavailableError, jinja2.UndefinedError):  # The latter is a metric that a run lacks.
            conditions = (self._jinja.compile_expression(text)() for text in sentence.provided)
            if all(self._has(*entry) for entry in sentence.rests_on.items()) and all(conditions):
                return self._jinja.from_string(sentence.says).render()
        return ""

    def _has(self, claim: str, outcome: Outcome) -> bool:
        verdict = self._quoted.judged(claim).verdict
        return {"passes": verdict.passes, "fails": verdict.fails}.get(outcome, verdict == outcome)

    def _written(self, passages: dict[str, Passage]) -> dict[str, Written]:
        return {
            name: Written(passage.title, list(filter(None, map(self.say, passage.sentences))))
            for name, passage in passages.items()
        }
