"""A sheet whose lines have their roles; how its columns are named; and the other readings of them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from scotm._command.reading import InputError, Remedy
from scotm._command.reading import words as say
from scotm._command.reading.names import Names, key
from scotm._command.reading.sheets import Sheet
from scotm._command.reading.values import holds_text
from scotm._inputs.messages import listed

SAMPLE = 200  # lines that tell what a column holds
CHOICES = Remedy("each line holds a row's choices in order", layout="choices", maximize=False)
MATRIX = Remedy("it is a matrix", layout="matrix")
NO_NAMES = Remedy("the rows have no names", no_names=True)
_MOST_SPANS = 30  # of lines, in advice


class Table:
    """The first `start` lines of `sheet` are its header, and the last of those has the headings."""

    def __init__(self, sheet: Sheet, start: int) -> None:
        self.sheet, self.source, self.reading, self.headed = sheet, sheet.source, sheet.reading, start > 0
        self.header, self.body = sheet.part(slice(start)), sheet.part(slice(start, None))
        self.cells, self.top = self.body.cells, self.body.cells[:SAMPLE].T  # `top` samples each column
        self.headings: list[str] = sheet.cells[start - 1].tolist() if start else [""] * sheet.width

    def holds_text(self, k: int) -> bool:
        return holds_text(self.cells[:, k], self.reading)

    def holds_names(self, k: int) -> bool:
        return say.heads_names(self.headings[k]) or self.holds_text(k)

    def repeats_often(self, k: int) -> bool:
        return len(self.cells) - len(set(map(key, set(self.cells[:, k])))) >= max(2, len(self.cells) / 3)

    def may_list(self, row: int, col: int, value: int) -> bool:
        """Whether this order makes sense for a list, with numbers that recur as names and no pair twice."""
        rows, cols, values = self.cells[:, row], self.cells[:, col], self.cells[:, value]
        if self.holds_names(value) or not (all(map(str.isdecimal, cols)) and self.repeats_often(col)):
            return False
        worst = (
            max(map(float, filter(str.isdecimal, values)), default=0) if self.reading.kind == "rank" else 0
        )
        return worst <= len(set(cols)) and len(set(zip(rows, cols, strict=True))) == len(rows)

    def describes_rows(self, k: int) -> bool:
        return say.describes_rows(self.headings[k]) or all("@" in cell for cell in self.top[k])

    def describe(self, k: int) -> str:
        return self.body.letter(k) + (f" ({self.headings[k][:40]})" if self.headings[k] else "")

    def at(self, k: int) -> str:
        return f"{self.source}, column {self.describe(k)}"

    def note_source(self, flag: str, columns: Sequence[int], names: Sequence[int] = ()) -> None:
        described = {"columns": list(map(self.describe, columns)), "names": list(map(self.describe, names))}
        self.reading.sources.append({"flag": flag, "file": self.source, **described})

    def note_skipped(self, used: Iterable[int]) -> None:
        if skipped := list(map(self.describe, sorted(set(range(self.body.width)).difference(used)))):
            self.reading.notes.append(f"Skipped columns of {self.source}: {listed(skipped, 30)}.")

    @cached_property
    def _index(self) -> dict[str, list[int]]:
        """The columns by heading or a form's option; and by letter or number, unless a heading is one."""
        found: dict[str, list[int]] = {}
        for spellings in [say.grid_parts(heading)[1] for heading in self.headings], *self.header.cells:
            of_line = defaultdict(list)
            for k, text in enumerate(spellings):
                of_line[key(text)].append(k)
            found |= of_line
        for marks in map(self.body.letter, range(self.body.width)), map(str, self.body.columns + 1):
            positions = {mark.lower(): [k] for k, mark in enumerate(marks)}
            found |= positions if positions.keys().isdisjoint(found) else {}
        return {text: columns for text, columns in found.items() if text}

    def find(self, text: str) -> int:
        if not (found := self._index.get(key(text))):
            nearest = Names("column", self.headings).nearest(text)
            raise InputError(f"{self.source} has no column {text!r}; the nearest is {nearest!r}")
        if len(found) > 1:
            letters = listed(list(map(self.body.letter, found)))
            raise InputError(f"{self.source} has more than one column {text!r}: {letters}")
        return found[0]

    def find_all(self, texts: Sequence[str]) -> list[int]:
        """Each text is a column, or a range such as D:K."""
        found: list[int] = []
        for text in texts:
            ranges = [(text[: cut.start()], text[cut.end() :]) for cut in re.finditer("[:-]", text)]
            ways = [ends for ends in [(text, text), *ranges] if all(key(end) in self._index for end in ends)]
            first, last = map(self.find, ways[0] if ways else (text, text))
            found += range(first, last + 1) if first <= last else range(first, last - 1, -1)
        return found

    def spell(self, columns: Sequence[int]) -> tuple[str, ...]:
        """What `find` takes for each of the columns."""
        ways = {k: (self.headings[k], self.body.letter(k), str(self.body.columns[k] + 1)) for k in columns}
        return tuple(max(ways[k], key=lambda text: self._index.get(key(text)) == [k]) for k in ways)

    def using(self, condition: str, columns: Sequence[int]) -> Remedy:
        runs = [[":".join(self.spell([r[0], r[-1]]))] if r[3:] else self.spell(r) for r in _runs(columns)]
        return Remedy(condition, use_columns=tuple(text for run in runs for text in run))

    def skipping(self, columns: Sequence[int], condition: str = "") -> Remedy:
        condition = condition or f"{listed(list(map(self.describe, columns)), 3)} should not count"
        return Remedy(condition, skip_column=list(self.spell(columns)))

    def skipping_lines(self, condition: str, lines: list[int]) -> Remedy | None:
        spans = _runs(self.body.lines[lines].tolist())
        is_modest = len(spans) <= _MOST_SPANS and len(lines) <= len(self.cells) / 2
        return Remedy(condition, skip_lines=spans) if is_modest else None

    def naming(self, columns: Sequence[int]) -> list[Remedy]:
        """Those of `columns` that tell the rows apart, as their names."""
        apart = [k for k in columns if len(set(self.cells[:, k]) - {""}) == len(self.cells)]
        apart.sort(key=lambda k: (say.subject(self.headings[k]), not say.heads_names(self.headings[k])))
        return [Remedy(f"{self.describe(k)} names the rows", name_column=self.spell([k])) for k in apart[:2]]

    def as_lists(self, columns: Sequence[int]) -> list[Remedy]:
        """The readings as (row, column, value), one for each column that may hold the values."""
        valued = [k for k in columns if say.heads_values(self.headings[k])]
        full = [k for k in columns if all(self.top[k]) and not say.is_conflict(self.headings[k])]
        # Identifiers and years are longer than ratings.
        numeric = sorted(full, key=lambda k: (self.holds_names(k), max(map(len, ["", *self.top[k]])), -k))
        remedies = []
        for value in (valued or numeric)[: 2 if any(map(self.holds_names, full)) else 3]:
            if len(rest := {k: say.subject(self.headings[k]) for k in full if k != value}) > 1:
                row = min(rest, key=lambda k: (rest[k], rest[k] == say.PEOPLE and not self.holds_text(k)))
                pairs = {k: len(set(zip(self.top[row], self.top[k], strict=True))) for k in rest if k != row}
                picked = self.spell([row, max(pairs, key=lambda k: (rest[k], pairs[k])), value])
                remedies.append(Remedy("it lists (row, column, value)", layout="list", use_columns=picked))
        return remedies

    def doubt(self, values: list[int], odd: list[int], cause: str, *first: Remedy) -> InputError:
        """The refusal of some `odd` columns among the `values`."""
        remedies = *first, self.skipping(odd), self.using("all these columns count", values)
        return InputError(f"{self.at(odd[0])}: {cause}.", *remedies)


def _runs(numbers: Sequence[int]) -> list[range]:
    parts = np.split(numbers, np.flatnonzero(np.diff(numbers) != 1) + 1)
    return [range(part[0], part[-1] + 1) for part in parts]
