"""The report: one HTML file that asks for no other. The same runs and figures give the same bytes."""

import base64
import io
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import groupby
from pathlib import Path

import jinja2
from PIL import Image

from experiments.claims import forms
from experiments.claims.catalogue import catalogue
from experiments.claims.verdicts import Judgement
from experiments.report.contents import Contents, Studies
from experiments.report.departures import departures
from experiments.report.ledger import ledger
from experiments.tables import Cell, Table

# Figures are stored at 300 dpi. The page embeds them at 200, and shows them at 150.
EMBEDDED_SHARE, SHOWN_SHARE = 2 / 3, 1 / 2
WEBP_QUALITY = 85


def page(
    contents: Contents,
    studies: Studies,
    judgements: Sequence[Judgement],
    tables: Mapping[str, Table],
    figures: Sequence[Path],
    published: Mapping[str, Mapping[str, str]] | None,
) -> str:
    """`published` has the published claims.csv by claim. It is None for the published report itself."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {
        "headings": _headings,
        "parts": _parts,
        "slug": lambda text: text.replace(" ", "-"),
    }
    environment.tests["cell"] = lambda entry: isinstance(entry, Cell)
    book = catalogue(contents.format)
    return environment.get_template("report.html").render(
        preset=contents.preset,
        judgements=judgements,
        counts=Counter(found.verdict for found in judgements),
        meanings=book.verdicts,
        topics=book.topics,
        choices=book.readings.choices,
        readings=book.readings.by_name().values(),
        subset=forms.subset,
        published=published,
        tables=tables,
        figures=[_figure(path) for path in figures],
        departures=departures(contents.format),
        ledger=ledger(studies),
    )


def _headings(row: Sequence[str]) -> list[tuple[str, int]]:
    return [(text, len(list(same))) for text, same in groupby(row)]


def _parts(cell: Cell) -> tuple[str, str]:
    """Our value, and the paper's."""
    paper = f"[{cell.fields.get('paper')}]"
    return (cell.text.removesuffix(paper).rstrip(), paper) if cell.text.endswith(paper) else (cell.text, "")


def _figure(path: Path) -> dict[str, str | int]:
    with Image.open(path) as image:
        width, height = image.size
        size = round(width * EMBEDDED_SHARE), round(height * EMBEDDED_SHARE)
        small = image.convert("RGB").resize(size, Image.Resampling.LANCZOS)
    content = io.BytesIO()
    small.save(content, "WEBP", quality=WEBP_QUALITY)
    number, *words = path.stem.removeprefix("figure").split("_")
    return {
        "name": path.stem,
        "caption": f"Figure {number}: {' '.join(words)}",
        "webp": base64.b64encode(content.getvalue()).decode(),
        "width": round(width * SHOWN_SHARE),
        "height": round(height * SHOWN_SHARE),
    }
