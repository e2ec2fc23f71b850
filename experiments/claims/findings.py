"""What a claim's rules give under one reading, weighed by the kind of evidence that they rest on."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from experiments.claims.catalogue import Claim
from experiments.claims.checks import Check, apply, tally
from experiments.claims.evidence import Evidence, TimedOutError
from experiments.claims.readings import Reading
from experiments.claims.rules import Counterexample
from experiments.marks import cautions

REBUILT = "We had to rebuild some of the baselines, and ours may differ from the original programs."


class Verdict(StrEnum):
    REPRODUCED = "reproduced"
    TREND = "trend reproduced"
    INCONCLUSIVE = "inconclusive"
    NOT_REPRODUCED = "not reproduced"
    REFUTED = "refuted"
    NOT_TESTABLE = "not testable"

    @property
    def passes(self) -> bool:
        return self in (Verdict.REPRODUCED, Verdict.TREND)

    @property
    def fails(self) -> bool:
        return self in (Verdict.NOT_REPRODUCED, Verdict.REFUTED)


@dataclass(frozen=True)
class Finding:
    """`reading` is None for the primary one. `cautions` are sentences on the marks that its runs bear.

    `substitutes` describes those of its data sets that are not the paper's. `limits` are sentences on what
    keeps its evidence from supporting more than a trend.
    """

    reading: Reading | None
    verdict: Verdict
    reason: str
    checks: Sequence[Check]
    origins: Sequence[str]
    cautions: Sequence[str]
    substitutes: Sequence[str] = ()
    limits: Sequence[str] = ()
    is_smaller: bool = False  # whether its problems fall short of the paper's sizes

    @property
    def label(self) -> str:
        return self.reading.title if self.reading else "our primary reading"

    @property
    def caution(self) -> str:
        return " ".join(self.cautions)

    @property
    def tried(self) -> bool:
        """Whether its runs are there and sound, or at least enough of them to break a rule."""
        return self.verdict.fails or bool(self.checks and not any(check.faults for check in self.checks))

    @property
    def timed_out(self) -> bool:
        return any(isinstance(fault, TimedOutError) for check in self.checks for fault in check.faults)

    @property
    def deciding(self) -> Check | None:
        """The check that a reader should see first: one that failed, and a trend before a reported value."""
        rank = {False: 0, None: 1, True: 1 + (self.verdict is Verdict.INCONCLUSIVE)}
        return min(
            self.checks,
            key=lambda check: (not check.counts, rank[check.holds], check.rule.absolute),
            default=None,
        )

    def agrees_with(self, other: "Finding") -> bool:
        mine, theirs = self.verdict, other.verdict
        return mine is theirs or (mine.passes and theirs.passes) or (mine.fails and theirs.fails)


def find(claim: Claim, evidence: Evidence, preset: str) -> Finding:
    reading = evidence.reading
    claim = claim.narrowed(reading.scope.only) if reading else claim
    claim = claim if preset in claim.full_in else claim.narrowed(claim.reduced_to)
    checks = [
        apply(rule, claim, evidence, limited=bool(_limits(_alone(claim, number), evidence, preset)))
        for number, rule in enumerate(claim.rules)
    ]
    runs = [run for where in claim.wheres() for run in evidence.matching(where)]
    limits = _limits(claim, evidence, preset)
    under = " under our primary reading" if claim.readings and not reading else ""
    verdict, reason = _weigh(checks, under, is_limited=bool(limits))
    origins = sorted({run.data.origin for run in runs})
    names = {run.data.name for run in runs if run.data.origin != "generated stand-in"}
    substitutes = [words for name, words in evidence.book.substitutes.items() if name in names]
    smaller = bool(_smaller(claim, evidence, preset))
    finding = Finding(reading, verdict, reason, checks, origins, cautions(runs), substitutes, limits, smaller)
    if reading and not finding.tried and preset not in reading.scope.presets:
        return Finding(reading, Verdict.NOT_TESTABLE, "This reduced run does not try it.", checks, [], [])
    return finding


def _alone(claim: Claim, number: int) -> Claim:
    return claim.model_copy(update={"rules": [claim.rules[number]]})


def _limits(claim: Claim, evidence: Evidence, preset: str) -> list[str]:
    """Whatever keeps the evidence from supporting more than a trend."""
    methods = {evidence.applied({"method": name})["method"] for name in claim.methods()}
    rebuilt = REBUILT * (not methods.isdisjoint(evidence.book.reconstructions))
    return list(filter(None, [claim.limited_by, *_smaller(claim, evidence, preset), rebuilt]))


def _smaller(claim: Claim, evidence: Evidence, preset: str) -> list[str]:
    reduced = f"This is a reduced run (preset {preset})." * (preset not in claim.full_in)
    subset = evidence.reading.scope.limit if evidence.reading else ""
    return list(filter(None, [claim.smaller, reduced, subset]))


def _weigh(checks: Sequence[Check], under: str, *, is_limited: bool) -> tuple[Verdict, str]:
    """`under` names the reading, where a failure or a doubt may not be the claim's verdict."""
    if not checks:
        return Verdict.NOT_TESTABLE, "No finite run can test this claim."
    counted = [check for check in checks if check.counts]
    failed = [check for check in counted if check.holds is False]
    faults = " ".join(dict.fromkeys(str(fault) for check in counted or checks for fault in check.faults))
    if any(isinstance(check.rule, Counterexample) for check in failed):
        return Verdict.REFUTED, "We computed a counterexample."
    # A claim that has a trend stands or falls with it. One that has only reported values, with those.
    deciding = [check for check in counted if not check.rule.absolute] or counted
    cases = [case for check in deciding for case in check.cases]
    if any(check.holds is False for check in deciding):
        outcome = f"holds in only {tally(deciding)} cases" if any(case.holds for case in cases) else "fails"
        return Verdict.NOT_REPRODUCED, f"The claim {outcome}{under}. {faults}".strip()
    if faults:
        return Verdict.NOT_TESTABLE, faults
    if not counted:
        return Verdict.NOT_TESTABLE, "Our runs differ too much from the paper's to test its exact values."
    if any(case.margin and math.isinf(case.margin.low) for case in cases):
        return Verdict.INCONCLUSIVE, "With only one random seed, we cannot tell a difference from noise."
    if noisy := sum(case.within_noise for case in cases):
        share = f" in {noisy} of {len(cases)} cases" if len(cases) > 1 else ""
        return Verdict.INCONCLUSIVE, f"The difference is too small to tell from noise{share}{under}."
    if failed:
        met = tally([check for check in counted if check.rule.absolute])
        return Verdict.TREND, f"The trend holds, but we come close to the paper's value in {met} cases."
    if is_limited:
        return Verdict.TREND, "The claim holds, but only as a trend, since our setup is not the paper's."
    return Verdict.REPRODUCED, "The claim holds."
