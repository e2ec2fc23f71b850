"""The values that a sentence of data/conclusions.yaml, or a page of the manual, may quote from the runs."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import jinja2

from experiments.claims.checks import Check
from experiments.claims.evidence import Evidence, UnavailableError
from experiments.claims.findings import Finding
from experiments.claims.rules import Lead, Values
from experiments.claims.verdicts import Judgement
from experiments.claims.wording import listed, span
from experiments.report.results import Results


@dataclass(frozen=True)
class Quoted:
    """Each method raises `UnavailableError` unless the runs hold all of its values.

    A `claim` is a name, `name/reading`, or `name/label` for what stands beside it.
    A `rule` is a position among its rules.
    """

    results: Results

    def judged(self, claim: str) -> Judgement | Finding:
        name, _, reading = claim.partition("/")
        found = self.results.judgements.get(name)
        others = [*found.findings[1:], *found.controls] if found else []
        under = {finding.reading.name: finding for finding in others if finding.reading}
        under |= found.beside if found else {}
        return _all_there([under.get(reading) if reading else found], claim)[0]

    def ours(self, claim: str, rule: int = 0) -> list[float]:
        """Our values, case by case, without any rival's."""
        check = self._check(claim, rule)
        return _subjects(check, [case.ours for case in check.cases])

    def papers(self, claim: str, rule: int = 0) -> list[float]:
        check = self._check(claim, rule)
        return _subjects(check, [case.paper for case in check.cases])

    def rivals(self, claim: str, rule: int = 0) -> list[float]:
        """For a rule on a lead: the strongest rival's value, case by case."""
        check = self._check(claim, rule)
        assert isinstance(check.rule, Lead)
        cases = [_all_there(case.ours, check.title) for case in check.cases]
        return [values[1 + (check.rule.strongest(values) or 0)] for values in cases]

    def leads(self, claim: str, rule: int = 0) -> list[float]:
        return [x - y for x, y in zip(self.ours(claim, rule), self.rivals(claim, rule), strict=True)]

    def ratios(self, claim: str, rule: int = 0) -> list[float]:
        """The strongest rival's value over ours."""
        return [y / x for x, y in zip(self.ours(claim, rule), self.rivals(claim, rule), strict=True)]

    def cells(self, table: str, metric: str, field: str = "mean", **where: Any) -> list[float]:
        """A column of a table's CSV file, in the lines that have these values. `table` may be cut short."""
        tables = (made for name, made in self.results.tables.items() if name.startswith(table))
        found = _all_there([next(tables, None)], table)[0].cells_at({"metric": metric} | where)
        usable = (
            cell.fields[field] if cell.fields["origin"] != "generated stand-in" else None for cell in found
        )
        return list(map(float, _all_there(list(usable), f"{metric} in {table}")))

    def run(self, study: str, **where: Any) -> dict[str, Any]:
        """The metrics and details of the first run with these settings."""
        first = Evidence(self.results.studies.get(study, []), self.results.book).sound(where)[0]
        return first.details | first.metrics

    def _check(self, claim: str, rule: int) -> Check:
        found = self.judged(claim)
        checks = (found.primary if isinstance(found, Judgement) else found).checks
        return _all_there(checks[rule : rule + 1], claim)[0]


def _subjects(check: Check, cases: Sequence[Values]) -> list[float]:
    own = slice(1 if isinstance(check.rule, Lead) else None)
    return _all_there([value for values in cases for value in values[own]], check.title)


def _all_there(values: Sequence[Any], what: str) -> list[Any]:
    if not values or any(value is None for value in values):
        raise UnavailableError(f"These runs do not give {what}.")
    return list(values)


def _shown(value: float, style: str = ".1f") -> str:
    return format(value, style)


def _each(values: Iterable[float], style: str = ".1f") -> str:
    return listed([format(value, style) for value in values])


def _span(values: Iterable[float], style: str = ".1f") -> str:
    return span(list(values), style)


def environment(results: Results) -> jinja2.Environment:
    """For plain text. The filter `each` lists values, and `span` gives their least and largest."""
    quoted = Quoted(results)
    made = jinja2.Environment(undefined=jinja2.StrictUndefined)
    made.globals |= {name: getattr(quoted, name) for name in vars(Quoted) if not name.startswith("_")}
    made.globals |= {"preset": results.contents.preset, "ledger": results.ledger, "counts": results.counts}
    made.filters.update(each=_each, span=_span, shown=_shown, listed=lambda phrases: listed(list(phrases)))
    return made
