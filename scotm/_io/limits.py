"""Read the limits, the groups and the conflicts."""

from argparse import Namespace
from itertools import permutations

import numpy as np

from scotm._io import InputError
from scotm._io.files import locate, read_array
from scotm._io.names import Names, key
from scotm._io.numbers import EMPTY, is_number, plain, readings
from scotm._io.ratings import Ratings
from scotm._io.sheets import Reading, Sheet, read_sheet
from scotm._kernels.types import Ints
from scotm._matching import Limits, listed

NO_LIMIT = 10**9
_COLUMNS_JOINED = 10  # two of the first so many columns may spell a name together


def read_limits(args: Namespace, ratings: Ratings, reading: Reading) -> Limits:
    rows, cols = ratings.rows, ratings.cols

    def counts(flag: str, names: Names, default: int) -> Ints:
        spec = getattr(args, flag.replace("-", "_"))
        if spec is None:
            return np.full(len(names), default)
        return _counts(f"--{flag}", spec, names, ratings.named, reading, needs_all=default == NO_LIMIT)

    row_low = np.maximum(counts("row-min", rows, 0), counts("priority", rows, 0))
    low = np.r_[row_low, counts("col-min", cols, 0)]
    high = np.r_[counts("row-budget", rows, NO_LIMIT), counts("col-budget", cols, NO_LIMIT)]
    group = np.arange(len(cols))
    if args.col_groups is not None:
        labels, index = _lookup(args.col_groups, cols, ratings.named, reading, numeric=False)
        first: dict[str, int] = {}
        for label, j in zip(labels.cells[:, 0], index, strict=True):
            if label.lower() not in EMPTY:
                group[j] = first.setdefault(key(label), j)
            elif label:
                reading.notes.append(f"In {labels.source}, {label!r} was taken to mean no group.")
    return Limits(low, high, group, [*rows, *cols])


def read_conflicts(spec: str, ratings: Ratings, reading: Reading) -> tuple[Ints, Ints]:
    sheet, sides = read_sheet(spec, reading, only_words=True)[0], (ratings.rows, ratings.cols)
    if sheet.cells.shape[1] < 2:
        raise InputError(f"{sheet.source} must have two columns: a row's name and a column's name")
    first = sheet.cells[0, :2]
    if all(side.find(first).max() < 0 for side in sides) and not any(map(str.isdigit, "".join(first))):
        reading.notes.append(f"The line {', '.join(first)!r} of {sheet.source} was taken for a header.")
        sheet = sheet.part(slice(1, None))
    order = (1, 0) if _columns_first(sheet, first, ratings) else (0, 1)
    if order[0]:
        reading.notes.append(f"{sheet.source} was read as lines of (column, row).")
    for k in range(2, sheet.cells.shape[1]):
        if len(more := np.flatnonzero(sides[order[1]].find(sheet.cells[:, k]) >= 0)):
            raise InputError(
                f"{sheet.where(more[0], k)}: {sheet.cells[more[0], k]!r} may be a further conflict; "
                "give each pair a line of its own, with two cells"
            )
    i, j = (
        _known(sheet.part(cols=[k]), sheet.cells[:, k], side, reading)
        for k, side in zip(order, sides, strict=True)
    )
    return i[(i >= 0) & (j >= 0)], j[(i >= 0) & (j >= 0)]


def _columns_first(sheet: Sheet, first_line: np.ndarray, ratings: Ratings) -> bool:
    straight, swapped = (
        int((ratings.rows.find(rows) >= 0).sum() + (ratings.cols.find(cols) >= 0).sum())
        for rows, cols in permutations(sheet.cells[:, :2].T)
    )
    # Where both sides are numbered, the names fit either way and only the headings can tell.
    left, right = map(key, first_line)
    row, col = (
        {word, key(given)} - {""} for word, given in zip(("row", "column"), ratings.headings, strict=True)
    )
    headed = (left in col or right in row) and not (left in row or right in col)
    return swapped >= straight if headed else swapped > straight == 0


def _counts(flag: str, spec: str, names: Names, named: bool, reading: Reading, needs_all: bool) -> Ints:
    if is_number(spec):
        if not spec.strip().removesuffix(".0").isdecimal():
            raise InputError(f"{flag} must be a whole number of 0 or more, or a file, not {spec}")
        return np.full(len(names), int(min(float(spec), NO_LIMIT)))
    sheet, index = _lookup(spec, names, named, reading, numeric=True)
    given = sheet.numbers()[:, 0]
    if len(bad := np.flatnonzero((given < 0) | (given > np.floor(given)))):
        raise InputError(
            f"{sheet.where(bad[0])}: {sheet.cells[bad[0], 0]} is not a whole number of 0 or more"
        )
    counts = np.full(len(names), np.nan)
    counts[index] = np.minimum(given, NO_LIMIT)
    if needs_all and len(absent := np.flatnonzero(np.isnan(counts))):
        missing = listed([names[k] for k in absent])
        raise InputError(f"{flag} needs a number for every {names.side}, but {spec} has none for {missing}")
    return np.nan_to_num(counts).astype(np.int64)


