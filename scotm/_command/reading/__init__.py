"""The readers of users' files. `roles` says what each line and column is for, and `layouts` checks that.

Where no rule decides, they raise an `InputError` with remedies, which `advice` tries before they are shown.
"""

from typing import Any

MAX_CELLS = 20_000_000
MAX_NAMES = 200_000


class Remedy:
    """A condition such as "it is data", and the fields of `Reading` that would then be right."""

    def __init__(self, condition: str, **settings: Any) -> None:
        self.condition, self.settings = condition, settings


class InputError(Exception):
    """A fault in the user's files or flags, with its cause and place. The likeliest remedy comes first."""

    def __init__(self, message: str, *remedies: Remedy | None) -> None:
        super().__init__(message)
        self.remedies = [remedy for remedy in remedies if remedy]


def refuse_if_too_large(source: str, rows: int, cols: int, values: int = 0) -> None:
    if values > MAX_CELLS or max(rows, cols) > MAX_NAMES:
        size = f"{rows:,} rows and {cols:,} columns" + (f", with {values:,} values" if values else "")
        limits = f"{MAX_NAMES:,} of each and {MAX_CELLS:,} values"
        raise InputError(f"{source} has at least {size}; the limits are {limits}")
