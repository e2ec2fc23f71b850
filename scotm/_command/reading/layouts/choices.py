"""One line to a row, with its choices in order."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from scotm._command.reading import InputError, Remedy, refuse_if_too_large
from scotm._command.reading.layouts import row_names
from scotm._command.reading.names import EMPTY, Names, gather, key
from scotm._command.reading.ratings import Ratings
from scotm._command.reading.roles.columns import Roles, numbered_choices
from scotm._command.reading.roles.lines import doubt_header, is_header, refuse_odd_lines
from scotm._command.reading.roles.table import NO_NAMES
from scotm._command.reading.sheets import Sheet
from scotm._command.reading.words import NO_CHOICE, choice_number, heads_names, is_conflict
from scotm._kernels.types import Ints, Mask
from scotm._matching.pairs import PairValues, pair_keys

_MARK = re.compile(r"[,;>|\n]|:(?= )|(?<=\d) (?=\d+(?: |$))")  # what may separate the choices in one cell


def read_choices(roles: Roles) -> Ratings:
    """The k-th choice has rank k. A repeated choice keeps its better rank."""
    table, reading = roles.table, roles.table.reading
    choices = table.body.part(cols=roles.values)
    choices = _split(choices) if choices.width == 1 else choices
    unchosen = {text for text in set(choices.cells.flat) if key(text) in EMPTY or key(text) in reading.words}
    i, place = np.nonzero(~np.frompyfunc(unchosen.__contains__, 1, 1)(choices.cells).astype(bool))
    if not len(i):
        raise InputError(f"{choices.source} has no choices")
    refuse_odd_lines(table, roles.names[:1], blank := np.setdiff1d(np.arange(len(table.cells)), i).tolist())
    cols, j = gather("column", choices.cells[i, place], lambda k: choices.where(i[k], place[k]), repeats=True)
    chosen = np.full(choices.cells.shape, -1)
    chosen[i, place] = j
    _check_cells(choices, cols, chosen, whole_rankings=len(roles.values) == 1)
    _check_header(roles, cols, chosen)
    if not reading.use_columns:
        _check_columns(roles, cols, chosen)
    rows = row_names(roles, blank)
    refuse_if_too_large(table.source, *(shape := (len(rows), len(cols))))
    keys, first = np.unique(pair_keys(i, j, shape), return_index=True)
    if repeats := len(i) - len(keys):
        reading.notes.append(f"Choices that a row repeats ({repeats}) keep their better rank.")
    given = PairValues(shape, keys, (place[first] + 1).astype(float), np.nan)
    return Ratings(given, rows, cols, table.source, "choices")


def _split(choices: Sheet) -> Sheet:
    """Some forms write a whole ranking into one cell."""
    marks = re.escape((choices.reading.split_choices or ";").replace("\\n", "\n"))
    rankings = [[part.strip() for part in re.split(f"[{marks}]+", cell)] for cell in choices.cells[:, 0]]
    width = max(map(len, rankings))
    refuse_if_too_large(choices.source, len(rankings), width, len(rankings) * width)
    cells = np.array([ranking + [""] * (width - len(ranking)) for ranking in rankings], dtype=object)
    return replace(choices, cells=cells, columns=choices.columns.repeat(width))


def _check_cells(choices: Sheet, cols: Names, chosen: Ints, whole_rankings: bool) -> None:
    """A cell holds one option: not several, and not a word that pads a short list."""

    def place(j: int) -> str:
        return f"{choices.where(*np.argwhere(chosen == j)[0])}: {cols[j][:60]!r}"

    texts = choices.cells.flat[np.unique(chosen, return_index=True)[1][-len(cols) :]]
    parts = [set(map(key, _MARK.split(text))) - {""} for text in texts]
    times = Counter(part for of_name in parts for part in of_name)
    shared = {part for part in times if times[part] > 1 or part.isdecimal()}
    options = shared if chosen.shape[1] == 1 else set(cols.keys)
    several = [j for j, of_name in enumerate(parts) if len(of_name & options) > 1]
    if several and not choices.reading.split_choices:
        marks = "".join(sorted({mark for text in texts for mark in _MARK.findall(text)})).replace("\n", "\\n")
        split = Remedy("it is", split_choices=marks) if whole_rankings else None
        whole = Remedy("it is one name", split_choices=";")
        raise InputError(f"{place(several[0])} may be several choices.", split, whole)

    earlier, later = chosen[:, :-1], chosen[:, 1:]
    ahead = {*earlier[(later >= 0) & (later != earlier)].tolist()}
    doubled = Counter(later[later == earlier].tolist())
    for j, name in enumerate(cols):
        is_filler = NO_CHOICE.fullmatch(key(name)) or (doubled[j] > 1 and j not in chosen[:, 0])
        if is_conflict(name) or (is_filler and j not in ahead):
            no_choice = Remedy("it stands for no choice", values=[(name, "missing")])
            raise InputError(f"{place(j)} does not look like an option; if it is one, rename it.", no_choice)


def _are_shared(chosen: Ints, axis: int) -> Mask:
    """Which lines (axis 0) or places (axis 1) are empty, or hold an option that another one holds too."""
    owner, option = np.unique(np.c_[np.nonzero(chosen >= 0)[axis], chosen[chosen >= 0]], axis=0).T
    shared = np.bincount(owner, np.bincount(option)[option] > 1, chosen.shape[axis])
    return (shared > 0) | (chosen < 0).all(1 - axis)


def _check_header(roles: Roles, cols: Names, chosen: Ints) -> None:
    """Headings are no options, and neither are the rows' names."""
    table, headings = roles.table, [roles.table.headings[k] for k in roles.values]
    if table.reading.name_column or not roles.names or heads_names(table.headings[roles.names[0]]):
        return
    if table.headed and not (any(map(choice_number, headings)) or headings[0] in table.reading.use_columns):
        if (headed := is_header(table.sheet.cells[:, roles.names + roles.values])) is None:
            headed = len(chosen) > 2 and all(_are_shared(chosen, 0))
        if not headed or (cols.find(headings) >= 0).any():
            raise doubt_header(table, roles.names)
    names = table.top[roles.names[0]]
    count = all(map(str.isdecimal, names)) and (table.headed or (np.diff(names.astype(float)) == 1).all())
    if (cols.find(names) >= 0).mean() >= 0.5 and not count:
        fault = f"{table.at(roles.names[0])} may hold names or choices."
        raise InputError(fault, NO_NAMES, *table.naming(roles.names))


def _check_columns(roles: Roles, cols: Names, chosen: Ints) -> None:
    """The choices, and no other columns, come from options that the rows share."""
    table, values = roles.table, roles.values
    for k in roles.unread:
        cells = [cell for cell in table.top[k] if cell.lower() not in EMPTY]
        if cells and not table.describes_rows(k) and (cols.find(cells) >= 0).mean() >= 0.5:
            wider = [k, *values] if k < min(values) else [*values, k]
            choice = table.using("it is a choice", wider)
            raise table.doubt(wider, [k], "it holds options, but its heading numbers no choice", choice)
    if numbered_choices(table, values) or len(values) == 1 or not (table.headed or len(chosen) > 2):
        return
    if table.headed and all(name.isdecimal() or choice_number(name) for name in cols):
        ranks = Remedy("they are ranks of the headings", layout="matrix", ranks=True)
        fault = f"{table.at(values[0])}: the numbers may be choices or ranks."
        raise InputError(fault, ranks, table.using("they are choices", values))
    if odd := np.array(values)[~_are_shared(chosen, 1)].tolist():
        alone = [table.using(f"only {table.describe(k)} counts", [k]) for k in odd[:3] if odd == values]
        raise table.doubt(values, odd, "no other column holds any of its options", *alone)
