"""Apply a claim's rules, and weigh the outcome by what kind of evidence it rests on."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from enum import StrEnum

from experiments.claims import evidence
from experiments.claims.catalogue import CERTIFIED, PENALTY_FORMS, Claim, catalogue
from experiments.claims.rules import Counterexample, Figure, Flat, Rule, Values, describe, known, method_label
from experiments.records import Record

MOST_LISTED = 6  # More figures than this are printed as a range.


class Verdict(StrEnum):
    REPRODUCED = "reproduced"
    TREND = "trend reproduced"
    NOT_REPRODUCED = "not reproduced"
    REFUTED = "refuted"
    NOT_TESTABLE = "not testable"


@dataclass(frozen=True)
class Case:
    """`holds` is None where a figure is lacking and the others do not settle it."""

    label: str
    ours: Values
    paper: Values
    holds: bool | None


@dataclass(frozen=True)
class Check:
    """One rule, applied. `counts` is False for a printed figure that our evidence cannot speak to."""

    rule: Rule
    cases: Sequence[Case]
    counts: bool
    faults: Sequence[str]

    @property
    def holds(self) -> bool | None:
        outcomes = {case.holds for case in self.cases}
        return False if False in outcomes else None if None in outcomes else True

    @property
    def tally(self) -> str:
        return _tally([self])

    @property
    def title(self) -> str:
        label = self.rule.label or catalogue().metrics[self.rule.metric].label
        return ", ".join(filter(None, [label, describe(self.rule.where)]))

    def ours(self, *cases: Case) -> str:
        """Our figures in these cases, or in all."""
        style = catalogue().metrics[self.rule.metric].format
        return self._text([case.ours for case in cases or self.cases], style) or "no result"

    def paper(self, *cases: Case) -> str:
        style = catalogue().metrics[self.rule.metric].format
        values = [case.paper for case in cases or self.cases]
        return self.rule.paper or self._text(values, style if style.endswith("f") else ".1f") or "not printed"

    def _text(self, cases: Sequence[Values], style: str) -> str:
        def joined(values: Values) -> str:
            texts = ["?" if value is None else format(value, style) for value in values]
            if known(values) and (len(values) > MOST_LISTED or isinstance(self.rule, Flat)):
                ends = (format(end(known(values)), style) for end in (min, max))
                return " to ".join(dict.fromkeys(ends)) + " (incomplete)" * ("?" in texts)
            return texts[0] if len({*texts}) == 1 else " / ".join(texts)

        if not any(map(known, cases)):
            return ""
        groups = zip(*map(self.rule.shown, cases), strict=True)
        return " against ".join(joined([value for part in group for value in part]) for group in groups)


@dataclass(frozen=True)
class Judgement:
    claim: Claim
    verdict: Verdict
    reason: str
    checks: Sequence[Check]
    origin: str
    command: str
    asides: Sequence[str] = ()
    beside: Mapping[str, "Judgement"] = field(default_factory=dict)

    @property
    def solver(self) -> str:
        if self.claim.about == "data":
            return "none"
        names = PENALTY_FORMS | {CERTIFIED: "certified solver"}
        return _listed([names.get(m) or method_label(m) for m in self.claim.methods(subjects_only=True)])

    @property
    def deciding(self) -> Check:
        """The check that a reader should see first: one that failed, and a trend before a figure."""
        return min(self.checks, key=lambda c: (not c.counts, c.holds is not False, c.rule.absolute))


def judge_all(studies: Mapping[str, Sequence[Record]], preset: str) -> list[Judgement]:
    return [judge(claim, studies.get(claim.study, []), preset) for claim in catalogue().claims]


def judge(claim: Claim, runs: Sequence[Record], preset: str) -> Judgement:
    """`runs` are those of the claim's study."""
    checks = [_apply(rule, claim, runs, preset) for rule in claim.rules]
    wheres = [where for rule in claim.rules for _, figures in claim.cases(rule) for where in figures]
    origins = sorted({run.data.origin for where in wheres for run in evidence.matching(runs, where)})
    data = " data=real" if "real" in origins else ""
    judgement = Judgement(
        claim,
        *_weigh(checks, _limits(claim, preset)),
        checks,
        origin=" and ".join(origins) or "no runs",
        command=f"snakemake claim_{claim.name} --config preset={preset}{data}",
    )
    beside = {label: judge(claim.under(changes), runs, preset) for label, changes in claim.beside.items()}
    return replace(judgement, beside=beside, asides=_asides(claim, runs))


