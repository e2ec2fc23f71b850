"""Python's garbage collector, in the processes that the suite starts."""

import gc

MIDDLE_COLLECTIONS_PER_FULL = 200  # Python's default is 10.


def collect_less_often() -> None:
    """Space out the full collections, each of which walks every imported library and every loaded record.

    Short-lived cycles are collected as before, and all else is freed by its reference count.
    """
    young, middle, _ = gc.get_threshold()
    gc.set_threshold(young, middle, MIDDLE_COLLECTIONS_PER_FULL)
