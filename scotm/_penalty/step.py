"""One projected gradient step on `J = G(T) + sigma / 2 * (|T - U|^2 + |T - V|^2 + |T - W|^2)`."""

from typing import NamedTuple

import numpy as np

from scotm._kernels.jit import kernel
from scotm._kernels.types import Floats, Mask
from scotm._model.entropy import log_q
from scotm._penalty.bands import Band, Banded, append_row
from scotm._penalty.projections import simplex_shift

ARMIJO = 1e-4
MAX_HALVINGS = 40
ROUNDING = 1e-14  # relative to the regulariser, whose change is a difference of two sums


class Iterate(NamedTuple):
    """A plan whose `logs` are filled in, and its `-H_q`."""

    plan: Banded
    regulariser: float


class Step(NamedTuple):
    """Where a step ended, its Frobenius length, and the change in J with U, V and W held fixed."""

    iterate: Iterate
    length: float
    change: float
    halvings: int


def iterate_at(plan: Banded, q: float) -> Iterate:
    return Iterate(plan, sum(plan.each(lambda number, rows, band: _take_logs(band, q))))


def _take_logs(band: Band, q: float) -> float:
    """Fill in the band's `logs`, and return its share of `-H_q`."""
    size = int(band.starts[-1])
    log_q(band.mass[:size], q, out=band.logs[:size])  # NumPy's logarithm is vectorised, and Numba's is not.
    return _regulariser(band.mass[:size], band.logs[:size]) / (2 - q)


def armijo_step(
    iterate: Iterate,
    slope: Floats,
    a: Floats,
    gamma: float,
    q: float,
    sigma: float,
    guess: int,
    spare: Banded,
) -> Step:
    """Halve the step from `1 / (3 sigma)` until J falls by `ARMIJO * <slope, T - T_new>`.

    The search begins at `guess` halvings and goes either way, to a step that passes while its double does
    not. The new plan is written to `spare`.
    """

    def attempt(halvings: int) -> Step | None:
        size = 0.5**halvings / (3 * sigma)

        def move(number: int, rows: slice, band: Band) -> tuple[float, ...]:
            new = spare.bands[number]
            return *descend(band, slope[rows], a[rows], q, size, new), _take_logs(new, q)

        by_band = iterate.plan.each(move)
        descent, squared, tangent, regulariser = map(sum, zip(*by_band, strict=True))
        # The cost is linear and the penalty quadratic, so J's change needs no pass over either.
        change = descent + gamma * (regulariser - iterate.regulariser - tangent) + 1.5 * sigma * squared
        passes = change <= ARMIJO * descent + ROUNDING * gamma * abs(iterate.regulariser)
        return Step(Iterate(spare, regulariser), squared**0.5, change, halvings) if passes else None

    too_long = guess - 1
    while too_long >= 0 and (step := attempt(too_long)):
        if too_long == 0:
            return step
        too_long -= 1
    for halvings in range(too_long + 1, MAX_HALVINGS):
        if step := attempt(halvings):
            return step
    return Step(iterate, 0.0, 0.0, 0)


@kernel
def gradient(
    cost: Floats, band: Band, shift: Floats, kept: Mask, gamma: float, q: float, sigma: float, out: Floats
) -> None:
    """`C + gamma log_q(T) + sigma (3 T - U - V - W)`, less each row's minimum.

    The projection onto a row's sum ignores that constant, which would cost digits if it were large.
    """
    at_zero = sigma * np.minimum(shift, 0.0) - gamma / (1 - q)
    for i in range(len(cost)):
        costs, row = cost[i], out[i]
        for j in range(len(row)):
            row[j] = costs[j] + at_zero[j]
        for p in range(band.starts[i], band.starts[i + 1]):
            j, t = band.cols[p], band.mass[p]
            pull = min(t, shift[j]) + (2 - kept[0, p] - kept[1, p]) * t
            row[j] = costs[j] + gamma * band.logs[p] + sigma * pull
        least = np.inf
        for j in range(len(row)):
            least = min(least, row[j])
        for j in range(len(row)):
            row[j] -= least


@kernel
def descend(
    old: Band, slope: Floats, a: Floats, q: float, size: float, new: Band
) -> tuple[float, float, float]:
    """Project `T - size * slope` onto the row sums, into `new`.

    With D the change in T, returns `<slope, D>`, `|D|^2` and `<log_q(T), D>`.
    """
    m, n = slope.shape
    target = np.empty(n)
    log_zero = -1 / (1 - q)
    descent = squared = tangent = 0.0
    for i in range(m):
        row, first, last = slope[i], old.starts[i], old.starts[i + 1]
        for j in range(n):
            target[j] = -size * row[j]
        excess = -a[i]
        for p in range(first, last):
            target[old.cols[p]] += old.mass[p]
            excess += target[old.cols[p]]
        # The old support nearly always gives a floor close to the answer. The best target is >= 0.
        floor = max(excess / max(last - first, 1), -a[i]) - 1e-9 * a[i]
        shift = simplex_shift(target, a[i], floor)
        append_row(new, i, target, shift)

        for p in range(first, last):
            j = old.cols[p]
            change = max(target[j] - shift, 0.0) - old.mass[p]
            descent += row[j] * change
            squared += change**2
            tangent += old.logs[p] * change
            target[j] = -np.inf
        for j in range(n):  # the pairs that were at zero
            change = max(target[j] - shift, 0.0)
            descent += (row[j] if change > 0 else 0.0) * change
            squared += change**2
            tangent += log_zero * change
    return descent, squared, tangent


@kernel
def _regulariser(mass: Floats, logs: Floats) -> float:
    total = 0.0
    for p in range(len(mass)):
        total += mass[p] * (logs[p] - 1)
    return total
