"""A list of (row, column, value)."""

from collections import Counter
from functools import partial

import numpy as np

from scotm._command.reading import InputError, Remedy, refuse_if_too_large
from scotm._command.reading.names import Names, distinct, gather
from scotm._command.reading.ratings import Ratings
from scotm._command.reading.roles.columns import Roles
from scotm._command.reading.roles.lines import refuse_odd_lines
from scotm._command.reading.roles.table import Table
from scotm._command.reading.sheets import Sheet
from scotm._command.reading.values import read_values
from scotm._command.reading.words import heads_identifiers, same_subject, says_yes
from scotm._inputs.messages import listed
from scotm._kernels.types import Floats, Ints
from scotm._matching.pairs import PairValues, pair_keys


def read_list(roles: Roles) -> Ratings:
    table, body, reading = roles.table, roles.table.body, roles.table.reading
    if table.headed and (after := roles.values[0] + 1) in roles.unread and not table.headings[after]:
        for line in (i for i, cell in enumerate(body.cells[:, after]) if cell.isdecimal()):
            advice = "If a decimal comma split the value, save the file with semicolons"
            raise InputError(f"{body.where(line, after)}: this number has no heading. {advice}")
    refuse_odd_lines(table, roles.names)
    (rows, i), (cols, j) = sides = list(map(partial(_side, table), roles.names, ("row", "column")))
    refuse_if_too_large(body.source, len(rows), len(cols))
    for k in (k for k in roles.unread if heads_identifiers(table.headings[k])):
        _refuse_namesakes(roles, k, sides)
    values = read_values(cells := body.part(cols=roles.values))[:, 0]
    if reading.kind == "rank" and not reading.use_columns and (values > len(cols)).all():
        raise InputError(f"{table.at(roles.values[0])}: all its ranks exceed the number of options")
    for k in roles.conflicts:
        texts, text_of_cell = distinct(body.cells[:, k])
        declared = np.array(list(map(says_yes, texts)))[text_of_cell]
        values[declared] = reading.forbidding
        reading.notes.append(f"The conflicts in {table.at(k)} are forbidden ({declared.sum()}).")
    given = _one_value_to_a_pair(cells, pair_keys(i, j, (len(rows), len(cols))), values, rows, cols)
    return Ratings(given, rows, cols, body.source, "list")


def _side(table: Table, k: int, side: str) -> tuple[Names, Ints]:
    def remedies(lines: list[int], repeated: bool) -> list[Remedy | None]:
        return [table.skipping_lines("such lines should not count", lines)]

    names, index = gather(side, table.cells[:, k], lambda i: table.body.where(i, k), True, remedies)
    names.heading = table.headings[k]
    return names, index


def _refuse_namesakes(roles: Roles, k: int, sides: list[tuple[Names, Ints]]) -> None:
    """One name is one person, so the identifiers in column `k` must not tell two of one name apart."""
    table, ids = roles.table, roles.table.cells[:, k]
    links = [{link for link in zip(ids, index.tolist(), strict=True) if link[0]} for _, index in sides]
    count = len(set(ids) - {""})
    for (names, _), column, own, other in zip(sides, roles.names, links, links[::-1], strict=True):
        is_its = same_subject(table.headings[k], names.heading) or "@" in ids[0] or len(other) > count
        if is_its and len(own) == count > len(times := Counter(name for _, name in own)):
            name = times.most_common(1)[0][0]
            fault = f"{names[name]!r} has several: {listed(sorted(one for one, i in own if i == name))}."
            picked = table.spell([k if old == column else old for old in roles.names + roles.values])
            apart = Remedy("they share a name", use_columns=picked)
            raise InputError(f"{table.at(k)}: {fault}", apart, table.skipping([k], "they are one"))


def _one_value_to_a_pair(body: Sheet, keys: Ints, values: Floats, rows: Names, cols: Names) -> PairValues:
    """Of a pair's lines, a conflict holds, or else the better rank. Other values must agree."""
    reading = body.reading
    lines, conflict = np.flatnonzero(~np.isnan(values)), values == reading.forbidding
    lines = lines[np.argsort(keys[lines], kind="stable")]
    if (np.diff(keys[lines]) == 0).any():
        lines = lines[np.lexsort((values[lines], ~conflict[lines], keys[lines]))]
    starts = np.diff(keys[lines], prepend=-1) != 0
    holding = lines[starts][np.cumsum(starts) - 1]
    differs = (values[lines] != values[holding]) & ~conflict[holding]
    if differs.any() and reading.kind == "rank":
        reading.notes.append(f"Pairs that are ranked again ({differs.sum()}) keep their better rank.")
    elif differs.any():
        one, other = sorted((lines[differs][0], holding[differs][0]))
        i, j = divmod(keys[one], len(cols))
        both = f"{body.cells[one, 0]!r} here, but {body.cells[other, 0]!r} on line {body.lines[other]}"
        raise InputError(f"{body.where(one)}: the pair {rows[i]}, {cols[j]} has the value {both}")
    return PairValues((len(rows), len(cols)), keys[lines[starts]], values[lines[starts]], np.nan)
