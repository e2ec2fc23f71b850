"""Apply one rule to the evidence, case by case."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from experiments.claims import intervals
from experiments.claims.catalogue import Claim, Metric
from experiments.claims.evidence import Evidence, Sample, UnavailableError, papers_value
from experiments.claims.intervals import Interval
from experiments.claims.rules import Bound, Lead, Reported, Rule, Values, Where, describe, known
from experiments.claims.wording import in_words, settings_in_words


@dataclass(frozen=True)
class Case:
    """`holds` is None where a value is lacking and the others do not settle it, or within the noise."""

    label: str
    ours: Values
    paper: Values
    holds: bool | None
    margin: Interval | None = None

    @property
    def within_noise(self) -> bool:
        return self.holds is None and None not in self.ours


@dataclass(frozen=True)
class Check:
    """One rule, applied. `counts` is False for a reported value that our evidence cannot speak to.

    `rule` names the methods that a reading ran, and `declared` those whose values the paper reports.
    """

    rule: Rule
    declared: Rule
    metric: Metric
    cases: Sequence[Case]
    counts: bool
    faults: Sequence[UnavailableError]

    @property
    def holds(self) -> bool | None:
        outcomes = {case.holds for case in self.cases}
        return False if False in outcomes else None if None in outcomes else True

    @property
    def tally(self) -> str:
        return tally([self])

    @property
    def title(self) -> str:
        return ", ".join(filter(None, [self.rule.label or self.metric.label, describe(self.rule.where)]))

    @property
    def heading(self) -> str:
        """For the values of all cases together."""
        return "; ".join(filter(None, [self.title, settings_in_words(self.rule)]))

    @property
    def needs(self) -> str:
        return self.rule.needs(self.metric.difference_in)

    @property
    def rivals(self) -> list[str]:
        """Their names, where `needs` has too many to give."""
        over = self.rule.over if isinstance(self.rule, Lead) else []
        return list(map(describe, over)) if len(over) > 1 else []

    def outcome(self, case: Case) -> str:
        if not self.counts:
            return "not judged"
        words = {True: "holds", False: "fails", None: "undecided"}
        return "within noise" if case.within_noise else words[case.holds]

    def ours(self, *cases: Case) -> str:
        """Our values in these cases, or in all."""
        text = in_words(self.rule, [case.ours for case in cases or self.cases], self.metric.format)
        is_worst = self.metric.worst or (isinstance(self.rule, Bound) and self.rule.every_run)
        return text + " (worst run)" * is_worst if text else "no result"

    def paper(self, *cases: Case) -> str:
        style = self.metric.format if self.metric.format.endswith(".0f") else ",.1f"  # as the paper prints
        text = in_words(self.declared, [case.paper for case in cases or self.cases], style, whose="implied ")
        if text and (self.rule.minus or self.rule.pool):
            text += f" (our {'difference' if self.rule.minus else 'mean'} of its values)"
        return self.rule.paper or text or "not reported"

    def margin(self, case: Case) -> str:
        """By how much the closest comparison meets the rule, with its interval."""
        if case.margin is None:
            return ""
        mean, low, high = (f"{round(end, 6) + 0:+.3g}" for end in case.margin)
        return f"{mean} (one seed)" if math.isinf(case.margin.low) else f"{mean} ({low} to {high})"


def tally(checks: Sequence[Check]) -> str:
    outcomes = [case.holds for check in checks for case in check.cases]
    return f"{outcomes.count(True)} of {len(outcomes)}"


def apply(rule: Rule, claim: Claim, evidence: Evidence, *, limited: bool) -> Check:
    book, planned = evidence.book, list(claim.cases(rule))
    cases, faults = [], []
    for number, (case, wheres) in enumerate(planned):
        samples: list[Sample | None] = []
        for where in wheres:
            try:
                samples.append(evidence.sample(rule, where))
            except UnavailableError as error:
                samples.append(None)
                faults.append(error)
        ours = [sample.value if sample else None for sample in samples]
        paper = [papers_value(book, claim, rule, where) for where in wheres]
        if isinstance(rule, Reported) and rule.printed:
            paper = [rule.printed[number]]
        if claim.paired and rule.margins(ours):
            by_unit = [sample.by_unit if sample else None for sample in samples]
            holds, margin = intervals.decide(rule, by_unit, book.confidence, len(planned))
        else:
            holds, margin = not (known(ours) and rule.broken(ours, paper)), None
        cases.append(Case(describe(case), ours, paper, None if holds and None in ours else holds, margin))
    counts = not (rule.absolute and limited)
    ran = _renamed(_with_own_settings(rule, claim), lambda name: evidence.applied({"method": name})["method"])
    declared = _renamed(rule, lambda name: book.same_as.get(name, name))
    return Check(ran, declared, book.metrics[rule.metric], cases, counts, faults)


def _with_own_settings(rule: Rule, claim: Claim) -> Rule:
    """The rule as it is shown: where a rival is another value of a setting, it names the claim's own."""
    changed = {key for rival in rule.variants() for key, x in rival.items() if x is not None}
    own = {key: x for key, x in claim.where.items() if key in changed - {"method"}}
    return rule.model_copy(update={"where": own | rule.where})


def _renamed(rule: Rule, renamed: Callable[[str], str]) -> Rule:
    """The rule as it is shown, with other methods in the place of its own."""

    def swapped(where: Where) -> Where:
        return where | {"method": renamed(where["method"])} if "method" in where else where

    rivals = {"over": list(map(swapped, rule.over))} if isinstance(rule, Lead) else {}
    return rule.model_copy(update={"where": swapped(rule.where), **rivals})
