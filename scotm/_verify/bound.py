"""The formula of `Certificate`, summed over every pair that can add to it."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from scotm._result import Certificate
from scotm._verify.statement import Statement, order
from scotm._verify.sums import Array, Positions, Sum

BLOCK_ENTRIES = 1 << 16
COLUMN_GROUPS = 16
PICKED_OUT = 4  # a pair that is picked out takes about as long as this many in a block
ROUNDING = 1e-12


class _Duals(NamedTuple):
    f: Array  # with nu added
    g: Array
    lam: Array
    mu: Array


class _Pairs(NamedTuple):
    """The three broadcast against each other."""

    rows: Positions
    cols: Positions
    costs: Array | float


def proved_bound(problem: Statement, certificate: Certificate, failures: list[str]) -> Sum | None:
    """The bound, or None if the certificate proves nothing."""
    if faults := list(_faults(problem, certificate)):
        failures += faults
        return None
    rows, cols = problem.rows, problem.cols
    row_labels, col_labels = certificate._labels
    by_row = order(rows.labels, row_labels, "the certificate")
    by_col = order(cols.labels, col_labels, "the certificate")
    f, lam = np.array([certificate.f, certificate.lam], dtype=np.float64)[:, by_row]
    g, mu = np.array([certificate.g, certificate.mu], dtype=np.float64)[:, by_col]
    nu, moved = float(certificate.nu), problem.mass or (cols if rows.at_most else rows).total

    total = Sum.of(f * rows.weights, g * cols.weights, -lam * rows.budgets, -mu * cols.budgets)
    total += Sum(nu * moved, abs(nu) * moved)
    total += Sum(0.0, problem.gamma * moved)  # f can be a difference of terms this large
    duals = _Duals(f + nu, g, lam, mu)
    for i, j, costs in _pairs(problem, duals):
        conjugate = _conjugate(problem, i, j, duals.f[i] + g[j] - costs)
        total += Sum.of(-np.maximum(conjugate - lam[i] - mu[j], 0))
    return total


def _faults(problem: Statement, certificate: Certificate) -> Iterator[str]:
    (m, n), rows, cols = problem.cost.shape, problem.rows, problem.cols
    for name, shape, lowest, highest in [
        ("f", (m,), -math.inf, 0 if rows.at_most else math.inf),
        ("g", (n,), -math.inf, 0 if cols.at_most else math.inf),
        ("lam", (m,), 0, math.inf),
        ("mu", (n,), 0, math.inf),
        ("nu", (), -math.inf, math.inf),
    ]:
        dual = np.asarray(getattr(certificate, name), dtype=np.float64)
        if dual.shape != shape:
            yield f"the certificate's {name} has shape {dual.shape}, not {shape}"
        elif (bad := ~np.isfinite(dual) | (dual < lowest) | (dual > highest)).any():
            entry = f"{name}[{bad.argmax()}]" if shape else name
            rule = ", but the potentials of upper limits must be finite and <= 0" if highest == 0 else ""
            yield f"the certificate's {entry} is {dual.flat[bad.argmax()]}{rule}"


def _conjugate(problem: Statement, rows: Positions, cols: Positions, surplus: Array) -> Array:
    """The w of each pair, from `f_i + g_j + nu - C_ij`. It is 0 for a forbidden pair."""
    gamma, q = problem.gamma, problem.q
    if gamma == 0:
        return np.minimum(problem.rows.weights[rows], problem.cols.weights[cols]) * np.maximum(surplus, 0)
    # t ** (2 - q) = (1 + u) ** ((2 - q) / (1 - q)), whose base would lose u's digits as q nears 1.
    u = (1 - q) * surplus / gamma
    conjugate = np.exp((2 - q) / (1 - q) * np.log1p(np.where(u <= -1, 0, u)))
    return gamma / (2 - q) * np.where(u <= -1, 0, conjugate)


def _surplus_at(problem: Statement, conjugate: Array) -> Array:
    """A surplus up to which w is at most `conjugate`."""
    gamma, q = problem.gamma, problem.q
    if gamma == 0:
        return np.zeros_like(conjugate)
    log_mass = (np.log(conjugate * (2 - q)) - math.log(gamma)) / (2 - q)
    return gamma * np.expm1((1 - q) * log_mass) / (1 - q)


def _pairs(problem: Statement, duals: _Duals) -> Iterator[_Pairs]:
    """Each pair whose term can differ from 0, once."""
    cost = problem.cost
    if not hasattr(cost, "_listed"):
        yield from _all_pairs(problem)
        return
    runs = list(_runs_at_default(problem, duals)) if cost._default < math.inf else []
    if PICKED_OUT * sum(int(lengths.sum()) for _, lengths in runs) > math.prod(cost.shape):
        yield from _all_pairs(problem)
        return
    listed = cost._listed.tocoo()
    yield _Pairs(listed.row, listed.col, listed.data)
    keys = np.sort(np.ravel_multi_index((listed.row, listed.col), cost.shape))
    keys = np.append(keys, math.prod(cost.shape))  # so that every search ends on an entry
    for run in runs:
        for rows, cols in _in_runs(*run):
            wanted = np.ravel_multi_index((rows, cols), cost.shape)
            unlisted = keys[np.searchsorted(keys, wanted)] != wanted
            yield _Pairs(rows[unlisted], cols[unlisted], cost._default)


def _all_pairs(problem: Statement) -> Iterator[_Pairs]:
    m, n = problem.cost.shape
    height, cols = max(1, BLOCK_ENTRIES // n), np.arange(n)
    for start in range(0, m, height):
        stop = min(start + height, m)
        costs = np.asarray(problem.cost.rows(start, stop), dtype=np.float64)
        if not costs.min() > -np.inf:
            i, j = np.argwhere(~(costs > -np.inf))[0]
            entry = f"cost[{problem.rows.name(start + i)}, {problem.cols.name(j)}]"
            raise ValueError(f"{entry} is {costs[i, j]}, but a cost must be finite or +inf")
        yield _Pairs(np.arange(start, stop)[:, None], cols, costs)


def _runs_at_default(problem: Statement, duals: _Duals) -> Iterator[tuple[Positions, Positions]]:
    """Groups of columns by falling g, and how many of the first each row must try at the default cost.

    A pair counts only if its w passes lam_i + mu_j, and so lam_i plus the least mu of its group.
    """
    default = problem.cost._default
    for group in np.array_split(np.argsort(duals.mu), min(COLUMN_GROUPS, len(duals.mu))):
        cols = group[np.argsort(-duals.g[group])]
        surplus = _surplus_at(problem, duals.lam + duals.mu[group].min())
        margin = ROUNDING * (np.abs(surplus) + abs(default) + np.abs(duals.f))
        least_g = surplus + default - duals.f - margin
        yield cols, np.searchsorted(-duals.g[cols], -least_g, side="right")


def _in_runs(cols: Positions, lengths: Positions) -> Iterator[tuple[Positions, Positions]]:
    """Row i with each of `cols[: lengths[i]]`, in blocks."""
    starts = np.cumsum(lengths) - lengths
    cuts = np.flatnonzero(np.diff(starts // BLOCK_ENTRIES)) + 1
    for first, last in pairwise([0, *cuts, len(lengths)]):
        rows = np.repeat(np.arange(first, last), lengths[first:last])
        yield rows, cols[starts[first] + np.arange(len(rows)) - starts[rows]]
