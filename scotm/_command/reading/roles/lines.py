"""The role of each line: a title, a header, data, or skipped."""

import re
from collections.abc import Sequence

import numpy as np

from scotm._command.reading import InputError, Remedy
from scotm._command.reading import words as say
from scotm._command.reading.names import EMPTY, key
from scotm._command.reading.roles.table import MATRIX, SAMPLE, Table
from scotm._command.reading.sheets import Sheet
from scotm._command.reading.values import holds_text, is_value
from scotm._kernels.types import Mask

_LONGEST_TITLE = 10
_REMARK = re.compile(r"(?i)(year|grade|class|form) \w+|[*#] .*|.*:( .*)?|(\S+ ){5,}.*")


def main_table(sheet: Sheet) -> Table:
    """The first line below any title is taken for the header, which the layouts then check."""
    reading, start = sheet.reading, int(not sheet.reading.no_header)
    sheet = sheet.part(~_within(sheet, reading.skip_lines)) if reading.skip_lines else sheet
    if not len(sheet.cells):
        raise InputError(f"every line of {sheet.source} is skipped")
    named = [text for text in (*reading.name_column, *reading.use_columns) if len(text) > 2]
    filled = sheet.without_empty_columns() if reading.no_header else sheet
    if not reading.no_header:
        sheet = without_title(sheet, only_words=reading.layout == "choices", heading=next(iter(named), ""))
    elif reading.layout in ("list", "choices") or holds_text(filled.cells[:, 1:2].ravel(), reading):
        sheet = filled
    elif not reading.no_names:  # a matrix keeps its empty columns, since they have numbers too
        sheet = sheet.part(cols=sheet.columns >= filled.columns[0])
    if len(sheet.cells) > 2 and sheet.cells[2, 0].startswith('{"ImportId"'):
        # Qualtrics writes codes, then questions, then these marks.
        sheet, start = sheet.part(np.arange(len(sheet.cells))), 3
        sheet.cells[2] = [re.sub(r"^(.*?) - (.+)", r"\1 [\2]", text) for text in sheet.cells[1]]
    if reading.use_lines:
        sheet = sheet.part(_within(sheet, reading.use_lines) | (np.arange(len(sheet.cells)) < start))
    return Table(sheet, start)


def _within(sheet: Sheet, spans: Sequence[range]) -> Mask:
    return np.any([(span.start <= sheet.lines) & (sheet.lines < span.stop) for span in spans], axis=0)


def without_title(sheet: Sheet, only_words: bool = False, heading: str = "") -> Sheet:
    """The table below any title: a line of one cell, or any line with gaps above a header or `heading`.

    `only_words` says that the table holds no numbers, so that a line of words need not be its header.
    """
    if start := _first_line(sheet.part(slice(SAMPLE), (sheet.cells != "").any(0)), only_words, heading):
        sheet.reading.notes.append(f"Skipped the lines above line {sheet.lines[start]} of {sheet.source}.")
    return sheet.part(slice(start, None)).without_empty_columns()


def _first_line(sheet: Sheet, only_words: bool, heading: str) -> int:
    top, width = sheet.cells[: _LONGEST_TITLE + 1], sheet.width
    filled = (top != "").sum(1)
    if headed := [k for k, line in enumerate(top) if heading and key(heading) in map(key, line)]:
        return max(headed, key=lambda k: filled[k])
    first = int(np.argmax((filled > 1) | ((width <= 2) & (top[:, -1] != ""))))
    full = int(np.argmax((top[:, 1:] != "").all(1)))
    if full <= first or say.heads_names(top[full, 0]):
        return max(first, full)
    if only_words:
        return full if is_header(sheet.cells[full:]) and not say.heads_names(top[first, 0]) else first
    numbers = sum(is_value(cell, sheet.reading) for cell in top[full, 1:])
    # Some names may be numbers, if no line above can be a header or a pair.
    return full if not numbers or (2 * numbers < width - 1 and not any(top[first:full, 1])) else first


def is_header(cells: np.ndarray) -> bool | None:
    """Whether the first line is a header, by its words and by the cells below; None if they do not tell."""
    if (say.heads_names(cells[0, 0]) or not cells[0, 0]) and cells[0, 0] not in cells[1:SAMPLE, 0]:
        return True
    shapes = [[re.sub(r"\d+", "0", key(cell)) for cell in column] for column in cells[:SAMPLE].T]
    columns = [(own, set(below) - EMPTY) for own, *below in shapes if own]
    if any(own in below for own, below in columns):  # a cell below is the same but for its digits
        return False
    over_digits = ("0" not in own and below and all("0" in one for one in below) for own, below in columns)
    return any(over_digits) or any(map(say.is_heading, cells[0])) or None


def doubt_header(table: Table, names: list[int]) -> InputError:
    line = f"{table.source}, line {table.header.lines[0]} ({', '.join(table.headings[:4])[:80]})"
    bare = None if table.holds_text(0) else Remedy("it is data with no names", no_header=True, no_names=True)
    header = Remedy("it is the header", name_column=table.spell(names)) if names else MATRIX
    return InputError(f"{line} may be data or a header.", bare, Remedy("it is data", no_header=True), header)


def refuse_odd_lines(table: Table, columns: list[int], blank: Sequence[int] = ()) -> None:
    """Totals, limits, further headers and footnotes are no rows. The `blank` lines have no values."""
    apart = np.diff(table.body.lines, prepend=table.body.lines[0]) > 1
    set_off = apart & ~apart[1:].all()
    for k in () if table.reading.use_lines else columns:
        cells = table.cells[:, k]
        words = {name: key(name) for name in set(cells) if name and not name[-1].isdigit()}
        # Max is a name, and a long text is some paper's title.
        faults = {name: "limits" for name in words if say.heads_limits(name) and 3 < len(name) < 25}
        faults |= {name: "totals" for name in words if say.is_total(name)}
        faults |= {name: "a header" for name in words if words[name] == key(table.headings[k])}
        odd = {i: "a remark" for i in blank if set_off[i] or _REMARK.fullmatch(cells[i])}
        odd |= {i: faults[name] for i, name in enumerate(cells if faults else ()) if name in faults}
        if odd:
            raise doubt_lines(table, sorted(odd), f"{cells[min(odd)][:60]!r} looks like {odd[min(odd)]}", k)


def doubt_lines(table: Table, lines: list[int], cause: str, column: int) -> InputError:
    every = Remedy("it counts", use_lines=(range(table.body.lines[0], table.body.lines[-1] + 1),))
    skip = table.skipping_lines("that line should not count", lines)
    return InputError(f"{table.body.where(lines[0], column)}: {cause}.", skip, every)
