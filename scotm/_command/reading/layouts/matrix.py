"""A matrix of values: with names on both sides, or as a form's grid, or as a program's bare numbers."""

import numpy as np

from scotm._command.reading import InputError, refuse_if_too_large
from scotm._command.reading.layouts import advice
from scotm._command.reading.layouts.columns import heading_of
from scotm._command.reading.layouts.header import question_header
from scotm._command.reading.names import Names, gather, refuse_totals
from scotm._command.reading.numbers import EMPTY, is_number, number_in
from scotm._command.reading.options import Reading
from scotm._command.reading.ratings import Ratings
from scotm._command.reading.sheets import Sheet
from scotm._command.reading.values import holds_text, is_value, read_values
from scotm._command.reading.words import grid_parts, is_attribute
from scotm._inputs.messages import listed
from scotm._kernels.types import Floats, Mask

_LINES_SAMPLED = 100


def matrix_columns(sheet: Sheet) -> Sheet:
    """Beside a form's grid, the answers in text to its other questions are left out."""
    in_grid = [grid_parts(heading)[0] is not None for heading in sheet.cells[0]]
    if sum(in_grid) < 2 or sheet.reading.use_columns:
        return sheet
    return sheet.part(cols=[k for k in range(sheet.width) if k == 0 or in_grid[k] or not _is_text(sheet, k)])


def read_matrix(sheet: Sheet, layout: str) -> Ratings:
    """The names are at the top and the left ("matrix"), at one ("header", "index"), or absent."""
    reading = sheet.reading
    top, left = int(layout in ("matrix", "header")), int(layout in ("matrix", "index"))
    body = sheet.part(slice(top, None), slice(left, None))
    m, n = body.cells.shape
    if layout == "matrix" and is_number(sheet.cells[0, 0]):
        raise InputError(
            f"{sheet.where(0, 0)}: a matrix needs names in its first line and first column, "
            f"but its corner holds the number {sheet.cells[0, 0]}."
            + reading.advice("If the first column holds names, and there is no header", no_header=True)
            + reading.advice("If there are only values", no_header=True, no_names=True)
        )
    if not body.cells.size:
        raise InputError(f"{sheet.source} has a header but no values")
    refuse_if_too_large(sheet.source, m, n, m * n)
    if layout == "matrix":
        _refuse_other_layouts(sheet)
    rows, cols = Names("row", range(m), given=False), Names("column", range(n), given=False)
    if left:
        rows = row_names(sheet.part(slice(top, None), [0]))
    values = read_values(body)
    if layout == "matrix":
        _question_header_of_values(sheet, values)
    if reading.no_header:
        cols = Names("column", range(1, n + 1), given=False)
        reading.notes.append(f"The columns of {sheet.source} are numbered from 1.")
    elif top:
        cols = _column_names(sheet.part([0], slice(left, None)))
    if layout == "matrix":
        _question_attributes(sheet, values)
    note_blank_rows(rows, np.all(np.isnan(values), axis=1), reading)
    return Ratings.from_matrix(values, rows, cols, sheet.cells[0, 0] if layout == "matrix" else "")


def row_names(column: Sheet) -> Names:
    """Of a table with one line to a row."""
    refuse_totals(column.cells[-1, 0], column.where(-1))
    try:
        return gather("row", column.cells[:, 0], column.where, repeats=False)[0]
    except InputError as error:
        advice = column.reading.advice("If another column names the rows", name_column="HEADING")
        advice += column.reading.advice("If they have no names", no_names=True)
        raise InputError(f"{error}.{advice}") from None


def note_blank_rows(rows: Names, blank: Mask, reading: Reading) -> None:
    if blank.any():
        reading.notes.append(
            f"Rows with a name but no values: {listed([rows[i] for i in np.flatnonzero(blank)])}."
        )


def _column_names(header: Sheet) -> Names:
    """The options of a form's question, if all the columns are its; or else the headings."""
    refuse_totals(header.cells[0, -1], header.where(0, -1))
    questions, options = zip(*map(grid_parts, header.cells[0]), strict=True)
    one_grid = len(set(questions)) == 1 < len(questions) and questions[0] is not None
    cells = np.array(options, dtype=object) if one_grid else header.cells[0]
    names = gather("column", cells, lambda j: header.where(0, j), repeats=False)[0]
    return Names("column", names, aliases=list(header.cells[0]) if one_grid else ())


