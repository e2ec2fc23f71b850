"""Whether the first line is a header at all."""

from scotm._command.reading import InputError
from scotm._command.reading.names import key
from scotm._command.reading.numbers import is_number, number_in
from scotm._command.reading.sheets import Sheet
from scotm._command.reading.words import COLUMN_WORDS, ROW_WORDS, mentions


def question_header(sheet: Sheet, like_data: bool) -> None:
    """Stop if the first line is `like_data` and shows no sign of being a header; or else leave a note."""
    reading, (corner, *rest) = sheet.reading, sheet.cells[0]
    confirmed = reading.layout == "matrix" or key(corner) == key(reading.name_column or "")
    if reading.no_header or not corner or confirmed:
        return
    numbers = [number_in(cell) for cell in rest if is_number(cell)]
    ascending = len(numbers) == len(rest) and numbers == sorted(set(numbers))  # as numbered columns are
    names_a_side = mentions(corner, (*ROW_WORDS, *COLUMN_WORDS, "id")) and not any(map(str.isdigit, corner))
    no_header = reading.advice("If it is data", no_header=True)
    line = f"{sheet.source}, line {sheet.lines[0]}"
    if ascending or names_a_side or not like_data:
        reading.notes.append(f"{line} was taken for the header.{no_header}")
        return
    as_header = reading.advice("If it is the header", name_column=corner)
    if reading.layout is None:
        as_header = reading.advice("If it is the header", layout="matrix")
    raise InputError(f"{line} looks like data, not like a header.{no_header}{as_header}")
