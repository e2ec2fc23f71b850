"""The paper's first two theorems, with one budget for each row or column, and its example of priorities."""

from __future__ import annotations  # keeps the signatures short in `help`

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from scotm._inputs.checks import as_counts, as_floats, as_weights, as_whole, or_no_limit
from scotm._inputs.labels import Labels
from scotm._kernels.types import Floats, Ints

# The paper's own examples meet its conditions with equality, which rounding must not break.
_ROUNDING = 1e-10


class Conditions(NamedTuple):
    """Whether the non-emptiness condition holds on each side. True when both do."""

    rows: bool
    cols: bool

    def __bool__(self) -> bool:
        return self.rows and self.cols


def nonempty_conditions(
    a: ArrayLike, b: ArrayLike, *, row_budget: ArrayLike | None, col_budget: ArrayLike | None
) -> Conditions:
    """The paper's Theorem III.1: if both conditions hold and no pair is forbidden, a feasible plan exists.

    The row condition is that no `a[i]` exceeds the sum of the `row_budget[i] - 1` smallest entries of `b`,
    to a relative 1e-10; the column condition mirrors it. They are sufficient, not necessary.
    Budgets that are a Series are matched to the labels of the weights.
    """
    a, b, rows, cols = _parse(a, b, row_budget, col_budget)
    return Conditions(_fits(a, b, rows), _fits(b, a, cols))


def guaranteed_matches(
    a: ArrayLike, b: ArrayLike, *, row_budget: ArrayLike | None, col_budget: ArrayLike | None
) -> tuple[Ints, Ints]:
    """The paper's Theorem III.2: the fewest pairs that each row, and each column, has in any feasible plan.

    For row i this is the largest `h < row_budget[i]` such that `a[i]` is at least the sum of the h largest
    positive entries of `b`, or 0. Whether a feasible plan exists is a matter for `nonempty_conditions`.
    The counts are in the order of the weights, to whose labels budgets that are a Series are matched.
    """
    a, b, rows, cols = _parse(a, b, row_budget, col_budget)
    return _guaranteed(a, b, rows), _guaranteed(b, a, cols)


def priority_weights(m: int, n: int, prioritised: ArrayLike, h: int) -> tuple[Floats, Floats]:
    """The paper's weights `(a, b)` under which each prioritised row gets at least `h` of the n columns.

    `b` is uniform, a prioritised row weighs `h / n`, and the other rows share the rest equally.

    Args:
        prioritised: a vector of row indices, or of m booleans.
    """
    m, n, h = as_whole(m, "m", 1), as_whole(n, "n", 1), as_whole(h, "h", 1)
    chosen = np.asarray(prioritised)
    if chosen.dtype != bool or chosen.shape != (m,):
        indices = chosen.ndim == 1 and (chosen.size == 0 or chosen.dtype.kind in "iu")
        if not indices or ((chosen < 0) | (chosen >= m)).any():
            raise ValueError(f"prioritised must be a vector of row indices in 0..{m - 1}, or of {m} booleans")
        chosen = np.isin(np.arange(m), chosen)
    count = int(chosen.sum())
    spare = n - count * h
    if spare < 0 or (spare > 0) != (count < m):
        raise ValueError(
            f"{count} prioritised rows with h = {h} take the weight of {count * h} of the {n} columns, "
            f"which leaves {spare} for the other {m - count} rows"
        )
    return np.where(chosen, h / n, spare / n / max(m - count, 1)), np.full(n, 1 / n)


def _parse(
    a: ArrayLike, b: ArrayLike, row_budget: ArrayLike | None, col_budget: ArrayLike | None
) -> tuple[Floats, Floats, Ints, Ints]:
    if a is None or b is None:
        raise ValueError("a and b are both needed, since they give the problem's size")
    labels = Labels.of_weights(a, b)
    (rows,), (cols,) = labels.by_row(row_budget=row_budget), labels.by_col(col_budget=col_budget)
    m, n = as_floats(a, "a").size, as_floats(b, "b").size
    a, b = as_weights(a, b, m, n)
    return a, b, as_counts(or_no_limit(rows), m, "row_budget"), as_counts(or_no_limit(cols), n, "col_budget")


def sufficient_budgets(weights: Floats, others: Floats) -> Ints:
    """The least budgets that meet the first theorem's condition on one side."""
    smallest = np.r_[0, np.cumsum(np.sort(others))]
    return 1 + np.searchsorted(smallest * (1 + _ROUNDING), weights)


def _fits(weights: Floats, others: Floats, budgets: Ints) -> bool:
    return bool(((budgets >= sufficient_budgets(weights, others)) | (weights == 0)).all())


def _guaranteed(weights: Floats, others: Floats, budgets: Ints) -> Ints:
    largest = np.cumsum(np.sort(others)[::-1])
    covered = np.searchsorted(largest, weights * (1 + _ROUNDING), side="right")
    # The proof needs h - 1 partners to fall short, which zero or negligible weights would spoil.
    needed = 1 + np.searchsorted(largest, weights * (1 - _ROUNDING), side="left")
    return np.minimum(np.minimum(covered, needed), np.maximum(budgets - 1, 0))
