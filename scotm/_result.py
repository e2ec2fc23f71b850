"""What the solvers return."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from scipy.sparse import csr_array

from scotm._kernels.types import Floats, Ints

Status = Literal["converged", "target_gap", "stalled", "step_cap", "iteration_limit", "time_limit", "cutoff"]


@dataclass(frozen=True, eq=False)
class Certificate:
    """Dual variables from which anyone can recompute the lower bound.

    With `t = exp_q((f_i + g_j - C_ij) / gamma)` and `w = gamma / (2 - q) * t ** (2 - q)`, the bound is

        f @ a + g @ b - lam @ row_budget - mu @ col_budget - sum(max(w - lam_i - mu_j, 0))

    summed over all allowed pairs. At gamma = 0, `w = min(a_i, b_j) * max(f_i + g_j - C_ij, 0)`.
    """

    f: Floats
    g: Floats
    lam: Floats
    mu: Floats
    _scale: tuple[float, float] | None = field(default=None, repr=False, kw_only=True)  # for warm starts


@dataclass(frozen=True)
class Residuals:
    """The largest relative miss of a marginal, and the most pairs over a budget, on each side."""

    row_marginal: float
    col_marginal: float
    row_budget: int
    col_budget: int


@dataclass(frozen=True)
class Iteration:
    """One step of a solve.

    Attributes:
        phase: "penalty" (an outer iteration of Algorithm 1), "relax" (a pricing pass) or "finish" (a plan).
        steps: gradient steps, Newton steps or pivots so far.
        objective: G of the iterate, which is a feasible plan only in the "finish" phase.
        residual: distance from feasibility, in the phase's own measure.
        lower_bound: the best bound so far, if there is one.
        made_by: in the "finish" phase, what gave the best plan so far its support and its masses, such as
            "rounding, Newton fit". It is meant for people, and its wording may change.
    """

    phase: Literal["penalty", "relax", "finish"]
    steps: int
    objective: float
    residual: float
    lower_bound: float | None = None
    made_by: str | None = None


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
        lower_bound, certificate: None for the penalty method.
        status: why the solve ended; see docs/api.md. Only `gap` says how good the plan is.
        iterates: None for the certified method.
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

    @property
    def pairs(self) -> Ints:
        """The matched (row, column) pairs as a k x 2 array, in the order of `plan.data`."""
        rows = np.repeat(np.arange(self.plan.shape[0]), np.diff(self.plan.indptr))
        return np.column_stack([rows, self.plan.indices])

    @property
    def gap(self) -> float | None:
        """How far `objective` can be above the optimum."""
        return None if self.lower_bound is None else self.objective - self.lower_bound
