"""Numbers as people write them."""

import math
import re
from collections.abc import Callable
from itertools import compress
from typing import Literal

import numpy as np

from scotm._command.reading import InputError
from scotm._command.reading.distinct import distinct
from scotm._command.reading.options import Reading
from scotm._kernels.types import Floats

DecimalPoint = Literal["always", "usually", "unknown"]  # whether a point marks decimals in this kind of file
EMPTY = {"", "-", "\u2013", "\u2014", "na", "n/a", "#n/a", "nan", "null", "none"}
_SPELLING = str.maketrans({"\u2212": "-", "\u2019": "'", "\xa0": " ", "\u202f": " "})
# Nearly all numbers are like these, which `float` reads at once. 1.234 is not, since it may be 1234.
_UNMISTAKABLE = re.compile(r"-?(?![1-9]\d{0,2}\.\d{3}(?!\d))\d+(\.\d+)?(e[+-]?\d+)?", re.ASCII)
_MARKS = {"point": ".", "comma": ",", None: ""}
_PATTERNS = {
    mark: re.compile(
        rf"[+-]?(((\d+|[1-9]\d{{0,2}}([{other} ']\d{{3}})+)([{mark}]\d*)?|[{mark}]\d+)"
        r"(e[+-]?\d+)?|inf(inity)?)",
        re.IGNORECASE,
    )
    for mark, other in (".,", ",.")
}


class NotANumberError(InputError):
    """A cell holds text where a number is needed."""


def readings(text: str) -> dict[str, float]:
    """The number that `text` spells under each decimal mark that fits it. NaN stands for an empty cell."""
    if text.lower() in EMPTY:
        return dict.fromkeys(_PATTERNS, math.nan)
    text = text.translate(_SPELLING).removeprefix("'")
    return {
        mark: float(re.sub("[, ']" if mark == "." else "[. ']", "", text).replace(",", "."))
        for mark, pattern in _PATTERNS.items()
        if pattern.fullmatch(text)
    }


def is_number(text: str) -> bool:
    return text.lower() not in EMPTY and bool(readings(text))


def number_in(text: str) -> float:
    """For a text that `is_number`; a point marks decimals where either mark fits."""
    return next(iter(readings(text).values()))


def parse_numbers(
    cells: np.ndarray,
    where: Callable[..., str],
    point: DecimalPoint,
    reading: Reading,
    value_of_word: Callable[[str], float | None] = lambda text: None,
) -> Floats:
    """The cells as numbers; `where` describes a cell by its index.

    A cell like 1,234 fits both decimal marks. It takes the user's, or else the one that the other cells use.
    """
    texts, text_of_cell = distinct(cells)
    easy = np.fromiter(map(bool, map(_UNMISTAKABLE.fullmatch, texts)), bool, len(texts))
    values = np.empty(len(texts))
    values[easy] = np.fromiter(map(float, compress(texts, easy)), float)
    marks = {"."} if any("." in text for text in compress(texts, easy)) else set()

    def describe(k: int) -> str:
        return f"{where(*np.argwhere(text_of_cell == k)[0])}: {texts[k][:60]!r}"

    doubtful = []
    for k in np.flatnonzero(~easy).tolist():
        text = texts[k]
        if (value := value_of_word(text)) is not None:
            values[k] = value
        elif found := readings(text):
            values[k] = next(iter(found.values()))
            if len(found) == 1:
                marks.update(found)
            elif "." in text or "," in text:
                doubtful.append((k, text))
        else:
            raise NotANumberError(f"{describe(k)} is not a number.")
    for k, text in doubtful:
        mark = _MARKS[reading.decimal] or (min(marks) if len(marks) == 1 else "")
        if "." in text and (point == "always" or (point == "usually" and not mark)):
            mark = "."
        if not mark:
            raise InputError(
                f"{describe(k)} may have decimals or thousands."
                + reading.advice("If a point marks decimals", decimal="point")
                + reading.advice("If a comma does", decimal="comma")
            )
        values[k] = readings(text)[mark]
    return values[text_of_cell]


def plain(value: float) -> int | float:
    """A whole number without its `.0`."""
    return int(value) if float(value).is_integer() and abs(value) < 1e15 else float(value)
