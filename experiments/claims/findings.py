"""What a claim's rules give under one reading, weighed by the kind of evidence that they rest on."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from experiments.claims.catalogue import Claim
from experiments.claims.checks import Check, apply, tally
from experiments.claims.evidence import Evidence
from experiments.claims.readings import Reading
from experiments.claims.rules import Counterexample, method_label
from experiments.claims.wording import listed
from experiments.marks import meanings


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
    """`reading` is None for the primary one. `cautions` are the meanings of the marks on its runs.

    `substitutes` describes those of its data sets that are not the paper's, and `smaller` says how its
    problems fall short of the paper's sizes.
    """

    reading: Reading | None
    verdict: Verdict
    reason: str
    checks: Sequence[Check]
    origins: Sequence[str]
    cautions: Sequence[str]
    substitutes: Sequence[str] = ()
    smaller: Sequence[str] = ()

    @property
    def label(self) -> str:
        return self.reading.title if self.reading else "the primary reading"

    @property
    def caution(self) -> str:
        """The `cautions` as a sentence, or nothing."""
        return f"In some runs {'; '.join(self.cautions)}." if self.cautions else ""

    @property
    def tried(self) -> bool:
        """Whether its runs are there and sound, or at least enough of them to break a rule."""
        return self.verdict.fails or bool(self.checks and not any(check.faults for check in self.checks))

    @property
    def weaknesses(self) -> list[str]:
        """What keeps a failure of this finding from counting against the paper."""
        return ["our substitutes for the paper's data"] * bool(self.substitutes) + list(self.smaller)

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
    verdict, reason = _weigh(checks, _limits(claim, evidence, preset))
    origins = sorted({run.data.origin for run in runs})
    names = {run.data.name for run in runs if run.data.origin != "generated stand-in"}
    substitutes = [words for name, words in evidence.book.substitutes.items() if name in names]
    smaller = _smaller(claim, evidence, preset)
    finding = Finding(reading, verdict, reason, checks, origins, meanings(runs), substitutes, smaller)
    if reading and not finding.tried and preset not in reading.scope.presets:
        return Finding(reading, Verdict.NOT_TESTABLE, f"The preset {preset} does not run it.", checks, [], [])
    return finding


def _alone(claim: Claim, number: int) -> Claim:
    return claim.model_copy(update={"rules": [claim.rules[number]]})


def _limits(claim: Claim, evidence: Evidence, preset: str) -> list[str]:
    """Whatever keeps the evidence from supporting more than a trend."""
    methods = dict.fromkeys(evidence.applied({"method": name})["method"] for name in claim.methods())
    rebuilt = [method_label(method) for method in methods if method in evidence.book.reconstructions]
    limits = [claim.limited_by, *_smaller(claim, evidence, preset)]
    return [*filter(None, limits), *[f"our reconstruction of {listed(rebuilt)}"] * bool(rebuilt)]


def _smaller(claim: Claim, evidence: Evidence, preset: str) -> list[str]:
    scope = evidence.reading and evidence.reading.scope
    ways = {
        claim.smaller: bool(claim.smaller),
        f"the reduced preset {preset}": preset not in claim.full_in,
        "a subset of the runs": bool(scope and (scope.subset or scope.only)),
    }
    return [way for way, applies in ways.items() if applies]


def _weigh(checks: Sequence[Check], limits: Sequence[str]) -> tuple[Verdict, str]:
    if not checks:
        return Verdict.NOT_TESTABLE, "No finite run can test it."
    counted = [check for check in checks if check.counts]
    failed = [check for check in counted if check.holds is False]
    faults = " ".join(dict.fromkeys(fault for check in counted or checks for fault in check.faults))
    basis = f"This rests on {listed(limits)}." if limits else ""
    if any(isinstance(check.rule, Counterexample) for check in failed):
        return Verdict.REFUTED, "The pipeline computes a counterexample."
    # A claim that has a trend stands or falls with it. One that has only reported values, with those.
    deciding = [check for check in counted if not check.rule.absolute] or counted
    cases = [case for check in deciding for case in check.cases]
    if any(check.holds is False for check in deciding):
        outcome = (
            f"holds in {tally(deciding)} cases" if any(case.holds for case in cases) else "does not hold"
        )
        return Verdict.NOT_REPRODUCED, " ".join(filter(None, [f"The rule {outcome}.", basis, faults]))
    if faults:
        return Verdict.NOT_TESTABLE, faults
    if not counted:
        return Verdict.NOT_TESTABLE, f"Reported values cannot be tested with {listed(limits)}."
    if any(case.margin and math.isinf(case.margin.low) for case in cases):
        return Verdict.INCONCLUSIVE, "One seed cannot tell a difference from noise."
    if noisy := sum(case.within_noise for case in cases):
        share = f" in {noisy} of {len(cases)} cases, and no case fails" if len(cases) > 1 else ""
        return Verdict.INCONCLUSIVE, f"The difference is within the noise{share}."
    if failed:
        met = tally([check for check in counted if check.rule.absolute])
        return Verdict.TREND, f"The trend holds, and {met} reported values are met. {basis}".strip()
    if limits:
        return Verdict.TREND, f"The rule holds. Resting on {listed(limits)}, that is a trend at most."
    return Verdict.REPRODUCED, "The rule holds."
