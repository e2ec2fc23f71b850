"""The cells that rate a pair: numbers, percentages, TRUE and FALSE, "1st choice", and the user's words."""

import math
from functools import partial

import numpy as np

from scotm._command.reading import InputError
from scotm._command.reading.names import key
from scotm._command.reading.numbers import (
    EMPTY,
    NotANumberError,
    is_number,
    number_in,
    parse_numbers,
    plain,
    readings,
)
from scotm._command.reading.options import Kind, Reading, Setting
from scotm._command.reading.sheets import Sheet
from scotm._command.reading.words import is_conflict, rank_in_words
from scotm._kernels.types import Floats

_TRUTH = {"true": 1.0, "false": 0.0}
_USUAL_SCORES = {"yes": "2", "maybe": "1", "no": "0"}  # only ever suggested
_MOST_WORDS = 8
_LINES_SAMPLED = 20


def forbidding(kind: Kind) -> float:
    """The value that forbids a pair."""
    return -math.inf if kind == "score" else math.inf


def is_value(cell: str, reading: Reading) -> bool:
    """An empty cell counts."""
    return bool(readings(cell)) or _value_of_word(cell, reading) is not None


def holds_text(column: np.ndarray, reading: Reading) -> bool:
    filled = [cell for cell in column[:_LINES_SAMPLED] if cell]
    return sum(not is_value(cell, reading) for cell in filled) > max(1, len(filled) / 2)


def read_values(sheet: Sheet) -> Floats:
    """NaN for an empty cell, and infinite for a conflict."""
    reading, words = sheet.reading, dict[str, float]()

    def remember(text: str) -> float | None:
        if (value := _value_of_word(text, reading)) is not None:
            words[text] = value
        return value

    try:
        values = parse_numbers(sheet.cells, sheet.where, sheet.point, reading, remember)
    except NotANumberError as error:
        advice = reading.advice("To give words a value", **word_settings(sheet.cells, reading))
        raise InputError(f"{error}{advice}") from None
    _refuse_mixed_scales(sheet, values, [text for text in words if key(text) not in reading.words])
    if redefined := [word for word in reading.words if is_number(word)]:
        numbers = np.where(np.frompyfunc(words.__contains__, 1, 1)(sheet.cells).astype(bool), np.nan, values)
        for word in redefined:
            values[numbers == number_in(word)] = reading.words[word]
    return values


def word_settings(cells: np.ndarray, reading: Reading) -> dict[str, Setting]:
    """The options that would give the words in `cells` a value; none if they are too many for a scale."""
    words: dict[str, None] = {}
    for cell in dict.fromkeys(cells.flat):
        if is_conflict(cell) or not is_value(cell, reading):
            words[key(cell)] = None
        if len(words) > _MOST_WORDS:
            return {}
    if all(map(is_conflict, words)):
        return {}
    usual = _USUAL_SCORES if reading.kind != "rank" and not reading.words else {}
    meanings = {word: _spelled(value) for word, value in reading.words.items()}
    for word in words:
        meanings.setdefault(word, "forbid" if is_conflict(word) else usual.get(word, "NUMBER"))
    scale = ",".join(f"{word}={meaning}" for word, meaning in meanings.items())
    return {"values": scale, "maximize": reading.kind == "cost" and not usual.keys().isdisjoint(words)}


def _spelled(value: float) -> str:
    return "forbid" if math.isinf(value) else "missing" if math.isnan(value) else str(plain(value))


def _value_of_word(text: str, reading: Reading) -> float | None:
    word = key(text)
    if word in reading.words:
        return reading.words[word]
    if word in EMPTY:
        return None
    if is_conflict(word):
        return forbidding(reading.kind)
    if word.endswith("%") and is_number(number := word[:-1].strip()):
        found = set(readings(number).values())
        return found.pop() / 100 if len(found) == 1 else None
    return _TRUTH.get(word, rank_in_words(word))


def _refuse_mixed_scales(sheet: Sheet, values: Floats, words: list[str]) -> None:
    reading, place = sheet.reading, partial(_place, sheet)
    if reading.kind != "rank" and (ranks := list(filter(rank_in_words, words))):
        advice = reading.advice("To read ranks", ranks=True)
        raise InputError(f"{place(ranks[0])} is a rank, but the values are taken as {reading.kind}s.{advice}")
    if percentage := next((word for word in words if word.endswith("%")), None):
        large = dict.fromkeys(sheet.cells[np.isfinite(values) & (np.abs(values) > 1)])
        for number in filter(is_number, large):
            raise InputError(f"{place(number)} has no % sign, but {percentage!r} has; give it to all or none")


def _place(sheet: Sheet, text: str) -> str:
    return f"{sheet.where(*np.argwhere(sheet.cells == text)[0])}: {text!r}"
