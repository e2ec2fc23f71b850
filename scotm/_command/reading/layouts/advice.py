"""The options that would read a table that is refused. Each function gives a sentence to append."""

import csv
import io
from collections.abc import Sequence

from scotm._command.reading.layouts.columns import heading_of
from scotm._command.reading.names import key
from scotm._command.reading.numbers import is_number
from scotm._command.reading.options import Setting
from scotm._command.reading.sheets import Sheet
from scotm._command.reading.values import word_settings
from scotm._command.reading.words import COLUMN_WORDS, ROW_WORDS, VALUE_HEADINGS, is_conflict, mentions

_LINES_SAMPLED = 100


def as_list(sheet: Sheet) -> str:
    header, body = sheet.cells[0], sheet.cells[1:]
    free = [k for k in range(sheet.width) if not is_conflict(header[k])]
    if len(free) < 3:
        return ""
    valued = [k for k in free if key(header[k]) in VALUE_HEADINGS]
    numeric = [k for k in reversed(free) if any(map(is_number, body[:_LINES_SAMPLED, k]))]
    value = (valued or [k for k in numeric if k >= 2] or free[2:])[0]
    free.remove(value)
    column = _most_telling(sheet, free, COLUMN_WORDS)
    row = _most_telling(sheet, [k for k in free if not mentions(header[k], COLUMN_WORDS)], ROW_WORDS)
    rest = iter(k for k in free if k not in (row, column))
    picked = [next(rest) if k is None else k for k in (row, column, value)]
    headings = io.StringIO()
    csv.writer(headings, lineterminator="").writerow(heading_of(sheet, k) for k in picked)
    return sheet.reading.advice(
        "To read it as a list of (row, column, value)",
        layout="list",
        use_columns=None if picked == [0, 1, 2] and not sheet.reading.use_columns else headings.getvalue(),
        **word_settings(body[:, value], sheet.reading),
    )


def as_matrix(sheet: Sheet, text_columns: list[int]) -> str:
    """`text_columns` hold no numbers, and the first column is not among them."""
    reading, body = sheet.reading, sheet.cells[1:]
    settings: dict[str, Setting] = {}
    names = _name_column(sheet, text_columns)
    if names:
        settings["name_column"] = heading_of(sheet, names)
    text_columns = [k for k in text_columns if k > names or names == sheet.width - 1 > k]
    if text_columns and len(text_columns) == sheet.width - 1 - names:
        settings |= word_settings(body[:, text_columns], reading)
    else:
        settings["skip_column"] = [heading_of(sheet, k) for k in text_columns]
    return reading.advice("To read it as a matrix", **settings)


def as_choices(sheet: Sheet, others: Sequence[int] = ()) -> str:
    """`others` are the columns that hold no choices."""
    names = _name_column(sheet, others)
    return sheet.reading.advice(
        "If each line holds a row's choices in order",
        layout="choices",
        name_column=heading_of(sheet, names) if names else None,
    )


def _name_column(sheet: Sheet, columns: Sequence[int]) -> int:
    """The first column, unless one of `columns` has no repeats, and a more telling heading or more text."""
    body = sheet.cells[1:]
    if sheet.reading.name_column:
        return 0
    distinct = [k for k in columns if all(body[:, k]) and len(set(body[:, k])) == len(body)]
    telling = _most_telling(sheet, [0, *distinct], ROW_WORDS)
    if (
        telling is None
        and len(columns) == len(distinct) == 1
        and all(map(is_number, filter(None, body[:, 0])))
    ):
        return distinct[0]
    return telling or 0


def _most_telling(sheet: Sheet, columns: list[int], words: Sequence[str]) -> int | None:
    return next((k for word in words for k in columns if mentions(sheet.cells[0, k], [word])), None)
