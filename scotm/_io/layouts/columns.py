"""Which columns of the table are read, and in what order."""

from dataclasses import replace

import numpy as np

from scotm._inputs.messages import listed
from scotm._io import InputError
from scotm._io.names import Names, key
from scotm._io.sheets import Sheet
from scotm._io.values import holds_text
from scotm._io.words import ROW_WORDS, VALUE_HEADINGS, grid_parts, is_attribute, mentions

LIST_HEADER = ("row", "column", "value")


def with_letters_as_header(sheet: Sheet) -> Sheet:
    letters = np.array([[sheet.letter(k) for k in range(sheet.width)]], dtype=object)
    return replace(sheet, cells=np.r_[letters, sheet.cells], lines=np.r_[sheet.lines[0], sheet.lines])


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
    first = int(header[0] == "timestamp" and sheet.width > 3 and _holds_names(sheet, 1))  # as a form has it
    if reading.name_column:
        names = find_column(sheet, reading.name_column)
        others = picked or range(names + 1, sheet.width) or range(first, names)
        picked = [names, *(k for k in others if k != names)]
    elif picked:
        picked = picked if first in picked or _include_names(sheet, picked, first) else [first, *picked]
    elif reading.layout in (None, "list") and set(LIST_HEADER) <= set(header):
        picked = [header.index(word) for word in LIST_HEADER]
    else:
        return sheet.part(cols=slice(first, None))
    return sheet.part(cols=picked)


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
    if reading.layout == "choices":
        return mentions(header[picked[0]], ROW_WORDS) or is_attribute(header[picked[0]])
    if reading.layout == "list" or _holds_names(sheet, picked[0]):
        return True
    if reading.layout or len(picked) != 3:
        return False
    first_names_rows = holds_text(body[:, first], reading) and len(set(body[:, first])) == len(body)
    return _holds_names(sheet, picked[1]) or key(header[picked[2]]) in VALUE_HEADINGS or not first_names_rows


def note_skipped(whole: Sheet, *used: Sheet) -> None:
    read = np.concatenate([sheet.columns for sheet in used])
    skipped = [
        whole.letter(k) + (f" ({heading[:40]})" if heading and not whole.reading.no_header else "")
        for k, heading in enumerate(whole.cells[0])
        if whole.columns[k] not in read
    ]
    if skipped:
        whole.reading.notes.append(f"Skipped columns of {whole.source}: {listed(skipped, 30)}.")
