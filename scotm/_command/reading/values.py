"""Numbers as people write them, and the other cells that rate a pair: 90%, TRUE, "1st choice", or a word."""

import math
import re
from itertools import compress, islice

import numpy as np

from scotm._command.reading import InputError, Remedy
from scotm._command.reading.names import EMPTY, distinct, key
from scotm._command.reading.options import ANY_NUMBER, Reading
from scotm._command.reading.sheets import Sheet
from scotm._command.reading.words import is_conflict, rank_in_words
from scotm._kernels.types import Floats

_SPELLING = str.maketrans({"\u2212": "-", "\u2019": "'", "\xa0": " ", "\u202f": " "})
# Nearly all numbers are like these, which `float` reads at once. 1.234 is not, since it may be 1234.
_UNMISTAKABLE = re.compile(r"-?(?![1-9]\d{0,2}\.\d{3}(?!\d))\d+(\.\d+)?(e[+-]?\d+)?", re.ASCII)
_LARGE = 10  # beside whole numbers from here on, 1.200 may well be 1200
_MARKS = {"point": ".", "comma": ",", None: ""}
_PATTERNS = {
    mark: re.compile(
        rf"[+-]?(((\d+|[1-9]\d{{0,2}}([{other} ']\d{{3}})+)([{mark}]\d*)?|[{mark}]\d+)"
        r"(e[+-]?\d+)?|inf(inity)?)",
        re.IGNORECASE,
    )
    for mark, other in (".,", ",.")
}
_TRUTH = {"true": 1.0, "false": 0.0}
_USUAL_SCORES = {"yes": "2", "maybe": "1", "no": "0"}  # only ever suggested
_MOST_WORDS, _CELLS_SAMPLED = 8, 20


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


def plain(value: float) -> int | float:
    """A whole number without its `.0`."""
    return int(value) if float(value).is_integer() and abs(value) < 1e15 else float(value)


def is_value(cell: str, reading: Reading) -> bool:
    """An empty cell counts."""
    return bool(readings(cell)) or _value_of_word(cell, reading) is not None


def holds_text(column: np.ndarray, reading: Reading) -> bool:
    """Whether most of the first cells that are filled hold no value."""
    filled = list(islice((cell for cell in column if cell.lower() not in EMPTY), _CELLS_SAMPLED))
    words = sum(not is_value(cell, reading) for cell in filled)
    return words > max(1, len(filled) / 2) or words == len(filled) == 1


def read_values(sheet: Sheet, only_numbers: bool = False) -> Floats:
    """NaN for an empty cell, and infinite for a conflict.

    A cell like 1,234 fits both decimal marks. It takes the user's, or else the one that the other cells use.
    """
    reading, (texts, text_of_cell) = sheet.reading, distinct(sheet.cells)
    easy = np.fromiter(map(bool, map(_UNMISTAKABLE.fullmatch, texts)), bool, len(texts))
    values, is_word = np.empty(len(texts)), np.zeros(len(texts), dtype=bool)
    values[easy] = np.fromiter(map(float, compress(texts, easy)), float)
    marks, doubtful = {"."} if any("." in text for text in compress(texts, easy)) else set(), []

    def place(k: int) -> str:
        return f"{sheet.where(*np.argwhere(text_of_cell == k)[0])}: {texts[k][:60]!r}"

    for k in np.flatnonzero(~easy).tolist():
        if not only_numbers and (value := _value_of_word(texts[k], reading)) is not None:
            values[k], is_word[k] = value, True
            if reading.kind != "rank" and rank_in_words(texts[k]) and key(texts[k]) not in reading.words:
                fault = f"{place(k)} is a rank, but the values are taken as {reading.kind}s."
                raise InputError(fault, Remedy("they are ranks", ranks=True, maximize=False))
        elif found := readings(texts[k]):
            values[k] = next(iter(found.values()))
            if len(found) == 1:
                marks.update(found)
            elif "." in texts[k] or "," in texts[k]:
                doubtful.append(k)
        else:
            raise InputError(f"{place(k)} is not a number.", scale_of_words(sheet.cells, reading))
    usual = sheet.point == "usually" and not (doubtful and (np.abs(values[easy]) >= _LARGE).any())
    for k in doubtful:
        mark = _MARKS[reading.decimal] or (min(marks) if len(marks) == 1 else "")
        if "." in texts[k] and (sheet.point == "always" or (usual and not mark)):
            mark = "."
        if not mark:
            remedies = (Remedy(f"a {mark} marks decimals", decimal=mark) for mark in ("point", "comma"))
            raise InputError(f"{place(k)} may have decimals or thousands.", *remedies)
        values[k] = readings(texts[k])[mark]
    if percentage := next((text for text in compress(texts, is_word) if text.endswith("%")), None):
        for k in np.flatnonzero(~is_word & np.isfinite(values) & (np.abs(values) > 1)).tolist():
            raise InputError(f"{place(k)} has no % sign, but {percentage!r} has; give it to all or none")
    numbers = np.where(is_word | only_numbers, np.nan, values)
    for word in filter(is_number, reading.words):
        values[numbers == next(iter(readings(word).values()))] = reading.words[word]
    return values[text_of_cell]


def scale_of_words(cells: np.ndarray, reading: Reading) -> Remedy | None:
    """The remedy that gives the words in `cells` a value, unless they are too many for a scale."""
    unknown = (key(cell) for cell in dict.fromkeys(cells.flat) if not is_value(cell, reading))
    words = dict.fromkeys(islice(unknown, 3 * _MOST_WORDS))
    usual = {} if reading.words or reading.kind == "rank" else _USUAL_SCORES
    scale = [(word, usual.get(word, ANY_NUMBER)) for word in words]
    maximize = reading.maximize or not usual.keys().isdisjoint(words)
    return None if scale[_MOST_WORDS:] else Remedy("the words are values", values=scale, maximize=maximize)


def _value_of_word(text: str, reading: Reading) -> float | None:
    word = key(text)
    if word in reading.words:
        return reading.words[word]
    if word in EMPTY:
        return None
    if is_conflict(word):
        return reading.forbidding
    if text.endswith("%") and is_number(number := text[:-1].strip()):
        found = set(readings(number).values())
        return found.pop() / 100 if len(found) == 1 else None
    return _TRUTH.get(word, rank_in_words(word))
