"""From the arguments of `solve` to a problem, and to the settings that its result keeps."""

import math
import warnings
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from scotm._costs import Cost, as_cost
from scotm._inputs.checks import as_counts, as_number, or_no_limit
from scotm._inputs.labels import Labels, have_same_labels, positions
from scotm._inputs.marginals import Marginals, weights_for
from scotm._kernels.types import Floats, Ints
from scotm._model.problem import Problem, pose_checked
from scotm._model.scale import chosen_gamma, cost_span
from scotm._result import Bound, Certificate, Result, Settings


@dataclass(frozen=True, eq=False)
class Arguments:
    """Checked, and in the order of the cost. `a` and `b` have their defaults and their totals reconciled."""

    cost: Cost
    a: Floats
    b: Floats
    budget: Ints  # the rows', and then the columns'
    marginals: Marginals
    labels: Labels
    settings: Settings

    def pose(self, random: np.random.Generator) -> Problem:
        marginal, given = np.concatenate([self.a, self.b]), self.settings
        return pose_checked(self.cost, marginal, self.budget, given.gamma, given.q, random, self.marginals)

    def labelled(self, bound: Bound) -> Bound:
        if self.labels.rows is None:
            return bound
        labels = self.labels.rows, self.labels.cols
        return replace(bound, certificate=replace(bound.certificate, _labels=labels))

    def aligned(self, start: Any) -> Any:
        """A warm start, with its rows and columns put in the order of this cost's labels."""
        old = _labels_in(start)
        if self.labels.rows is None or old.rows is None or (len(old.rows), len(old.cols)) != self.cost.shape:
            return start
        rows = _order(self.labels.rows, old.rows, "row")
        cols = _order(self.labels.cols, old.cols, "column")
        if isinstance(start, Certificate):
            return _reordered(start, rows, cols)
        start = replace(start, certificate=start.certificate and _reordered(start.certificate, rows, cols))
        if isinstance(start, Result):
            by_row: Any = start.plan[rows]
            return replace(start, plan=by_row[:, cols].sorted_indices())
        return start


def check_arguments(
    cost: ArrayLike | Cost,
    a: ArrayLike | None,
    b: ArrayLike | None,
    row_budget: ArrayLike | None,
    col_budget: ArrayLike | None,
    gamma: float | str | None,
    q: float,
    marginals: Marginals,
) -> Arguments:
    labels, checked = Labels.of(cost), as_cost(cost)
    m, n = checked.shape
    a, row_budget = labels.by_row(a=a, row_budget=row_budget)
    b, col_budget = labels.by_col(b=b, col_budget=col_budget)
    row_weights, col_weights = weights_for(a, b, m, n, marginals)
    q = as_number(q, "q", 0)
    if q >= 1:
        raise ValueError(f"q must be below 1, not {q}: at q = 1 the objective has no slope at a zero entry")
    if gamma is None or isinstance(gamma, str):
        if gamma not in (None, "auto"):
            raise ValueError(f"gamma must be a number or 'auto', not {gamma!r}")
        span, mass = cost_span(checked, row_weights, col_weights), marginals.moved(row_weights, col_weights)
        gamma = chosen_gamma(span, mass, q, auto=gamma == "auto")
    gamma = as_number(gamma, "gamma", 0)
    if math.isinf(gamma):
        raise ValueError("gamma must be finite")
    row_counts = as_counts(or_no_limit(row_budget), m, "row_budget")
    col_counts = as_counts(or_no_limit(col_budget), n, "col_budget")
    settings = Settings(
        a=_kept_weights(a),
        b=_kept_weights(b),
        row_budget=_kept_budget(row_budget, row_counts),
        col_budget=_kept_budget(col_budget, col_counts),
        gamma=gamma,
        q=q,
        row_marginal="at_most" if marginals.rows_at_most else "exact",
        col_marginal="at_most" if marginals.cols_at_most else "exact",
        mass=marginals.mass,
        row_labels=labels.rows,
        col_labels=labels.cols,
    )
    budget = np.concatenate([row_counts, col_counts])
    return Arguments(checked, row_weights, col_weights, budget, marginals, labels, settings)


def _kept_weights(weights: ArrayLike | None) -> Any:
    """A short floating type is kept, since the tolerance on the totals depends on it."""
    if weights is None:
        return None
    array = np.asarray(weights)
    copy = array.astype(array.dtype if array.dtype.kind == "f" else np.float64)
    copy.flags.writeable = False
    return copy


def _kept_budget(budget: ArrayLike | None, counts: Ints) -> int | Ints | None:
    if budget is None:
        return None
    counts.flags.writeable = False
    return counts if np.ndim(budget) else int(counts[0])


def _labels_in(start: object) -> Labels:
    if isinstance(start, Result) and start.settings is not None:
        return Labels(start.settings.row_labels, start.settings.col_labels)
    certificate = start.certificate if isinstance(start, Bound) else start
    return Labels(*certificate._labels) if isinstance(certificate, Certificate) else Labels()


def _order(wanted: Any, given: Any, side: str) -> Ints | slice:
    """A start from other rows or columns cannot make an answer wrong, so it is not refused."""
    if given.equals(wanted) or (wanted.is_unique and have_same_labels(wanted, given)):
        return positions(wanted, given, "warm_start", side)
    message = f"warm_start has other {side} labels than the cost, so its {side}s are taken by position"
    warnings.warn(message, stacklevel=4)
    return slice(None)


def _reordered(old: Certificate, rows: Ints | slice, cols: Ints | slice) -> Certificate:
    return replace(old, f=old.f[rows], g=old.g[cols], lam=old.lam[rows], mu=old.mu[cols])
