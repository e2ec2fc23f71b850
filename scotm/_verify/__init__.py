"""Check a plan and a certificate from their definitions.

This package shares no code with the solvers, not even input parsing, so that one mistake cannot pass both.
"""

from __future__ import annotations  # keeps the signatures short in `help`

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import coo_array, issparse

from scotm._result import Certificate, MarginalForm, Residuals, Result, Settings
from scotm._verify.bound import proved_bound
from scotm._verify.statement import Side, Statement, labels_of, order, readable, state
from scotm._verify.sums import Array, Positions, Sum

_MARGINAL_TOLERANCE = 1e-8  # relative to each weight


class _Default(float):
    """A default that can be told from the same number passed on purpose."""


class _FromResult:
    def __repr__(self) -> str:
        return "<the result's>"


_GAMMA, _Q = _Default(Settings.gamma), _Default(Settings.q)
_FROM_RESULT: Any = _FromResult()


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
    row_budget: ArrayLike | None = _FROM_RESULT,
    col_budget: ArrayLike | None = _FROM_RESULT,
    gamma: float | Literal["auto"] | None = _GAMMA,
    q: float = _Q,
    row_marginal: MarginalForm | None = None,
    col_marginal: MarginalForm | None = None,
    mass: float | None = None,
    certificate: Certificate | None = None,
) -> Verification:
    """Check that `plan` is feasible, and recompute its objective and the bound that a certificate proves.

    A feasible plan has finite entries >= 0 on allowed pairs, keeps every budget exactly, and meets every
    marginal, or stays below it if it is "at_most", to a relative 1e-8.

    The problem's arguments are those of `solve`. A `Result` supplies those that are left out, so
    `verify(cost, result)` is enough. Any other plan needs its budgets, and has a gamma of 0.1 unless
    another number is passed.

    Args:
        plan: a dense or sparse m x n array, a DataFrame, or a `Result`, whose objective, transport cost and
            lower bound must then match the recomputed ones to 1e-9 of the size of their terms.
        certificate: gives `lower_bound`, in place of a result's own.

    Raises:
        ValueError: if the problem is malformed. Faults of the plan or certificate go into `failures`.
    """
    result = plan if isinstance(plan, Result) else None
    settings = result.settings if result else None
    optional = {"a": a, "b": b, "row_marginal": row_marginal, "col_marginal": col_marginal, "mass": mass}
    given: dict[str, Any] = {name: value for name, value in optional.items() if value is not None}
    for name, value in {"row_budget": row_budget, "col_budget": col_budget, "gamma": gamma, "q": q}.items():
        is_auto = name == "gamma" and (value is None or (isinstance(value, str) and value == "auto"))
        if settings is None and (is_auto or value is _FROM_RESULT):
            raise TypeError(f"verify needs the value of {name}, since this plan does not remember it")
        if not (is_auto or isinstance(value, _Default | _FromResult)):
            given[name] = value

    settings = settings or Settings()
    plan_labels = labels_of(plan, "DataFrame") or [settings.row_labels, settings.col_labels]
    labels = labels_of(cost, "DataFrame") or [settings.row_labels, settings.col_labels]
    cost = readable(cost)
    rows, cols, masses = _entries(result.plan if result else plan, cost.shape)
    rows = np.arange(cost.shape[0])[order(plan_labels[0], labels[0], "the plan's rows")][rows]
    cols = np.arange(cost.shape[1])[order(plan_labels[1], labels[1], "the plan's columns")][cols]
    with np.errstate(all="ignore"):  # A faulty plan may hold anything, and NaN fails every check.
        return _check(state(cost, labels, given, settings), rows, cols, masses, result, certificate)


