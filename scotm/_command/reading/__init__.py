"""The readers of users' files. No kernel is defined here."""

MAX_CELLS = 20_000_000
MAX_NAMES = 200_000


class InputError(Exception):
    """A fault in the user's files or flags. The message names the cause and the place."""


def refuse_if_too_large(source: str, rows: int, cols: int, values: int = 0) -> None:
    if values > MAX_CELLS or max(rows, cols) > MAX_NAMES:
        size = f"{rows:,} rows and {cols:,} columns" + (f", with {values:,} values" if values else "")
        raise InputError(
            f"{source} has at least {size}; the limits are {MAX_NAMES:,} of each and {MAX_CELLS:,} values"
        )
