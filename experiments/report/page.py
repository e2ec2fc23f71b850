"""The report: one HTML file that asks for no other. The same runs and figures give the same bytes."""

import base64
import io
from collections.abc import Mapping, Sequence
from itertools import groupby
from pathlib import Path

import jinja2
from PIL import Image

from experiments import ROOT
from experiments.claims import forms
from experiments.report import cell
from experiments.report.conclusions import Prose
from experiments.report.departures import departures
from experiments.report.results import Results
from experiments.tables import Cell, run_name

# Figures are stored at 300 dpi. The page embeds them at 200, and shows them at 150.
EMBEDDED_SHARE, SHOWN_SHARE = 2 / 3, 1 / 2
WEBP_QUALITY = 85
LINKS = {  # from a results folder. The installed package has no manual.
    "paper": "https://arxiv.org/abs/2503.24204",
    "article": "article.pdf",
    "manual": "../../docs/" * (ROOT / "docs").is_dir(),
}


def page(results: Results, prose: Prose, published: Mapping[str, Mapping[str, str]] | None) -> str:
    """`published` has the published claims.csv by claim. It is None for the published report itself."""
    book = results.book
    return template("report.html").render(
        results=results,
        prose=prose,
        preset=results.contents.preset,
        judgements=results.judgements.values(),
        tables=results.tables,
        cell_commands=lambda name: cell.commands(
            name, results.tables[name], results.contents.outputs[name].runs(results.studies)
        ),
        ledger=results.ledger,
        meanings=book.verdicts,
        topics=book.topics,
        choices=book.readings.choices,
        readings=book.readings.by_name().values(),
        links=LINKS,
        run_name=run_name(results.contents.preset),
        published=published,
        figures=list(map(embedded, results.figures(".png"))),
        overview=embedded(results.overview_file(".png")),
        departures=departures(),
    )


def template(name: str) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {"headings": _headings, "slug": lambda text: text.replace(" ", "-")}
    environment.tests["cell"] = lambda entry: isinstance(entry, Cell)
    environment.tests["by_earlier_rules"] = forms.by_earlier_rules
    return environment.get_template(name)


def _headings(row: Sequence[str]) -> list[tuple[str, int]]:
    return [(text, len(list(same))) for text, same in groupby(row)]


def embedded(path: Path) -> dict[str, str | int]:
    with Image.open(path) as image:
        width, height = image.size
        size = round(width * EMBEDDED_SHARE), round(height * EMBEDDED_SHARE)
        small = image.convert("RGB").resize(size, Image.Resampling.LANCZOS)
    content = io.BytesIO()
    small.save(content, "WEBP", quality=WEBP_QUALITY)
    return {
        "name": path.stem,
        "webp": base64.b64encode(content.getvalue()).decode(),
        "width": round(width * SHOWN_SHARE),
        "height": round(height * SHOWN_SHARE),
    }