def _check(
    problem: Statement,
    rows: Positions,
    cols: Positions,
    mass: Array,
    result: Result | None,
    certificate: Certificate | None,
) -> Verification:
    prices = np.asarray(problem.cost.at(rows, cols), dtype=np.float64)
    failures: list[str] = []
    for bad, fault in [
        (~np.isfinite(mass) | (mass < 0), "are negative or not finite"),
        (~np.isfinite(prices), "lie on pairs without a finite cost, which are forbidden"),
    ]:
        if bad.any():
            k = bad.argmax()
            entry = f"plan[{problem.rows.name(rows[k])}, {problem.cols.name(cols[k])}]"
            failures.append(f"{bad.sum()} entries {fault}: {entry} is {mass[k]}")
    row_miss, row_excess = _check_side(problem.rows, rows, mass, failures)
    col_miss, col_excess = _check_side(problem.cols, cols, mass, failures)
    if problem.mass is not None and not abs(mass.sum() / problem.mass - 1) <= _MARGINAL_TOLERANCE:
        failures.append(f"the plan moves a mass of {mass.sum():.12g}, not {problem.mass:.12g}")

    gamma, q = problem.gamma, problem.q
    log_q = np.expm1((1 - q) * np.log(mass)) / (1 - q)
    transport = Sum.of(prices * mass)
    objective = transport + Sum.of(gamma * mass * (log_q - 1) / (2 - q)) if gamma else transport
    bound = None
    if result:
        if result.plan.nnz != len(mass):
            failures.append("the result's plan stores zeros or repeats, so its pairs are wrong")
        failures += objective.against(result.objective, "objective")
        failures += transport.against(result.transport_cost, "transport cost")
        bound = _check_claimed_bound(problem, result, failures)
    if certificate and not (result and certificate is result.certificate):
        bound = proved_bound(problem, certificate, failures)

    residuals = Residuals(row_miss, col_miss, row_excess, col_excess)
    return Verification(
        tuple(failures), objective.value, transport.value, bound.value if bound else None, residuals
    )


def _check_claimed_bound(problem: Statement, result: Result, failures: list[str]) -> Sum | None:
    if result.certificate is None:
        if result.lower_bound is not None:
            failures.append("the result claims a lower bound but has no certificate")
        return None
    bound = proved_bound(problem, result.certificate, failures)
    if bound and result.lower_bound is not None:
        # Within the marginals' tolerance a plan can beat the bound, which is then cut to it.
        cut = result.lower_bound == result.objective < bound.value
        failures += [] if cut else bound.against(result.lower_bound, "lower bound")
    return bound


def _check_side(side: Side, nodes: Positions, mass: Array, failures: list[str]) -> tuple[float, int]:
    """The largest relative miss of a marginal and the most pairs over a budget."""
    word, weights = side.word, side.weights
    sums = np.bincount(nodes, weights=mass, minlength=len(weights))
    met = sums <= weights if side.at_most else sums == weights
    miss = np.where(met, 0, np.abs(sums - weights) / weights)
    if (missed := ~(miss <= _MARGINAL_TOLERANCE)).any():
        k = miss.argmax()
        verb, relation = ("passed", "above") if side.at_most else ("missed", "not")
        failures.append(
            f"{missed.sum()} {word} marginals are {verb}: "
            f"{word} {side.name(k)} sums to {sums[k]:.12g}, {relation} {weights[k]:.12g}"
        )
    counts = np.bincount(nodes, minlength=len(weights))
    excess = np.maximum(counts - side.budgets, 0)
    if excess.any():
        k = excess.argmax()
        failures.append(
            f"{np.count_nonzero(excess)} {word} budgets are broken: "
            f"{word} {side.name(k)} has {counts[k]} pairs for a budget of {side.budgets[k]:.0f}"
        )
    return float(miss.max()), int(excess.max())


def _entries(plan: Any, shape: tuple[int, int]) -> tuple[Positions, Positions, Array]:
    """The non-zero entries, with repeated ones added up."""
    if not issparse(plan):
        plan = np.asarray(plan, dtype=np.float64)
    if plan.shape != tuple(shape):
        raise ValueError(f"plan has shape {plan.shape}, but cost has shape {shape}")
    compressed = coo_array(plan, dtype=np.float64).tocsr(copy=True)
    compressed.eliminate_zeros()
    entries = compressed.tocoo()
    return entries.row, entries.col, entries.data
