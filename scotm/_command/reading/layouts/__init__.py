"""Read the main input by the roles of its columns, and check the reading against what it implies."""

import numpy as np

from scotm._command.reading import Remedy
from scotm._command.reading.names import Names, gather
from scotm._command.reading.roles.columns import Roles
from scotm._command.reading.roles.table import NO_NAMES
from scotm._command.reading.words import heads_names, words_of
from scotm._inputs.messages import listed

_COUNTING = {"id", "#", "no", "nr", "response"}
_NOT_WHOLE = {"first", "last", "given", "family", "surname", "forename", "title", "email", "mail"}


def row_names(roles: Roles, blank: list[int]) -> Names:
    """Of a matrix or of choices, where one person has one line. The `blank` lines have no values."""
    table, body = roles.table, roles.table.body
    if not roles.names:  # by their lines, so that an empty one does not shift the rows under it
        table.reading.notes.append(f"The rows of {table.source} are numbered from 1.")
        return Names("row", body.lines - (table.header.lines[-1] if table.headed else 0))
    first, texts = roles.names[0], list(filter(table.holds_names, roles.unread))

    def remedies(lines: list[int], repeated: bool) -> list[Remedy | None]:
        if not repeated:
            return [*table.naming(texts), table.skipping_lines("that line should not count", lines), NO_NAMES]
        as_list = table.as_lists(roles.names + roles.values)[:1] if len(roles.values) == 2 else []
        last = table.skipping_lines("a row's last line counts", lines)
        is_part = first + 1 in texts and "@" not in table.top[first + 1][0]
        both = Remedy("two columns name a row", name_column=table.spell([first, first + is_part]))
        return [both if is_part else None, last, *table.naming(texts), *as_list, NO_NAMES]

    cells = np.array([" ".join(parts).strip() for parts in table.cells[:, roles.names]], dtype=object)
    rows = gather("row", cells, lambda i: body.where(i, first), False, remedies)[0]
    rows.heading = table.headings[first]
    # An address also tells people apart; and so does a name, if the rows are only counted.
    own = {k: set(words_of(table.headings[k])) for k in texts if heads_names(table.headings[k])}
    addresses = [k for k in own if "@" in "".join(table.top[k])]
    named = [k for k, words in own.items() if words.isdisjoint(_NOT_WHOLE) and table.describes_rows(k)]
    for k in addresses or (named if _COUNTING.issuperset(words_of(rows.heading)) else []):
        _refuse_second_answers(roles, k)
    if blank:
        table.reading.notes.append(f"Rows with a name but no values: {listed(cells[blank].tolist())}.")
    return rows


def _refuse_second_answers(roles: Roles, k: int) -> None:
    table, filled = roles.table, np.flatnonzero(roles.table.cells[:, k] != "")

    def remedies(lines: list[int], repeated: bool) -> list[Remedy | None]:
        last = table.skipping_lines("a person's last line counts", filled[lines].tolist())
        return [last, table.skipping([k], "they are different people")]

    gather("person", table.cells[filled, k], lambda i: table.body.where(filled[i], k), False, remedies)
