"""Read the main input: a labelled matrix, a list of pairs, a NumPy array or a PrefLib file."""

import numpy as np

from scotm._io import InputError, preflib, refuse_if_too_large
from scotm._io.files import locate, read_array
from scotm._io.names import Names, gather, key
from scotm._io.numbers import is_number, readings
from scotm._io.ratings import Ratings
from scotm._io.sheets import Reading, Sheet, read_sheet
from scotm._matching import listed

_LIST_HEADER = ["row", "column", "value"]
_VALUE_WORDS = {"value", "score", "rating", "cost", "rank", "ranking", "bid", "points", "weight"}
_VALUE_WORDS |= {"affinity", "preference", "similarity", "utility"}
_TOTAL_WORDS = {"total", "totals", "grand total", "sum", "average"}
_LINES_SAMPLED = 20


def read_ratings(spec: str, layout: str | None, reading: Reading) -> Ratings:
    path, part = locate(spec)
    if path.suffix.lower() in (*preflib.SUFFIXES, ".npy") and (part or layout == "list"):
        raise InputError(f"{path} is read whole, as a matrix; leave out {':' + part if part else '--layout'}")
    if path.suffix.lower() in preflib.SUFFIXES:
        return preflib.read_preflib(path, reading.notes)
    if path.suffix.lower() == ".npy":
        values = read_array(path)
        if values.ndim != 2:
            raise InputError(f"{path} holds a vector of {len(values)} numbers, not a matrix")
        m, n = values.shape
        reading.notes.append("Rows and columns are numbered from 0, as NumPy indexes them.")
        return Ratings(values, Names("row", range(m)), Names("column", range(n)), named=False)

    sheet = read_sheet(spec, reading)[0]
    header = [key(cell) for cell in sheet.cells[0]]
    if len(header) < 2:
        raise InputError(f"{sheet.source} has one column; separate cells by commas, semicolons or tabs")
    if layout != "matrix" and set(_LIST_HEADER) <= set(header):
        return _from_list(sheet.part(cols=[header.index(word) for word in _LIST_HEADER]), reading)
    is_list = (layout or _guess_layout(sheet, reading)) == "list"
    return (_from_list if is_list else _from_matrix)(sheet, reading)


def _guess_layout(sheet: Sheet, reading: Reading) -> str:
    header, body = sheet.cells[0], sheet.cells[1:]
    if len(header) < 3 or (len(header) == 3 and not header[0]):
        return "matrix"
    repeated = len(body) - len({key(cell) for cell in set(body[:, 0])})
    often = repeated >= max(2, len(body) / 3)
    if len(header) > 3:
        valued = [k for k in range(2, len(header)) if key(header[k]) in _VALUE_WORDS]
        if not valued:
            return "matrix"
        if valued[0] == 2 and (often or _holds_text(body[:, 1])):
            return "list"
        raise InputError(
            f"{sheet.where(0, valued[0])}: the heading {header[valued[0]]!r} suggests a list. If so, head "
            "three columns 'row', 'column' and 'value'; if this is a matrix, pass --layout matrix"
        )
    if often or _holds_text(body[:, 1]) or not len(body) or key(header[2]) in _VALUE_WORDS:
        return "list"
    if not repeated and not is_number(header[0]):
        reading.notes.append(
            f"{sheet.source} was read as a matrix with the columns {header[1]} and {header[2]}; "
            "--layout list reads it as (row, column, value)."
        )
        return "matrix"
    raise InputError(
        f"{sheet.source} may be a list of (row, column, value), or a matrix of two columns with a repeated "
        "or missing name; pass --layout list or --layout matrix"
    )


def _holds_text(column: np.ndarray) -> bool:
    filled = [cell for cell in column[:_LINES_SAMPLED] if cell]
    return sum(not readings(cell) for cell in filled) > max(1, len(filled) / 2)


