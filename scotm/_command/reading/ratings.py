"""The values of the pairs, and what they cost."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from scotm._command.reading import InputError, refuse_if_too_large
from scotm._command.reading.names import Names
from scotm._command.reading.numbers import plain
from scotm._command.reading.options import Kind, Reading
from scotm._command.reading.values import forbidding
from scotm._kernels.types import Floats, Ints, Mask
from scotm._matching.pairs import PairValues

Missing = str | float | None  # "forbid", "worst", a value, or None if the user did not say
LARGEST_VALUE = 1e290  # so that no total overflows


@dataclass(frozen=True, eq=False)
class Ratings:
    """
    Attributes:
        given: the values as in the input: infinite for a conflict, and NaN for a pair with no value.
        labels: names of values, such as PrefLib's categories.
        headings: what the input calls its rows and its columns, if it does.
    """

    given: PairValues
    rows: Names
    cols: Names
    labels: dict[float, str] = field(default_factory=dict)
    headings: tuple[str, str] = ("", "")

    @classmethod
    def from_matrix(cls, values: Floats, rows: Names, cols: Names, corner: str = "") -> "Ratings":
        given = PairValues.from_dense(values, ~np.isnan(values), np.nan)
        return cls(given, rows, cols, headings=(corner, ""))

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
        values = np.where(given.values == forbidding(kind), np.nan, given.values)
        self._refuse(np.abs(values) > LARGEST_VALUE, f"is too large for a {kind}.")
        if kind == "rank":
            advice = reading.advice("If 0 stands for no rank", values="0=missing") * bool((values == 0).any())
            self._refuse(
                values < 1, f"is no rank: ranks start at 1, and an unranked cell is left empty.{advice}"
            )
        if np.isnan(values).all():
            raise InputError("the input gives no pair a value")

        sign = -1 if kind == "score" else 1
        fill = missing if isinstance(missing, float) else sign * np.nanmax(sign * values) + (kind == "rank")
        self._explain_missing(reading, missing, fill)
        usable = replace(given, values=values, default=fill if self.allows_missing(missing) else np.nan)
        unrated = np.isnan(given.at(forced))
        if unrated.any():
            reading.notes.append(
                f"Forced pairs with no value ({unrated.sum()}) count as {kind} {plain(fill)}."
            )
        forced_values = np.where(unrated, fill, usable.at(forced))
        if worst is not None:
            values[sign * values > sign * worst] = np.nan
            if sign * usable.default > sign * worst:
                usable = replace(usable, default=np.nan)
        return usable.with_values(forced, forced_values)

    def _explain_missing(self, reading: Reading, missing: Missing, fill: float) -> None:
        count = self.given.unlisted
        if not count or not math.isnan(self.given.default):
            return
        if missing is None:
            reading.notes.append(
                f"Pairs with an empty or missing value ({count}) were assumed forbidden "
                "(--missing forbid); --missing worst or --missing NUMBER allows them."
            )
        elif missing != "forbid":
            note = f"Pairs with no value ({count}) count as {reading.kind} {plain(fill)}."
            if missing == "worst" and reading.kind == "score" and fill < 0:
                note += reading.advice("If an empty cell is neutral", missing="0")
            reading.notes.append(note)

    def _refuse(self, bad: Mask, reason: str) -> None:
        if bad.any():
            k = bad.argmax()
            i, j = divmod(self.given.keys[k], len(self.cols))
            raise InputError(f"row {self.rows[i]}, column {self.cols[j]}: {self.given.values[k]:g} {reason}")


def costs(values: Floats, kind: Kind) -> Floats:
    """What the methods minimise: the paper's 1 - 1/k for rank k, and inf for NaN or a conflict."""
    cost = 1 - 1 / values if kind == "rank" else -values if kind == "score" else values
    return np.where(np.isfinite(values), cost, np.inf)


def pair_costs(usable: PairValues, kind: Kind) -> PairValues:
    default = float(costs(np.array(usable.default), kind))
    return replace(usable, values=costs(usable.values, kind), default=default)
