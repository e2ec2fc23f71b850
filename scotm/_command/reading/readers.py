"""Read the main input: a table in any layout, a NumPy array or a PrefLib file."""

import re
from pathlib import Path

import numpy as np

from scotm._command.reading import InputError, preflib
from scotm._command.reading.files import locate, read_array, separators
from scotm._command.reading.layouts.choices import read_choices
from scotm._command.reading.layouts.matrix import read_matrix
from scotm._command.reading.layouts.pair_list import read_list
from scotm._command.reading.names import Names
from scotm._command.reading.options import Reading
from scotm._command.reading.ratings import Ratings
from scotm._command.reading.roles.columns import assign_roles
from scotm._command.reading.roles.table import SAMPLE
from scotm._command.reading.sheets import Sheet, read_whole_sheet
from scotm._command.reading.values import holds_text
from scotm._command.reading.words import is_conflict, mentions_conflict, says_yes
from scotm._matching.pairs import PairValues

_READERS = {"matrix": read_matrix, "list": read_list, "choices": read_choices}
_FOR_TABLES = "no_header no_names name_column use_columns skip_column use_lines skip_lines"
_SEPARATOR = re.compile(r"[;\t|]|,(?=\S)")


def read_ratings(reading: Reading) -> Ratings:
    path, part = locate(reading.input)
    suffix = path.suffix.lower()
    if reading.maximize and reading.kind == "rank":
        raise InputError(f"{path} holds ranks, of which 1 is the best; leave out --maximize")
    if suffix == ".npy" or suffix in preflib.SUFFIXES:
        needless = [reading.spell(option, True) for option in _FOR_TABLES.split() if getattr(reading, option)]
        needless += ["--layout"] * (reading.layout in ("list", "choices")) + [f":{part}"] * bool(part)
        if needless := needless + ["--values"] * (bool(reading.values) and suffix != ".cat"):
            raise InputError(f"{path} is read whole, as a matrix; leave out {' and '.join(needless)}")
        ratings = _read_array(path, reading) if suffix == ".npy" else preflib.read_preflib(path, reading)
    else:
        ratings = _read_table(read_whole_sheet(reading.input, reading))
    ratings.check_values(reading)
    return ratings


def _read_table(sheet: Sheet) -> Ratings:
    if not (sheet.tab or sheet.reading.delimiter):
        _refuse_separators_in_names(sheet)
    roles = assign_roles(sheet)
    for k in roles.unread:
        declares = says_yes if mentions_conflict(roles.table.headings[k]) else is_conflict
        if any(map(declares, set(roles.table.cells[:, k]))):
            fault = f"{roles.table.at(k)} may declare conflicts, but would not be read."
            advice = "In a list, head it 'conflict'; otherwise put its pairs in a file for --forbid."
            raise InputError(f"{fault} {advice}", roles.table.skipping([k], "it declares none"))
    return _READERS[roles.layout](roles)


def _refuse_separators_in_names(sheet: Sheet) -> None:
    """Names do not all hold a separator, as they would if "Ann,Art;Bio" were split at its semicolon."""
    reading = sheet.reading
    for k, cells in enumerate(sheet.cells[1:SAMPLE, : 1 if reading.layout == "choices" else 2].T):
        are_values = (k or reading.no_names or reading.from_program) and not holds_text(cells, reading)
        marks = [set(_SEPARATOR.findall(cell)) for cell in cells]
        if len(cells) > 1 and not are_values and (common := "".join(sorted(set.intersection(*marks)))):
            fault = f"{sheet.where(1, k)}: this whole column holds {common[0]!r}, as in {cells[0][:60]!r}."
            raise InputError(fault, *separators(common + ",;\t" * any(sheet.cells[0, 1:])))


def _read_array(path: Path, reading: Reading) -> Ratings:
    if (values := read_array(path)).ndim != 2:
        raise InputError(f"{path} holds a vector of {len(values)} numbers, not a matrix")
    if not reading.from_program:
        reading.notes.append("Rows and columns are numbered from 0, as NumPy indexes them.")
    rows, cols = Names("row", range(len(values)), False), Names("column", range(values.shape[1]), False)
    return Ratings(PairValues.from_dense(values, ~np.isnan(values), np.nan), rows, cols, str(path), "array")
