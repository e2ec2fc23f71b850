"""Files that give each row, column or pool a cell: a limit, a group or a weight."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from scotm._command.reading import InputError, Remedy
from scotm._command.reading.files import locate, read_array
from scotm._command.reading.names import Names, key
from scotm._command.reading.options import Reading
from scotm._command.reading.roles.side_files import lookup_roles, spell
from scotm._command.reading.sheets import Sheet, read_sheet
from scotm._command.reading.values import is_number, plain
from scotm._inputs.messages import listed
from scotm._kernels.types import Ints


class Lookup(NamedTuple):
    """One column of `cells`, each beside its name; or with no `names`, if they go by position."""

    cells: Sheet
    names: Sheet | None = None

    def matched_to(self, names: Names, repeats: bool = False) -> tuple[Sheet, Ints]:
        """The cells, and the position of each one's name. With `repeats`, a name may have several."""
        index = np.arange(len(self.cells.cells)) if self.names is None else positions(self.names, names)
        sheet, index = self.cells.part(index >= 0), index[index >= 0]
        first: dict[int, int] = {}
        for k, position in enumerate(() if repeats else index):
            earlier = first.setdefault(position, k)
            if earlier != k and key(sheet.cells[earlier, 0]) != key(sheet.cells[k, 0]):
                other = f"{sheet.cells[earlier, 0]!r} on line {sheet.lines[earlier]}"
                raise InputError(f"{sheet.where(k)}: {names[position]} also has {other}")
        return sheet, index


def read_lookup(flag: str, spec: str, names: Names, reading: Reading, numeric: bool) -> Lookup:
    path = locate(spec)[0]
    if path.suffix.lower() == ".npy":
        vector = read_array(path)
        if vector.size != max(vector.shape):
            raise InputError(f"{path} must hold a vector, not a matrix of shape {vector.shape}")
        cells = np.array([[str(plain(value))] for value in vector.flat], dtype=object)
        reading.sources.append({"flag": flag, "file": str(path), "columns": [], "names": []})
        lines = np.arange(len(cells)) + 1
        return by_position(Sheet(path, "", cells, lines, np.arange(1), "always", reading), names)

    table, columns, value = lookup_roles(*read_sheet(spec, reading), names, numeric)
    sheet, spellings = table.body.part(cols=[value]), spell(table.cells[:, columns], names)
    if not names.given and (names.find(spellings) < 0).all() and not all(map(is_number, spellings)):
        columns = []
    table.note_source(flag, [value], columns)
    if not columns:
        return by_position(sheet, names)
    return Lookup(sheet, replace(table.body.part(cols=columns[:1]), cells=spellings[:, None]))


def by_position(sheet: Sheet, names: Names) -> Lookup:
    if len(sheet.cells) != len(names):
        sizes = f"{len(sheet.cells)} entries for {len(names)} {names.side}s"
        raise InputError(f"{sheet.source} names no {names.side}, so it goes by position, but it has {sizes}")
    if names.given:
        sheet.reading.notes.append(f"{sheet.source} was matched to the {names.side}s by position.")
    return Lookup(sheet)


def positions(column: Sheet, names: Names) -> Ints:
    """The position of the name in each line; -1 for an unknown one, if the user lets those pass."""
    spellings, reading = column.cells[:, 0], column.reading
    index = names.find(spellings)
    if unknown := list(dict.fromkeys(spellings[index < 0])):
        if not reading.ignore_unknown:
            fault = f"no {names.side} is called {unknown[0]!r}; the nearest is {names.nearest(unknown[0])!r}."
            others = f" Also unknown: {listed(unknown[1:])}." if unknown[1:] else ""
            skip = Remedy("such names should not count", ignore_unknown=True) if index.max() >= 0 else None
            raise InputError(f"{column.where(int(index.argmin()))}: {fault}{others}", skip)
        reading.notes.append(f"Skipped unknown {names.side}s in {column.source}: {listed(unknown)}.")
    return index
