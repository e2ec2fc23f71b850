"""Compiled lower bounds on transport between two point sets, with equal weights and squared distances.

With at most k pairs in each row, any potentials g of the columns bound the paper's G from below by

    mean(g) + sum over rows i of  max over f of  [f / m - sum over the k best j of w(f + g_j - C_ij)]

where `w(s) = gamma / (2 - q) * exp_q(s / gamma) ** (2 - q)`. This is the certificate of docs/method.md, with
mu = 0 and each row's best f and lam. Before it, `sliced` gives a weaker and far cheaper bound.
Validity rests on `semi_dual` and `sliced` alone. The sweeps only propose g.
"""

import numpy as np

from baselines.internals import Floats, Ints, kernel, kth_largest

POWER = 10  # 1 / (1 - q) at the paper's q, which the proposals use. A constant power needs no call of pow.
# Each stage halves the proposals' regulariser and doubles the sweeps.
STAGES = 7
FIRST_SWEEPS = 2
FIRST_SMOOTHING = 0.15  # times the sum of the two sets' variances
OVER_RELAXATION = 1.5
LEAST_VARIANCE = 1e-6  # keeps the proposals finite for a set that lies on a line
NEWTON_STEPS = 50
NEWTON_TOLERANCE = 1e-7  # on a row's mass. The value's error is of the order of its square.


@kernel
def bounds(
    query: Floats,
    points: Floats,
    starts: Ints,
    views: Ints,
    row_budget: int,
    col_budget: int,
    gamma: float,
    q: float,
    stages: int,
    cutoff: float,
) -> Floats:
    """A bound for each of `views`, whose points are `points[starts[view] : starts[view + 1]]`.

    A bound never falls with more stages, and stops rising once it has passed `cutoff`.
    """
    found = np.empty(len(views))
    for k, view in enumerate(views):
        x, y = query, points[starts[view] : starts[view + 1]]
        budget = row_budget
        if col_budget * len(y) < row_budget * len(x):  # Keep the side whose budgets allow fewer pairs.
            x, y, budget = y, x, col_budget
        found[k] = sliced(x, y, len(x) * min(budget, len(y)), gamma, q)
        if stages == 0 or found[k] > cutoff:
            continue
        cost, flipped = _squared_distances(x, y), _squared_distances(y, x)
        f, g, variance = _moment_potentials(x, y)
        # A budget sharpens the plan. Without one, `least` blurs a mass of 1 / m as the problem's gamma does.
        least = gamma * len(x) ** (q - 1 + 1 / POWER) if budget >= len(y) else 0.0
        for stage in range(stages):
            width = POWER * max(FIRST_SMOOTHING * variance / 2**stage, least)
            relaxation = OVER_RELAXATION if stage else 1.0
            for _ in range(FIRST_SWEEPS << stage):
                _sweep(cost, f, g, width, relaxation)
                _sweep(flipped, g, f, width, relaxation)
            found[k] = max(found[k], semi_dual(cost, g, budget, gamma, q))
            if found[k] > cutoff:
                break
    return found


@kernel
def sliced(x: Floats, y: Floats, pairs: int, gamma: float, q: float) -> float:
    """A squared distance is a sum over two perpendicular axes, and no plan beats the sorted one on each.

    The regulariser is least where the mass is even over the most `pairs`, by Jensen's inequality.
    """
    upright = _on_a_line(x, y, 1.0, 0.0) + _on_a_line(x, y, 0.0, 1.0)
    diagonal = (_on_a_line(x, y, 1.0, 1.0) + _on_a_line(x, y, 1.0, -1.0)) / 2
    log_mass = np.expm1((q - 1) * np.log(pairs)) / (1 - q)
    return max(upright, diagonal) + gamma * (log_mass - 1) / (2 - q)


@kernel
def _on_a_line(x: Floats, y: Floats, right: float, up: float) -> float:
    """The cost of transport between the points' products with a direction. Mass moves in whole 1 / (m n)."""
    xs, ys = np.sort(right * x[:, 0] + up * x[:, 1]), np.sort(right * y[:, 0] + up * y[:, 1])
    m, n = len(xs), len(ys)
    total, moved, i, j = 0.0, 0, 0, 0
    while moved < m * n:
        reached = min((i + 1) * n, (j + 1) * m)
        total += (reached - moved) * (xs[i] - ys[j]) ** 2
        moved = reached
        i += reached == (i + 1) * n
        j += reached == (j + 1) * m
    return total / (m * n)


