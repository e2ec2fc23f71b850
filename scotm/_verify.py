"""Check a plan and a certificate from their definitions.

This file shares no code with the solvers, not even input parsing, so that one mistake cannot pass both.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import coo_array, issparse

from scotm._result import Certificate, Residuals, Result

_Array = NDArray[np.float64]

_MARGINAL_TOLERANCE = 1e-8  # relative to each weight
_TOTALS_TOLERANCE = 1e-6
_CLAIM_TOLERANCE = 1e-9  # relative to the absolute values of the terms summed
_BLOCK_ENTRIES = 1 << 16


@dataclass(frozen=True)
class Verification:
    """What `verify` found. Every number is recomputed, and none is copied from a result.

    Attributes:
        failures: one sentence for each kind of fault.
        lower_bound: None without a well-formed certificate.
    """

    failures: tuple[str, ...]
    objective: float
    transport_cost: float
    lower_bound: float | None
    residuals: Residuals

    @property
    def ok(self) -> bool:
        return not self.failures

    @property
    def gap(self) -> float | None:
        """How far `objective` can be above the optimum, if the plan is `ok`."""
        return None if self.lower_bound is None else self.objective - self.lower_bound

    def __bool__(self) -> bool:
        return self.ok


def verify(
    cost: Any,
    plan: Any,
    a: ArrayLike | None = None,
    b: ArrayLike | None = None,
    *,
    row_budget: ArrayLike,
    col_budget: ArrayLike,
    gamma: float = 0.1,
    q: float = 0.9,
    certificate: Certificate | None = None,
) -> Verification:
    """Check that `plan` is feasible, and recompute its objective and the bound that a certificate proves.

    A feasible plan has finite entries >= 0 on allowed pairs, keeps every budget exactly and meets every
    marginal to a relative 1e-8. The problem's arguments are those of `solve`; costs are read by blocks.

    Args:
        plan: a dense or sparse m x n array, or a `Result`, whose objective, transport cost and lower
            bound must then match the recomputed ones to 1e-9 of the size of their terms.
        certificate: gives `lower_bound`, in place of a result's own.

    Raises:
        ValueError: if the problem is malformed. Faults of the plan or certificate go into `failures`.
    """
    if not (0 <= q < 1 and 0 <= gamma < math.inf):
        raise ValueError(f"q must be in [0, 1) and gamma finite and >= 0, not q = {q} and gamma = {gamma}")
    (m, n), read_rows, read_at = _cost_readers(cost)
    a, b = _weights(a, m, "a"), _weights(b, n, "b")
    if not math.isclose(a.sum(), b.sum(), rel_tol=_TOTALS_TOLERANCE):
        raise ValueError(f"a sums to {a.sum():.9g} and b to {b.sum():.9g}, but the totals must agree")
    problem = _Problem(
        read_rows,
        a,
        b * (a.sum() / b.sum()),
        _budgets(row_budget, m, "row_budget"),
        _budgets(col_budget, n, "col_budget"),
        float(gamma),
        float(q),
    )
    result = plan if isinstance(plan, Result) else None
    rows, cols, mass = _entries(result.plan if result else plan, (m, n))
    prices = np.asarray(read_at(rows, cols), dtype=np.float64)

    failures: list[str] = []
    with np.errstate(all="ignore"):  # A faulty plan may hold anything, and NaN fails every check.
        for bad, fault in [
            (~np.isfinite(mass) | (mass < 0), "are negative or not finite"),
            (~np.isfinite(prices), "lie on pairs without a finite cost, which are forbidden"),
        ]:
            if bad.any():
                k = bad.argmax()
                failures.append(f"{bad.sum()} entries {fault}: plan[{rows[k]}, {cols[k]}] is {mass[k]}")
        row_miss, row_excess = _check_side("row", rows, mass, problem.a, problem.row_budget, failures)
        col_miss, col_excess = _check_side("column", cols, mass, problem.b, problem.col_budget, failures)

        log_q = np.expm1((1 - q) * np.log(mass)) / (1 - q)
        transport = _Sum.of(prices * mass)
        objective = transport + _Sum.of(gamma * mass * (log_q - 1) / (2 - q)) if gamma else transport
        bound = None
        if result:
            if result.plan.nnz != len(mass):
                failures.append("the result's plan stores zeros or repeats, so its pairs are wrong")
            failures += objective.against(result.objective, "objective")
            failures += transport.against(result.transport_cost, "transport cost")
            if result.certificate:
                bound = _bound(problem, result.certificate, failures)
                if bound and result.lower_bound is not None:
                    # Within the marginals' tolerance a plan can beat the bound, which is then cut to it.
                    cut = result.lower_bound == result.objective < bound.value
                    failures += [] if cut else bound.against(result.lower_bound, "lower bound")
            elif result.lower_bound is not None:
                failures.append("the result claims a lower bound but has no certificate")
        if certificate and not (result and certificate is result.certificate):
            bound = _bound(problem, certificate, failures)

    residuals = Residuals(row_miss, col_miss, row_excess, col_excess)
    return Verification(
        tuple(failures), objective.value, transport.value, bound.value if bound else None, residuals
    )


@dataclass(frozen=True)
class _Problem:
    read_rows: Callable[[int, int], Any]
    a: _Array
    b: _Array
    row_budget: _Array
    col_budget: _Array
    gamma: float
    q: float


@dataclass(frozen=True)
class _Sum:
    """A sum, and the sum of its terms' absolute values, which bounds its rounding error."""

    value: float
    size: float

    @classmethod
    def of(cls, *terms: _Array) -> "_Sum":
        return cls(sum(float(t.sum()) for t in terms), sum(float(np.abs(t).sum()) for t in terms))

    def __add__(self, other: "_Sum") -> "_Sum":
        return _Sum(self.value + other.value, self.size + other.size)

    def against(self, claim: float, name: str) -> list[str]:
        if claim == self.value or abs(claim - self.value) <= _CLAIM_TOLERANCE * self.size < math.inf:
            return []
        return [f"the result gives its {name} as {claim:.15g}, but it is {self.value:.15g}"]


