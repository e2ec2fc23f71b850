"""One sheet of an xlsx workbook, as lines of text."""

import datetime
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from scotm._command.reading import InputError
from scotm._command.reading.files import refuse_bytes
from scotm._inputs.messages import listed

_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_HIDDEN = re.compile(rb"""<(?:\w+:)?(?:row|col)\s[^>]*\bhidden=["'](?:1|true)[^>]*""")
_PLACE = re.compile(rb"""\s(r|min|max)=["'](\d+)""")
_LAST_COLUMN = 16_384
_TO_BE_COMPUTED = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
_COMPUTE = "open the workbook in a spreadsheet, recalculate it and save it"


class Tab(NamedTuple):
    """Lines and columns are counted from 1."""

    title: str
    rows: Iterator[list[str]]
    merged: list[Any]  # the left, top, right and bottom of each area
    hidden_lines: list[int]
    hidden_columns: list[int]
    column: str  # what is left of `SHEET:COLUMN` once the sheet is found


@contextmanager
def open_tab(path: Path, part: str, notes: list[str]) -> Iterator[Tab]:
    """The sheet that `part` starts with, or else the first in use. Its rows are read within the context."""
    from openpyxl import load_workbook
    from openpyxl.utils import range_boundaries

    try:
        quiet = warnings.catch_warnings(action="ignore")  # about styles and the like
        with quiet, zipfile.ZipFile(path) as archive, path.open("rb") as file:
            refuse_bytes(path, sum(member.file_size for member in archive.infolist()))
            formulas, values = (load_workbook(file, read_only=True, data_only=flag) for flag in (False, True))
            for tab in (*formulas.worksheets, *values.worksheets):
                tab.reset_dimensions()  # some programs store a wrong size
            title, column = _pick_tab(path, values, part, notes)
            books = [name for name in archive.namelist() if name.endswith("workbook.xml")]
            stale = any(_TO_BE_COMPUTED.search(archive.read(name)) for name in books)
            # In its read-only mode, which is far quicker, openpyxl reports no merged or hidden cells.
            xml = archive.read(values[title]._worksheet_path)
            merged = [range_boundaries(area.decode()) for area in _MERGED.findall(xml)]
            hidden = [{name: int(at) for name, at in _PLACE.findall(tag)} for tag in _HIDDEN.findall(xml)]
            lines = [place[b"r"] for place in hidden if b"r" in place]
            spans = [(place[b"min"], min(place[b"max"], _LAST_COLUMN)) for place in hidden if b"min" in place]
            columns = [column for first, last in spans for column in range(first, last + 1)]
            rows = _rows(f"{path}:{title}", formulas[title], values[title], stale, notes)
            yield Tab(title, rows, merged, lines, columns, column)
    except (InputError, OSError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise InputError(f"{path} is not a readable xlsx workbook: {error}") from None


def _pick_tab(path: Path, book: Any, part: str, notes: list[str]) -> tuple[str, str]:
    """The sheet's title, and what is left of `part`."""
    wanted, _, column = part.partition(":")
    for tab in book.worksheets:
        if tab.title.strip().casefold() == wanted.strip().casefold():
            return tab.title, column
    shown = [tab for tab in book.worksheets if tab.sheet_state == "visible"]
    first, *others = [tab.title for tab in shown if any(map(any, tab.values))] or book.sheetnames
    if others:
        specs = listed([f"{path}:{title}" for title in others])
        notes.append(f"Read sheet {first!r} of {path}. FILE:SHEET reads another: {specs}.")
    return first, part


def _rows(source: str, formulas: Any, values: Any, stale: bool, notes: list[str]) -> Iterator[list[str]]:
    """`stale` says that the writer left the formulas to be computed on opening; it then stores 0 for each."""
    from openpyxl.utils.escape import unescape

    first_formula, any_result = None, False
    computed = enumerate(values.rows)  # parsed only as far as the last formula
    for index, row in enumerate(formulas.rows):
        if any(cell.data_type == "f" for cell in row):
            written, row = row, next(cells for at, cells in computed if at == index)
            for formula, cell in zip(written, row, strict=True):
                if formula.data_type != "f":
                    continue
                place = f"{source}, cell {formula.coordinate}"
                if cell.value is None and cell.data_type == "n":
                    raise InputError(f"{place}: the formula has no stored result; {_COMPUTE}")
                first_formula = first_formula or place
                any_result |= bool(cell.value)
        yield [unescape(_cell_text(cell)) for cell in row]  # _x000D_ is a carriage return
    if stale and first_formula:
        if not any_result:
            raise InputError(f"{first_formula}: the formula was never computed; {_COMPUTE}")
        notes.append(f"The stored results of the formulas in {source} may be out of date; if so, {_COMPUTE}.")


def _cell_text(cell: Any) -> str:
    """The value, with dates and identifiers like 007 about as the spreadsheet shows them."""
    is_whole = isinstance(cell.value, float) and cell.value.is_integer() and abs(cell.value) < 1e15
    value = int(cell.value) if is_whole else cell.value
    if isinstance(value, datetime.datetime | datetime.time):
        return str(value).removesuffix(":00").removesuffix(" 00:00")
    if isinstance(value, int) and cell.has_style and set(cell.number_format) == {"0"}:
        return str(value).zfill(len(cell.number_format))
    return "" if value is None else str(value)
