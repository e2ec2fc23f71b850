"""Read costs and weights with the readers of `scotm match`, which want names; here they are optional."""

import re
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from experiments.config import ConfigError
from scotm._io import InputError, preflib
from scotm._io.files import locate
from scotm._io.limits import _by_position, _lookup
from scotm._io.names import Names, gather, key
from scotm._io.numbers import is_number, readings
from scotm._io.ratings import Ratings, costs
from scotm._io.readers import _LIST_HEADER, _VALUE_WORDS, _from_matrix, _refuse_totals, read_ratings
from scotm._io.sheets import Reading, Sheet, read_sheet
from scotm._kernels.types import Floats
from scotm._matching import listed

Layout = Literal["auto", "numbers", "header", "index", "matrix", "list"]
# By whether the first line, and the first column, hold names.
LAYOUTS = {(False, False): "numbers", (True, False): "header", (False, True): "index", (True, True): "matrix"}
DECIMAL_MARKS = {"auto": "", "point": ".", "comma": ","}


class Inputs(NamedTuple):
    """`notes` are the assumptions made in reading."""

    cost: Floats
    a: Floats
    b: Floats
    notes: list[str]


def read(cost: str, row_weights: str | None, col_weights: str | None, layout: Layout, decimal: str) -> Inputs:
    reading = Reading(DECIMAL_MARKS[decimal])
    try:
        table = _read_costs(cost, layout, reading)
        values = costs(table.usable("cost", "forbid", None, reading.notes), "cost")
        a = _read_weights(row_weights, table.rows, reading)
        b = _read_weights(col_weights, table.cols, reading)
    except (InputError, OSError) as error:
        raise ConfigError(_with_our_keys(str(error))) from None
    return Inputs(values, a, b, list(map(_with_our_keys, dict.fromkeys(reading.notes))))


def _with_our_keys(message: str) -> str:
    message = re.sub(r" Pass --ignore-unknown.*", "", message)
    return re.sub(r"--(layout|decimal) ", r"experiment.\1=", message)


def _read_costs(spec: str, layout: str, reading: Reading) -> Ratings:
    suffix = locate(spec)[0].suffix.lower()
    if suffix in preflib.SUFFIXES:
        raise InputError(f"{spec} holds preferences, not costs")
    if suffix == ".npy":
        table = read_ratings(spec, None, Reading())
    else:
        sheet = _split_at_spaces(read_sheet(spec, reading)[0])
        if layout == "auto":
            layout = _guess_layout(sheet)
        if layout == "list":
            return _in_order(read_ratings(spec, "list", reading))
        table = _from_grid(sheet, layout, reading)
    if len(empty := np.argwhere(np.isnan(table.values))):
        row, col = table.rows[empty[0, 0]], table.cols[empty[0, 1]]
        raise InputError(f"{spec}: row {row}, column {col} has no cost; write inf to forbid a pair")
    return table


def _in_order(table: Ratings) -> Ratings:
    """A list's rows and columns come as they first appear; but where they are numbered, by number."""
    rows, cols = (
        np.argsort(list(map(int, names))) if all(map(str.isdecimal, names)) else np.arange(len(names))
        for names in (table.rows, table.cols)
    )
    names = Names("row", [table.rows[i] for i in rows]), Names("column", [table.cols[j] for j in cols])
    return Ratings(table.values[np.ix_(rows, cols)], *names)


def _split_at_spaces(sheet: Sheet) -> Sheet:
    """`numpy.savetxt` separates by spaces, and starts a comment with #."""
    if sheet.cells.shape[1] > 1:
        return sheet
    sheet = sheet.part([not line.startswith("#") for line in sheet.cells[:, 0]])
    lines = [line.split() for line in sheet.cells[:, 0]]
    if not lines:
        raise InputError(f"{sheet.source} has only comments")
    if (odd := next((k for k, line in enumerate(lines) if len(line) != len(lines[0])), None)) is not None:
        raise InputError(
            f"{sheet.source}, line {sheet.lines[odd]}: {len(lines[odd])} values, "
            f"but line {sheet.lines[0]} has {len(lines[0])}"
        )
    return replace(sheet, cells=np.array(lines, dtype=object), columns=np.arange(len(lines[0])))


def _guess_layout(sheet: Sheet) -> str:
    cells, header = sheet.cells, [key(cell) for cell in sheet.cells[0]]
    if set(_LIST_HEADER) <= set(header):
        return "list"
    if min(cells.shape) < 2:
        raise InputError(f"{sheet.source} has a single line or column, where a matrix of costs is needed")
    if len(header) > 2 and (header[2] in _VALUE_WORDS or _are_words(cells[1:, 1])):
        return "list"
    top, left = (_holds_names(edge) for edge in (cells[0], cells[:, 0]))
    # Three columns may be a list whose names are numbers.
    numbered_pairs = (
        len(header) == 3 < len(cells) and not left and all(map(str.isdecimal, cells[1:, :2].flat))
    )
    if top is None or left is None or numbered_pairs:
        raise InputError(
            f"{sheet.source}: whole numbers in the first line or column may be names or costs. Set "
            "experiment.layout to numbers (no names), header (names in the first line), index (names in "
            "the first column), matrix (both) or list (lines of row, column, cost)"
        )
    return LAYOUTS[top, left]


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


def _from_grid(sheet: Sheet, layout: str, reading: Reading) -> Ratings:
    if layout == "matrix":
        return _from_matrix(sheet, reading)
    body = sheet.part(slice(int(layout == "header"), None), slice(int(layout == "index"), None))
    if not body.cells.size:
        raise InputError(f"{sheet.source} has names but no values")
    m, n = body.cells.shape
    rows, cols = Names("row", range(m)), Names("column", range(n))
    if layout == "header":
        _refuse_totals(sheet, 0, -1)
        cols = gather("column", sheet.cells[0], lambda j: sheet.where(0, j), repeats=False)[0]
    if layout == "index":
        _refuse_totals(sheet, -1, 0)
        rows = gather("row", sheet.cells[:, 0], sheet.where, repeats=False)[0]
    return Ratings(body.numbers(), rows, cols)


def _read_weights(spec: str | None, names: Names, reading: Reading) -> Floats:
    """Weights that sum to 1, matched to the rows or columns by name or else by position."""
    if not spec:
        return np.full(len(names), 1 / len(names))
    named = names != list(map(str, range(len(names))))
    if line := _single_line(spec, reading):
        sheet, index = _by_position(line, names, named, reading)
    else:
        sheet, index = _lookup(spec, names, named, reading, numeric=True)
    given = sheet.numbers()[:, 0]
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


def _single_line(spec: str, reading: Reading) -> Sheet | None:
    """A file that is one line of numbers, as a column."""
    if locate(spec)[0].suffix.lower() == ".npy":
        return None
    sheet = read_sheet(spec, reading, with_column=True)[0]
    if len(sheet.cells) > 1:
        return None
    cells = _split_at_spaces(sheet).cells.T
    return replace(sheet, cells=cells, lines=sheet.lines.repeat(len(cells)), columns=np.arange(1))