def _check_side(
    side: str, nodes: NDArray[np.integer], mass: _Array, weights: _Array, budgets: _Array, failures: list[str]
) -> tuple[float, int]:
    """The largest relative miss of a marginal and the most pairs over a budget."""
    sums = np.bincount(nodes, weights=mass, minlength=len(weights))
    miss = np.where(sums == weights, 0, np.abs(sums - weights) / weights)
    if (missed := ~(miss <= _MARGINAL_TOLERANCE)).any():
        k = miss.argmax()
        failures.append(
            f"{missed.sum()} {side} marginals are missed: "
            f"{side} {k} sums to {sums[k]:.12g}, not {weights[k]:.12g}"
        )
    counts = np.bincount(nodes, minlength=len(weights))
    excess = np.maximum(counts - budgets, 0)
    if excess.any():
        k = excess.argmax()
        failures.append(
            f"{np.count_nonzero(excess)} {side} budgets are broken: "
            f"{side} {k} has {counts[k]} pairs for a budget of {budgets[k]:.0f}"
        )
    return float(miss.max()), int(excess.max())


def _bound(problem: _Problem, certificate: Certificate, failures: list[str]) -> _Sum | None:
    """The formula of `Certificate`, or None if the certificate proves nothing."""
    m, n = len(problem.a), len(problem.b)
    duals, faults = [], []
    for name, size, signed in [("f", m, True), ("g", n, True), ("lam", m, False), ("mu", n, False)]:
        dual = np.asarray(getattr(certificate, name), dtype=np.float64)
        duals.append(dual)
        if dual.shape != (size,):
            faults.append(f"the certificate's {name} has shape {dual.shape}, not ({size},)")
        elif (bad := ~np.isfinite(dual) | ((dual < 0) & (not signed))).any():
            faults.append(f"the certificate's {name}[{bad.argmax()}] is {dual[bad.argmax()]}")
    if faults:
        failures += faults
        return None
    f, g, lam, mu = duals
    total = _Sum.of(f * problem.a, g * problem.b, -lam * problem.row_budget, -mu * problem.col_budget)
    total += _Sum(0.0, problem.gamma * float(problem.a.sum()))  # f can be a difference of terms this large
    for rows, costs in _blocks(problem):
        conjugate = _conjugate(problem, rows, f[rows, None] + g - costs)
        total += _Sum.of(-np.maximum(conjugate - lam[rows, None] - mu, 0))
    return total


