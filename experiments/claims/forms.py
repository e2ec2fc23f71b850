"""Verdicts as claims.csv and readings.csv, and as text for a terminal."""

import csv
import io
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from baselines.internals import write_atomically
from experiments.claims.findings import Finding
from experiments.claims.readings import Scope, as_words
from experiments.claims.rules import phrase
from experiments.claims.verdicts import Judgement

PUBLISHED = Path("results/published/claims.csv")
FORMAT = 3  # of claims.csv. Each format has added columns at the end.
READINGS_FORMAT = 2


def write(path: Path, judgements: Sequence[Judgement]) -> None:
    """claims.csv at `path`, and readings.csv beside it."""
    write_atomically(path, as_csv(judgements))
    write_atomically(path.with_name("readings.csv"), readings_csv(judgements))


def as_csv(judgements: Sequence[Judgement]) -> str:
    lines = []
    for found in judgements:
        line = {
            "claim": found.claim.name,
            "verdict": found.verdict,
            **_values(found.primary),
            "solver": found.solver,
            "origin": found.origin,
            "command": found.command,
            "reason": " ".join(_remarks(found)),
            "about": found.claim.about,
            "place": found.claim.place,
            "statement": found.claim.says,
            "format": FORMAT,
            "readings_tried": found.tried,
            "readings_agreeing": found.agreeing,
            "depends_on": "; ".join(found.depends_on),
            "role": found.claim.role,
            "evidence_for": found.evidence_for,
            "judged_by": "proof" if found.claim.proof else "runs",
            "timed_out": found.timed_out,
        }
        lines.append(line)
    return _csv(lines)


def _remarks(found: Judgement) -> list[str]:
    named = (f"{text}: {'; '.join(x.label for x in own)}." for text, own in found.exceptions.items())
    return [found.reason, *found.primary.limits, *found.caveats, *named]


def readings_csv(judgements: Sequence[Judgement]) -> str:
    lines = []
    for found in judgements:
        for finding in [*found.findings, *found.controls]:
            reading = finding.reading
            margins = (check.margin(case) for check in finding.checks for case in check.cases)
            lines.append(
                {
                    "claim": found.claim.name,
                    "reading": reading.name if reading else "primary",
                    "verdict": finding.verdict,
                    **_values(finding),
                    "margins": "; ".join(filter(None, margins)),
                    "kind": reading.kind if reading else "primary",
                    "overrides": reading.words() if reading else "",
                    "subset": _subset(reading.scope) if reading else "",
                    "origin": " and ".join(finding.origins),
                    "reason": " ".join([finding.reason, *finding.limits]),
                    "cautions": finding.caution,
                    "format": READINGS_FORMAT,
                    "after_the_fact": reading.after_the_fact if reading else "",
                }
            )
    return _csv(lines)


def _subset(scope: Scope) -> str:
    """Its settings; empty if a reading repeats all of a claim's runs."""
    cases = [phrase(key, *values, between=" and ") for key, values in scope.only.items()]
    shrunk = as_words(scope.subset).replace("${", "").replace("}", "")
    return ", ".join(filter(None, [*cases, shrunk]))


def _values(finding: Finding) -> dict[str, str]:
    return {
        "paper": "; ".join(dict.fromkeys(f"{check.title}: {check.paper()}" for check in finding.checks)),
        "ours": "; ".join(dict.fromkeys(f"{check.title}: {check.ours()}" for check in finding.checks)),
    }


def _csv(lines: Sequence[Mapping[str, Any]]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, lines[0], lineterminator="\n")
    writer.writeheader()
    writer.writerows(lines)
    return text.getvalue()


def read_csv(path: Path) -> dict[str, dict[str, str]]:
    """Each claim's line by its name; nothing if there is no such file."""
    if not path.is_file():
        return {}
    with path.open(encoding="utf-8", newline="") as file:
        lines = list(csv.DictReader(file))
    formats = [str(number) for number in range(1, FORMAT + 1)]
    if any(line.get("format") not in formats for line in lines):
        raise ValueError(f"{path} is not a table of claims in format 1 to {FORMAT}")
    return {line["claim"]: line for line in lines}


def by_earlier_rules(line: Mapping[str, str]) -> bool:
    """Whether an earlier release judged this line of a claims.csv."""
    return int(line["format"]) < FORMAT


def timed_out(line: Mapping[str, str]) -> bool:
    """Whether a time limit may have decided this line's verdict."""
    return line.get("timed_out") == str(True)


def as_text(found: Judgement) -> str:
    lines = [
        f"{found.claim.name}: {found.verdict.upper()}",
        f"  {found.claim.place}: {found.claim.says}",
        *(f"  {sentence}" for sentence in [*_remarks(found), found.primary.caution] if sentence),
        f"  About: the {found.claim.about}. Solver: {found.solver}. Data: {found.data}.",
        *[f"  Proof. {found.claim.proof}"] * bool(found.claim.proof),
        *cases_as_text(found.primary),
        *(f"  {sentence}" for sentence in filter(None, [found.claim.note, *found.asides])),
    ]
    for title, findings in [
        ("Other readings", found.findings[1:]),
        ("Shown beside, deciding nothing", found.controls),
    ]:
        lines += [f"  {title}:"] * bool(findings)
        for finding in findings:
            check = finding.deciding
            detail = f"{check.heading}: {check.ours()}" if check and finding.tried else finding.reason
            lines.append(f"    {finding.verdict:16}  {finding.label} ({detail})")
    return "\n".join(lines)


def cases_as_text(finding: Finding) -> list[str]:
    lines = []
    for check in finding.checks:
        lines.append(f"  {check.title}: {check.needs}")
        lines += [f"    rivals: {'; '.join(check.rivals)}"] * bool(check.rivals)
        for case in check.cases:
            margin = case.margin and f"margin {check.margin(case)} {check.metric.difference_in}"
            parts = [f"{check.outcome(case):12}", f"ours {check.ours(case)} [paper {check.paper(case)}]"]
            lines.append("    " + "  ".join(filter(None, [*parts, margin, case.label])))
    return lines


def agreement(found: Judgement, preset: str, published: Mapping[str, Mapping[str, str]]) -> str:
    """One sentence on how a verdict stands to the published one."""
    line = published.get(found.claim.name)
    if line is None:
        return "No verdict on this claim is published here."
    if line["verdict"] == found.verdict:
        return f"This agrees with the published verdict, {line['verdict']}."
    differences = [f"comes from our full-size run and not from the preset {preset}"] * (preset != "paper")
    differences += ["was judged by the rules of an earlier release"] * by_earlier_rules(line)
    why = f", which {' and '.join(differences)}" if differences else ""
    return f"This differs from the published verdict, {line['verdict']}{why}."


def with_agreement(found: Judgement, preset: str) -> str:
    return f"{as_text(found)}\n{agreement(found, preset, read_csv(PUBLISHED))}"
