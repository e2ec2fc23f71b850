"""What the solvers return."""

from __future__ import annotations  # keeps the signatures short in `help`

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_array

from scotm._kernels.types import Floats, Ints

if TYPE_CHECKING:
    import pandas as pd

MarginalForm = Literal["exact", "at_most"]
Status = Literal["converged", "target_gap", "stalled", "step_cap", "iteration_limit", "time_limit", "cutoff"]

_MARGINAL_TOLERANCE = 1e-8  # a summary mentions the marginals only if they are missed by more


@dataclass(frozen=True, eq=False)
class Certificate:
    """Dual variables from which anyone can recompute the lower bound.

    `f` and `g` are the multipliers (potentials) of the row and column sums, and `lam` and `mu` those of the
    budgets. For each pair, let `s = f_i + g_j + nu - C_ij`, `t = max(1 + (1-q) s / gamma, 0) ** (1 / (1-q))`
    and `w = gamma / (2 - q) * t ** (2 - q)`. The bound is

        f @ a + g @ b + nu * mass - lam @ row_budget - mu @ col_budget - sum(max(w - lam_i - mu_j, 0))

    where the sum runs over all allowed pairs. At gamma = 0, `w = min(a_i, b_j) * max(s, 0)`. The bound holds
    if `lam` and `mu` are >= 0, and the potentials of a side that is "at_most" are <= 0. `nu`, the multiplier
    of the total mass, is 0 unless both sides are "at_most". A budget of None counts as the size of the
    other side.
    """

    f: Floats
    g: Floats
    lam: Floats
    mu: Floats
    nu: float = 0.0
    _labels: tuple[Any, Any] = field(default=(None, None), repr=False, kw_only=True)  # of a DataFrame cost
    _scale: tuple[float, float] | None = field(default=None, repr=False, kw_only=True)  # for warm starts


@dataclass(frozen=True, eq=False)
class Settings:
    """The problem that a result answers, but for its costs.

    Attributes:
        a, b, row_budget, col_budget: read-only copies of the arguments, in the order of the cost.
        gamma: the number that was used, also where it was "auto" or left out.
        row_labels, col_labels: the index and the columns of a DataFrame cost, or None.
    """

    a: NDArray[Any] | None = field(default=None, repr=False)
    b: NDArray[Any] | None = field(default=None, repr=False)
    row_budget: int | Ints | None = None
    col_budget: int | Ints | None = None
    gamma: float = 0.1
    q: float = 0.9
    row_marginal: MarginalForm = "exact"
    col_marginal: MarginalForm = "exact"
    mass: float | None = None
    row_labels: Any = field(default=None, repr=False)
    col_labels: Any = field(default=None, repr=False)

    def _most_pairs(self, m: int, n: int) -> int:
        """What the budgets allow between the rows and the columns that have weight."""
        rows = np.ones(m, bool) if self.a is None else self.a > 0
        cols = np.ones(n, bool) if self.b is None else self.b > 0
        totals = []
        for budget, own, others in (self.row_budget, rows, cols), (self.col_budget, cols, rows):
            most = others.sum() if budget is None else np.minimum(budget, others.sum())
            totals.append(int((most * own).sum()))
        return min(totals)


@dataclass(frozen=True)
class Residuals:
    """The largest relative miss of a marginal, and the most pairs over a budget, on each side.

    A marginal that is "at_most" is missed only by what passes it.
    """

    row_marginal: float
    col_marginal: float
    row_budget: int
    col_budget: int


@dataclass(frozen=True)
class Iteration:
    """One step of a solve.

    Attributes:
        phase: "penalty" for a stage (outer iteration) of the paper's algorithm, "relax" for one of the
            certified method's passes over the costs, or "finish" for the making of a plan.
        steps: gradient steps, Newton steps or pivots so far.
        objective: the objective of the iterate, which is a feasible plan only in the "finish" phase.
        residual: distance from feasibility, in the phase's own measure.
        lower_bound: the best bound so far, if there is one.
        made_by: in the "finish" phase, what gave the best plan so far its support and its masses, such as
            "rounding, Newton fit". It is meant for people, and its wording may change.
        restarted: the printed form's restart rule began this stage from the feasible start.
        capped: `max_steps` ended this stage, and not the test on a step's length.
        approximate: the rounding of a dense T gave up its exact search; see docs/penalty.md.
    """

    phase: Literal["penalty", "relax", "finish"]
    steps: int
    objective: float
    residual: float
    lower_bound: float | None = None
    made_by: str | None = None
    restarted: bool = False
    capped: bool = False
    approximate: bool = False


