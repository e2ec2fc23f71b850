"""A matrix of values, with a line for each row and a column for each option."""

from collections import Counter

import numpy as np

from scotm._command.reading import InputError, Remedy, refuse_if_too_large
from scotm._command.reading.layouts import row_names
from scotm._command.reading.names import Names, gather, key
from scotm._command.reading.options import Kind
from scotm._command.reading.ratings import Ratings
from scotm._command.reading.roles.columns import Roles
from scotm._command.reading.roles.lines import doubt_header, doubt_lines, is_header, refuse_odd_lines
from scotm._command.reading.roles.table import CHOICES, NO_NAMES
from scotm._command.reading.values import is_number, is_value, plain, read_values
from scotm._command.reading.words import grid_parts, is_heading
from scotm._inputs.messages import listed
from scotm._kernels.types import Floats
from scotm._matching.pairs import PairValues

_FAR_ABOVE = {"score": 2, "rank": 2, "cost": 20}  # times the largest value of a typical column
_UNLIKELY = 500  # values count 1, 2, 3 by chance less than once in so many lines
_ROUNDED = 0.051  # how far a spreadsheet may have moved a mean


def read_matrix(roles: Roles) -> Ratings:
    table, reading, cells = roles.table, roles.table.reading, roles.table.body.part(cols=roles.values)
    refuse_if_too_large(table.source, len(cells.cells), cells.width, cells.cells.size)
    refuse_odd_lines(table, roles.names[:1], blank := np.flatnonzero((cells.cells == "").all(1)).tolist())
    values = read_values(cells)
    finite = np.where(np.isfinite(values), values, np.nan)
    if not (reading.from_program or np.isnan(finite).all()):
        _check_numbers_as_names(roles, np.nanmax(np.abs(finite)))
        if not reading.use_lines and (line := _summary(finite)) is not None:
            raise doubt_lines(table, [line], "this line sums or averages the others", 0)
        if not reading.use_columns:
            _check_columns(roles, finite)
        if not reading.use_lines and reading.kind != "cost" and (far := _far_above(finite.T, reading.kind)):
            raise doubt_lines(table, far, "this line's numbers are far above the others", 0)
    if empty := [table.describe(k) for k in np.array(roles.values)[np.isnan(values).all(0)]]:
        reading.notes.append(f"Columns with no values: {listed(empty)}.")
    given = PairValues.from_dense(values, ~np.isnan(values), np.nan)
    return Ratings(given, row_names(roles, blank), _column_names(roles), table.source, "matrix")


def _column_names(roles: Roles) -> Names:
    """The options of a form's question, if all the columns are its; or else the headings."""
    table, reading = roles.table, roles.table.reading
    if not table.headed:
        reading.notes.append(f"The columns of {table.source} are numbered from 1.")
        return Names("column", range(1, len(roles.values) + 1), given=False)
    headings = [table.headings[k] for k in roles.values]
    questions, options = zip(*map(grid_parts, headings), strict=True)
    names = np.array(options if len(set(questions)) == 1 < len(questions) else headings, dtype=object)
    counts = Counter(map(key, names))
    for j, k in enumerate(roles.values):
        if reading.use_columns and counts[key(names[j])] > 1:  # the user has seen that it repeats
            names[j] += f" ({table.body.letter(k)})"

    def remedies(faulty: list[int], repeated: bool) -> list[Remedy | None]:
        skip = table.skipping([roles.values[j] for j in faulty])
        return [table.using("they are different options", roles.values) if repeated else skip]

    cols = gather("column", names, lambda j: table.header.where(-1, roles.values[j]), False, remedies)[0]
    return Names("column", cols, aliases=headings)


