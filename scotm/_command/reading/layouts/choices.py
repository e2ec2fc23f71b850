"""One line to a row, with its choices in order."""

from dataclasses import replace

import numpy as np

from scotm._command.reading import InputError, refuse_if_too_large
from scotm._command.reading.layouts.header import question_header
from scotm._command.reading.layouts.matrix import note_blank_rows, row_names
from scotm._command.reading.names import gather, key
from scotm._command.reading.numbers import EMPTY, is_number
from scotm._command.reading.ratings import Ratings
from scotm._command.reading.sheets import Sheet
from scotm._command.reading.words import choice_number, is_attribute, mentions, mentions_conflict
from scotm._inputs.messages import listed
from scotm._matching.pairs import PairValues, pair_keys

_NO_CHOICES = ("email", "name", "timestamp", "comment", "comments", "remark", "remarks")
_FORM_TIMES = ("start time", "completion time", "last modified time")  # which Microsoft Forms adds


def numbered_columns(sheet: Sheet) -> list[int]:
    """The columns headed like "1st choice" and "2nd choice", in that order."""
    numbers = {k: choice_number(sheet.cells[0, k]) for k in range(1, sheet.width)}
    numbered = sorted((number, k) for k, number in numbers.items() if number is not None)
    distinct = len({number for number, _ in numbered}) == len(numbered)
    return [k for _, k in numbered] if distinct and len(numbered) >= min(2, sheet.width - 1) else []


def choice_columns(sheet: Sheet) -> Sheet:
    """The names, then the choices: those that the user picked, or the numbered ones, or all that may be."""
    if sheet.reading.use_columns:
        return sheet
    if numbered := numbered_columns(sheet):
        return sheet.part(cols=[0, *numbered])
    header, reading = sheet.cells[0], sheet.reading
    advice = reading.advice("To pick the columns of choices, in order", use_columns="LETTER,LETTER,...")
    if len(again := [k for k in range(1, sheet.width) if choice_number(header[k], sure=True)]) > 1:
        headings = listed([f"{sheet.letter(k)} ({header[k]})" for k in again])
        raise InputError(f"{sheet.source} has more than one column for some choice: {headings}.{advice}")
    columns = [k for k in range(1, sheet.width) if _may_head_choices(header[k])]
    if not reading.no_header:
        reading.notes.append(f"The choices were read from {listed([header[k] for k in columns])}.{advice}")
    return sheet.part(cols=[0, *columns])


def _may_head_choices(heading: str) -> bool:
    about_the_row = is_attribute(heading) or mentions(heading, _NO_CHOICES) or key(heading) in _FORM_TIMES
    return not (about_the_row or mentions_conflict(heading))


def read_choices(sheet: Sheet) -> Ratings:
    """The choice in the k-th column has rank k. A repeated choice keeps its better rank."""
    names, choices = sheet.part(slice(1, None), [0]), sheet.part(slice(1, None), slice(1, None))
    chosen = {key(cell) for cell in set(choices.cells.flat)} - EMPTY
    if not chosen:
        raise InputError(f"{sheet.source} has no choices")
    if not sheet.reading.name_column and choice_number(sheet.cells[0, 0]) == 1:
        raise InputError(
            f"{sheet.where(0, 0)}: {sheet.cells[0, 0]!r} heads choices, where the rows' names should be."
            + sheet.reading.advice("If the rows have no names", no_names=True)
            + sheet.reading.advice("If another column names them", name_column="HEADING")
        )
    if not numbered_columns(sheet):
        headings = set(map(key, sheet.cells[0, 1:])) - EMPTY
        question_header(sheet, like_data=bool(headings & chosen) or all(map(is_number, headings)))
    if choices.width == 1 and any(";" in cell for cell in choices.cells.flat):
        choices = _split_at_semicolons(choices)
    elif choices.width == 1:
        _refuse_rankings_with_commas(choices)
    _question_zeros(choices)
    rows = row_names(names)
    i, position = np.nonzero(np.frompyfunc(lambda cell: cell.lower() not in EMPTY, 1, 1)(choices.cells))
    cols, j = gather(
        "column", choices.cells[i, position], lambda k: choices.where(i[k], position[k]), repeats=True
    )
    refuse_if_too_large(sheet.source, len(rows), len(cols))
    shape = len(rows), len(cols)
    keys, first = np.unique(pair_keys(i, j, shape), return_index=True)
    if repeats := len(i) - len(keys):
        sheet.reading.notes.append(f"Choices that a row repeats ({repeats}) keep their better rank.")
    note_blank_rows(rows, np.bincount(i, minlength=len(rows)) == 0, sheet.reading)
    given = PairValues(shape, keys, (position[first] + 1).astype(float), np.nan)
    return Ratings(given, rows, cols, headings=(sheet.cells[0, 0], ""))


def _refuse_rankings_with_commas(choices: Sheet) -> None:
    """A name may hold a comma, but its parts do not change places from one line to the next."""
    positions: dict[str, int] = {}
    for line, cell in enumerate(choices.cells[:, 0]):
        for position, part in enumerate(cell.split(",")):
            if key(part) and positions.setdefault(key(part), position) != position:
                raise InputError(
                    f"{choices.where(line, 0)}: {cell!r} looks like several choices. Separate them by "
                    "semicolons, since a name may hold a comma, or give each a column of its own"
                )


def _question_zeros(choices: Sheet) -> None:
    """Short lists are often padded with 0, but columns may also be numbered from 0."""
    zero = choices.cells == "0"
    if len(repeats := np.flatnonzero(zero.sum(axis=1) > 1)):
        where = choices.where(repeats[0], int(zero[repeats[0]].argmax()))
        raise InputError(
            f"{where}: 0 is chosen more than once. If it means no choice, leave such cells empty"
        )
    if zero.any():
        choices.reading.notes.append(
            "0 was read as a column's name. If it means no choice, leave its cell empty."
        )


def _split_at_semicolons(choices: Sheet) -> Sheet:
    """Some forms write a whole ranking into one cell."""
    rankings = [[part.strip() for part in cell.split(";")] for cell in choices.cells[:, 0]]
    width = max(map(len, rankings))
    refuse_if_too_large(choices.source, len(rankings), width, len(rankings) * width)
    cells = np.array([ranking + [""] * (width - len(ranking)) for ranking in rankings], dtype=object)
    choices.reading.notes.append(
        f"The cells under {choices.letter(0)} were split into choices at semicolons."
    )
    return replace(choices, cells=cells, columns=choices.columns.repeat(width))
