"""One sheet of an xlsx workbook, as lines of text."""

import datetime
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from scotm._io import InputError
from scotm._io.files import refuse_bytes
from scotm._io.numbers import plain

_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")


@dataclass(frozen=True)
class Tab:
    """
    Attributes:
        merged: the left, top, right and bottom of each merged area, counted from 1.
        column: what is left of `SHEET:COLUMN` once the sheet is found.
    """

    source: str
    rows: Iterator[list[str]]
    merged: dict[str, Any]
    column: str


@contextmanager
def open_tab(path: Path, part: str, notes: list[str]) -> Iterator[Tab]:
    """The sheet that `part` starts with, or else the first in use. Its rows are read within the context."""
    from openpyxl import load_workbook
    from openpyxl.utils import range_boundaries

    try:
        # The warnings are about styles and the like.
        with (
            zipfile.ZipFile(path) as archive,
            warnings.catch_warnings(action="ignore"),
            path.open("rb") as file,
        ):
            refuse_bytes(path, sum(member.file_size for member in archive.infolist()))
            formulas, values = (load_workbook(file, read_only=True, data_only=flag) for flag in (False, True))
            titles = [tab.title for tab in values.worksheets]
            wanted, _, column = part.partition(":")
            if title := next((t for t in titles if t.strip().casefold() == wanted.strip().casefold()), None):
                part = column
            else:
                shown = [tab.title for tab in values.worksheets if tab.sheet_state == "visible"]
                used = [title for title in shown if any(map(any, values[title].values))] or titles
                title = used[0]
                if len(used) > 1:
                    notes.append(f"Read sheet {title!r} of {path}; {path}:{used[1]} reads the next.")
            # In its read-only mode, which is far quicker, openpyxl does not report merged cells.
            areas = map(bytes.decode, _MERGED.findall(archive.read(values[title]._worksheet_path)))
            source, merged = f"{path}:{title}", {area: range_boundaries(area) for area in areas}
            yield Tab(source, _rows(source, formulas[title], values[title]), merged, part)
    except (InputError, OSError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise InputError(f"{path} is not a readable xlsx workbook: {error}") from None


def _rows(source: str, formulas: Any, values: Any) -> Iterator[list[str]]:
    for tab in (formulas, values):
        tab.reset_dimensions()  # some programs store a wrong size
    computed = enumerate(values.rows)  # parsed only as far as the last formula
    for index, row in enumerate(formulas.rows):
        if any(cell.data_type == "f" for cell in row):
            written, row = row, next(cells for at, cells in computed if at == index)
            for formula, cell in zip(written, row, strict=True):
                if formula.data_type == "f" and cell.value is None and cell.data_type == "n":
                    raise InputError(
                        f"{source}, cell {formula.coordinate}: the formula has no stored result; "
                        "open the workbook in a spreadsheet and save it"
                    )
        yield [_cell_text(cell) for cell in row]


def _cell_text(cell: Any) -> str:
    """The value, with dates and identifiers like 007 about as the spreadsheet shows them."""
    value = plain(cell.value) if isinstance(cell.value, float) else cell.value
    if isinstance(value, datetime.datetime | datetime.time):
        return str(value).removesuffix(":00").removesuffix(" 00:00")
    if isinstance(value, int) and cell.has_style and set(cell.number_format) == {"0"}:
        return str(value).zfill(len(cell.number_format))
    return "" if value is None else str(value)
