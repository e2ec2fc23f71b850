"""Names of rows and columns. `key` is the one rule for when two spellings are one name, in all files."""

import difflib
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import count

import numpy as np

from scotm._command.reading import InputError, Remedy
from scotm._kernels.types import Ints

EMPTY = {"", "-", "\u2013", "\u2014", "na", "n/a", "#n/a", "nan", "null", "none"}
_WHOLE = re.compile(r"^(-?\d+)[.,]0+$")  # 7.0, as a spreadsheet writes the identifier 7
_INVISIBLE = re.compile("[\x00-\x1f\x7f-\x9f\u200b\ufeff\ufffe\uffff]")
_EXPONENT = re.compile(r"\d(?:[.,](\d+))?[eE]\+(\d\d?)")  # 1.01E+02, as it writes 101
_NO_NAME = re.compile(r"#(N/A|NAME\?|[A-Z/0]+!)|NaN|nan|<NA>|NULL")  # as programs mark a missing one
_PADDING = re.compile(r"(?<!\d)(?<!\d[.,])0+(?=\d)")


def tidy(name: str) -> str:
    name = unicodedata.normalize("NFC", _INVISIBLE.sub("", " ".join(name.split()))).strip()
    if (found := _EXPONENT.fullmatch(name)) and len(found[1] or "") >= int(found[2]):  # no digit was lost
        return f"{Decimal(name.replace(',', '.')):f}"
    return name


def key(name: str) -> str:
    """Without case, stray spaces, zeros that pad a number, or a spreadsheet's apostrophe before text."""
    name = unicodedata.normalize("NFKC", tidy(name)).replace("\u2019", "'")
    return _PADDING.sub("", _WHOLE.sub(r"\1", name.removeprefix("'").removesuffix("."))).casefold()


class Names(list[str]):
    """The names of one side, in order. `side` is "row", "column" or "pool"."""

    def __init__(self, side: str, names: Iterable[object], given: bool = True, aliases: Sequence[str] = ()):
        """Names that are not `given` are only numbers. `aliases` spell the first ones in another way."""
        super().__init__(map(str, names))
        self.side, self.given, self.aliases = side, given, aliases
        self.heading = ""  # what the input calls this side, if anything

    def extended(self, names: Iterable[str]) -> "Names":
        longer = Names(self.side, [*self, *names], self.given, self.aliases)
        longer.heading = self.heading
        return longer

    @cached_property
    def keys(self) -> list[str]:
        return list(map(key, self))

    @cached_property
    def _index(self) -> dict[str, int]:
        """PrefLib numbers its alternatives, so two may share a key. Each then has only its own spelling."""
        counts = Counter(self.keys)
        own = {self[k] if counts[name] > 1 else name: k for k, name in enumerate(self.keys)}
        return {key(alias): k for k, alias in enumerate(self.aliases)} | own

    def find(self, spellings: Sequence[str] | np.ndarray) -> Ints:
        """The position of each name, or -1."""
        index = self._index
        found = {text: index.get(text, index.get(key(text), -1)) for text in set(spellings)}
        return np.array([found[spelling] for spelling in spellings], dtype=np.int64)

    def nearest(self, spelling: str, cutoff: float = 0) -> str | None:
        by_key = dict(zip(self.keys, self, strict=True))
        close = difflib.get_close_matches(key(spelling), by_key, n=1, cutoff=cutoff)
        return by_key[close[0]] if close else None


def distinct(cells: np.ndarray) -> tuple[list[str], Ints]:
    """A large table repeats its texts. They come in order of appearance, with each cell's position."""
    first_seen: dict[str, int] = {}
    firsts = np.fromiter(map(first_seen.setdefault, cells.flat, count()), np.int64, cells.size)
    position = np.cumsum(firsts == np.arange(cells.size)) - 1
    return list(first_seen), position[firsts].reshape(cells.shape)


def gather(
    side: str,
    cells: np.ndarray,
    where: Callable[[int], str],
    repeats: bool,
    remedies: Callable[[list[int], bool], list[Remedy | None]] = lambda faulty, repeated: [],
) -> tuple[Names, Ints]:
    """The names in order of first appearance, each in its commonest spelling; and each cell's position.

    `remedies` is given the positions of the faulty cells, and whether their fault is that they repeat.
    """
    texts, text_of_cell = distinct(cells)
    keys = list(map(key, texts))
    spellings: dict[str, Counter[str]] = {}
    for text, name, times in zip(texts, keys, np.bincount(text_of_cell).tolist(), strict=True):
        if not name or _NO_NAME.fullmatch(text) or (repeats and name in EMPTY and text not in ("Na", "Nan")):
            faulty = np.flatnonzero(cells == text).tolist()
            fault = f"{where(faulty[0])}: expected a {side}'s name, not {text!r}."
            raise InputError(fault, *remedies(faulty, False))
        spellings.setdefault(name, Counter())[tidy(text)] += times
    position = {name: k for k, name in enumerate(spellings)}
    index = np.array([position[name] for name in keys], dtype=np.int64)[text_of_cell]
    if not repeats and len(position) < len(cells):
        again = int(np.argmax(index != np.arange(len(cells))))
        last = len(index) - 1 - np.unique(index[::-1], return_index=True)[1]
        fault = f"{where(again)}: the {side} {cells[again]!r} is also at {where(int(index[again]))}."
        raise InputError(fault, *remedies(np.setdiff1d(np.arange(len(index)), last).tolist(), True))
    names = [max(sorted(counts), key=counts.__getitem__) for counts in spellings.values()]  # in any order
    if not any(re.fullmatch(r"\d+[.,]\d+", name) for name in spellings):  # 2.0 is meant if 2.1 is there too
        names = [_WHOLE.sub(r"\1", name) for name in names]
    return Names(side, names), index
