"""The article, set by Typst with its own fonts and no date of its own, so the bytes follow from the runs."""

import json
import shutil
import tempfile
from pathlib import Path
from typing import Any

import typst

from experiments.claims.verdicts import Judgement
from experiments.report.conclusions import Prose, Written
from experiments.report.layouts import SideBySide
from experiments.report.results import Results

TEMPLATES = Path(__file__).parent / "templates" / "article"


def article(results: Results, prose: Prose) -> bytes:
    """Whatever comes from the runs reaches Typst as JSON, and so is never read as markup."""
    with tempfile.TemporaryDirectory() as folder:
        for path in [*TEMPLATES.glob("*.typ"), results.overview_file(".pdf"), *results.figures(".pdf")]:
            shutil.copy(path, folder)
        Path(folder, "results.json").write_text(json.dumps(_content(results, prose)), encoding="utf-8")
        return typst.compile(str(Path(folder, "main.typ")), ignore_system_fonts=True, format="pdf")


def _content(results: Results, prose: Prose) -> dict[str, Any]:
    ledger = results.ledger
    return {
        "preset": results.contents.preset,
        "earlier": results.contents.is_earlier,
        "dates": ledger["dates"],
        "runs": f"{ledger['runs']:,}",
        "stand_ins": ledger["stand_ins"],
        "commits": [commit[:7] for commit, _ in ledger["commits"]],
        "counts": results.counts,
        "central": [conclusion._asdict() for conclusion in prose.central],
        "claims": list(map(_claim, results.judgements.values())),
        "passages": {name: _passage(written) for name, written in (prose.overall | prose.findings).items()},
        "captions": {name: prose.caption(name).text for name in results.contents.names("figure")},
        "tables": {name: _table(table) for name, table in results.papers_tables.items()},
    }


def _claim(found: Judgement) -> dict[str, Any]:
    return {
        "says": found.claim.says,
        "place": found.claim.place,
        "proof": found.claim.proof,
        "topic": found.claim.topic,
        "verdict": found.verdict,
        "readings": [found.tried, found.passing, found.failing],
    }


def _passage(written: Written) -> dict[str, Any]:
    return written._asdict() | {"text": written.text}


def _table(table: SideBySide) -> dict[str, Any]:
    return {
        "header": [[heading._asdict() for heading in row] for row in table.header],
        "lines": [line._asdict() for line in table.lines],
        "note": " ".join(filter(None, [*(f"{source}." for source in table.sources), table.note])),
    }
