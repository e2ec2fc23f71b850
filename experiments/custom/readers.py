"""Read costs and weights with the readers of `scotm match`."""

from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from experiments.config import ConfigError
from scotm._command.reading import InputError, preflib, refuse_if_too_large
from scotm._command.reading.files import locate
from scotm._command.reading.lookups import by_position, read_lookup, read_single_line
from scotm._command.reading.names import Names
from scotm._command.reading.options import Reading
from scotm._command.reading.ratings import pair_costs
from scotm._command.reading.readers import read_ratings
from scotm._inputs.messages import listed
from scotm._kernels.types import Floats, Ints

Layout = Literal["auto", "numbers", "header", "index", "matrix", "list"]


class _ReadingByKeys(Reading):
    """Messages name this experiment's keys, in place of the command's flags."""

    def spell(self, option: str, value: str | bool) -> str | None:
        if option == "delimiter":
            return f"experiment.delimiter=\"'{value}'\""  # quoted for the shell and for Hydra
        return f"experiment.{option}={value}" if option in ("layout", "decimal", "encoding") else None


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
        names_optional=True,
    )
    try:
        matrix, rows, cols = _read_costs(cost, reading)
        a, b = _read_weights(row_weights, rows, reading), _read_weights(col_weights, cols, reading)
    except (InputError, OSError) as error:
        notes = [f"Note: {note}" for note in reading.told()]
        raise ConfigError("\n".join([str(error), *notes])) from None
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
    table, layout = read_ratings(spec, reading)
    m, n = table.given.shape
    refuse_if_too_large(spec, m, n, m * n)  # the methods take a dense matrix
    if layout != "list" and table.given.unlisted:
        i, j = np.argwhere(np.isnan(table.given.dense()))[0]
        pair = f"row {table.rows[i]}, column {table.cols[j]}"
        raise InputError(f"{spec}: {pair} has no cost; write inf to forbid a pair")
    matrix = pair_costs(table.usable(reading, "forbid", None, np.zeros(0, np.int64)), "cost").dense()
    (i, rows), (j, cols) = (_in_order(names, layout) for names in (table.rows, table.cols))
    return matrix[np.ix_(i, j)], rows, cols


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
    line = read_single_line(spec, reading)
    lookup = by_position(line, names) if line else read_lookup(spec, names, reading, numeric=True)
    sheet, index = lookup.matched_to(names)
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
