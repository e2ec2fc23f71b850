"""Files of pairs: those that are forbidden or forced, columns that clash, and an earlier matching."""

from typing import NamedTuple

import numpy as np

from scotm._command.reading import InputError
from scotm._command.reading.lookups import positions
from scotm._command.reading.names import Names, key
from scotm._command.reading.options import Reading
from scotm._command.reading.ratings import Ratings
from scotm._command.reading.roles.side_files import pair_roles
from scotm._command.reading.sheets import Sheet, read_whole_sheet
from scotm._command.reading.words import NO, YES, heads_values, is_conflict, mentions_conflict
from scotm._kernels.types import Ints
from scotm._matching.pairs import pair_keys

FORBID, IGNORE, FORCE = -1, 0, 1  # as OpenReview writes its constraints


class Previous(NamedTuple):
    """An earlier matching: the `pairs` whose names the input has, and the names of the others."""

    pairs: Ints
    gone: list[list[str]]


def read_previous(spec: str, ratings: Ratings, reading: Reading) -> Previous:
    table, order = pair_roles(read_whole_sheet(spec, reading), ratings.rows, ratings.cols)
    table.note_source("--keep", order)
    for k in (k for k in range(2, table.body.width) if not heads_values(table.headings[k])):
        _refuse_further_pairs(table.body.part(cols=[k]), (ratings.rows, ratings.cols)[order[1]])
    cells = table.cells[:, order]
    i, j = ratings.rows.find(cells[:, 0]), ratings.cols.find(cells[:, 1])
    known = (i >= 0) & (j >= 0)
    if len(known) and not known.any():
        raise InputError(f"{table.source} has no pair of this input's rows and columns")
    return Previous(np.unique(pair_keys(i[known], j[known], ratings.given.shape)), cells[~known].tolist())


def read_constraints(forbid: list[str], force: list[str], ratings: Ratings, reading: Reading) -> list[Ints]:
    """The forbidden pairs and the forced ones."""
    files = [("--forbid", spec) for spec in forbid] + [("--force", spec) for spec in force]
    lines = [read_pairs(flag, spec, (ratings.rows, ratings.cols), reading) for flag, spec in files]
    i, j, effects = np.concatenate([np.zeros((0, 3), np.int64), *lines]).T
    return [np.unique(pair_keys(i, j, ratings.given.shape)[effects == effect]) for effect in (FORBID, FORCE)]


def read_pairs(flag: str, spec: str, sides: tuple[Names, Names], reading: Reading) -> Ints:
    """For each line that counts, the positions of its two names, and its effect."""
    table, order = pair_roles(read_whole_sheet(spec, reading), *sides)
    body, effect = table.body, FORCE if flag == "--force" else FORBID
    effects, used = np.full(len(body.cells), effect), order
    for k in range(2, body.width):
        column = body.part(cols=[k])
        if (stated := _stated_effects(column, table.headings[k], effect)) is None:
            _refuse_further_pairs(column, sides[order[1]])
        elif len(used) > 2:
            raise InputError(f"{table.at(k)} is the second that says which pairs count; keep one")
        else:
            effects, used = stated, [*order, k]
    table.note_source(flag, used)
    table.note_skipped(used)

    body, effects = body.part(effects != IGNORE), effects[effects != IGNORE]
    i, j = (positions(body.part(cols=[k]), side) for k, side in zip(order, sides, strict=True))
    return np.c_[i, j, effects][(i >= 0) & (j >= 0)]


def _refuse_further_pairs(column: Sheet, names: Names) -> None:
    for line in np.flatnonzero(names.find(column.cells[:, 0]) >= 0).tolist():
        fault = f"{column.where(line)}: {column.cells[line, 0]!r} may be a further pair."
        raise InputError(f"{fault} Give each pair a line of its own, with two cells")


def _stated_effects(column: Sheet, heading: str, effect: int) -> Ints | None:
    """What a further column says of each line; None if it holds only remarks."""
    words = {cell: key(cell).replace("\u2212", "-").removeprefix("+") for cell in set(column.cells[:, 0])}
    cells = np.array([words[cell] for cell in column.cells[:, 0]], dtype=object)
    found, notes, where = set(words.values()), column.reading.notes, f"{column.letter(0)} of {column.source}"
    says_no = np.isin(cells, list(NO))
    if effect == FORCE and (mentions_conflict(heading) or any(map(is_conflict, found))):
        raise InputError(f"column {where} declares conflicts, which go to --forbid, not --force")
    if is_conflict(heading):
        notes.append(f"Lines that say no under {where} ({says_no.sum()}) were taken for no conflict.")
        return np.where(says_no, IGNORE, FORBID)
    if "-1" in found and found <= {"-1", "0", "1"}:
        meanings = "-1 forbids a pair, 0 does nothing and 1 forces it"
        notes.append(f"The numbers under {where} were read as OpenReview's constraints: {meanings}.")
        return cells.astype(np.int64)
    if (says_no.any() and found <= YES | NO | {""}) or ("-1" in found and found & {"0", "1"}):
        line = int(np.argmax(says_no if says_no.any() else cells == "1"))
        fault = f"{column.where(line)}: {column.cells[line, 0]!r} may mean that this line does not count."
        rename = ", or head the column 'conflict' if 1 or yes marks one" if effect == FORBID else ""
        raise InputError(f"{fault} Keep only the lines that do, with two cells each{rename}")
    return None