def _check_numbers_as_names(roles: Roles, top: float) -> None:
    """Numbers are names if the corner says so, if they count, or if they are unlike values up to `top`."""
    table, reading, first = roles.table, roles.table.reading, next(iter(roles.names), 0)
    corner, header = table.headings[first], [table.headings[k] for k in roles.values]

    def are_names(cells: list[str], may_count: bool) -> bool:
        numbers = np.array([float(cell) for cell in cells if cell.isdecimal()])
        unlike = len(numbers) > top + 1 or any(numbers > 2 * top)
        return len(set(numbers)) == len(cells) and (unlike or (may_count and all(np.diff(numbers) == 1)))

    if reading.name_column or (table.headed and not corner) or is_heading(corner) or grid_parts(header[0])[0]:
        return
    if table.headed and all(is_value(cell, reading) for cell in header):
        named = are_names(header, reading.kind != "rank" and top > _UNLIKELY ** (1 / len(header)))
        settled = named or reading.layout or is_header(table.sheet.cells[:, [first]])
        if not settled or (is_number(corner) and roles.names):
            raise doubt_header(table, roles.names)
    cells, ids = list(filter(None, table.cells[:, first])), roles.values
    is_list = len(ids) == 2 and all(table.may_list(i, j, first) for i, j in (ids, ids[::-1]))
    top = np.inf if is_list and not reading.layout else top  # a list's values are unlike its names too
    if roles.names and cells and all(map(is_number, cells)) and not are_names(cells, len(cells) > 2):
        others = *table.naming(list(filter(table.holds_names, roles.unread))), *table.naming([first])
        as_list = table.as_lists([first, *ids]) if len(ids) == 2 else []
        raise InputError(f"{table.at(first)} may hold names or values.", *others, *as_list, NO_NAMES)


def _summary(values: Floats) -> int | None:
    """The first or last line, if it holds the sums or the means of the others wherever it is filled."""
    for line in (len(values) - 1, 0) if len(values) > 2 else ():
        filled = ~np.isnan(values[line])
        own, others = values[line, filled], np.delete(values, line, axis=0)[:, filled]
        sums, terms = np.nansum(others, axis=0), (np.nan_to_num(others) != 0).sum(0)
        if len(set(own[terms > 1])) > 1 and np.allclose(own, sums, rtol=1e-6, atol=0):
            return line
        means = sums / np.maximum((~np.isnan(others)).sum(0), 1)
        close = np.allclose(own, means, rtol=1e-6, atol=0 if np.nan_to_num(others % 1).any() else _ROUNDED)
        if close and (own % 1).any() and (np.abs(others - means) > _ROUNDED).any(0).sum() > 1:
            return line
    return None


def _far_above(values: Floats, kind: Kind) -> list[int]:
    """The columns of whole numbers that dwarf a typical one's. A cost that repeats may say "avoid"."""
    lows, highs = np.fmin.reduce(values), np.fmax.reduce(np.abs(values))
    far = lows > max(9, _FAR_ABOVE[kind] * np.nanquantile(highs, 0.5, method="lower"))
    far &= lows > _FAR_ABOVE[kind] * np.nanmax(highs[~far])
    far &= (values % 1 == 0).sum(0) > max(1, len(values) / 2)
    return [j for j in np.flatnonzero(far).tolist() if kind != "cost" or len({*values[:, j]}) == len(values)]


def _check_columns(roles: Roles, values: Floats) -> None:
    """The columns hold values of one kind, and ranks do not exceed the number of options."""
    table, reading, (m, n) = roles.table, roles.table.reading, values.shape
    columns, is_ranked = np.array(roles.values), reading.kind == "rank" and _are_rankings(values)
    are_shares = np.ptp(np.nansum(values, axis=1)) == 0  # such as 100 points to each row
    if not (is_ranked or are_shares) and (odd := _far_above(values, reading.kind)):
        as_list = table.as_lists(roles.names + roles.values)[:1] if n == 2 else []
        raise table.doubt(roles.values, [*columns[odd]], "its numbers are far above the others", *as_list)
    if not is_ranked and (total := _summary(values.T)) is not None:
        raise table.doubt(roles.values, [columns[total]], "it sums or averages the others")
    if reading.kind != "rank" or is_ranked:
        return
    for edge in (0, n - 1) if min(m, n) > 2 else ():
        if _are_rankings(others := np.delete(values, edge, axis=1)) and (others == 2).any(1).all():
            raise table.doubt(roles.values, [columns[edge]], "it is no part of the rankings")
    if (beyond := values > (options := n + len(reading.skip_column))).any():
        rank, place = plain(values[beyond][0]), table.body.part(cols=columns).where(*np.argwhere(beyond)[0])
        code = Remedy(f"{rank} is no rank", values=[(str(rank), "missing")])
        raise InputError(
            f"{place}: the rank {rank} exceeds the number of options, {options}.",
            CHOICES if table.headings[columns[0]] == "1" else None,
            code if (values[beyond] == rank).all() else None,
            Remedy("they are scores", maximize=True, ranks=False),
            table.using("such ranks are meant", roles.values),
        )


def _are_rankings(ranks: Floats) -> bool:
    """Whether each line holds 1, 2, 3 and so on, in any order."""
    ordered = np.sort(ranks, axis=1)
    return bool(((ordered == np.arange(1, ranks.shape[1] + 1)) | np.isnan(ordered)).all())
