"""A claim's verdict, from what its rules give under each reading."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from experiments.claims.catalogue import Catalogue, Claim, catalogue
from experiments.claims.evidence import Evidence, UnavailableError
from experiments.claims.findings import Finding, Verdict, find
from experiments.claims.rules import method_label
from experiments.claims.wording import listed
from experiments.records import Record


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
        """Sentences that go wherever the verdict goes."""
        too = " too, so this pass is no evidence for the algorithm" * self.verdict.passes
        sentences = {
            "It fails with {}.": self.dissent,
            f"A control meets its rule{too}: {{}}.": self._passing("control"),
            "It holds with {}, which is no evidence for the algorithm.": (
                [] if self.verdict.passes else self._passing("addition")
            ),
        }
        return [text.format(_labels(findings)) for text, findings in sentences.items() if findings]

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
        return Verdict.REPRODUCED, "It has a short proof.", []
    if primary.verdict not in (Verdict.NOT_REPRODUCED, Verdict.INCONCLUSIVE):
        return primary.verdict, primary.reason, []
    passing = [finding for finding in others if finding.verdict.passes]
    untested = [finding for finding in others if finding.verdict is Verdict.NOT_TESTABLE]
    differing = [
        finding for finding in others if finding not in untested and not finding.agrees_with(primary)
    ]
    causes = [finding.reading.choice for finding in differing if finding.reading]
    causes += [claim.hinges_on] * bool(claim.hinges_on)
    causes += ["differences that are within the noise"] * (primary.verdict is Verdict.INCONCLUSIVE)
    causes += ["readings that these runs do not test"] * bool(untested and primary.verdict.fails)
    failures = [finding for finding in findings if finding.verdict.fails]
    if sum(not finding.weaknesses for finding in failures) < least:
        causes += [weakness for finding in failures for weakness in finding.weaknesses]
    if not causes and len(findings) < least:
        causes.append("our one reading of the paper")
    failing = [finding for finding in others if finding.verdict.fails]
    always = primary.verdict.fails and others and failing == others
    everywhere = [f"It fails under all {len(findings)} readings."] if always else []
    if not causes:
        return Verdict.NOT_REPRODUCED, " ".join([primary.reason, *everywhere]), []
    causes = list(dict.fromkeys(causes))
    sentences = [f"It depends on {'; and on '.join(causes)}.", *everywhere]
    if passing:
        sentences.append(f"It holds with {_labels(passing)}.")
    if failing and not always:
        sentences.append(f"It fails with {_labels(failing)}.")
    sentences.append(f"Under the primary reading, {primary.reason[0].lower()}{primary.reason[1:]}")
    return Verdict.INCONCLUSIVE, " ".join(sentences), causes


def _labels(findings: Iterable[Finding]) -> str:
    return "; ".join(finding.label for finding in findings)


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
