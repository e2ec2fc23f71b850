"""The lines of a CSV or TSV file, as cells."""

import csv
import io
from collections.abc import Iterator
from pathlib import Path

from scotm._io import InputError
from scotm._io.options import Reading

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
    lines = io.StringIO(text, newline="")
    rows = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line, start, noted = 1, 0, False
    try:
        for row in rows:
            end = lines.tell()
            if rows.line_num > line and any(delimiter in cell and "\n" in cell for cell in row):
                _refuse_open_quote(text[start:end], delimiter)
                if not noted:
                    notes.append(
                        f"Lines {line} to {rows.line_num} of {path} are one, joined by quotation marks."
                    )
                    noted = True
            line, start = rows.line_num + 1, end
            is_comment = delimiter == " " and row and row[0].startswith("#")
            yield [] if is_comment else row
    except csv.Error as error:
        raise InputError(f"{path}, line {line}: {error}") from None


def _refuse_open_quote(record: str, delimiter: str) -> None:
    """A record of several lines must be valid CSV, since a stray quotation mark swallows the lines below."""
    try:
        list(
            csv.reader(
                io.StringIO(record, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True
            )
        )
    except csv.Error:
        raise csv.Error("a quotation mark is not closed") from None
