"""CSV, TSV and xlsx files as grids of text."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from scotm._command.reading import MAX_CELLS, MAX_NAMES, InputError
from scotm._command.reading.delimited import find_delimiter, split_lines
from scotm._command.reading.files import locate, read_text
from scotm._command.reading.names import key
from scotm._command.reading.numbers import DecimalPoint, is_number, parse_numbers, readings
from scotm._command.reading.options import Reading
from scotm._command.reading.workbooks import open_tab
from scotm._inputs.messages import listed
from scotm._kernels.types import Floats, Ints

_LONGEST_TITLE = 10
_MAX_GRID = MAX_CELLS + 2 * MAX_NAMES  # the values and their names


@dataclass(frozen=True, eq=False)
class Sheet:
    """Cells of text that remember their place in the file, and how the file is to be read."""

    source: str
    cells: np.ndarray
    lines: Ints
    columns: Ints
    point: DecimalPoint
    reading: Reading

    @property
    def width(self) -> int:
        return self.cells.shape[1]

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
        return parse_numbers(self.cells, self.where, self.point, self.reading)


def read_sheet(spec: str, reading: Reading, spaces: bool = False) -> tuple[Sheet, str]:
    """The cells of `FILE[:SHEET][:COLUMN]`, without empty lines; and COLUMN."""
    path, part = locate(spec)
    if path.suffix.lower() in (".xls", ".xlsb", ".ods", ".numbers", ".json", ".npz", ".npy"):
        raise InputError(f"{path}: {path.suffix} files are not read here; save the table as CSV or xlsx")
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        return _read_workbook(path, part, reading)
    text = read_text(path, reading)
    delimiter = find_delimiter(path, text, reading, spaces)
    rows = split_lines(path, text, delimiter, reading.notes)
    return _grid(str(path), rows, "unknown" if delimiter == ";" else "usually", reading), part


def read_whole_sheet(spec: str, reading: Reading, spaces: bool = False) -> Sheet:
    """The cells of `FILE[:SHEET]`."""
    sheet, column = read_sheet(spec, reading, spaces)
    if column:
        raise InputError(f"{locate(spec)[0]} has no sheet {column!r}")
    return sheet


def without_title(sheet: Sheet, only_words: bool = False, heading: str = "") -> Sheet:
    """The table below any title, without empty columns.

    A title is a line of one cell, or any line with gaps above a full line of words or above `heading`.
    `only_words` says that the table holds no numbers, so that a line of words need not be its header.
    """
    top = sheet.part(slice(_LONGEST_TITLE + 1), (sheet.cells != "").any(0))
    start = _first_line(top, only_words, heading)
    if ((top.cells[:start] != "").sum(1) > 1).any():
        sheet.reading.notes.append(f"The lines above line {top.lines[start]} of {top.source} were skipped.")
    return without_empty_columns(sheet.part(slice(start, None)))


def without_empty_columns(sheet: Sheet) -> Sheet:
    filled = (sheet.cells != "").any(0)
    return sheet if filled.all() else sheet.part(cols=filled)


def _first_line(sheet: Sheet, only_words: bool, heading: str) -> int:
    top, width = sheet.cells, sheet.width
    filled = (top != "").sum(1)
    if headed := [k for k, line in enumerate(top) if heading and key(heading) in map(key, line)]:
        return max(headed, key=lambda k: filled[k])
    if width == 1:
        return 0
    first = int(np.argmax((filled > 1) | ((width == 2) & (top[:, -1] != ""))))
    full = int(np.argmax((top[:, 1:] != "").all(1)))
    numbers = sum(bool(readings(cell)) or key(cell) in sheet.reading.words for cell in top[full, 1:])
    # Some names may be numbers, if no line above can be a header or a pair.
    is_header = not numbers or (2 * numbers < width - 1 and not any(top[first:full, 1]))
    return max(first, full) if is_header and not only_words else first


def _grid(source: str, rows: Iterable[list[str]], point: DecimalPoint, reading: Reading) -> Sheet:
    texts: list[str] = []
    lengths, lines, width = [], [], 0
    for line, row in enumerate(rows, 1):
        while row and not row[-1].strip():
            row.pop()
        if row:
            texts += row
            lengths.append(len(row))
            lines.append(line)
            if len(row) > width:
                width = len(row)
            if len(lines) * width > _MAX_GRID:
                raise InputError(f"{source} passes the limit of {MAX_CELLS:,} cells at line {line:,}")
    if not lines:
        raise InputError(f"{source} is empty")
    cells = np.full((len(lines), width), "", dtype=object)
    cells[np.arange(width) < np.array(lengths)[:, None]] = np.fromiter(
        map(str.strip, texts), object, len(texts)
    )
    return Sheet(source, cells, np.array(lines), np.arange(width), point, reading)


def _read_workbook(path: Path, part: str, reading: Reading) -> tuple[Sheet, str]:
    with open_tab(path, part, reading.notes) as tab:
        sheet = _grid(tab.source, tab.rows, "always", reading)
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
