"""The problem that a plan is checked against, from the arguments and from what a result remembers."""

import math
import sys
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.sparse import issparse

from scotm._result import Settings
from scotm._verify.sums import Array

TOTALS_TOLERANCE = 1e-6
_NAMES = {
    "row": ("a", "row_budget", "row_marginal", "row_labels"),
    "column": ("b", "col_budget", "col_marginal", "col_labels"),
}


@dataclass(frozen=True)
class Side:
    """The rows, or the columns."""

    word: str
    labels: Any  # a pandas Index, or None
    weights: Array
    budgets: Array
    at_most: bool
    rounding: float  # of the weights' total, relatively

    @property
    def total(self) -> float:
        return float(self.weights.sum())

    def name(self, position: Any) -> str:
        return repr(int(position) if self.labels is None else self.labels[[position]].tolist()[0])


@dataclass(frozen=True)
class Statement:
    cost: Any  # has `shape`, `rows` and `at`
    rows: Side
    cols: Side
    mass: float | None
    gamma: float
    q: float


class _Matrix:
    def __init__(self, cost: Any) -> None:
        self.matrix = np.asarray(cost)
        self.shape = self.matrix.shape
        if self.matrix.ndim != 2 or self.matrix.size == 0:
            raise ValueError(f"cost must be a matrix with rows and columns, not of shape {self.shape}")

    def rows(self, start: int, stop: int) -> Any:
        return self.matrix[start:stop]

    def at(self, rows: Any, cols: Any) -> Any:
        return self.matrix[rows, cols]


def readable(cost: Any) -> Any:
    if issparse(cost):
        raise TypeError("cost is a sparse matrix; pass scotm.SparseCost(matrix, default=...) or an array")
    # A DataFrame has `at` too, but cannot call it.
    reads_itself = callable(getattr(cost, "rows", None)) and callable(getattr(cost, "at", None))
    return cost if reads_itself else _Matrix(cost)


def labels_of(value: Any, kind: str) -> list[Any] | None:
    """The labels along each axis, if `value` is a pandas "Series" or "DataFrame"."""
    pandas = sys.modules.get("pandas")
    return value.axes if pandas and isinstance(value, getattr(pandas, kind)) else None


def order(wanted: Any, given: Any, name: str) -> Any:
    """An index that takes what is labelled `given` into the order `wanted`. Either may be None."""
    if wanted is None or given is None or given.equals(wanted):
        return slice(None)
    if (positions := _permutation(wanted, given)) is None:
        raise ValueError(f"the labels of {name} do not match those of the cost one to one")
    return positions


def _permutation(wanted: Any, given: Any) -> Any:
    if len(wanted) != len(given) or not (wanted.is_unique and given.is_unique):
        return None
    positions = given.to_flat_index().astype(object).get_indexer(wanted.to_flat_index().astype(object))
    return positions if positions.min() >= 0 else None


def state(cost: Any, labels: list[Any], given: dict[str, Any], remembered: Settings) -> Statement:
    """`given` holds the arguments that the caller passed, and `remembered` supplies the others."""
    gamma, q = float(given.get("gamma", remembered.gamma)), float(given.get("q", remembered.q))
    if not (0 <= q < 1 and 0 <= gamma < math.inf):
        raise ValueError(f"q must be in [0, 1) and gamma finite and >= 0, not q = {q} and gamma = {gamma}")
    m, n = cost.shape
    rows = _side("row", m, n, labels[0], given, remembered)
    cols = _side("column", n, m, labels[1], given, remembered)

    both_at_most = rows.at_most and cols.at_most
    mass = given.get("mass", remembered.mass if both_at_most else None)
    mass = None if mass is None else float(mass)
    if both_at_most != (mass is not None) or (mass is not None and not 0 < mass < math.inf):
        raise ValueError("mass must be a positive number if both marginals are 'at_most', and else None")
    return Statement(cost, *_reconciled(rows, cols, mass), mass, gamma, q)


def _side(word: str, size: int, partners: int, labels: Any, given: dict[str, Any], old: Settings) -> Side:
    weights_name, budget_name, form_name, labels_name = _NAMES[word]

    def vector(name: str) -> Any:
        if name in given:
            value, (own_labels,) = given[name], labels_of(given[name], "Series") or [None]
        else:
            value, own_labels = getattr(old, name), getattr(old, labels_name)
        return np.asarray(value)[order(labels, own_labels, name)] if np.ndim(value) else value

    series = [axes[0] for name in _NAMES[word] if (axes := labels_of(given.get(name), "Series"))]
    differ = labels is None and len(series) == 2 and not series[0].equals(series[1])
    if differ and _permutation(*series) is not None:
        raise ValueError(f"{weights_name} and {budget_name} list the {word}s in different orders")
    form = given.get(form_name, getattr(old, form_name))
    if not isinstance(form, str) or form not in ("exact", "at_most"):
        raise ValueError(f"{form_name} must be 'exact' or 'at_most', not {form!r}")
    weights, budgets = vector(weights_name), vector(budget_name)
    return Side(
        word,
        labels,
        _weights(weights, size, weights_name),
        _budgets(partners if budgets is None else budgets, size, budget_name),
        form == "at_most",
        _rounding(weights),
    )


def _reconciled(rows: Side, cols: Side, mass: float | None) -> tuple[Side, Side]:
    """Scale away what rounding leaves between totals, and refuse more than that."""
    tolerance = max(TOTALS_TOLERANCE, rows.rounding + cols.rounding)
    moved = mass or (cols if rows.at_most else rows).total

    def scaled(side: Side) -> Side:
        if side.at_most and side.total >= moved:
            return side
        if not math.isclose(side.total, moved, rel_tol=tolerance):
            raise ValueError(
                f"a sums to {rows.total:.9g} and b to {cols.total:.9g}, but "
                + (f"a mass of {moved:.9g} must move" if side.at_most else "the totals must agree")
            )
        return replace(side, weights=side.weights * (moved / side.total))

    return scaled(rows), scaled(cols)


def _rounding(weights: Any) -> float:
    """What normalising in a type shorter than float64 can leave in the total."""
    array = np.asarray(weights)
    if array.dtype.kind != "f" or array.itemsize >= 8:
        return 0.0
    return float(np.finfo(array.dtype).eps) + float(np.finfo(np.float32).eps) * math.sqrt(array.size)


def _weights(value: Any, size: int, name: str) -> Array:
    weights = np.full(size, 1 / size) if value is None else np.asarray(value, dtype=np.float64)
    if weights.shape != (size,) or not (weights.min() >= 0 and 0 < weights.sum() < np.inf):
        raise ValueError(f"{name} must be {size} finite weights >= 0 with a positive total")
    return weights


def _budgets(value: Any, size: int, name: str) -> Array:
    budgets = np.asarray(value, dtype=np.float64)
    whole = np.isfinite(budgets) & (budgets >= 0) & (budgets == np.floor(budgets))
    if budgets.shape not in ((), (size,)) or not whole.all():
        raise ValueError(f"{name} must be one whole number >= 0, {size} of them, or None")
    return np.broadcast_to(budgets, size)