def _conjugate(problem: _Problem, rows: slice, surplus: _Array) -> _Array:
    """The w of each pair, from `f_i + g_j - C_ij`. It is 0 for a forbidden pair."""
    gamma, q = problem.gamma, problem.q
    if gamma == 0:
        return np.minimum(problem.a[rows, None], problem.b) * np.maximum(surplus, 0)
    # t ** (2 - q) = (1 + u) ** ((2 - q) / (1 - q)), whose base would lose u's digits as q nears 1.
    u = (1 - q) * surplus / gamma
    conjugate = np.exp((2 - q) / (1 - q) * np.log1p(np.where(u <= -1, 0, u)))
    return gamma / (2 - q) * np.where(u <= -1, 0, conjugate)


def _blocks(problem: _Problem) -> Iterator[tuple[slice, _Array]]:
    m, height = len(problem.a), max(1, _BLOCK_ENTRIES // len(problem.b))
    for start in range(0, m, height):
        stop = min(start + height, m)
        costs = np.asarray(problem.read_rows(start, stop), dtype=np.float64)
        if not costs.min() > -np.inf:
            i, j = np.argwhere(~(costs > -np.inf))[0]
            raise ValueError(f"cost[{start + i}, {j}] is {costs[i, j]}, but a cost must be finite or +inf")
        yield slice(start, stop), costs


def _cost_readers(cost: Any) -> tuple[tuple[int, int], Callable[..., Any], Callable[..., Any]]:
    if issparse(cost):
        raise TypeError("cost is a sparse matrix; pass scotm.SparseCost(matrix, default=...) or an array")
    # A DataFrame has `at` too, but cannot call it.
    if callable(getattr(cost, "rows", None)) and callable(getattr(cost, "at", None)):
        return cost.shape, cost.rows, cost.at
    matrix = np.asarray(cost)
    if matrix.ndim != 2 or matrix.size == 0:
        raise ValueError(f"cost must be a matrix with rows and columns, not of shape {matrix.shape}")
    return (len(matrix), matrix.shape[1]), lambda start, stop: matrix[start:stop], lambda i, j: matrix[i, j]


def _entries(plan: Any, shape: tuple[int, int]) -> tuple[NDArray[np.integer], NDArray[np.integer], _Array]:
    """The non-zero entries, with repeated ones added up."""
    if not issparse(plan):
        plan = np.asarray(plan, dtype=np.float64)
    if plan.shape != tuple(shape):
        raise ValueError(f"plan has shape {plan.shape}, but cost has shape {shape}")
    compressed = coo_array(plan, dtype=np.float64).tocsr(copy=True)
    compressed.eliminate_zeros()
    entries = compressed.tocoo()
    return entries.row, entries.col, entries.data


def _weights(value: ArrayLike | None, size: int, name: str) -> _Array:
    weights = np.full(size, 1 / size) if value is None else np.asarray(value, dtype=np.float64)
    if weights.shape != (size,) or not (weights.min() >= 0 and 0 < weights.sum() < np.inf):
        raise ValueError(f"{name} must be {size} finite weights >= 0 with a positive total")
    return weights


def _budgets(value: ArrayLike, size: int, name: str) -> _Array:
    budgets = np.asarray(value, dtype=np.float64)
    whole = np.isfinite(budgets) & (budgets >= 0) & (budgets == np.floor(budgets))
    if budgets.shape not in ((), (size,)) or not whole.all():
        raise ValueError(f"{name} must be one whole number >= 0, or {size} of them")
    return np.broadcast_to(budgets, size)
