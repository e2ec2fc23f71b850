"""Whether whole numbers name chosen options. Ratings repeat within a line by chance, and choices do not."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable

from scotm._command.reading.names import EMPTY, key
from scotm._command.reading.roles.table import SAMPLE, Table

_TELLING_REPEATS = 5  # Where chance should give this many, it gives none in under 1% of tables.
_SLIPS = 0.1  # Some people repeat a choice or leave out their first, up to this share of what could occur.


def may_number_options(table: Table, columns: list[int]) -> bool:
    sample, numbers = table.cells[:SAMPLE, columns], {}
    for cell in set(sample.flat) - EMPTY:
        numbers[cell] = cell if cell.isdecimal() else key(cell)  # `key` is slow, and reads 7.0 as 7.
        if not numbers[cell].isdecimal():
            return False
    if len(set(numbers.values())) < table.body.width:  # They may be ranks.
        return False
    lines = [{k: numbers[cell] for k, cell in enumerate(line) if cell in numbers} for line in sample]
    lacking_a_first = sum(0 not in line for line in lines if line)
    if lacking_a_first > _SLIPS * len(lines):
        return False
    repeats = sum(_equal_pairs(line.values()) for line in lines)
    return repeats <= _SLIPS * (_repeats_by_chance(lines) - _TELLING_REPEATS)


def _repeats_by_chance(lines: list[dict[int, str]]) -> float:
    """The pairs of cells that share a line, times the chance that cells of two columns are equal."""
    cells = [cell for line in lines for cell in line.items()]
    across_columns = math.comb(len(cells), 2) - _equal_pairs(column for column, _ in cells)
    equal_across_columns = _equal_pairs(number for _, number in cells) - _equal_pairs(cells)
    sharing_a_line = sum(math.comb(len(line), 2) for line in lines)
    return sharing_a_line * equal_across_columns / max(across_columns, 1)


def _equal_pairs(items: Iterable[Hashable]) -> int:
    return sum(math.comb(count, 2) for count in Counter(items).values())
