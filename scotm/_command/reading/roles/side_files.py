"""The roles in the other files: which line is a header, and which columns hold which side's names."""

from itertools import permutations

import numpy as np

from scotm._command.reading import InputError
from scotm._command.reading import words as say
from scotm._command.reading.files import locate
from scotm._command.reading.names import Names, key
from scotm._command.reading.roles.lines import is_header, main_table, without_title
from scotm._command.reading.roles.table import Table
from scotm._command.reading.sheets import Sheet, read_sheet
from scotm._command.reading.values import readings
from scotm._inputs.messages import listed

_COLUMNS_JOINED = 10  # two of the first so many columns may spell a name together
_JOINTS = (" ", "-", "_", "/", ", ")
_ALIKE = 0.75  # how similar to a name a word must be to pass for its misspelling


def lookup_roles(sheet: Sheet, heading: str, names: Names, numeric: bool) -> tuple[Table, list[int], int]:
    """The table, the columns that spell the names, if any, and the column that gives each a cell."""
    source, main = sheet.source, sheet.reading.input
    if heading:
        is_main = sheet.path.samefile(locate(main)[0]) and sheet.tab == read_sheet(main, sheet.reading)[0].tab
        table = main_table(sheet) if is_main else Table(without_title(sheet, heading=heading), 1)
        if key(heading) not in map(key, table.header.cells[:, value := table.find(heading)]):
            raise InputError(f"{source} has no column that is headed {heading!r}")
        return table, _name_columns(table, value, names), value
    cells = (sheet := without_title(sheet)).cells
    if sheet.width > 2:
        raise InputError(f"pick a column of {source} as {source}:COLUMN, from {listed([*cells[0]], 20)}")
    if sheet.width == 1:
        start = next((i for i, cell in enumerate(cells[:, 0]) if readings(cell)), -1)
        if start < 0 and (numeric or (names.find(cells[1:, 0]) >= 0).all()):
            raise InputError(f"{source} has only names; it needs lines of (name, number) or (name, group)")
        return Table(sheet, start if numeric else int(len(cells) == len(names) + 1)), [], 0

    left, right = (len(set(names.find(column)) - {-1}) for column in cells.T)
    right_fits = right >= max(left, len(cells) - 1, 1)
    k = int(not left and right > 0 and (right_fits or not all(map(readings, cells[1:, 1]))))
    table = Table(sheet, _is_lookup_header(cells[:, [k, 1 - k]], names, numeric))
    said = [2 * _heads(h, names) + say.heads_names(h) - say.heads_limits(h) for h in table.headings]
    if said[0] != said[1] and (right_fits or (numeric and right)):
        k = int(said[1] > said[0])
    elif table.headed and right_fits and left:
        raise InputError(f"either column of {source} may hold the names; name the other as {source}:HEADING")
    return table, [k], 1 - k


def _heads(heading: str, names: Names) -> bool:
    """Whether the heading stands for the same side as `names`."""
    same = say.same_subject(heading, names.heading) and not say.heads_limits(heading)
    return same or key(heading) == names.side


def _is_lookup_header(cells: np.ndarray, names: Names, numeric: bool) -> bool:
    """Of lines of (name, cell). A line that may hold a misspelt name is data, and is refused as unknown."""
    known = names.find(cells[:, 0])
    if (numeric and readings(cells[0, 1])) or (known[0] >= 0 and known[0] not in known[1:]):
        return False
    if numeric or (headed := is_header(cells)) is None:
        return numeric or _heads(cells[0, 0], names) or len(set(known) - {-1}) == len(names)
    return headed


def spell(cells: np.ndarray, names: Names) -> np.ndarray:
    """The names in one column, or in two, such as a course and its section, joined as `names` join them."""
    joints = _JOINTS if cells.shape[1] > 1 else _JOINTS[:1]
    ways = [np.array(list(map(joint.join, cells)), dtype=object) for joint in joints]
    return max(ways, key=lambda spellings: (names.find(spellings) >= 0).sum())


def _name_columns(table: Table, value: int, names: Names) -> list[int]:
    """The column headed like the names; else the one that holds the most; else two that spell them."""

    def index(columns: list[int]) -> np.ndarray:
        return names.find(spell(table.cells[:, columns], names))

    def merit(columns: list[int]) -> tuple[bool, int]:
        found = len(set(index(columns)) - {-1})
        headed = found > 0 and _heads(table.headings[columns[0]], names)
        # A column with many repeats is some count, which only looks like names.
        is_count = len(set(map(tuple, table.cells[:, columns]))) <= len(table.cells) / 2
        return headed, found if headed or not is_count else 0

    best, *others = sorted(([k] for k in range(table.body.width) if k != value), key=merit)[::-1] or [[]]
    for other in others:  # such as a line's number beside identifiers that are numbers too
        if merit(other) == merit(best) and merit(best)[1] and (index(other) != index(best)).any():
            columns = " or under ".join(map(table.body.letter, sorted(best + other)))
            raise InputError(f"{table.source} may have the names under {columns}; keep one of these columns")
    if others and not merit(best)[1]:
        pairs = permutations(range(min(table.body.width, _COLUMNS_JOINED)), 2)
        best = max([min([best, *others]), *map(list, pairs)], key=lambda columns: merit(columns)[1])
    return best


def pair_roles(sheet: Sheet, rows: Names, cols: Names) -> tuple[Table, list[int]]:
    """The table, and which of its first two columns holds the names of each side."""
    sheet = without_title(sheet, only_words=True)
    if sheet.width < 2:
        raise InputError(f"{sheet.source} must have two columns: a {rows.side} and a {cols.side}")
    first, headed = sheet.cells[0, :2], is_header(sheet.cells[:, :2])
    if (unknown := max(*rows.find(first), *cols.find(first)) < 0) and headed is None:
        counts = first[0].replace("1", "2") == first[1] and first[0][:3].isalpha()  # "Course 1, Course 2"
        misspelt = any(side.nearest(cell, _ALIKE) for side in (rows, cols) for cell in first)
        headed = not misspelt and (counts or not any(map(str.isdigit, "".join(first))))
    table = Table(sheet, bool(unknown and headed))

    def merit(row: int, col: int) -> tuple[int, int]:
        said = _heads(table.headings[row], rows) + _heads(table.headings[col], cols)
        return said, (rows.find(table.cells[:, row]) >= 0).sum() + (cols.find(table.cells[:, col]) >= 0).sum()

    (said, fits), (said_swapped, fits_swapped) = merit(0, 1), merit(1, 0)
    usual = rows is cols or not table.headed or say.subject(first[0]) < say.subject(first[1])
    if said == said_swapped and fits_swapped >= fits > 0 and not usual:
        raise InputError(f"{sheet.source} may have the rows in either column; head them 'row' and 'column'")
    swapped = said_swapped > said or (said_swapped == said and fits_swapped > fits == 0)
    return table, [1, 0] if swapped else [0, 1]
