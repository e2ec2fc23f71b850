"""Turn what a user passes into checked arrays. Inputs are never written to."""

import math
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import issparse

from scotm._inputs.labels import axes_of, names_at
from scotm._kernels.types import Floats, Ints

TOTALS_TOLERANCE = 1e-6
FLOAT32_EPSILON = 2.0**-23
LARGEST_COUNT = 2**62
SCORE_SAMPLE = 100_000
DEEPEST_SCORE = 100.0  # below the median, in units of the highest score's lead over it


def as_floats(value: Any, name: str) -> Floats:
    """`value` as a float64 array, copied only if it is not one already."""
    if np.ma.isMaskedArray(value) and np.ma.is_masked(value):
        raise ValueError(f"{name} has masked entries; fill them first (a cost of inf forbids a pair)")
    try:
        array = np.asarray(value)
        if array.dtype.kind not in "biufO":
            raise TypeError(f"its type is {array.dtype}")
        return array.astype(np.float64, copy=False)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be a rectangular array of real numbers: {error}") from None


def refuse_entries(values: np.ndarray, bad: np.ndarray, name: str, rule: str, given: Any = None) -> None:
    """Raise if `bad` marks an entry, naming the first: by its labels, if `given` is a pandas object."""
    if bad.any():
        where = np.unravel_index(np.argmax(bad), bad.shape)
        axes = axes_of(given) or [None] * bad.ndim
        place = ", ".join(names_at(axis, [int(index)])[0] for axis, index in zip(axes, where, strict=True))
        entry = f"{name}[{place}]" if where else name
        raise ValueError(f"{entry} is {values[where]}, but {rule}")


def as_matrix(cost: Any, name: str = "cost") -> Floats:
    """A two-dimensional array of costs, each finite or +inf."""
    if issparse(cost):
        raise TypeError(
            f"{name} is a sparse matrix, which does not say what an absent pair costs; "
            "pass scotm.SparseCost(matrix, default=...) or a dense array"
        )
    matrix = as_floats(cost, name)
    if matrix.ndim != 2 or matrix.size == 0:
        raise ValueError(
            f"{name} must be a matrix with at least one row and column, not of shape {matrix.shape}"
        )
    if not matrix.min() > -np.inf:
        rule = "a cost must be finite, or +inf to forbid the pair"
        refuse_entries(matrix, ~(matrix > -np.inf), name, rule, cost)
    return matrix


def as_scores(value: Any, shape: tuple[int, int], name: str) -> Floats:
    """A dense matrix moved into [0, 1], where `-inf` ties with the lowest finite entry.

    A mask such as -1e9 is raised toward the other scores, whose differences it would drown.
    """
    is_sparse: bool = issparse(value)
    scores = as_floats(value.toarray() if is_sparse else value, name)
    if scores.shape != shape:
        raise ValueError(f"{name} has shape {scores.shape}, but cost has shape {shape}")
    refuse_entries(scores, ~(scores < np.inf), name, "a score must be finite or -inf", value)
    halves = scores / 2  # so that the range cannot overflow
    finite = halves[halves > -np.inf]
    if finite.size:
        distinct = np.unique(finite[:: 1 + finite.size // SCORE_SAMPLE])
        median = float(distinct[(len(distinct) - 1) // 2])
        above = float(finite.max()) - median
        halves -= max(finite.min(), median - DEEPEST_SCORE * above if above else -math.inf)
    np.maximum(halves, 0, out=halves)
    halves /= halves.max() or 1
    return halves


def as_weights(a: ArrayLike | None, b: ArrayLike | None, m: int, n: int) -> tuple[Floats, Floats]:
    """Both marginals, uniform with a total of 1 by default, with `b` rescaled to the total of `a`."""
    rows, cols = as_side_weights(a, m, "a", "row"), as_side_weights(b, n, "b", "column")
    row_total, col_total = float(rows.sum()), float(cols.sum())
    if not math.isclose(row_total, col_total, rel_tol=totals_tolerance(a, b)):
        hint = " (weights that are left out sum to 1)" if a is None or b is None else ""
        raise ValueError(
            f"a sums to {row_total:.9g} and b to {col_total:.9g}, but the totals must agree{hint}"
        )
    return rows, cols * (row_total / col_total)


def totals_tolerance(*weights: ArrayLike | None) -> float:
    """How far totals may differ, relatively: 1e-6, or what normalising in a short type leaves.

    That is one rounding in the type itself, and a random walk of roundings in a sum of float32.
    """
    arrays = [np.asarray(side) for side in weights if side is not None]
    short = [array for array in arrays if array.dtype.kind == "f" and array.itemsize < 8]
    rounding = sum(
        float(np.finfo(array.dtype).eps) + FLOAT32_EPSILON * math.sqrt(array.size) for array in short
    )
    return max(TOTALS_TOLERANCE, rounding)


def as_side_weights(value: ArrayLike | None, size: int, name: str, side: str) -> Floats:
    if value is None:
        return np.full(size, 1 / size)
    weights = as_floats(value, name)
    if weights.shape != (size,):
        raise ValueError(f"{name} must have one weight per {side}, {size} in all, not shape {weights.shape}")
    if not (weights.min() >= 0 and 0 < weights.sum() < np.inf):
        bad = ~np.isfinite(weights) | (weights < 0)
        refuse_entries(weights, bad, name, "weights must be finite and >= 0", value)
        raise ValueError(f"{name} sums to {weights.sum()}, but its total must be positive and finite")
    return weights


def as_counts(value: Any, size: int, name: str) -> Ints:
    """One whole number >= 0 for each of `size` rows or columns, from one number or a vector."""
    if type(value) is int and value >= 0:
        return np.full(size, min(value, LARGEST_COUNT), dtype=np.int64)
    if value is None or isinstance(value, bool):
        raise ValueError(f"{name} must be a whole number or a vector of them, not {value}")
    counts = as_floats(value, name)
    if counts.shape not in ((), (size,)):
        raise ValueError(f"{name} must be one number or {size} numbers, not of shape {counts.shape}")
    bad = ~np.isfinite(counts) | (counts < 0) | (counts != np.floor(counts))
    refuse_entries(counts, bad, name, "it must be a whole number >= 0", value)
    return np.broadcast_to(np.minimum(counts, LARGEST_COUNT), size).astype(np.int64)


def or_no_limit(budget: ArrayLike | None) -> ArrayLike:
    """A budget for `as_counts`, where None is no limit."""
    return LARGEST_COUNT if budget is None else budget


def _unwrapped(value: Any) -> Any:
    """The number inside a 0-d array or tensor; anything else as it is."""
    is_wrapped = getattr(value, "ndim", None) == 0 and hasattr(value, "item")
    return value.item() if is_wrapped and not np.ma.is_masked(value) else value


def as_number(value: Any, name: str, lowest: float = -math.inf) -> float:
    """A real number that is not NaN and not below `lowest`."""
    value = _unwrapped(value)
    if isinstance(value, bool) or not isinstance(value, (float, int, Real)) or math.isnan(value):
        raise ValueError(f"{name} must be a number, not {value!r}")
    if value < lowest:
        raise ValueError(f"{name} must be at least {lowest:g}, not {value}")
    return float(value)


def as_whole(value: Any, name: str, lowest: int) -> int:
    value = _unwrapped(value)
    if isinstance(value, bool) or not isinstance(value, (int, Integral)) or value < lowest:
        raise ValueError(f"{name} must be a whole number >= {lowest}, not {value!r}")
    return int(value)