@dataclass(frozen=True, eq=False)
class Iterates:
    """The last dense iterates of the paper's Algorithm 1, before any rounding."""

    T: Floats
    U: Floats
    V: Floats
    W: Floats


@dataclass(frozen=True, eq=False)
class Bound:
    """A number that no feasible plan's objective is below, with its proof."""

    lower_bound: float
    certificate: Certificate = field(repr=False)
    status: Status


@dataclass(frozen=True, eq=False)
class Result:
    """A plan and what is known of its quality.

    Attributes:
        plan: the m x n transport plan, with no stored zeros.
        objective: the paper's G, `transport_cost - gamma * q_entropy(plan, q)`.
        lower_bound, certificate: None for the penalty method and for `round_plan`.
        status: why the solve ended; see docs/api.md. Only `gap` says how good the plan is.
        iterates: None for the certified method.
        settings: the weights, budgets and other settings of the problem. It is None in a result that
            was stored without them.
    """

    plan: csr_array = field(repr=False)
    objective: float
    transport_cost: float
    lower_bound: float | None
    certificate: Certificate | None = field(repr=False)
    status: Status
    residuals: Residuals
    history: tuple[Iteration, ...] = field(repr=False)
    iterates: Iterates | None = field(default=None, repr=False)
    settings: Settings | None = field(default=None, repr=False)

    @property
    def pairs(self) -> Ints:
        """The matched (row, column) pairs as a k x 2 array, in the order of `plan.data`."""
        rows = np.repeat(np.arange(self.plan.shape[0]), np.diff(self.plan.indptr))
        return np.column_stack([rows, self.plan.indices])

    @property
    def gap(self) -> float | None:
        """How far `objective` can be above the optimum."""
        return None if self.lower_bound is None else self.objective - self.lower_bound

    def to_frame(self) -> pd.DataFrame:
        """The pairs as a pandas DataFrame of `row`, `column` and `weight`, with the cost's labels if any."""
        import pandas as pd

        settings = self.settings or Settings()
        rows, cols = self.pairs.T
        if settings.row_labels is not None:
            rows, cols = settings.row_labels.to_flat_index()[rows], settings.col_labels.to_flat_index()[cols]
        return pd.DataFrame({"row": rows, "column": cols, "weight": self.plan.data})

    def barycentric(self, y: ArrayLike) -> Floats:
        """For each row, the mean of `y` over its columns, weighted by the plan; NaN if it moves nothing.

        `y` has a number, or a row of numbers, for each column. If both it and the cost are pandas objects,
        it is matched by label.
        """
        values, n = np.asarray(y, dtype=np.float64), self.plan.shape[1]
        if values.ndim not in (1, 2) or len(values) != n:
            raise ValueError(
                f"y must have a number or a row for each of {n} columns, not shape {values.shape}"
            )
        wanted = self.settings.col_labels if self.settings else None
        given = getattr(y, "axes", [None])[0]
        if wanted is not None and given is not None and not given.equals(wanted):
            if not (wanted.is_unique and wanted.isin(list(given)).all()):
                raise ValueError("the labels of y do not match those of the cost's columns one to one")
            values = values[given.get_indexer(wanted)]
        moved = self.plan.sum(axis=1)
        moved[moved == 0] = np.nan
        return ((self.plan @ values).T / moved).T

    def __str__(self) -> str:
        (m, n), settings, gap = self.plan.shape, self.settings, self.gap
        lines = {
            "pairs": f"{self.plan.nnz:,}",
            "transport cost": f"{self.transport_cost:.6g}",
            "objective": f"{self.objective:.6g}",
            "gap": "unknown, since no bound was sought" if gap is None else f"{gap:.3g}",
        }
        if settings is not None:
            lines["pairs"] += f" of at most {settings._most_pairs(m, n):,}"
            lines["objective"] += f" at gamma = {settings.gamma:.6g} and q = {settings.q:.6g}"
        if gap is not None and self.transport_cost:
            lines["gap"] += f", or {100 * gap / abs(self.transport_cost):.3g}% of the transport cost"
        if (miss := max(self.residuals.row_marginal, self.residuals.col_marginal)) > _MARGINAL_TOLERANCE:
            lines["marginals"] = f"missed by up to a relative {miss:.3g}"
        body = [f"  {name:<16}{text}" for name, text in lines.items()]
        return "\n".join([f"Result for {m:,} x {n:,}: {self.status}", *body])
