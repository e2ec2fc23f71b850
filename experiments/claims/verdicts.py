"""A claim's verdict, from what its rules give under each reading."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from experiments.claims.catalogue import Catalogue, Claim, catalogue
from experiments.claims.evidence import Evidence, UnavailableError
from experiments.claims.findings import Finding, Verdict, find
from experiments.claims.rules import method_label
from experiments.claims.wording import listed
from experiments.records import Record

OTHER_READING = "Another reading of the paper gives a different outcome."
NOISE = "differences that are within the noise"
# What can keep a failure from standing, as claims.csv names it and as a sentence.
UNTESTED = {"readings that these runs do not test": "These runs do not test every reading."}
SUBSTITUTES = {"our substitutes for the paper's data": "Substitute data cannot reject the claim."}
SMALLER = {"smaller problems than the paper's": "Too few failures are at full size to reject the claim."}
ONE_READING = {"our one reading of the paper": "One reading is too few to reject a claim."}


@dataclass(frozen=True)
class Judgement:
    """`findings` has one for each reading, the primary first. Only an inconclusive verdict `depends_on`.

    `controls` are the findings that decide nothing: those of the controls, and of our additions.
    """

    claim: Claim
    verdict: Verdict
    reason: str
    depends_on: Sequence[str]
    findings: Sequence[Finding]
    controls: Sequence[Finding]
    solver: str
    command: str
    asides: Sequence[str]
    beside: Mapping[str, Finding]

    @property
    def primary(self) -> Finding:
        return self.findings[0]

    @property
    def origin(self) -> str:
        return " and ".join(self.primary.origins) or "no runs"

    @property
    def data(self) -> str:
        """The `origin`, for a reader: a substitute is never just "real"."""
        is_proved = self.claim.proof and not self.primary.origins
        return "none" if is_proved else listed(self.primary.substitutes) or self.origin

    @property
    def tried(self) -> int:
        return sum(finding.tried for finding in self.findings)

    @property
    def passing(self) -> int:
        return sum(finding.verdict.passes for finding in self.findings)

    @property
    def failing(self) -> int:
        return sum(finding.verdict.fails for finding in self.findings)

    @property
    def timed_out(self) -> bool:
        """Whether a time limit may have decided the verdict."""
        deciding = self.findings if self.verdict is Verdict.INCONCLUSIVE else [self.primary]
        return not self.claim.proof and any(finding.timed_out for finding in deciding)

    @property
    def agreeing(self) -> int:
        """The readings that give what the primary one gives, which is among them."""
        return sum(finding.tried and finding.agrees_with(self.primary) for finding in self.findings)

    @property
    def dissent(self) -> list[Finding]:
        """The readings under which a claim that passes would fail."""
        return [finding for finding in self.findings if finding.verdict.fails and self.verdict.passes]

    @property
    def evidence_for(self) -> str:
        """What a pass speaks for. One that a control gets too says nothing of the algorithm."""
        if not self.verdict.passes:
            return ""
        is_shared = self.claim.about == "algorithm" and self._passing("control")
        return "formulation" if is_shared else self.claim.about

    @property
    def caveats(self) -> list[str]:
        """Sentences on the controls and our additions. They and the `exceptions` go with the verdict."""
        passed = self._passing("control") + ([] if self.verdict.passes else self._passing("addition"))
        is_shared = self.verdict.passes and bool(passed)
        return [
            *(finding.reading.if_passed for finding in passed if finding.reading),
            *["So this pass is no evidence for the paper's algorithm."] * is_shared,
        ]

    @property
    def exceptions(self) -> dict[str, list[Finding]]:
        """Under a heading, the readings whose outcome a reader would not guess from the verdict."""
        if self.verdict is not Verdict.INCONCLUSIVE:
            return {"It fails with": self.dissent} if self.dissent else {}
        found = {
            "It holds with": [finding for finding in self.findings if finding.verdict.passes],
            "It fails with": [x for x in self.findings if x.verdict.fails and not self.primary.verdict.fails],
        }
        return {heading: findings for heading, findings in found.items() if findings}

    def _passing(self, kind: str) -> list[Finding]:
        own = (found for found in self.controls if found.reading and found.reading.kind == kind)
        return [found for found in own if found.verdict.passes]


def judge_all(studies: Mapping[str, Sequence[Record]], preset: str) -> list[Judgement]:
    return [
        judge(claim, [run for study in claim.studies for run in studies.get(study, [])], preset)
        for claim in catalogue().claims
    ]


def judge(claim: Claim, runs: Sequence[Record], preset: str) -> Judgement:
    """`runs` are those of the claim's studies."""
    book = catalogue()
    evidence = Evidence(runs, book)
    under = [(reading, find(claim, Evidence(runs, book, reading), preset)) for reading in claim.readings]
    findings = [find(claim, evidence, preset), *(found for reading, found in under if reading.decides)]
    controls = [found for reading, found in under if not reading.decides]
    data = " data=real" if "real" in findings[0].origins else ""
    return Judgement(
        claim,
        *_combine(claim, findings, book.least_readings),
        findings,
        controls,
        solver=_solver(claim, book),
        command=f"snakemake claim_{claim.name} --config preset={preset}{data}",
        asides=_asides(claim, evidence),
        beside={label: find(claim.under(where), evidence, preset) for label, where in claim.beside.items()},
    )