def _lookup(spec: str, names: Names, named: bool, reading: Reading, numeric: bool) -> tuple[Sheet, Ints]:
    """One column of cells, and the position among `names` that each belongs to."""
    path = locate(spec)[0]
    if path.suffix.lower() == ".npy":
        vector = read_array(path)
        if vector.size != max(vector.shape):
            raise InputError(f"{path} must hold a vector, not a matrix of shape {vector.shape}")
        cells = np.array([[str(plain(value))] for value in vector.flat], dtype=object)
        sheet = Sheet(str(path), cells, np.arange(len(cells)) + 1, np.arange(1), "always", "")
        return _by_position(sheet, names, named, reading)

    sheet, column = _body(spec, names, reading, numeric)
    if sheet.cells.shape[1] == 1:
        return _by_position(sheet, names, named, reading)
    name_columns, spellings = _name_cells(sheet, column, names)
    if not named and (names.find(spellings) < 0).all() and not all(map(is_number, spellings)):
        return _by_position(sheet.part(cols=[column]), names, named, reading)
    if name_columns != [0]:
        letters = " and ".join(map(sheet.letter, name_columns))
        reading.notes.append(f"The {names.side}s' names in {sheet.source} were found under {letters}.")
    index = _known(sheet.part(cols=name_columns), spellings, names, reading)
    sheet, index = sheet.part(index >= 0, [column]), index[index >= 0]
    first: dict[int, int] = {}
    for k, position in enumerate(index):
        if key(sheet.cells[earlier := first.setdefault(position, k), 0]) != key(sheet.cells[k, 0]):
            raise InputError(
                f"{sheet.where(k)}: {names[position]} has {sheet.cells[k, 0]!r} here, "
                f"but {sheet.cells[earlier, 0]!r} on line {sheet.lines[earlier]}"
            )
    return sheet, index


def _body(spec: str, names: Names, reading: Reading, numeric: bool) -> tuple[Sheet, int]:
    """The table without its header, and which of its columns holds the values."""
    sheet, heading = read_sheet(spec, reading, with_column=True)
    cells, width = sheet.cells, sheet.cells.shape[1]
    if heading:
        headings = Names("column", cells[0])
        column, start = int(headings.find([heading])[0]), 1
        if column < 0:
            nearest = headings.nearest(heading)
            raise InputError(f"{sheet.source} has no column {heading!r}; the nearest is {nearest!r}")
        if sum(key(cell) == key(heading) for cell in headings) > 1:
            raise InputError(f"{sheet.source} has more than one column {heading!r}")
    elif width > 2:
        choices = listed(cells[0].tolist(), 20)
        raise InputError(f"{sheet.source} has {width} columns; pick one as {spec}:COLUMN, from {choices}")
    elif width == 2:
        # The names come first, unless only the second column has any.
        words = [cell for cell in cells[:, 1] if not readings(cell)]
        column = int((names.find(cells[:, 0]) >= 0).any() or (names.find(words) < 0).all())
        start = int(_has_header(cells[:, 1 - column], cells[:, column], names, numeric))
    elif numeric:
        column, start = 0, next((k for k, cell in enumerate(cells[:, 0]) if readings(cell)), -1)
        if start < 0:
            raise InputError(f"{sheet.source} has no numbers; it needs lines of (name, number)")
    else:
        column, start = 0, int(len(cells) == len(names) + 1)
    return sheet.part(slice(start, None)), column


def _has_header(spellings: np.ndarray, values: np.ndarray, names: Names, numeric: bool) -> bool:
    if numeric:
        return not readings(values[0]) and (names.find(spellings[:1])[0] < 0 or spellings[0] in spellings[1:])
    # A first line with a group of its own limits nothing, so it can safely be taken for a header.
    return names.find(spellings[:1])[0] < 0 and key(values[0]) not in map(key, values[1:])


def _name_cells(sheet: Sheet, value_column: int, names: Names) -> tuple[list[int], np.ndarray]:
    """The column that holds the most names, or two that spell them together, like a course and a section."""
    cells, width = sheet.cells, sheet.cells.shape[1]

    def spell(columns: list[int]) -> np.ndarray:
        return np.array([" ".join(parts) for parts in cells[:, columns]], dtype=object)

    def found(columns: list[int]) -> int:
        spellings = spell(columns)
        # A column with many repeats is some count, which only looks like names.
        distinct = len(set(spellings)) > len(spellings) / 2
        return len(set(names.find(spellings)) - {-1}) if distinct else 0

    best, *others = sorted(([k] for k in range(width) if k != value_column), key=found, reverse=True)
    for other in others:  # such as a line's number beside identifiers that are numbers too
        if found(other) == found(best) > 0 and (names.find(spell(other)) != names.find(spell(best))).any():
            raise InputError(
                f"{sheet.source} may have the {names.side}s' names under {sheet.letter(best[0])} or under "
                f"{sheet.letter(other[0])}; save the names and the limit as a file of two columns"
            )
    if not found(best) and width > 2:
        best = max([best, *map(list, permutations(range(min(width, _COLUMNS_JOINED)), 2))], key=found)
    return best, spell(best)


def _known(sheet: Sheet, spellings: np.ndarray, names: Names, reading: Reading) -> Ints:
    """The position of each name; -1 for an unknown one, if the user lets those pass."""
    index = names.find(spellings)
    if len(unknown := np.flatnonzero(index < 0)):
        name, every = spellings[unknown[0]], list(dict.fromkeys(spellings[unknown]))
        if not reading.ignore_unknown:
            others = f" Also unknown: {listed(every[1:])}." if every[1:] else ""
            raise InputError(
                f"{sheet.where(unknown[0])}: no {names.side} is called {name!r}; the nearest is "
                f"{names.nearest(name)!r}.{others} Pass --ignore-unknown to skip such names"
            )
        reading.notes.append(f"Skipped unknown {names.side}s in {sheet.source}: {listed(every)}.")
    return index


def _by_position(sheet: Sheet, names: Names, named: bool, reading: Reading) -> tuple[Sheet, Ints]:
    if len(sheet.cells) != len(names):
        raise InputError(
            f"{sheet.source} is matched by position, since it names no {names.side}, "
            f"but it has {len(sheet.cells)} entries for {len(names)} {names.side}s"
        )
    if named:
        reading.notes.append(f"{sheet.source} was matched to the {names.side}s by position.")
    return sheet, np.arange(len(names))