def _limits(claim: Claim, preset: str) -> list[str]:
    """Whatever keeps the evidence from supporting more than a trend."""
    rebuilt = [method_label(method) for method in claim.methods() if method in catalogue().reconstructions]
    limits = {
        claim.limited_by: bool(claim.limited_by),
        f"the reduced preset {preset}": preset not in claim.full_in,
        f"our reconstruction of {_listed(rebuilt)}": bool(rebuilt),
    }
    return [limit for limit, applies in limits.items() if applies]


def _apply(rule: Rule, claim: Claim, runs: Sequence[Record], preset: str) -> Check:
    cases, faults = [], []
    for number, (case, figures) in enumerate(claim.cases(rule)):
        ours: list[float | None] = []
        for where in figures:
            try:
                ours.append(evidence.ours(runs, rule, where))
            except evidence.UnavailableError as error:
                ours.append(None)
                faults.append(str(error))
        paper = [evidence.printed(claim.study, rule, where) for where in figures]
        if isinstance(rule, Figure) and rule.printed:
            paper = [rule.printed[number]]
        holds = False if known(ours) and rule.broken(ours, paper) else None if None in ours else True
        cases.append(Case(describe(case), ours, paper, holds))
    limits = _limits(claim.model_copy(update={"rules": [rule]}), preset)
    return Check(rule, cases, not (rule.absolute and limits), faults)


def _weigh(checks: Sequence[Check], limits: Sequence[str]) -> tuple[Verdict, str]:
    counted = [check for check in checks if check.counts]
    failed = [check for check in counted if check.holds is False]
    faults = " ".join(dict.fromkeys(fault for check in counted or checks for fault in check.faults))
    basis = f"This rests on {_listed(limits)}." if limits else ""
    if any(isinstance(check.rule, Counterexample) for check in failed):
        return Verdict.REFUTED, "The pipeline computes a counterexample."
    # A claim that has a trend stands or falls with it. One that has only figures, with those.
    deciding = [check for check in counted if not check.rule.absolute] or counted
    if any(check.holds is False for check in deciding):
        partly = any(case.holds for check in deciding for case in check.cases)
        outcome = f"holds in {_tally(deciding)} cases" if partly else "does not hold"
        return Verdict.NOT_REPRODUCED, " ".join(filter(None, [f"The rule {outcome}.", basis, faults]))
    if faults:
        return Verdict.NOT_TESTABLE, faults
    if not counted:
        return Verdict.NOT_TESTABLE, f"Printed figures cannot be tested with {_listed(limits)}."
    if failed:
        figures = [check for check in counted if check.rule.absolute]
        return (
            Verdict.TREND,
            f"The trend holds, and {_tally(figures)} printed figures are met. {basis}".strip(),
        )
    if limits:
        return Verdict.TREND, f"The rule holds. Resting on {_listed(limits)}, that is a trend at most."
    return Verdict.REPRODUCED, "The rule holds."


def _tally(checks: Sequence[Check]) -> str:
    outcomes = [case.holds for check in checks for case in check.cases]
    return f"{outcomes.count(True)} of {len(outcomes)}"


def _listed(phrases: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(phrases[:-1]), *phrases[-1:]]))


def _asides(claim: Claim, runs: Sequence[Record]) -> list[str]:
    """A sentence is left out if its run, or one of its figures, is not there."""
    sentences = []
    for aside in claim.asides:
        with suppress(evidence.UnavailableError, KeyError):
            run = evidence.sound(runs, claim.where | aside.where)[0]
            sentences.append(aside.says.format_map(run.details | run.metrics))
    return sentences
