"""Read the pairs that are forbidden or forced."""

from itertools import permutations
from typing import NamedTuple

import numpy as np

from scotm._command.reading import InputError
from scotm._command.reading.layouts.columns import note_skipped
from scotm._command.reading.lookups import positions
from scotm._command.reading.names import Names, key
from scotm._command.reading.options import Reading
from scotm._command.reading.ratings import Ratings
from scotm._command.reading.sheets import Sheet, read_whole_sheet, without_title
from scotm._command.reading.words import NO, YES, is_conflict, mentions_conflict
from scotm._kernels.types import Ints
from scotm._matching.pairs import pair_keys

FORBID, IGNORE, FORCE = -1, 0, 1  # as OpenReview writes its constraints


class Constraints(NamedTuple):
    forbidden: Ints
    forced: Ints


def read_constraints(forbid: list[str], force: list[str], ratings: Ratings, reading: Reading) -> Constraints:
    keys, effects = [np.zeros(0, np.int64)], [np.zeros(0, np.int64)]
    for specs, effect in (forbid, FORBID), (force, FORCE):
        for spec in specs:
            file_keys, file_effects = _read_pairs(spec, effect, ratings, reading)
            keys.append(file_keys)
            effects.append(file_effects)
    pairs, does = np.concatenate(keys), np.concatenate(effects)
    return Constraints(np.unique(pairs[does == FORBID]), np.unique(pairs[does == FORCE]))


def _read_pairs(spec: str, effect: int, ratings: Ratings, reading: Reading) -> tuple[Ints, Ints]:
    """The pairs in a file that was given to have `effect`, and the effect of each."""
    whole, sides = (
        without_title(read_whole_sheet(spec, reading), only_words=True),
        (ratings.rows, ratings.cols),
    )
    if whole.width < 2:
        raise InputError(f"{whole.source} must have two columns: a row's name and a column's name")
    first = whole.cells[0, :2]
    headed = all(side.find(first).max() < 0 for side in sides) and not any(map(str.isdigit, "".join(first)))
    if headed:
        reading.notes.append(f"The line {', '.join(first)!r} of {whole.source} was taken for a header.")
    body = whole.part(slice(int(headed), None))
    order = (1, 0) if _columns_first(body, first, ratings) else (0, 1)
    if order[0]:
        reading.notes.append(f"{whole.source} was read as lines of (column, row).")

    effects, used = np.full(len(body.cells), effect), [0, 1]
    for k in range(2, whole.width):
        column = body.part(cols=[k])
        stated = _stated_effects(column, whole.cells[0, k] if headed else "", effect)
        if stated is None:
            _refuse_further_names(column, sides[order[1]], "conflict" if effect == FORBID else "pair")
        elif len(used) > 2:
            raise InputError(f"{whole.where(0, k)}: a second column says which pairs count; keep one")
        else:
            effects, used = stated, [0, 1, k]
    note_skipped(whole, whole.part(cols=used))

    body, effects = body.part(effects != IGNORE), effects[effects != IGNORE]
    i, j = (positions(body.part(cols=[k]), side) for k, side in zip(order, sides, strict=True))
    known = (i >= 0) & (j >= 0)
    return pair_keys(i[known], j[known], ratings.given.shape), effects[known]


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
        effects = cells.astype(np.int64)
        forbidden, ignored, forced = np.bincount(effects + 1, minlength=3)
        notes.append(
            f"The numbers under {where} were read as OpenReview's constraints: -1 forbids a pair "
            f"({forbidden}), 0 does nothing ({ignored}), and 1 forces it ({forced})."
        )
        return effects
    if (says_no.any() and found <= YES | NO | {""}) or ("-1" in found and found & {"0", "1"}):
        line = int(np.argmax(says_no if says_no.any() else cells == "1"))
        rename = ", or head the column 'conflict' if 1 or yes marks one" * (effect == FORBID)
        raise InputError(
            f"{column.where(line)}: {column.cells[line, 0]!r} may mean that this line does not count. "
            f"Keep only the lines that do, with two cells each{rename}"
        )
    return None


def _refuse_further_names(column: Sheet, names: Names, noun: str) -> None:
    for k in np.flatnonzero(names.find(column.cells[:, 0]) >= 0).tolist():
        raise InputError(
            f"{column.where(k)}: {column.cells[k, 0]!r} may be a further {noun}; "
            "give each pair a line of its own, with two cells"
        )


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
