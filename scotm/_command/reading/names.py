"""Names of rows and columns, found again however another file spells them."""

import difflib
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from decimal import Decimal
from functools import cached_property

import numpy as np

from scotm._command.reading import InputError
from scotm._command.reading.distinct import distinct
from scotm._kernels.types import Ints

_INVISIBLE = re.compile("[\x00-\x1f\x7f-\x9f\u200b\ufeff\ufffe\uffff]")
_WHOLE = re.compile(r"^(-?\d+)[.,]0+$")  # 7.0, as a spreadsheet writes the identifier 7
_EXPONENT = re.compile(r"\d(?:[.,](\d+))?[eE]\+(\d\d?)")  # 1.01E+02, as it writes 101
_ERROR = re.compile(r"#(N/A|NAME\?|[A-Z/0]+!)")  # what it writes for a failed formula
_TOTALS = {"total", "totals", "grand total", "sum", "average"}


def tidy(name: str) -> str:
    name = unicodedata.normalize("NFC", _INVISIBLE.sub("", " ".join(name.split()))).strip()
    if (found := _EXPONENT.fullmatch(name)) and len(found[1] or "") >= int(found[2]):  # no digit was lost
        return f"{Decimal(name.replace(',', '.')):f}"
    return name


def key(name: str) -> str:
    """Equal for two spellings of one name. A leading apostrophe is a spreadsheet's mark of text."""
    name = unicodedata.normalize("NFKC", tidy(name)).replace("\u2019", "'")
    return _WHOLE.sub(r"\1", name.removeprefix("'").removesuffix(".")).casefold()


def _loose_key(name: str) -> tuple[str, ...]:
    """The name's parts without leading zeros, so that 7 finds 007, and 101 1 finds 101-01."""
    return tuple(re.sub(r"^0+(?=\d+$)", "", part) for part in re.split(r"[ _/-]+", key(name)))


_FORMS = (tidy, key, _loose_key)  # from the strictest


class Names(list[str]):
    """The names of one side, in order.

    Attributes:
        side: "row", "column" or "pool".
        given: False if the input has no names, so that these are only numbers.
        aliases: another spelling of each of the first names, such as a form's whole heading.
    """

    def __init__(
        self, side: str, names: Iterable[object], given: bool = True, aliases: Sequence[str] = ()
    ) -> None:
        super().__init__(map(str, names))
        self.side, self.given, self.aliases = side, given, aliases

    def extended(self, names: Iterable[str]) -> "Names":
        return Names(self.side, [*self, *names], self.given, self.aliases)

    @cached_property
    def _indexes(self) -> list[dict[Hashable, int]]:
        """For each of `_FORMS`, the position of the names that it tells apart."""
        spellings = [*enumerate(self), *enumerate(self.aliases)]
        indexes: list[dict[Hashable, int]] = []
        for form in _FORMS:
            formed = [(form(name), k) for k, name in spellings]
            counts = Counter(text for text, _ in formed)
            indexes.append({text: k for text, k in formed if counts[text] == 1})
        return indexes

    def find(self, spellings: Sequence[str] | np.ndarray) -> Ints:
        """The position of each name, or -1."""
        found = {spelling: self._position(spelling) for spelling in set(spellings)}
        return np.array([found[spelling] for spelling in spellings], dtype=np.int64)

    def _position(self, spelling: str) -> int:
        for form, index in zip(_FORMS, self._indexes, strict=True):
            if (position := index.get(form(spelling))) is not None:
                return position
        return -1

    def nearest(self, spelling: str, cutoff: float = 0) -> str | None:
        by_key = {key(name): name for name in self}
        close = difflib.get_close_matches(key(spelling), by_key, n=1, cutoff=cutoff)
        return by_key[close[0]] if close else None


def refuse_totals(name: str, place: str) -> None:
    if key(name).rstrip(":") in _TOTALS:
        raise InputError(f"{place}: {name!r} looks like totals; delete or rename it")


def gather(side: str, cells: np.ndarray, where: Callable[[int], str], repeats: bool) -> tuple[Names, Ints]:
    """The names in order of first appearance, each in its commonest spelling; and each cell's position."""
    texts, text_of_cell = distinct(cells)
    keys = list(map(key, texts))
    spellings: dict[str, Counter[str]] = {}
    for text, name, count in zip(texts, keys, np.bincount(text_of_cell).tolist(), strict=True):
        if not name or _ERROR.fullmatch(text):
            raise InputError(
                f"{where(int(np.argmax(cells == text)))}: expected a {side}'s name, not {text!r}"
            )
        spellings.setdefault(name, Counter())[tidy(text)] += count
    position = {name: k for k, name in enumerate(spellings)}
    index = np.array([position[name] for name in keys], dtype=np.int64)[text_of_cell]
    if not repeats and len(position) < len(cells):
        again = int(np.argmax(index != np.arange(len(cells))))
        raise InputError(f"{where(again)}: the {side} {cells[again]!r} is also at {where(int(index[again]))}")
    names = [counts.most_common(1)[0][0] for counts in spellings.values()]
    if not any(re.fullmatch(r"\d+[.,]\d+", name) for name in spellings):  # 2.0 is meant if 2.1 is there too
        names = [_WHOLE.sub(r"\1", name) for name in names]
    return Names(side, names), index
