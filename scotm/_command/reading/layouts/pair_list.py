"""A list of (row, column, value)."""

import numpy as np

from scotm._command.reading import InputError, refuse_if_too_large
from scotm._command.reading.distinct import distinct
from scotm._command.reading.layouts import advice
from scotm._command.reading.layouts.columns import unread_columns
from scotm._command.reading.names import Names, gather, refuse_totals
from scotm._command.reading.ratings import Ratings
from scotm._command.reading.sheets import Sheet
from scotm._command.reading.values import forbidding, holds_text, is_value, read_values
from scotm._command.reading.words import is_conflict, says_yes
from scotm._kernels.types import Floats, Ints, Mask
from scotm._matching.pairs import PairValues, pair_keys


def conflict_columns(whole: Sheet, used: Sheet) -> Sheet:
    """The further columns that are headed "conflict", or that hold nothing but that word."""

    def declares(column: np.ndarray) -> bool:
        filled = set(column[1:]) - {""}
        return is_conflict(column[0]) or (bool(filled) and all(map(is_conflict, filled)))

    further = unread_columns(whole, used.part(slice(1), slice(3)))
    return whole.part(cols=[k for k in further if declares(whole.cells[:, k])])


def read_list(sheet: Sheet, conflicts: Sheet) -> Ratings:
    reading, first = sheet.reading, sheet.cells[0]
    if sheet.width < 3:
        raise InputError(f"{sheet.source} has two columns, but a list needs three: row, column and value")
    if len(reading.use_columns) > 3:
        raise InputError("for a list, --use-columns takes three: the row, the column and the value")
    headed = _has_header(sheet)
    body = sheet.part(slice(int(headed), None))
    if not len(body.cells):
        raise InputError(f"{sheet.source} has a header but no values")
    if headed and sheet.width > 3 and not first[3]:
        _refuse_split_decimals(body)
    refuse_totals(body.cells[-1, 0], body.where(-1))
    if holds_text(body.cells[:, 2], reading):
        cause = f"{body.where(0, 2)}: this column holds text, but a list has (row, column, value)."
        one_line_to_a_row = len(set(body.cells[:, 0])) == len(body.cells)
        raise InputError(cause + advice.as_list(sheet) + advice.as_choices(sheet) * one_line_to_a_row)
    rows, i = gather("row", body.cells[:, 0], lambda k: body.where(k, 0), repeats=True)
    cols, j = gather("column", body.cells[:, 1], lambda k: body.where(k, 1), repeats=True)
    refuse_if_too_large(sheet.source, len(rows), len(cols))
    values = read_values(body.part(cols=[2]))[:, 0]
    if conflicts.width:
        declared = _declared(conflicts.cells[int(headed) :])
        values[declared] = forbidding(reading.kind)
        letters = " and ".join(map(conflicts.letter, range(conflicts.width)))
        reading.notes.append(
            f"The conflicts under {letters} of {sheet.source} ({declared.sum()}) are forbidden."
        )
    given = _one_value_to_a_pair(body, pair_keys(i, j, (len(rows), len(cols))), values, rows, cols)
    return Ratings(given, rows, cols, headings=(first[0], first[1]) if headed else ("", ""))


def _has_header(sheet: Sheet) -> bool:
    """A first line whose names or value come again is a pair, even if its value is faulty."""
    first, reading = sheet.cells[0], sheet.reading
    if reading.no_header:
        return True  # of letters
    return not is_value(first[2], reading) and not any(first[k] in sheet.cells[1:, k] for k in range(3))


def _refuse_split_decimals(body: Sheet) -> None:
    for k, cell in enumerate(body.cells[:, 3]):
        if cell.isdecimal():
            raise InputError(
                f"{body.where(k, 3)}: this number has no heading. If a decimal comma "
                "split the value, save the file with semicolons"
            )


def _declared(cells: np.ndarray) -> Mask:
    texts, text_of_cell = distinct(cells)
    return np.any(np.array([says_yes(text) for text in texts])[text_of_cell], axis=1)


def _one_value_to_a_pair(body: Sheet, keys: Ints, values: Floats, rows: Names, cols: Names) -> PairValues:
    """Of a pair's lines, a conflict holds, or else the better rank. Other values must agree."""
    reading = body.reading
    lines = np.flatnonzero(~np.isnan(values))
    conflict = values == forbidding(reading.kind)
    lines = lines[np.argsort(keys[lines], kind="stable")]
    if (np.diff(keys[lines]) == 0).any():
        lines = lines[np.lexsort((values[lines], ~conflict[lines], keys[lines]))]
    starts = np.diff(keys[lines], prepend=-1) != 0
    holding = lines[starts][np.cumsum(starts) - 1]
    differs = (values[lines] != values[holding]) & ~conflict[holding]
    if differs.any() and reading.kind == "rank":
        reading.notes.append(f"Pairs that are ranked again ({differs.sum()}) keep their better rank.")
    elif differs.any():
        one, other = sorted((lines[differs][0], holding[differs][0]))
        i, j = divmod(keys[one], len(cols))
        raise InputError(
            f"{body.where(one, 2)}: the pair {rows[i]}, {cols[j]} has the value {body.cells[one, 2]!r} "
            f"here, but {body.cells[other, 2]!r} on line {body.lines[other]}"
        )
    return PairValues((len(rows), len(cols)), keys[lines[starts]], values[lines[starts]], np.nan)