def _combine(claim: Claim, findings: Sequence[Finding], least: int) -> tuple[Verdict, str, list[str]]:
    """A failure stands only under every reading, `least` of them on the paper's data and sizes."""
    primary, others = findings[0], findings[1:]
    if claim.proof:
        return Verdict.REPRODUCED, "We have a short proof.", []
    if primary.verdict not in (Verdict.NOT_REPRODUCED, Verdict.INCONCLUSIVE):
        return primary.verdict, primary.reason, []
    causes = _causes(claim, findings, least)
    always = others and all(finding.verdict.fails for finding in findings)
    opening = f"The claim fails under all {len(findings)} readings." if always else primary.reason
    if not causes:
        return Verdict.NOT_REPRODUCED, opening, []
    sentences = dict.fromkeys(filter(None, [opening, *causes.values()]))
    return Verdict.INCONCLUSIVE, " ".join(sentences), list(causes)


def _causes(claim: Claim, findings: Sequence[Finding], least: int) -> dict[str, str]:
    """What keeps a claim open, each with any sentence that says so."""
    primary, others = findings[0], findings[1:]
    tested = [finding for finding in others if finding.verdict is not Verdict.NOT_TESTABLE]
    causes = {x.reading.choice: OTHER_READING for x in tested if x.reading and not x.agrees_with(primary)}
    if claim.hinges_on:
        causes[claim.hinges_on] = f"The outcome depends on {claim.hinges_on}."
    if primary.verdict is Verdict.INCONCLUSIVE:
        causes[NOISE] = ""  # The primary reading's reason says it.
    if primary.verdict.fails and len(tested) < len(others):
        causes |= UNTESTED
    failures = [finding for finding in findings if finding.verdict.fails]
    if sum(not (finding.substitutes or finding.is_smaller) for finding in failures) < least:
        causes |= SUBSTITUTES if any(finding.substitutes for finding in failures) else {}
        causes |= SMALLER if any(finding.is_smaller for finding in failures) else {}
    return ONE_READING if not causes and len(findings) < least else causes


def _solver(claim: Claim, book: Catalogue) -> str:
    if claim.about == "data" or not claim.rules:
        return "none"
    called = {name: solver.called for name, solver in book.solvers.items()}
    return listed([called.get(name) or method_label(name) for name in claim.subjects()])


def _asides(claim: Claim, evidence: Evidence) -> list[str]:
    """A sentence is left out if its run, or one of its values, is not there."""
    sentences = []
    for aside in claim.asides:
        with suppress(UnavailableError, KeyError):
            run = evidence.sound(claim.where | aside.where)[0]
            sentences.append(aside.says.format_map(run.details | run.metrics))
    return sentences
