"""`scotm match`: from a user's files to a matching and its summary. No kernel is defined here."""

MAX_CELLS = 20_000_000
MAX_NAMES = 200_000


class InputError(Exception):
    """A fault in the user's files or flags. The message names the cause and the place."""


def refuse_if_too_large(source: str, rows: int, cols: int) -> None:
    if rows * cols > MAX_CELLS or max(rows, cols) > MAX_NAMES:
        raise InputError(
            f"{source} has at least {rows:,} rows and {cols:,} columns; "
            f"the limits are {MAX_NAMES:,} of each and {MAX_CELLS:,} for rows times columns"
        )
