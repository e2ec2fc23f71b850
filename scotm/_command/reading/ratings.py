"""The values of the pairs, and which pairs may be matched."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from scotm._command.reading import InputError, Remedy, refuse_if_too_large
from scotm._command.reading.names import Names
from scotm._command.reading.options import Reading
from scotm._command.reading.values import plain
from scotm._inputs.messages import counted, listed
from scotm._kernels.types import Ints, Mask
from scotm._matching.pairs import PairValues

Missing = str | float | None  # "forbid", "worst", a value, or None if the user did not say
LARGEST_VALUE = 1e290  # so that no total overflows


@dataclass(frozen=True, eq=False)
class Ratings:
    given: PairValues  # as in the input: infinite for a conflict, and NaN for a pair with no value
    rows: Names
    cols: Names
    source: str
    layout: str  # "matrix", "list", "choices", "array" or "PrefLib"
    labels: dict[float, str] = field(default_factory=dict)  # of values, such as PrefLib's categories

    def describe(self) -> str:
        return " and ".join(f"{counted(len(s), s.side)} ({listed(s, 3)})" for s in (self.rows, self.cols))

    def check_values(self, reading: Reading) -> None:
        values = np.where(self.given.values == reading.forbidding, np.nan, self.given.values)
        self._refuse(np.abs(values) > LARGEST_VALUE, f"is too large for a {reading.kind}.")
        if reading.kind == "rank":
            no_rank = Remedy("0 stands for no rank", values=[("0", "missing")])
            self._refuse(values < 1, "is no rank: ranks start at 1.", no_rank)
        if np.isnan(values).all():
            raise InputError("the input gives no pair a value")

    def with_names(self, rows: Names, cols: Names) -> "Ratings":
        """With further rows and columns at the end, which have no values."""
        refuse_if_too_large("the input, with the names in the limits,", len(rows), len(cols))
        return replace(self, given=self.given.enlarged((len(rows), len(cols))), rows=rows, cols=cols)

    def allows_missing(self, missing: Missing) -> bool:
        return missing not in (None, "forbid") and math.isnan(self.given.default)

    def usable(self, reading: Reading, missing: Missing, worst: float | None, forced: Ints) -> PairValues:
        """The value of each pair that may be matched, and NaN for the others.

        A `forced` pair may be matched though it has no value, or one worse than `worst`.
        """
        kind, given = reading.kind, self.given
        values = np.where(given.values == reading.forbidding, np.nan, given.values)
        sign = -1 if kind == "score" else 1
        fill = missing if isinstance(missing, float) else sign * np.nanmax(sign * values) + (kind == "rank")
        self._explain_missing(reading, missing, fill)
        usable = replace(given, values=values, default=fill if self.allows_missing(missing) else np.nan)
        if count := (unrated := np.isnan(given.at(forced))).sum():
            reading.notes.append(f"Forced pairs with no value ({count}) count as {kind} {plain(fill)}.")
        forced_values = np.where(unrated, fill, usable.at(forced))
        if worst is not None:
            values[sign * values > sign * worst] = np.nan
            if sign * usable.default > sign * worst:
                usable = replace(usable, default=np.nan)
        return usable.with_values(forced, forced_values)

    def _explain_missing(self, reading: Reading, missing: Missing, fill: float) -> None:
        if not (count := self.given.unlisted) or not math.isnan(self.given.default):
            return
        if missing is None:
            others = "--missing worst or --missing NUMBER allows them"
            reading.notes.append(f"Pairs with no value ({count}) were assumed forbidden; {others}.")
        elif missing != "forbid":
            note = f"Pairs with no value ({count}) count as {reading.kind} {plain(fill)}."
            if missing == "worst" and reading.kind == "score" and fill < 0:
                note += " If an empty cell is neutral, pass --missing 0."
            reading.notes.append(note)

    def _refuse(self, bad: Mask, reason: str, *remedies: Remedy) -> None:
        if bad.any():
            k = bad.argmax()
            i, j = divmod(self.given.keys[k], len(self.cols))
            pair = f"row {self.rows[i]}, column {self.cols[j]}"
            raise InputError(f"{pair}: {self.given.values[k]:g} {reason}", *remedies)
