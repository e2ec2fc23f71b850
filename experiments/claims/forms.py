"""Verdicts as claims.csv, and as text for a terminal."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path

from experiments.claims.verdicts import Check, Judgement

FORMAT = "1"


def outcome(check: Check, holds: bool | None) -> str:
    return {True: "holds", False: "fails", None: "undecided"}[holds] if check.counts else "not judged"


def as_csv(judgements: Sequence[Judgement]) -> str:
    lines = [
        {
            "claim": found.claim.name,
            "verdict": found.verdict,
            "paper": "; ".join(dict.fromkeys(f"{check.title}: {check.paper()}" for check in found.checks)),
            "ours": "; ".join(dict.fromkeys(f"{check.title}: {check.ours()}" for check in found.checks)),
            "solver": found.solver,
            "origin": found.origin,
            "command": found.command,
            "reason": found.reason,
            "about": found.claim.about,
            "place": found.claim.place,
            "statement": found.claim.says,
            "format": FORMAT,
        }
        for found in judgements
    ]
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
    if any(line.get("format") != FORMAT for line in lines):
        raise ValueError(f"{path} is not a table of claims in format {FORMAT}")
    return {line["claim"]: line for line in lines}


def as_text(found: Judgement) -> str:
    lines = [
        f"{found.claim.name}: {found.verdict.upper()}",
        f"  {found.claim.place}: {found.claim.says}",
        f"  {found.reason} Solver: {found.solver}. Data: {found.origin}.",
    ]
    for check in found.checks:
        lines.append(f"  {check.title}: {check.rule.needs()}")
        for case in check.cases:
            figures = f"ours {check.ours(case)} [paper {check.paper(case)}]"
            lines.append(f"    {outcome(check, case.holds):10}  {figures}  {case.label}".rstrip())
    lines += [f"  {sentence}" for sentence in filter(None, [found.claim.note, *found.asides])]
    lines += [f"  With {label}: {other.verdict}." for label, other in found.beside.items()]
    return "\n".join(lines)
