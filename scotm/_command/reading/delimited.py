"""The lines of a CSV or TSV file, as cells."""

import csv
import io
from collections.abc import Iterator
from pathlib import Path

from scotm._command.reading import InputError
from scotm._command.reading.options import Reading
from scotm._inputs.messages import listed

_DELIMITERS = ",;\t|"
_LINES_SAMPLED, _CHARACTERS_SAMPLED = 100, 50_000
_NO_DELIMITER = "\0"  # which no text holds


def find_delimiter(path: Path, text: str, reading: Reading, spaces: bool) -> str:
    """With `spaces`, a space may separate the cells too, as `numpy.savetxt` has it."""
    from clevercsv import Detector

    if reading.delimiter:
        return reading.delimiter
    sample = "\n".join(text[:_CHARACTERS_SAMPLED].splitlines()[:_LINES_SAMPLED])
    dialect = Detector().detect(sample, delimiters=_DELIMITERS + " " * spaces)
    if dialect is None:
        present = [mark for mark in _DELIMITERS if mark in sample]
        advice = [
            reading.advice(f"If it is {mark!r}", delimiter=mark.replace("\t", "tab")) for mark in present
        ]
        raise InputError(f"{path}: it is not clear what separates the cells." + "".join(advice))
    return dialect.delimiter or _NO_DELIMITER


def split_lines(path: Path, text: str, delimiter: str, notes: list[str]) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline="").readlines()
    rows = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line, joined = 1, []
    try:
        for row in rows:
            if rows.line_num > line and any(delimiter in cell and "\n" in cell for cell in row):
                _refuse_open_quote(lines[line - 1 : rows.line_num], delimiter)
                joined.append(f"{line} to {rows.line_num}")
            line = rows.line_num + 1
            is_comment = delimiter == " " and row and row[0].startswith("#")
            yield [] if is_comment else row
    except csv.Error as error:
        raise InputError(f"{path}, line {line}: {error}") from None
    if joined:
        notes.append(f"In {path}, quotation marks make one line of the lines {listed(joined, 3)}.")


def _refuse_open_quote(record: list[str], delimiter: str) -> None:
    """A record of several lines must be valid CSV, since a stray quotation mark swallows the lines below."""
    try:
        list(csv.reader(record, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        raise csv.Error("a quotation mark is not closed") from None
