"""One projected gradient step on `J = G(T) + sigma / 2 * (|T - U|^2 + |T - V|^2 + |T - W|^2)`, row by row.

Each row's sums have a place of their own and are added in order, so threads change no result.
"""

from typing import NamedTuple

import numpy as np

from scotm._kernels.elementary import expm1, log
from scotm._kernels.jit import kernel, leaf
from scotm._kernels.types import Floats
from scotm._penalty.projections import Copies, is_kept, simplex_shift

SUMS_PER_ROW = 4  # that `descend` writes
FLOOR_SLACK = 1e-9  # of a row's weight, so that rounding cannot lift a floor above the shift


class Iterate(NamedTuple):
    """T, and `log_q(T)`, which an objective and the next gradient share."""

    plan: Floats
    logs: Floats


@kernel
def gradient(
    first: int, last: int, cost: Floats, at: Iterate, copies: Copies, gamma: float, sigma: float, out: Floats
) -> None:
    """`C + gamma log_q(T) + sigma (3 T - U - V - W)`, less each row's minimum.

    The projection onto a row's sum ignores that constant, which would cost digits if it were large. The
    three differences are formed without subtracting, so they keep their digits however large sigma is.
    """
    m, n = cost.shape
    shift, cutoff, tie_end, _ = copies
    col_cutoff, col_tie_end = cutoff[m:], tie_end[m:]
    for i in range(first, last):
        costs, plan, logs, slope = cost[i], at.plan[i], at.logs[i], out[i]
        row_cutoff, row_tie_end = cutoff[i], tie_end[i]
        for j in range(n):
            t = plan[j]
            from_u = t if t < shift[j] else shift[j]
            from_v = 0.0 if is_kept(t, j, row_cutoff, row_tie_end) else t
            from_w = 0.0 if is_kept(t, i, col_cutoff[j], col_tie_end[j]) else t
            slope[j] = costs[j] + gamma * logs[j] + sigma * (from_u + from_v + from_w)
        _subtract_least(slope)


@leaf
def _subtract_least(values: Floats) -> None:
    least = np.inf
    for k in range(len(values)):
        least = min(least, values[k])
    for k in range(len(values)):
        values[k] -= least


@kernel
def descend(
    first: int,
    last: int,
    old: Iterate,
    slope: Floats,
    a: Floats,
    q: float,
    size: float,
    new: Iterate,
    sums: Floats,
) -> None:
    """Project `T - size * slope` onto the row sums, into `new`.

    With D the change in T, a row's `sums` are its `<slope, D>`, `|D|^2`, `<log_q(T), D>` and new `-H_q`.
    """
    for i in range(first, last):
        before, logs, slopes, after = old.plan[i], old.logs[i], slope[i], new.plan[i]
        shift = simplex_shift(after, a[i], _aim(before, slopes, size, a[i], after))
        descent = squared = tangent = 0.0
        for j in range(len(after)):
            after[j] = after[j] - shift if after[j] > shift else 0.0
            change = after[j] - before[j]
            descent += slopes[j] * change if change else 0.0  # A forbidden pair's slope is infinite.
            squared += change**2
            tangent += logs[j] * change
        sums[i, 0], sums[i, 1], sums[i, 2] = descent, squared, tangent
        sums[i, 3] = _take_logs(after, q, new.logs[i])


@leaf
def _aim(plan: Floats, slope: Floats, size: float, weight: float, target: Floats) -> float:
    """Write `plan - size * slope` to `target`, and return a floor for the shift that projects it."""
    count, total = 0, 0.0
    for j in range(len(plan)):
        target[j] = plan[j] - size * slope[j]
        count += plan[j] > 0
        total += target[j] if plan[j] > 0 else 0.0
    # The old support nearly always gives a floor close to the answer. The best target is >= 0.
    return max((total - weight) / max(count, 1), -weight) - FLOOR_SLACK * weight


@leaf
def _take_logs(mass: Floats, q: float, logs: Floats) -> float:
    """Write `log_q(mass) = (mass^(1 - q) - 1) / (1 - q)` to `logs`, and return these masses' `-H_q`."""
    bend, total = 1 - q, 0.0
    for j in range(len(mass)):
        logs[j] = bend * log(mass[j])
    for j in range(len(mass)):
        logs[j] = (expm1(logs[j]) if mass[j] > 0 else -1.0) * (1 / bend)
        total += mass[j] * (logs[j] - 1)
    return total / (2 - q)


@kernel
def column_totals(sums: Floats) -> tuple[float, float, float, float]:
    descent = squared = tangent = regulariser = 0.0
    for i in range(len(sums)):
        descent += sums[i, 0]
        squared += sums[i, 1]
        tangent += sums[i, 2]
        regulariser += sums[i, 3]
    return descent, squared, tangent, regulariser
