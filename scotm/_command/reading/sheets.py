"""CSV, TSV and xlsx files as grids of text."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

import numpy as np

from scotm._command.reading import MAX_CELLS, MAX_NAMES, InputError, Remedy
from scotm._command.reading.files import find_delimiter, locate, read_text, split_lines
from scotm._command.reading.options import Reading
from scotm._command.reading.workbooks import open_tab
from scotm._inputs.messages import listed
from scotm._kernels.types import Ints

DecimalPoint = Literal["always", "usually", "unknown"]  # whether a point marks decimals in this kind of file
_MAX_GRID = MAX_CELLS + 2 * MAX_NAMES  # the values and their names


@dataclass(frozen=True, eq=False)
class Sheet:
    """Cells of text that remember their place in the file, and how the file is to be read."""

    path: Path
    tab: str  # as ":SHEET", or empty
    cells: np.ndarray
    lines: Ints
    columns: Ints
    point: DecimalPoint
    reading: Reading

    @property
    def source(self) -> str:
        return f"{self.path}{self.tab}"

    @property
    def width(self) -> int:
        return self.cells.shape[1]

    def part(self, rows: Any = slice(None), cols: Any = slice(None)) -> "Sheet":
        cells = self.cells[rows][:, cols]
        return replace(self, cells=cells, lines=self.lines[rows], columns=self.columns[cols])

    def without_empty_columns(self) -> "Sheet":
        filled = (self.cells != "").any(0)
        return self if filled.all() else self.part(cols=filled)

    def letter(self, col: int) -> str:
        letters, rest = "", int(self.columns[col]) + 1
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return letters

    def where(self, row: int, col: int = 0) -> str:
        return f"{self.source}, line {self.lines[row]}, cell {self.letter(col)}{self.lines[row]}"


def read_sheet(spec: str, reading: Reading) -> tuple[Sheet, str]:
    """The cells of `FILE[:SHEET][:COLUMN]`, without empty lines; and COLUMN."""
    path, part = locate(spec)
    if path.suffix.lower() in (".xls", ".xlsb", ".ods", ".numbers", ".json", ".npz", ".npy"):
        raise InputError(f"{path}: {path.suffix} files are not read here; save the table as CSV or xlsx")
    is_workbook = path.suffix.lower() in (".xlsx", ".xlsm")
    how = (path, part, reading.hidden) if is_workbook else (path, reading.delimiter)
    if how not in reading.cache:
        before, spaces = len(reading.notes), reading.from_program and spec == reading.input
        found = _read_workbook(path, part, reading) if is_workbook else (_read_csv(path, reading, spaces), "")
        reading.cache[how] = *found, reading.notes[before:]
    sheet, column, notes = reading.cache[how]
    reading.notes.extend(notes)
    return replace(sheet, reading=reading), column if is_workbook else part


def read_whole_sheet(spec: str, reading: Reading) -> Sheet:
    """The cells of `FILE[:SHEET]`."""
    sheet, column = read_sheet(spec, reading)
    if column:
        raise InputError(f"{sheet.path} has no sheet {column!r}")
    return sheet


def _read_csv(path: Path, reading: Reading, spaces: bool) -> Sheet:
    text = read_text(path, reading)
    delimiter = reading.delimiter or find_delimiter(path, text, spaces)
    rows = split_lines(path, text, delimiter, reading.notes)
    return _grid(path, "", rows, "unknown" if delimiter == ";" else "usually", reading)


def _grid(path: Path, tab: str, rows: Iterable[list[str]], point: DecimalPoint, reading: Reading) -> Sheet:
    texts: list[str] = []
    lengths, lines, width = [], [], 0
    for line, row in enumerate(rows, 1):
        while row and not row[-1].strip():
            row.pop()
        if row:
            texts += row
            lengths.append(len(row))
            lines.append(line)
            width = len(row) if len(row) > width else width
            if len(lines) * width > _MAX_GRID:
                raise InputError(f"{path} passes the limit of {MAX_CELLS:,} cells at line {line:,}")
    if not lines:
        raise InputError(f"{path}{tab} is empty")
    cells = np.full((len(lines), width), "", dtype=object)
    filled = np.arange(width) < np.array(lengths)[:, None]
    cells[filled] = np.fromiter(map(str.strip, texts), object, len(texts))
    return Sheet(path, tab, cells, np.array(lines), np.arange(width), point, reading)


def _read_workbook(path: Path, part: str, reading: Reading) -> tuple[Sheet, str]:
    with open_tab(path, part, reading.notes) as tab:
        sheet = _grid(path, f":{tab.title}", tab.rows, "always", reading)
    for left, top, right, bottom in tab.merged:
        rows = sheet.cells[slice(*np.searchsorted(sheet.lines, [top, bottom + 1]))]
        is_title = not any(rows[:1, : left - 1].flat)  # it starts its line
        if (block := rows[:, left - 1 : left if is_title else right]).size > 1 and block[0, 0]:
            block[:] = block[0, 0]
            reading.notes.append(f"A merged cell of {sheet.source} counts for each cell that it spans.")
    lines = np.isin(sheet.lines, tab.hidden_lines)
    columns = np.isin(sheet.columns + 1, tab.hidden_columns) & (sheet.cells != "").any(0)
    hidden = [f"line {line}" for line in sheet.lines[lines]]
    hidden += [f"column {sheet.letter(k)}" for k in np.flatnonzero(columns).tolist()]
    if hidden and (not reading.hidden or (reading.hidden == "skip" and (lines.all() or columns.all()))):
        remedies = Remedy("they do not count", hidden="skip"), Remedy("they do", hidden="read")
        raise InputError(f"{sheet.source} has hidden cells: {listed(hidden)}.", *remedies)
    return sheet.part(~lines, ~columns) if reading.hidden == "skip" else sheet, tab.column
