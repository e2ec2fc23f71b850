"""Which columns of the table are read, and in what order."""

from dataclasses import replace

import numpy as np

from scotm._command.reading import InputError
from scotm._command.reading.names import Names, key
from scotm._command.reading.sheets import Sheet
from scotm._command.reading.values import holds_text
from scotm._command.reading.words import (
    ROW_WORDS,
    VALUE_HEADINGS,
    choice_number,
    grid_parts,
    is_attribute,
    is_conflict,
    mentions,
    mentions_conflict,
    says_yes,
)
from scotm._inputs.messages import listed

LIST_HEADER = ("row", "column", "value")


def with_letters_as_header(sheet: Sheet) -> Sheet:
    letters = np.array([[sheet.letter(k) for k in range(sheet.width)]], dtype=object)
    return replace(sheet, cells=np.r_[letters, sheet.cells], lines=np.r_[sheet.lines[0], sheet.lines])


def with_numbers_as_names(sheet: Sheet) -> Sheet:
    """By their lines below the header, so that an empty line does not shift the rows under it."""
    top = 0 if sheet.reading.no_header else sheet.lines[0]
    names = np.array(["", *map(str, sheet.lines[1:] - top)], dtype=object)
    sheet.reading.notes.append(f"The rows of {sheet.source} are numbered from 1.")
    return replace(sheet, cells=np.c_[names, sheet.cells], columns=np.r_[-1, sheet.columns])


def find_column(sheet: Sheet, heading: str, by_position: bool = True) -> int:
    """By its heading or a form's option; or by its letter or number, where no heading looks like those."""
    header = sheet.cells[0]
    for spellings in header, [grid_parts(cell)[1] for cell in header]:
        matches = [k for k, cell in enumerate(spellings) if key(cell) == key(heading)]
        if len(matches) > 1:
            raise InputError(f"{sheet.source} has more than one column {heading!r}")
        if matches:
            return matches[0]
    headings = Names("column", header)
    if (position := int(headings.find([heading])[0])) >= 0:
        return position
    letters = [key(sheet.letter(k)) for k in range(sheet.width)]
    for positions in letters, [str(column + 1) for column in sheet.columns]:
        if by_position and key(heading) in positions and set(positions).isdisjoint(map(key, header)):
            return positions.index(key(heading))
    raise InputError(
        f"{sheet.source} has no column {heading!r}; the nearest is {headings.nearest(heading)!r}"
    )


def heading_of(sheet: Sheet, column: int) -> str:
    """What to pass to `find_column`."""
    return sheet.cells[0, column] or sheet.letter(column)


def without_skipped(sheet: Sheet) -> Sheet:
    skipped = {find_column(sheet, heading) for heading in sheet.reading.skip_columns}
    if len(skipped) == sheet.width:
        raise InputError(f"every column of {sheet.source} is skipped")
    return sheet.part(cols=[k for k in range(sheet.width) if k not in skipped]) if skipped else sheet


def pick_columns(sheet: Sheet) -> Sheet:
    """The columns that the options and the headings select, with the rows' names first."""
    reading, header = sheet.reading, [key(cell) for cell in sheet.cells[0]]
    picked = [find_column(sheet, heading) for heading in reading.use_columns]
    if len(set(picked)) < len(picked):
        raise InputError("--use-columns names a column twice")
    unstamped = [k for k in range(sheet.width) if not _is_timestamp(sheet, k)]
    first = next((k for k in unstamped if not _is_answer(sheet, k)), 0)
    if reading.name_column:
        names = find_column(sheet, reading.name_column)
        others = picked or [k for k in unstamped if k > names or _is_answer(sheet, k)] or unstamped
    elif picked and _include_names(sheet, picked, first):
        names, *others = picked
    elif (
        not picked
        and not reading.no_names
        and reading.layout in (None, "list")
        and set(LIST_HEADER) <= set(header)
    ):
        names, *others = map(header.index, LIST_HEADER)
    else:
        names, others = first, picked or unstamped
    picked = [names, *(k for k in others if k != names)]
    if len(picked) < 2:
        raise InputError(f"no column of {sheet.source} is left beside the rows' names")
    return sheet if picked == list(range(sheet.width)) else sheet.part(cols=picked)


def _is_timestamp(sheet: Sheet, column: int) -> bool:
    """A form adds one, which is neither a value nor, if the names follow it, a name."""
    if key(sheet.cells[0, column]) != "timestamp" or sheet.width <= 3:
        return False
    return _holds_names(sheet, 1) if column == 0 else holds_text(sheet.cells[1:, column], sheet.reading)


def _is_answer(sheet: Sheet, column: int) -> bool:
    """Whether the heading is like "1st choice", or like "Question [Option]" beside another option."""
    heading, beside = sheet.cells[0, column], sheet.cells[0, max(column - 1, 0) : column + 2]
    question = grid_parts(heading)[0]
    in_grid = question is not None and sum(grid_parts(other)[0] == question for other in beside) > 1
    return in_grid or choice_number(heading, sure=True) is not None


def _holds_names(sheet: Sheet, column: int) -> bool:
    heading = sheet.cells[0, column]
    return (
        mentions(heading, ROW_WORDS)
        or is_attribute(heading)
        or holds_text(sheet.cells[1:, column], sheet.reading)
    )


def _include_names(sheet: Sheet, picked: list[int], first: int) -> bool:
    """Whether the picked columns start with the rows' names. If not, those are in the column `first`."""
    reading, header, body = sheet.reading, sheet.cells[0], sheet.cells[1:]
    if reading.no_names:
        return False
    if picked[0] == first:
        return True
    if reading.layout == "choices":
        return mentions(header[picked[0]], ROW_WORDS) or is_attribute(header[picked[0]])
    if reading.layout == "list" or _holds_names(sheet, picked[0]):
        return True
    if reading.layout or len(picked) != 3:
        return False
    if first in picked:
        return True
    first_names_rows = holds_text(body[:, first], reading) and len(set(body[:, first])) == len(body)
    return _holds_names(sheet, picked[1]) or key(header[picked[2]]) in VALUE_HEADINGS or not first_names_rows


def unread_columns(whole: Sheet, *used: Sheet) -> list[int]:
    return np.flatnonzero(~np.isin(whole.columns, np.concatenate([part.columns for part in used]))).tolist()


def refuse_unread_conflicts(sheet: Sheet, *used: Sheet) -> None:
    for k in unread_columns(sheet, *used):
        heading, cells = sheet.cells[0, k], set(sheet.cells[1:, k])
        if any(map(says_yes if mentions_conflict(heading) else is_conflict, cells)):
            raise InputError(
                f"{sheet.where(0, k)}: the column {heading!r} may declare conflicts, but would not be read. "
                "In a list, head it 'conflict'; otherwise put its pairs in a file for --forbid."
                + sheet.reading.advice("To leave it out", skip_column=heading_of(sheet, k))
            )


def note_skipped(whole: Sheet, *used: Sheet) -> None:
    def describe(column: int) -> str:
        letter, heading = whole.letter(column), whole.cells[0, column]
        return f"{letter} ({heading[:40]})" if heading not in ("", letter) else letter

    if skipped := list(map(describe, unread_columns(whole, *used))):
        whole.reading.notes.append(f"Skipped columns of {whole.source}: {listed(skipped, 30)}.")
