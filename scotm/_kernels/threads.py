"""Run a kernel over a range, in blocks, on plain threads.

Numba's own threading layers either die in a forked child or abort when two Python threads enter them.
Kernels release the GIL instead, and Ctrl-C is seen between blocks. A kernel writes each item's result to
that item's own place, so neither the blocks nor the thread count can change an answer.
"""

import os
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache, partial
from typing import Any

import numba

# Work is counted in rough nanoseconds.
SMALLEST_SHARED_WORK = 300_000
LARGEST_BLOCK_WORK = 50_000_000
BLOCKS_PER_THREAD = 4


def thread_count() -> int:
    """Numba's thread count if one was chosen, else `OMP_NUM_THREADS` (which Snakemake sets), else all."""
    most: int = numba.config.NUMBA_NUM_THREADS  # type: ignore[attr-defined]
    try:
        numba.threading_layer()  # raises unless it has started; get_num_threads would start it
        if (chosen := numba.get_num_threads()) < most:
            return chosen
    except ValueError:
        pass
    granted = os.environ.get("OMP_NUM_THREADS", "")
    if "NUMBA_NUM_THREADS" not in os.environ and granted.isdigit():
        return max(1, min(most, int(granted)))
    return most


@lru_cache(maxsize=4)
def _pool(size: int, process: int) -> ThreadPoolExecutor:
    """Keyed by process, since a forked child inherits no threads."""
    return ThreadPoolExecutor(size, thread_name_prefix="scotm")


def in_blocks(function: Callable[..., Any], first: int, last: int, work: float, *args: Any) -> None:
    """Call `function(start, stop, *args)` on blocks that cover `range(first, last)`."""
    if work < SMALLEST_SHARED_WORK:
        function(first, last, *args)
        return
    threads = thread_count()
    _share(
        function, first, last, max(threads * BLOCKS_PER_THREAD, int(work / LARGEST_BLOCK_WORK)), threads, args
    )


def in_parts(function: Callable[..., Any], first: int, last: int, *args: Any) -> None:
    """The same with one block to a thread, for a kernel that reads all its input for each block."""
    threads = thread_count()
    _share(function, first, last, threads, threads, args)


def _share(
    function: Callable[..., Any], first: int, last: int, count: int, threads: int, args: tuple
) -> None:
    size, count = last - first, min(count, last - first)
    ranges = ((first + size * k // count, first + size * (k + 1) // count) for k in range(count))
    # Only the blocks hold the arrays, since a cancelled task stays in the pool's queue until a thread wakes.
    blocks = deque(partial(function, start, stop, *args) for start, stop in ranges)

    def take_blocks() -> None:
        while True:
            try:
                block = blocks.popleft()
            except IndexError:
                return
            block()

    others = [_pool(threads - 1, os.getpid()).submit(take_blocks) for _ in range(min(threads, count) - 1)]
    try:
        take_blocks()
    finally:
        blocks.clear()
        for other in others:
            if not other.cancel():
                other.result()
