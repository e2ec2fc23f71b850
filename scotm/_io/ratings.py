"""The values of the pairs, and what they cost."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from scotm._io import InputError
from scotm._io.names import Names
from scotm._io.numbers import plain
from scotm._kernels.types import Floats

Kind = Literal["cost", "score", "rank"]
_LARGEST = 1e290  # so that no total overflows


@dataclass(frozen=True, eq=False)
class Ratings:
    """
    Attributes:
        values: as in the input; NaN for an empty cell, and infinite for a conflict.
        labels: names of values, such as PrefLib's categories.
        named: False if the input has no names, so that rows and columns are only numbered.
        headings: what the input calls its rows and its columns, if it does.
    """

    values: Floats
    rows: Names
    cols: Names
    labels: dict[int, str] = field(default_factory=dict)
    named: bool = True
    headings: tuple[str, str] = ("", "")

    def usable(self, kind: Kind, missing: str | None, worst: float | None, notes: list[str]) -> Floats:
        """The value of each pair that may be matched, and NaN for the others."""
        values, sign = self.values.copy(), -1 if kind == "score" else 1
        values[sign * values == np.inf] = np.nan
        self._refuse(np.abs(values) > _LARGEST, f"is too large for a {kind}")
        if kind == "rank":
            self._refuse(values < 1, "is no rank: ranks start at 1, and an unranked cell is left empty")
        if np.isnan(values).all():
            raise InputError("the input gives no pair a value")
        empty = np.isnan(self.values)
        if empty.any() and missing == "worst":
            fill = sign * np.nanmax(sign * values) + (kind == "rank")
            values[empty] = fill
            notes.append(f"Pairs with no value ({empty.sum()}) count as {kind} {plain(fill)}.")
        elif empty.any() and missing is None:
            notes.append(
                f"Pairs with an empty or missing value ({empty.sum()}) were assumed forbidden "
                "(--missing forbid); --missing worst allows them."
            )
        if worst is not None:
            values[sign * values > sign * worst] = np.nan
        return values

    def _refuse(self, bad: np.ndarray, reason: str) -> None:
        if bad.any():
            i, j = np.unravel_index(bad.argmax(), bad.shape)
            raise InputError(f"row {self.rows[i]}, column {self.cols[j]}: {self.values[i, j]:g} {reason}")


def costs(values: Floats, kind: Kind) -> Floats:
    """What the methods minimise: inf for NaN, and the paper's 1 - 1/k for rank k."""
    cost = 1 - 1 / values if kind == "rank" else -values if kind == "score" else values
    return np.where(np.isnan(values), np.inf, cost)
