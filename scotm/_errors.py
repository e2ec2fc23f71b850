"""What the library raises and warns."""

from collections.abc import Iterable

from scotm._result import Bound


class InfeasibleError(ValueError):
    """No plan is returned; the message gives the cause in numbers.

    Attributes:
        proven: True if no plan exists, False if one may exist but none was found.
        rows, cols: the rows and columns that block it, where they are known.
    """

    def __init__(
        self, message: str, proven: bool = False, rows: Iterable[int] = (), cols: Iterable[int] = ()
    ) -> None:
        super().__init__(message)
        self.proven = proven
        self.rows = tuple(int(row) for row in rows)
        self.cols = tuple(int(col) for col in cols)


class CutoffError(Exception):
    """The lower bound passed `cutoff`, so no plan can beat it. `bound` holds the proof."""

    def __init__(self, bound: Bound) -> None:
        super().__init__(bound)
        self.bound = bound

    def __str__(self) -> str:
        return f"no plan can beat the cutoff: every objective is at least {self.bound.lower_bound:.9g}"


class ConvergenceWarning(UserWarning):
    """An iteration limit stopped the method before its own test did, or it ended with a wide gap."""
