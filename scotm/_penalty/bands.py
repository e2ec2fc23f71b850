"""T's positive entries, in bands of rows that threads share.

The bands depend on T's shape alone, and their sums are added in order. So the thread count changes no result.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from scotm._kernels.jit import kernel
from scotm._kernels.threads import in_blocks
from scotm._kernels.types import Floats

# Unsigned indices spare the kernels a test for negative ones at each access.
Offsets = NDArray[np.uint64]
Item = TypeVar("Item")

PAIRS_PER_BAND = 1 << 16  # so that a band stays in the processor's cache between its kernels
LEAST_ROWS = 32  # since each band keeps two numbers for every column
PASS_WORK = 5  # nanoseconds per pair


class Band(NamedTuple):
    """The positive entries of some rows. The band's row i has those from `starts[i]` up to `starts[i + 1]`.

    `logs` holds `log_q(mass)`, which an objective and the next gradient share.
    """

    starts: Offsets
    cols: NDArray[np.uint32]
    mass: Floats
    logs: Floats


class Banded:
    """Room for an m x n plan. It is reused, since fresh memory costs more than a step does.

    Attributes:
        rows: each band's rows.
        mass: the memory of all bands' masses, each of which starts at its first row times n.
    """

    def __init__(self, m: int, n: int) -> None:
        height = max(PAIRS_PER_BAND // n, LEAST_ROWS)
        self.shape, self.rows = (
            (m, n),
            [slice(first, min(first + height, m)) for first in range(0, m, height)],
        )
        cols, self.mass, logs = np.empty(m * n, np.uint32), np.empty(m * n), np.empty(m * n)
        self.bands = []
        for rows in self.rows:
            starts, room = (
                np.zeros(rows.stop - rows.start + 1, np.uint64),
                slice(rows.start * n, rows.stop * n),
            )
            self.bands.append(Band(starts, cols[room], self.mass[room], logs[room]))

    def each(self, function: Callable[[int, slice, Band], Item]) -> list[Item]:
        """`function(number, rows, band)` for every band, on all threads."""
        if len(self.bands) == 1:  # Small problems take many steps, so each call counts.
            return [function(0, self.rows[0], self.bands[0])]
        results: list[Any] = [None] * len(self.bands)

        def block(first: int, last: int) -> None:
            for number in range(first, last):
                results[number] = function(number, self.rows[number], self.bands[number])

        self.in_blocks(block, len(self.bands))
        return results

    def in_blocks(self, function: Callable[..., None], count: int, *args: Any) -> None:
        """Share one pass over T, in `count` items. A single band is not worth a thread."""
        in_blocks(function, 0, count, PASS_WORK * len(self.mass) * (len(self.bands) > 1), *args)


@kernel
def append_row(band: Band, i: int, values: Floats, shift: float) -> None:
    """Make `max(values - shift, 0)` row i."""
    end = band.starts[i]
    for j in range(len(values)):
        band.cols[end], band.mass[end] = j, values[j] - shift
        end += np.uint64(values[j] > shift)
    band.starts[i + 1] = end


@kernel
def compress(dense: Floats, band: Band) -> None:
    for i in range(len(dense)):
        append_row(band, i, dense[i], 0.0)