def _is_text(sheet: Sheet, column: int) -> bool:
    cells = sheet.cells[1:, column]
    filled = (cell for cell in cells if cell.lower() not in EMPTY)
    first = next(filled, "")
    only_text = not is_value(first, sheet.reading) and not any(
        is_value(cell, sheet.reading) for cell in filled
    )
    return only_text or holds_text(cells, sheet.reading)


def _refuse_other_layouts(sheet: Sheet) -> None:
    names = sheet.cells[1:, 0]
    repeats = len(names) - len(set(names))
    often = repeats >= max(2, len(names) / 3)
    if text := [k for k in range(1, sheet.width) if _is_text(sheet, k)]:
        first = next(
            k for k, cell in enumerate(sheet.cells[1:, text[0]], 1) if not is_value(cell, sheet.reading)
        )
        example = f"{sheet.cells[first, text[0]][:60]!r} on line {sheet.lines[first]}"
        raise InputError(
            f"{sheet.where(0, text[0])}: this column holds text, such as {example}, "
            "but a matrix has names in its first column and numbers in the others."
            + ("" if often else advice.as_matrix(sheet, text))
            + (advice.as_choices(sheet) if len(text) == sheet.width - 1 and not often else "")
            + (advice.as_list(sheet) if repeats or text[0] == 1 else "")
        )
    if often and not sheet.reading.layout:
        raise InputError(f"{sheet.source} repeats the names in its first column.{advice.as_list(sheet)}")


def _question_header_of_values(sheet: Sheet, values: Floats) -> None:
    """Numbers may name columns. They are like data if they come again below, or repeat, or have decimals."""
    cells = [cell for cell in sheet.cells[0, 1:] if cell]
    if not (cells and all(is_value(cell, sheet.reading) for cell in cells) and np.isfinite(values).any()):
        return
    below = set(sheet.cells[1:_LINES_SAMPLED, 1:].flat)
    come_again = 2 * sum(cell in below for cell in cells) > len(cells)
    numbers = np.array([number_in(cell) for cell in cells if is_number(cell)])
    finite = values[np.isfinite(values)]
    low, high = finite.min(), finite.max()
    margin = (high - low) / 2
    in_range = (low - margin <= numbers) & (numbers <= high + margin)
    if come_again or 2 * in_range.sum() > len(cells):
        unlike_names = len(set(cells)) < len(cells) or bool((numbers != np.floor(numbers)).any())
        question_header(sheet, like_data=come_again or unlike_names)


def _question_attributes(sheet: Sheet, values: Floats) -> None:
    """A column such as "Year" describes the rows. That is sure if the ranks have no ties but for it."""
    reading, header = sheet.reading, sheet.cells[0, 1:]
    if reading.use_columns or reading.no_header:
        return
    in_grid = np.array([grid_parts(heading)[0] is not None for heading in header])
    beside_grid = ~in_grid & (in_grid.sum() > 1)
    suspects = np.array([is_attribute(heading) for heading in header]) | beside_grid
    if not suspects.any() or suspects.all():
        return
    headings = [heading_of(sheet, k + 1) for k in np.flatnonzero(suspects).tolist()]
    skip = reading.advice("To leave it out", skip_column=headings)
    column = f"{sheet.where(0, int(suspects.argmax()) + 1)}: the column {headings[0]!r}"
    only_they_break_ranks = _are_rankings(values[:, ~suspects]) and not _are_rankings(values)
    if reading.kind == "rank" and only_they_break_ranks and not reading.layout:
        as_matrix = reading.advice("To match rows to it", layout="matrix")
        raise InputError(f"{column} is no part of the rankings.{skip}{as_matrix}")
    reading.notes.append(f"{column} was taken for one that rows are matched to.{skip}")


def _are_rankings(ranks: Floats) -> bool:
    """Whether each line holds 1, 2, 3 and so on, in any order."""
    ordered = np.sort(ranks, axis=1)
    return bool(((ordered == np.arange(1, ranks.shape[1] + 1)) | ~np.isfinite(ordered)).all())
