"""A large table repeats its texts, so each is understood only once."""

from itertools import count

import numpy as np

from scotm._kernels.types import Ints


def distinct(cells: np.ndarray) -> tuple[list[str], Ints]:
    """The texts in order of first appearance, and each cell's position among them."""
    first_seen: dict[str, int] = {}
    firsts = np.fromiter(map(first_seen.setdefault, cells.flat, count()), np.int64, cells.size)
    position = np.cumsum(firsts == np.arange(cells.size)) - 1
    return list(first_seen), position[firsts].reshape(cells.shape)
