"""CSV, TSV and xlsx files as grids of text."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from scotm._io import MAX_CELLS, MAX_NAMES, InputError
from scotm._io.files import locate, read_text
from scotm._io.names import key
from scotm._io.numbers import Point, is_number, parse_numbers, readings
from scotm._io.workbooks import open_tab
from scotm._kernels.types import Floats, Ints
from scotm._matching import listed

_LINES_SAMPLED = 100
_LONGEST_TITLE = 10
_MAX_GRID = MAX_CELLS + 2 * MAX_NAMES  # the values and their names


@dataclass(frozen=True)
class Reading:
    """What holds for all the files of one command. `notes` gathers the assumptions that the user is told."""

    decimal: str = ""
    ignore_unknown: bool = False
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Sheet:
    """Cells of text that remember their place in the file."""

    source: str
    cells: np.ndarray
    lines: Ints
    columns: Ints
    point: Point
    decimal: str

    def part(self, rows: Any = slice(None), cols: Any = slice(None)) -> "Sheet":
        return replace(
            self, cells=self.cells[rows][:, cols], lines=self.lines[rows], columns=self.columns[cols]
        )

    def letter(self, col: int) -> str:
        letters, rest = "", int(self.columns[col]) + 1
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return letters

    def where(self, row: int, col: int = 0) -> str:
        return f"{self.source}, line {self.lines[row]}, cell {self.letter(col)}{self.lines[row]}"

    def numbers(self) -> Floats:
        return parse_numbers(self.cells, self.where, self.point, self.decimal)


def read_sheet(
    spec: str, reading: Reading, with_column: bool = False, only_words: bool = False
) -> tuple[Sheet, str]:
    """The table in `FILE[:SHEET][:COLUMN]`, without title or empty rows and columns; and COLUMN.

    `only_words` says that the table holds no numbers, so that a line of words need not be its header.
    """
    path, part = locate(spec)
    if path.suffix.lower() in (".xls", ".xlsb", ".ods", ".numbers", ".json", ".npz", ".npy"):
        raise InputError(f"{path}: {path.suffix} files are not read here; save the table as CSV or xlsx")
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        sheet, part = _read_workbook(path, part, reading)
    else:
        sheet = _read_delimited(path, reading)
    if part and not with_column:
        raise InputError(f"{path} has no sheet {part!r}")
    sheet = sheet.part(slice(_title_lines(sheet.cells, only_words, part), None))
    return sheet.part(cols=(sheet.cells != "").any(0)), part


def _grid(source: str, rows: Iterable[list[str]], point: Point, decimal: str) -> Sheet:
    kept, lines, width = [], [], 0
    for line, row in enumerate(rows, 1):
        row = [cell.strip() for cell in row]
        while row and not row[-1]:
            row.pop()
        if row:
            kept.append(row)
            lines.append(line)
            width = max(width, len(row))
            if len(kept) * width > _MAX_GRID:
                raise InputError(f"{source} passes the limit of {MAX_CELLS:,} cells at line {line:,}")
    if not kept:
        raise InputError(f"{source} is empty")
    cells = np.full((len(kept), width), "", dtype=object)
    for target, row in zip(cells, kept, strict=True):
        target[: len(row)] = row
    return Sheet(source, cells, np.array(lines), np.arange(width), point, decimal)


def _title_lines(cells: np.ndarray, only_words: bool, heading: str) -> int:
    """A title is a line of one cell, or any line with gaps above a full line of words or above `heading`."""
    top = cells[: _LONGEST_TITLE + 1][:, (cells != "").any(0)]
    filled, width = (top != "").sum(1), top.shape[1]
    if headed := [k for k, line in enumerate(top) if heading and key(heading) in map(key, line)]:
        return max(headed, key=lambda k: filled[k])
    if width == 1:
        return 0
    first = int(np.argmax((filled > 1) | ((width == 2) & (top[:, -1] != ""))))
    full = int(np.argmax((top[:, 1:] != "").all(1)))
    numbers = sum(bool(readings(cell)) for cell in top[full, 1:])
    # Some names may be numbers, if no line above can be a header or a pair.
    is_header = not numbers or (2 * numbers < width - 1 and not any(top[first:full, 1]))
    return max(first, full) if is_header and not only_words else first


def _read_delimited(path: Path, reading: Reading) -> Sheet:
    text = read_text(path, reading.notes)
    if declared := re.match(r'"?sep=(.)"?(?=[\r\n])', text):  # Excel's hint
        text, delimiter = text[declared.end() :], declared[1]
    else:
        sample = re.sub(r'"[^"]*"', "x", text[:1_000_000]).splitlines()[:_LINES_SAMPLED]
        counts = {mark: sum(mark in line.strip(" ") for line in sample) for mark in "\t;|,"}
        # Commas come last, since they also stand in numbers, names and titles.
        delimiter = next(
            mark for mark, count in counts.items() if count > 0.6 * max(counts.values()) or mark == ","
        )
    rows = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)

    def checked() -> Iterator[list[str]]:
        start = 1
        try:
            for row in rows:
                if rows.line_num > start and any(cell.count(delimiter) > 1 and "\n" in cell for cell in row):
                    raise csv.Error("a quotation mark is not closed")
                start = rows.line_num + 1
                yield row
        except csv.Error as error:
            raise InputError(f"{path}, line {start}: {error}") from None

    return _grid(str(path), checked(), "unknown" if delimiter == ";" else "usually", reading.decimal)


def _read_workbook(path: Path, part: str, reading: Reading) -> tuple[Sheet, str]:
    with open_tab(path, part, reading.notes) as tab:
        sheet = _grid(tab.source, tab.rows, "always", reading.decimal)
    spread = []
    for area, (left, top, right, bottom) in tab.merged.items():
        block = sheet.cells[slice(*np.searchsorted(sheet.lines, [top, bottom + 1])), left - 1 : right]
        if block.size and not (left > 1 and is_number(block[0, 0])):
            block = block[:, :1]  # words that span columns are a title
        if block.size > 1 and block[0, 0]:
            block[:] = block[0, 0]
            spread.append(area)
    if spread:
        reading.notes.append(
            f"Merged cells of {sheet.source} count for each that they span: {listed(spread)}."
        )
    return sheet, tab.column
