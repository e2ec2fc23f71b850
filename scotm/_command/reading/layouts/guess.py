"""Tell the layouts apart. Where the table may be another, say so; where it looks like another, stop."""

import numpy as np

from scotm._command.reading import InputError
from scotm._command.reading.layouts import advice
from scotm._command.reading.layouts.choices import numbered_columns
from scotm._command.reading.layouts.columns import LIST_HEADER
from scotm._command.reading.names import key
from scotm._command.reading.numbers import EMPTY, is_number, readings
from scotm._command.reading.sheets import Sheet
from scotm._command.reading.values import holds_text
from scotm._command.reading.words import VALUE_HEADINGS, choice_number

# By whether the first line, and the first column, hold names.
_BY_NAMES = {(False, False): "numbers", (True, False): "header", (False, True): "index"}
_LINES_SAMPLED = 100


def guess_layout(sheet: Sheet) -> str:
    reading, header = sheet.reading, [key(cell) for cell in sheet.cells[0]]
    if tuple(header) == LIST_HEADER:
        return "list"
    if reading.names_optional and (layout := _layout_without_names(sheet)):
        return layout
    _check_for_choices(sheet)
    if reading.name_column or reading.no_names or sheet.width < 3 or (sheet.width == 3 and not header[0]):
        return "matrix"
    return _list_or_matrix(sheet, header)


def _list_or_matrix(sheet: Sheet, header: list[str]) -> str:
    reading, body = sheet.reading, sheet.cells[1:]
    repeated = len(body) - len({key(cell) for cell in set(body[:, 0])})
    often = repeated >= max(2, len(body) / 3)
    pairs = often or holds_text(body[:, 1], reading)
    valued = [k for k, heading in enumerate(header) if heading in VALUE_HEADINGS]
    as_matrix = reading.advice("To read it as a matrix", layout="matrix")

    def misplaced(column: int) -> InputError:
        heading = f"{sheet.where(0, column)}: the heading {sheet.cells[0, column]!r}"
        cause = f"{heading} suggests a list. Head three columns 'row', 'column' and 'value', or pick them."
        return InputError(cause + advice.as_list(sheet) + ("" if repeated else as_matrix))

    if 2 in valued and (pairs or sheet.width == 3):
        return "list"
    like_a_list = pairs or repeated or (sheet.width == 3 and holds_text(body[:, 2], reading))
    if valued and (valued[-1] >= 2 or (like_a_list and not reading.use_columns)):
        raise misplaced(valued[-1])
    if sheet.width > 3:
        return "matrix"
    if pairs or not len(body) or (repeated and reading.use_columns):
        return "list"
    as_list = reading.advice("To read it as (row, column, value)", layout="list")
    if repeated or is_number(header[0]):
        doubt = "may be a list, or a matrix of two columns with a repeated or missing name"
        raise InputError(f"{sheet.source} {doubt}.{as_list}{as_matrix}")
    columns = " and ".join(sheet.cells[0, 1:])
    reading.notes.append(f"{sheet.source} was read as a matrix with the columns {columns}.{as_list}")
    return "matrix"


def _check_for_choices(sheet: Sheet) -> None:
    """Under "1st choice" and "2nd choice" stand the columns' names, even if those are numbers."""
    reading, columns = sheet.reading, numbered_columns(sheet)
    if not columns:
        return
    lines = [
        [cell for cell in line if cell.lower() not in EMPTY]
        for line in sheet.cells[1:_LINES_SAMPLED, columns]
    ]
    cells = {cell for line in lines for cell in line}
    no_repeats = all(len(set(line)) == len(line) for line in lines)
    like_numbered_names = no_repeats and len(cells) > len(columns) and all(map(str.isdecimal, cells))
    sure = choice_number(sheet.cells[0, columns[0]], sure=True) is not None
    as_choices = advice.as_choices(sheet, [k for k in range(1, sheet.width) if k not in columns])
    heading = f"{sheet.where(0, columns[0])}: the heading {sheet.cells[0, columns[0]]!r}"
    text = holds_text(sheet.cells[1:, columns[0]], reading)
    if sure or like_numbered_names or text:
        as_matrix = "" if text else reading.advice("If the cells are values", layout="matrix")
        raise InputError(f"{heading} suggests that the cells are choices.{as_choices}{as_matrix}")
    reading.notes.append(f"{heading} was taken for a column's name.{as_choices}")


def _layout_without_names(sheet: Sheet) -> str | None:
    """None if the table has names on both sides, or is a list."""
    cells, reading = sheet.cells, sheet.reading
    if len(cells) < 2:
        raise InputError(f"{sheet.source} has a single line, where a matrix of costs is needed")
    if sheet.width > 2 and (key(cells[0, 2]) in VALUE_HEADINGS or _are_words(cells[1:, 1])):
        return "list" if sheet.width == 3 else None
    top, left = _holds_names(cells[0]), _holds_names(cells[:, 0])
    # Three columns may be a list whose names are numbers.
    numbered_pairs = (
        sheet.width == 3 < len(cells) and not left and all(map(str.isdecimal, cells[1:, :2].flat))
    )
    if top is None or left is None or numbered_pairs:
        raise InputError(
            f"{sheet.source}: whole numbers in the first line or column may be names or costs."
            + reading.advice("If there are no names", layout="numbers")
            + reading.advice("If the first line holds names", layout="header")
            + reading.advice("If the first column does", layout="index")
            + reading.advice("If both do", layout="matrix")
            + reading.advice("If each line is (row, column, cost)", layout="list")
        )
    return _BY_NAMES.get((top, left))


def _holds_names(edge: np.ndarray) -> bool | None:
    """Whether the first line or column holds names; None if one cannot tell."""
    corner, rest = edge[0], edge[1:]
    if _are_words(rest):
        return True
    if not all(cell.isdecimal() for cell in rest if is_number(cell)) or len(set(rest)) < len(rest):
        return False
    if is_number(corner):  # pandas numbers unnamed rows and columns, and others count from 1
        counts = all(map(str.isdecimal, edge)) and (np.diff(edge.astype(float)) == 1).all()
        return None if counts else False
    return None if corner else True


def _are_words(cells: np.ndarray) -> bool:
    return 2 * sum(not readings(cell) for cell in cells) > len(cells)
