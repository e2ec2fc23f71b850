"""Whether whole numbers name chosen options. Ratings repeat within a line by chance, and choices do not."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable

from scotm._command.reading.names import EMPTY
from scotm._command.reading.roles.table import SAMPLE, Table

_TELLING_REPEATS = 5  # Where chance should give this many, it gives none in under 1% of tables.
_SLIPS = 0.1  # Some people repeat a choice or leave out their first, up to this share of what could occur.


def may_number_options(table: Table, columns: list[int]) -> bool:
    # pandas writes 7 as 7.0 in a column that has an empty cell.
    lines = [
        {k: cell.removesuffix(".0") for k, cell in enumerate(line) if cell not in EMPTY}
        for line in table.cells[:SAMPLE, columns]
    ]
    numbers = {cell for line in lines for cell in line.values()}
    may_be_ranks = len(numbers) < table.body.width
    lacking_a_first = sum(0 not in line for line in lines if line)
    if may_be_ranks or lacking_a_first > _SLIPS * len(lines) or not all(map(str.isdecimal, numbers)):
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
