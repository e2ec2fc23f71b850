"""Files that give each row, column or pool one cell: a limit, a group or a weight."""

from dataclasses import dataclass, replace
from itertools import permutations

import numpy as np

from scotm._command.reading import InputError
from scotm._command.reading.files import locate, read_array
from scotm._command.reading.layouts.columns import find_column
from scotm._command.reading.names import Names, key
from scotm._command.reading.numbers import is_number, plain, readings
from scotm._command.reading.options import Reading
from scotm._command.reading.sheets import Sheet, read_sheet, without_title
from scotm._inputs.messages import listed
from scotm._kernels.types import Ints

_COLUMNS_JOINED = 10  # two of the first so many columns may spell a name together


@dataclass(frozen=True, eq=False)
class Lookup:
    """One column of `cells`, each beside its name; or with no `names`, if they go by position."""

    cells: Sheet
    names: Sheet | None = None

    @property
    def spellings(self) -> np.ndarray:
        return _spell(self.names.cells) if self.names else np.zeros(0, dtype=object)

    def matched_to(self, names: Names) -> tuple[Sheet, Ints]:
        """The cells, and the position among `names` that each belongs to."""
        if self.names is None:
            return self.cells, np.arange(len(self.cells.cells))
        index = positions(self.names, names)
        sheet, index = self.cells.part(index >= 0), index[index >= 0]
        first: dict[int, int] = {}
        for k, position in enumerate(index):
            earlier = first.setdefault(position, k)
            if earlier != k and key(sheet.cells[earlier, 0]) != key(sheet.cells[k, 0]):
                raise InputError(
                    f"{sheet.where(k)}: {names[position]} has {sheet.cells[k, 0]!r} here, "
                    f"but {sheet.cells[earlier, 0]!r} on line {sheet.lines[earlier]}"
                )
        return sheet, index


def read_lookup(spec: str, names: Names, reading: Reading, numeric: bool) -> Lookup:
    path = locate(spec)[0]
    if path.suffix.lower() == ".npy":
        vector = read_array(path)
        if vector.size != max(vector.shape):
            raise InputError(f"{path} must hold a vector, not a matrix of shape {vector.shape}")
        cells = np.array([[str(plain(value))] for value in vector.flat], dtype=object)
        sheet = Sheet(str(path), cells, np.arange(len(cells)) + 1, np.arange(1), "always", reading)
        return by_position(sheet, names)

    sheet, column = _body(spec, names, reading, numeric)
    if sheet.width == 1:
        return by_position(sheet, names)
    name_columns = _name_columns(sheet, column, names)
    lookup = Lookup(sheet.part(cols=[column]), sheet.part(cols=name_columns))
    spellings = lookup.spellings
    if not names.given and (names.find(spellings) < 0).all() and not all(map(is_number, spellings)):
        return by_position(lookup.cells, names)
    if name_columns != [0]:
        letters = " and ".join(map(sheet.letter, name_columns))
        reading.notes.append(f"The {names.side}s' names in {sheet.source} were found under {letters}.")
    return lookup


def read_single_line(spec: str, reading: Reading) -> Sheet | None:
    """A file that is one line of numbers, as a column; None for any other.

    Only a lone cell is split at its spaces. In a longer file they may group digits, as in "1 000".
    """
    if locate(spec)[0].suffix.lower() == ".npy":
        return None
    sheet = without_title(read_sheet(spec, reading)[0])
    if len(sheet.cells) > 1:
        return None
    line = sheet.cells[0] if sheet.width > 1 else sheet.cells[0, 0].split()
    cells = np.array(line, dtype=object)[:, None]
    return replace(sheet, cells=cells, lines=sheet.lines.repeat(len(cells)), columns=np.arange(1))


def by_position(sheet: Sheet, names: Names) -> Lookup:
    if len(sheet.cells) != len(names):
        raise InputError(
            f"{sheet.source} is matched by position, since it names no {names.side}, "
            f"but it has {len(sheet.cells)} entries for {len(names)} {names.side}s"
        )
    if names.given:
        sheet.reading.notes.append(f"{sheet.source} was matched to the {names.side}s by position.")
    return Lookup(sheet)


def positions(sheet: Sheet, names: Names) -> Ints:
    """The position of the name that each line spells; -1 for an unknown one, if the user lets those pass."""
    spellings, reading = _spell(sheet.cells), sheet.reading
    index = names.find(spellings)
    if len(unknown := np.flatnonzero(index < 0)):
        name, every = spellings[unknown[0]], list(dict.fromkeys(spellings[unknown]))
        if not reading.ignore_unknown:
            others = f" Also unknown: {listed(every[1:])}." if every[1:] else ""
            raise InputError(
                f"{sheet.where(unknown[0])}: no {names.side} is called {name!r}; the nearest is "
                f"{names.nearest(name)!r}.{others}{reading.advice('To skip such names', ignore_unknown=True)}"
            )
        reading.notes.append(f"Skipped unknown {names.side}s in {sheet.source}: {listed(every)}.")
    return index


def _spell(cells: np.ndarray) -> np.ndarray:
    return (
        cells[:, 0] if cells.shape[1] == 1 else np.array([" ".join(parts) for parts in cells], dtype=object)
    )


def _body(spec: str, names: Names, reading: Reading, numeric: bool) -> tuple[Sheet, int]:
    """The table without its header, and which of its columns holds the values."""
    sheet, heading = read_sheet(spec, reading)
    sheet = without_title(sheet, heading=heading)
    cells, width = sheet.cells, sheet.width
    if heading:
        column, start = find_column(sheet, heading, by_position=False), 1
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


def _name_columns(sheet: Sheet, value_column: int, names: Names) -> list[int]:
    """The column that holds the most names, or two that spell them together, like a course and a section."""
    cells, width = sheet.cells, sheet.width

    def spell(columns: list[int]) -> np.ndarray:
        return _spell(cells[:, columns])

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
    return best