@kernel
def semi_dual(cost: Floats, g: Floats, budget: int, gamma: float, q: float) -> float:
    """The bound above. At gamma = 0 a row sends all its mass to its best column."""
    m, n = cost.shape
    scores, scratch, best = np.empty(n), np.empty(n), np.empty(min(budget, n))
    total = 0.0
    for i in range(m):
        for j in range(n):
            scores[j] = g[j] - cost[i, j]
        if gamma == 0:
            total -= _largest(scores) / m
        elif budget < n:
            least, count = kth_largest(scores, budget, scratch), 0
            for j in range(n):
                best[count] = scores[j]
                count += 1 if scores[j] > least else 0
            best[count:] = least
            total += _row_value(best, 1 / m, gamma, q)
        else:
            total += _row_value(scores, 1 / m, gamma, q)
    return total + g.mean()


@kernel
def _row_value(scores: Floats, mass: float, gamma: float, q: float) -> float:
    """`max over f of [f * mass - sum(w(f + scores))]`. An f short of the best only lowers it."""
    power, width = 1 / (1 - q), gamma / (1 - q)
    whole = abs(power - POWER) < 1e-12
    # In terms of level = 1 + (f + top) / width, the best column alone takes the mass at the start.
    top, level, value = _largest(scores), mass ** (1 - q), -np.inf
    shrink = 1 / width
    for _ in range(NEWTON_STEPS):
        slope = sent = conjugate = 0.0
        for j in range(len(scores)):
            base = max(level + (scores[j] - top) * shrink, 0.0)
            term = base ** (POWER - 1) if whole else base ** (power - 1) if base > 0 else 0.0
            slope += term
            sent += term * base
            conjugate += term * base * base
        value = ((level - 1) * width - top) * mass - gamma / (2 - q) * conjugate
        if abs(sent - mass) <= NEWTON_TOLERANCE * mass:
            break
        level += ((mass / sent) ** (1 - q) - 1) * sent / slope  # Newton's step on sent ** (1 - q)
    return value


@kernel
def _sweep(cost: Floats, f: Floats, g: Floats, width: float, relaxation: float) -> None:
    """One Newton step on each f_i, towards `sum(max((f_i + g - C_i) / width, 0) ** POWER) = 1 / m`."""
    m, n = cost.shape
    shrink = 1 / width
    for i in range(m):
        slope = sent = 0.0
        for j in range(n):
            base = max((f[i] + g[j] - cost[i, j]) * shrink, 0.0)
            term = base ** (POWER - 1)
            slope += term
            sent += term * base
        if 0.5 < m * sent < 2:
            excess = m * sent  # log(excess) is about 2 (excess - 1) / (excess + 1)
            f[i] -= relaxation * width * 2 / POWER * (excess - 1) / (excess + 1) * sent / slope
        elif 0 < sent < np.inf:
            f[i] += width * ((m * sent) ** (-1 / POWER) - 1) * sent / slope
        else:
            f[i] = width * m ** (-1 / POWER) - _largest(g - cost[i])


@kernel
def _moment_potentials(x: Floats, y: Floats) -> tuple[Floats, Floats, float]:
    """The potentials between two centred Gaussians with the sets' variances, and the sum of these."""
    f, g, variance = np.zeros(len(x)), np.zeros(len(y)), 0.0
    for axis in range(2):
        xs, ys = x[:, axis] ** 2, y[:, axis] ** 2
        stretch = np.sqrt((ys.mean() + LEAST_VARIANCE) / (xs.mean() + LEAST_VARIANCE))
        f += (1 - stretch) * xs
        g += (1 - 1 / stretch) * ys
        variance += xs.mean() + ys.mean() + LEAST_VARIANCE
    return f, g, variance


@kernel
def _squared_distances(x: Floats, y: Floats) -> Floats:
    cost = np.empty((len(x), len(y)))
    for i in range(len(x)):
        for j in range(len(y)):
            cost[i, j] = (x[i, 0] - y[j, 0]) ** 2 + (x[i, 1] - y[j, 1]) ** 2
    return cost


@kernel
def _largest(values: Floats) -> float:
    top = values[0]
    for j in range(1, len(values)):
        top = max(top, values[j])
    return top