def _refuse_totals(sheet: Sheet, row: int, col: int) -> None:
    if key(name := sheet.cells[row, col]).rstrip(":") in _TOTAL_WORDS:
        raise InputError(f"{sheet.where(row, col)}: {name!r} looks like totals; delete or rename it")


def _from_matrix(sheet: Sheet, reading: Reading) -> Ratings:
    if is_number(sheet.cells[0, 0]):
        raise InputError(
            f"{sheet.where(0, 0)}: a matrix needs names in its first line and first column, "
            f"but its corner holds the number {sheet.cells[0, 0]}"
        )
    m, n = (size - 1 for size in sheet.cells.shape)
    if not m:
        raise InputError(f"{sheet.source} has a header but no values")
    refuse_if_too_large(sheet.source, m, n)
    _refuse_totals(sheet, m, 0)
    _refuse_totals(sheet, 0, n)
    if text := next((j for j in range(1, n + 1) if _holds_text(sheet.cells[1:, j])), None):
        raise InputError(
            f"{sheet.where(0, text)}: this column holds text, but a matrix has names in its first column and "
            "numbers in the others. If the first three columns are (row, column, value), pass --layout list"
        )
    cols = gather("column", sheet.cells[0, 1:], lambda j: sheet.where(0, j + 1), repeats=False)[0]
    rows = gather("row", sheet.cells[1:, 0], lambda i: sheet.where(i + 1, 0), repeats=False)[0]
    values = sheet.part(slice(1, None), slice(1, None)).numbers()
    if len(blank := np.flatnonzero(np.isnan(values).all(1))):
        reading.notes.append(f"Rows with a name but no values: {listed([rows[i] for i in blank])}.")
    return Ratings(values, rows, cols, headings=(sheet.cells[0, 0], ""))


def _from_list(sheet: Sheet, reading: Reading) -> Ratings:
    if sheet.cells.shape[1] < 3:
        raise InputError(f"{sheet.source} has two columns, but a list needs three: row, column and value")
    first, headings = sheet.cells[0], ("", "")
    # A first line whose names come again is a pair with a faulty value, and no header.
    if not readings(first[2]) and not any(first[k] in sheet.cells[1:, k] for k in (0, 1)):
        sheet, headings = sheet.part(slice(1, None)), (first[0], first[1])
        if (
            len(first) > 3
            and not first[3]
            and (stray := [*map(str.isdecimal, sheet.cells[:, 3])]).count(True)
        ):
            raise InputError(
                f"{sheet.where(stray.index(True), 3)}: this number has no heading. If a decimal comma "
                "split the value, save the file with semicolons"
            )
    if len(first) > 3:
        reading.notes.append(
            f"The values of {sheet.source} are under {sheet.letter(2)}; later columns were skipped."
        )
    if not len(sheet.cells):
        raise InputError(f"{sheet.source} has a header but no values")
    _refuse_totals(sheet, -1, 0)
    if _holds_text(sheet.cells[:, 2]):
        raise InputError(f"{sheet.where(0, 2)}: this column holds text, but a list has (row, column, value)")
    rows, i = gather("row", sheet.cells[:, 0], lambda k: sheet.where(k, 0), repeats=True)
    cols, j = gather("column", sheet.cells[:, 1], lambda k: sheet.where(k, 1), repeats=True)
    refuse_if_too_large(sheet.source, len(rows), len(cols))
    given = sheet.part(cols=[2]).numbers()[:, 0]
    values = np.full((len(rows), len(cols)), np.nan)
    values[i, j] = given
    if len(lost := np.flatnonzero((values[i, j] != given) & ~np.isnan(given))):
        k = lost[0]
        last = np.flatnonzero((i == i[k]) & (j == j[k]))[-1]
        raise InputError(
            f"{sheet.where(k, 2)}: the pair {rows[i[k]]}, {cols[j[k]]} has the value {sheet.cells[k, 2]!r} "
            f"here, but {sheet.cells[last, 2]!r} on line {sheet.lines[last]}"
        )
    return Ratings(values, rows, cols, headings=headings)
