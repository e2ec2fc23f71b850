"""Match pandas objects to a DataFrame cost by label. Nothing here imports pandas."""

import sys
from collections.abc import Iterable
from itertools import combinations
from typing import Any, NamedTuple

from scotm._kernels.types import Ints

MOST_NAMED = 5


def is_pandas(value: object, kind: str) -> bool:
    """Whether `value` is a "Series" or a "DataFrame", which it cannot be unless pandas is loaded."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, getattr(pandas, kind))


class Labels(NamedTuple):
    """The pandas Index of the rows and that of the columns, or None for a side that has none.

    `of_points` holds the same for the points of a `PointCost`. They serve only to refuse another order.
    """

    rows: Any = None
    cols: Any = None
    of_points: tuple[Any, Any] = (None, None)

    @classmethod
    def of(cls, matrix: Any) -> "Labels":
        if is_pandas(matrix, "DataFrame"):
            return cls(matrix.index, matrix.columns)
        return cls(of_points=getattr(matrix, "_point_labels", (None, None)))

    @classmethod
    def of_weights(cls, a: Any, b: Any) -> "Labels":
        """For functions that take no cost."""
        rows, cols = (side.index if is_pandas(side, "Series") else None for side in (a, b))
        return cls(rows, cols)

    def by_row(self, **vectors: Any) -> list[Any]:
        """The arguments in the order given, with each Series put in the order of the rows."""
        return _aligned(vectors, self.rows, self.of_points[0], "row")

    def by_col(self, **vectors: Any) -> list[Any]:
        """The arguments in the order given, with each Series put in the order of the columns."""
        return _aligned(vectors, self.cols, self.of_points[1], "column")

    def by_pair(self, matrix: Any, name: str) -> Any:
        """A DataFrame with its rows and columns put in order; anything else as it is."""
        if self.rows is None or not is_pandas(matrix, "DataFrame"):
            return matrix
        rows = positions(self.rows, matrix.index, name, "row")
        cols = positions(self.cols, matrix.columns, name, "column")
        return matrix.iloc[rows, cols]


def _aligned(vectors: dict[str, Any], wanted: Any, of_points: Any, side: str) -> list[Any]:
    series = {name: value for name, value in vectors.items() if is_pandas(value, "Series")}
    if wanted is None:
        indexes = {name: value.index for name, value in series.items()}
        _refuse_clashing_orders(indexes if of_points is None else indexes | {"the points": of_points}, side)
        return list(vectors.values())
    ordered = {name: value.iloc[positions(wanted, value.index, name, side)] for name, value in series.items()}
    return list((vectors | ordered).values())


def _refuse_clashing_orders(indexes: dict[str, Any], side: str) -> None:
    """Without labels on the cost each Series is read by position, and two orders cannot both be right."""
    for (name, one), (other_name, other) in combinations(indexes.items(), 2):
        if not one.equals(other) and have_same_labels(one, other):
            raise ValueError(
                f"{name} and {other_name} list the {side}s in different orders, and the cost has no labels "
                "to say which is right; pass the cost as a DataFrame, or put both in its order"
            )


def have_same_labels(one: Any, other: Any) -> bool:
    return bool(len(one) == len(other) and one.isin(list(other)).all() and other.isin(list(one)).all())


def positions(wanted: Any, given: Any, name: str, side: str) -> Ints | slice:
    """Where each label of `wanted` stands in `given`, the labels of the argument `name`."""
    if given.equals(wanted):
        return slice(None)
    # As plain objects, so that the text "2020" is not a date, and a number is not an interval that holds it.
    wanted, given = wanted.to_flat_index().astype(object), given.to_flat_index().astype(object)
    faults = {
        "it lacks": wanted[~wanted.isin(given)],
        f"no {side} is called": given[~given.isin(wanted)],
        "it repeats": given[given.duplicated()],
        f"the {side}s repeat": wanted[wanted.duplicated()],
    }
    causes = [f"{fault} {_some(labels.unique())}" for fault, labels in faults.items() if len(labels)]
    if causes:
        raise ValueError(
            f"the labels of {name} do not match those of the {side}s: {'; '.join(causes)}. "
            f"To match by position, pass {name}.to_numpy()"
        )
    return given.get_indexer(wanted)


def _some(labels: Any) -> str:
    more = f" and {len(labels) - MOST_NAMED} more" if len(labels) > MOST_NAMED else ""
    return ", ".join(map(repr, labels[:MOST_NAMED].tolist())) + more


def names_at(labels: Any, indices: Iterable[int]) -> list[str]:
    """What messages call these rows or columns: their labels, or else their numbers."""
    numbers = [int(index) for index in indices]
    return [repr(name) for name in (numbers if labels is None else labels[numbers].tolist())]


def axes_of(value: Any) -> list[Any] | None:
    """The labels along each axis of a Series or a DataFrame."""
    return value.axes if is_pandas(value, "Series") or is_pandas(value, "DataFrame") else None
