"""Read costs and weights with the readers of `scotm match`."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np

from experiments.config import ConfigError
from scotm._command.costs import pair_costs
from scotm._command.reading import InputError, Remedy, preflib, refuse_if_too_large
from scotm._command.reading.advice import advised
from scotm._command.reading.files import locate
from scotm._command.reading.lookups import Lookup, by_position, read_lookup
from scotm._command.reading.names import Names
from scotm._command.reading.options import Reading
from scotm._command.reading.readers import read_ratings
from scotm._command.reading.roles.lines import without_title
from scotm._command.reading.sheets import Sheet, read_sheet, read_whole_sheet
from scotm._command.reading.values import is_number, read_values, readings
from scotm._command.reading.words import heads_values
from scotm._inputs.messages import listed
from scotm._kernels.types import Floats, Ints

Layout = Literal["auto", "numbers", "header", "index", "matrix", "list"]
# By whether the first line, and the first column, hold names.
_MATRICES = {(False, False): "numbers", (True, False): "header", (False, True): "index"}
_CONDITIONS = {
    "numbers": "there are no names",
    "header": "the first line holds names",
    "index": "the first column does",
    "matrix": "both do",
    "list": "each line is (row, column, cost)",
}


class _ReadingByKeys(Reading):
    """Messages name this experiment's keys, in place of the command's flags."""

    def spell(self, option: str, setting: Any) -> str:
        if option == "delimiter":
            return "experiment.delimiter=\"'{}'\"".format(
                setting.replace("\t", "tab")
            )  # for the shell and Hydra
        is_key = option == "decimal" or (option == "layout" and setting in _CONDITIONS)
        return f"experiment.{option}={setting}" if is_key else ""


class Inputs(NamedTuple):
    """`notes` are the assumptions made in reading."""

    cost: Floats
    a: Floats
    b: Floats
    notes: list[str]


def read(
    cost: str,
    row_weights: str | None,
    col_weights: str | None,
    layout: Layout,
    decimal: str,
    delimiter: str | None = None,
    encoding: str | None = None,
) -> Inputs:
    reading = _ReadingByKeys(
        encoding=encoding,
        delimiter="\t" if delimiter == "tab" else delimiter,
        decimal=None if decimal == "auto" else decimal,
        layout=None if layout == "auto" or file_of(cost).suffix.lower() == ".npy" else layout,
        input=cost,
        from_program=True,
    )
    try:
        return advised(partial(_read_files, row_weights, col_weights), reading)
    except (InputError, OSError) as error:
        notes = [f"Note: {note}" for note in reading.told()]
        raise ConfigError("\n".join([str(error), *notes])) from None


def _read_files(row_weights: str | None, col_weights: str | None, reading: Reading) -> Inputs:
    matrix, rows, cols = advised(partial(_read_costs, reading.input), reading)
    a, b = _read_weights(row_weights, rows, reading), _read_weights(col_weights, cols, reading)
    return Inputs(matrix, a, b, reading.told())


def file_of(spec: str) -> Path:
    """The file in `FILE[:SHEET][:COLUMN]`."""
    try:
        path = locate(spec)[0]
    except (InputError, OSError) as error:
        raise ConfigError(str(error)) from None
    if not path.is_file():
        raise ConfigError(f"{path} must be a plain file, since it is read more than once")
    return path


def _read_costs(spec: str, reading: Reading) -> tuple[Floats, Names, Names]:
    if file_of(spec).suffix.lower() in preflib.SUFFIXES:
        raise InputError(f"{spec} holds preferences, not costs")
    is_array = file_of(spec).suffix.lower() == ".npy"
    layout = (
        "matrix" if is_array else reading.layout or _layout(without_title(read_whole_sheet(spec, reading)))
    )
    no_header, no_names = layout in ("numbers", "index"), layout in ("numbers", "header")
    as_table = replace(reading, layout=layout if layout in (None, "list") else "matrix", notes=[])
    table = read_ratings(replace(as_table, no_header=no_header, no_names=no_names))
    reading.notes.extend(note for note in as_table.notes if "numbered from" not in note)
    (m, n), layout = table.given.shape, table.layout
    rows = Names("row", range(m), given=False) if no_names else table.rows
    table = replace(
        table, rows=rows, cols=Names("column", range(n), given=False) if no_header else table.cols
    )
    refuse_if_too_large(spec, m, n, m * n)  # the methods take a dense matrix
    if layout != "list" and table.given.unlisted:
        i, j = np.argwhere(np.isnan(table.given.dense()))[0]
        pair = f"row {table.rows[i]}, column {table.cols[j]}"
        raise InputError(f"{spec}: {pair} has no cost; write inf to forbid a pair")
    matrix = pair_costs(table.usable(reading, "forbid", None, np.zeros(0, np.int64)), "cost").dense()
    (i, rows), (j, cols) = (_in_order(names, layout) for names in (table.rows, table.cols))
    return matrix[np.ix_(i, j)], rows, cols


def _layout(sheet: Sheet) -> str | None:
    """A program may write a matrix without names. None leaves the layout to the rules of `scotm match`."""
    cells = sheet.cells
    if len(cells) < 2:
        raise InputError(f"{sheet.source} has a single line, where a matrix of costs is needed")
    if sheet.width > 2 and (heads_values(cells[0, 2]) or _are_words(cells[1:, 1])):
        return "list" if sheet.width == 3 else None
    top, left = _holds_names(cells[0]), _holds_names(cells[:, 0])
    # Three columns may be a list whose names are numbers.
    numbered_pairs = (
        sheet.width == 3 < len(cells) and not left and all(map(str.isdecimal, cells[1:, :2].flat))
    )
    if top is None or left is None or numbered_pairs:
        raise InputError(
            f"{sheet.source}: whole numbers in the first line or column may be names or costs.",
            *(Remedy(condition, layout=layout) for layout, condition in _CONDITIONS.items()),
        )
    return None if top and left else _MATRICES[top, left]


def _holds_names(edge: np.ndarray) -> bool | None:
    """Whether the first line or column holds names; None if one cannot tell."""
    corner, rest = edge[0], edge[1:]
    if _are_words(rest):
        return True
    if not all(cell.isdecimal() for cell in rest if is_number(cell)) or len(set(rest)) < len(rest):
        return False
    if is_number(corner):  # pandas numbers unnamed rows and columns, and others count from 1
        counts = all(map(str.isdecimal, edge)) and (np.diff(edge.astype(float)) == 1).all()
        return None if counts else False
    return None if corner else True


def _are_words(cells: np.ndarray) -> bool:
    return 2 * sum(not readings(cell) for cell in cells) > len(cells)


def _single_line(spec: str, names: Names, reading: Reading) -> Lookup | None:
    """The weights in a file that is one line of numbers; None for any other.

    Only a lone cell is split at its spaces. In a longer file they may group digits, as in "1 000".
    """
    if file_of(spec).suffix.lower() == ".npy":
        return None
    sheet = without_title(read_sheet(spec, reading)[0])
    if len(sheet.cells) > 1:
        return None
    cells = np.array(sheet.cells[0] if sheet.width > 1 else sheet.cells[0, 0].split(), dtype=object)[:, None]
    return by_position(
        replace(sheet, cells=cells, lines=sheet.lines.repeat(len(cells)), columns=np.arange(1)), names
    )


def _in_order(names: Names, layout: str) -> tuple[Ints, Names]:
    """A list's rows and columns come as they first appear; but where they are numbered, by number."""
    numbered = layout == "list" and all(map(str.isdecimal, names))
    order = np.argsort(list(map(int, names))) if numbered else np.arange(len(names))
    ordered = [names[k] for k in order]
    return order, Names(names.side, ordered, ordered != list(map(str, range(len(names)))), names.aliases)


def _read_weights(spec: str | None, names: Names, reading: Reading) -> Floats:
    """Weights that sum to 1, matched to the rows or columns by name or else by position."""
    if not spec:
        return np.full(len(names), 1 / len(names))
    lookup = _single_line(spec, names, reading) or read_lookup("weights", spec, names, reading, numeric=True)
    sheet, index = lookup.matched_to(names)
    given = read_values(sheet, only_numbers=True)[:, 0]
    if len(bad := np.flatnonzero(~np.isfinite(given) | (given < 0))):
        raise InputError(f"{sheet.where(bad[0])}: {sheet.cells[bad[0], 0]!r} is not a weight of 0 or more")
    weights = np.full(len(names), np.nan)
    weights[index] = given
    if len(absent := np.flatnonzero(np.isnan(weights))):
        raise InputError(f"{spec} has no weight for {listed([names[k] for k in absent])}")
    if not weights.any():
        raise InputError(f"the weights in {spec} are all 0")
    weights /= weights.max()  # so that the sum cannot overflow
    return weights / weights.sum()
