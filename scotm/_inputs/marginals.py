"""Marginals that are upper limits, and the weights that go with them."""

import math
from typing import NamedTuple

from numpy.typing import ArrayLike

from scotm._errors import InfeasibleError
from scotm._inputs.checks import as_number, as_side_weights, as_weights, totals_tolerance
from scotm._kernels.types import Floats


class Marginals(NamedTuple):
    """Which sides' weights are upper limits. `mass` is what a plan moves if both are, and else None."""

    rows_at_most: bool = False
    cols_at_most: bool = False
    mass: float | None = None

    @property
    def balanced(self) -> bool:
        return not (self.rows_at_most or self.cols_at_most)

    def moved(self, a: Floats, b: Floats) -> float:
        """The total of every feasible plan."""
        return self.mass or float((b if self.rows_at_most else a).sum())


BALANCED = Marginals()


def as_marginals(row_marginal: object, col_marginal: object, mass: object) -> Marginals:
    for name, form in [("row_marginal", row_marginal), ("col_marginal", col_marginal)]:
        if not isinstance(form, str) or form not in ("exact", "at_most"):
            raise ValueError(f"{name} must be 'exact' or 'at_most', not {form!r}; the weights are a and b")
    rows_at_most, cols_at_most = row_marginal == "at_most", col_marginal == "at_most"
    if not (rows_at_most and cols_at_most):
        if mass is not None:
            raise ValueError("mass needs both marginals 'at_most', since an exact one says how much to move")
        return Marginals(rows_at_most, cols_at_most)
    if mass is None:
        raise ValueError("with both marginals 'at_most', mass must say how much to move")
    moved = as_number(mass, "mass")
    if not 0 < moved < math.inf:
        raise ValueError(f"mass must be positive and finite, not {moved}")
    return Marginals(True, True, moved)


def weights_for(
    a: ArrayLike | None, b: ArrayLike | None, m: int, n: int, marginals: Marginals
) -> tuple[Floats, Floats]:
    """Both sides' weights. Limits that fall short of the mass only by rounding are scaled up to it."""
    if marginals.balanced:
        return as_weights(a, b, m, n)
    rows, cols = as_side_weights(a, m, "a", "row"), as_side_weights(b, n, "b", "column")
    moved, tolerance = marginals.moved(rows, cols), totals_tolerance(a, b)

    def with_room(limits: Floats, given: object, name: str, side: str) -> Floats:
        room = float(limits.sum())
        if room < moved * (1 - tolerance):
            hint = " (weights that are left out sum to 1)" if given is None else ""
            raise InfeasibleError(
                f"no plan exists: a mass of {moved:.9g} must move, but the {side}s' limits, {name}, "
                f"sum to {room:.9g}{hint}",
                proven=True,
            )
        return limits * max(moved / room, 1.0)

    return (
        with_room(rows, a, "a", "row") if marginals.rows_at_most else rows,
        with_room(cols, b, "b", "column") if marginals.cols_at_most else cols,
    )
