"""Block coordinate ascent: each node of one side solves for its own potential and multiplier."""

import numpy as np

from scotm._dual.exp_q import base_of, masses
from scotm._dual.smoothed import MULTIPLIER, POTENTIAL, SmoothedDual, admitted
from scotm._kernels.jit import kernel, leaf, unsigned
from scotm._kernels.types import Floats

MOST_STEPS = 40
COUNT_TOLERANCE = 0.02
MASS_TOLERANCE = 0.05  # relative; the last Newton step is taken unchecked, which squares it
WINDOW_TOLERANCE = 0.3  # of tau: a longer step may move pairs in or out, so it must be checked
LINEAR_RATIO = 1.2


@leaf
def _next_edge(gain: Floats, multiplier: float, tau: float, upward: bool) -> float:
    """Where no pair is partly admitted: the multiplier at which the nearest one is half admitted."""
    nearest = np.inf if upward else -np.inf
    for k in range(len(gain)):
        middle = gain[k] - tau / 2
        if upward:
            nearest = min(nearest, middle if middle > multiplier else np.inf)
        else:
            nearest = max(nearest, middle if middle < multiplier else -np.inf)
    return nearest


@leaf
def _clearing_multiplier(gain: Floats, budget: int, multiplier: float, tau: float) -> float:
    """The multiplier >= 0 at which sum z(gain - multiplier) meets the budget, by bracketed Newton steps."""
    if len(gain) <= budget:
        return 0.0
    low, high, sharpness = -1.0, np.inf, 1 / tau
    for _ in range(MOST_STEPS):
        count = partial = 0.0
        for k in range(len(gain)):
            z = admitted(gain[k] - multiplier, sharpness)
            count += z
            partial += 1.0 if (z > 0) & (z < 1) else 0.0
        excess = count - budget
        if abs(excess) < COUNT_TOLERANCE or (excess < 0 and multiplier == 0):
            break
        low, high = (multiplier, high) if excess > 0 else (low, multiplier)
        step = (
            multiplier + excess * tau / partial if partial else _next_edge(gain, multiplier, tau, excess > 0)
        )
        step = max(step, 0.0)
        if not low < step < high:
            step = (max(low, 0.0) + high) / 2
        if not low < step < high:  # tau is below the rounding of these gains
            break
        multiplier = step
    return multiplier


@leaf
def _mass_and_slope(
    base: Floats, mass: Floats, gain: Floats, multiplier: float, tau: float
) -> tuple[float, float, float]:
    """The node's mass, its derivative in the potential, and how fast the multiplier follows."""
    total = slope = partial = partial_mass = partial_square = 0.0
    sharpness = 1 / tau
    for k in range(len(base)):
        z, t = admitted(gain[k] - multiplier, sharpness), mass[k]
        inside = 1.0 if (z > 0) & (z < 1) else 0.0
        total += z * t
        slope += z * t / (base[k] + 1e-300)
        partial += inside
        partial_mass += inside * t
        partial_square += inside * t * t
    if multiplier == 0:
        return total, slope + partial_square * sharpness, 0.0
    follow = partial_mass / partial if partial else 0.0
    return total, slope + max(partial_square - follow * partial_mass, 0.0) * sharpness, follow


@leaf
def _solve_node(dual: SmoothedDual, duals: Floats, node: int, limit: float, work: Floats) -> None:
    """The potential stops at `limit`, even if the node is then short of its weight."""
    graph, exp_q, tau, target = dual.graph, dual.exp_q, dual.tau, dual.weight[node]
    first, last = graph.start[node], graph.start[node + 1]
    size, other, cost = last - first, graph.other[first:last], graph.cost[first:last]
    reduced, other_multiplier = work[0], work[1]
    base, mass, gain = work[2, :size], work[3], work[4, :size]
    for k in range(size):
        reduced[k] = duals[POTENTIAL, unsigned(other[k])] - cost[k] * dual.scale
        other_multiplier[k] = duals[MULTIPLIER, unsigned(other[k])]

    potential, multiplier = duals[POTENTIAL, node], duals[MULTIPLIER, node]
    if size == 0 and limit < np.inf:
        potential, multiplier = limit, 0.0
    low, high, reach = -np.inf, np.inf, 1.0
    for _ in range(MOST_STEPS if size else 0):
        for k in range(size):
            base[k] = base_of(exp_q, potential + reduced[k])
        masses(exp_q, base, mass)
        for k in range(size):
            gain[k] = exp_q.mean_conjugate * mass[k] * base[k] - other_multiplier[k]
        multiplier = _clearing_multiplier(gain, dual.budget[node], multiplier, tau)
        total, slope, follow = _mass_and_slope(base, mass, gain, multiplier, tau)
        if total < target and potential >= limit:
            break
        low, high = (potential, high) if total < target else (low, potential)
        if total > 0:
            ratio = target / total  # log_q of the mass is nearly linear in the potential
            near = 1 / LINEAR_RATIO < ratio < LINEAR_RATIO
            step = (ratio - 1 if near else np.expm1(exp_q.bend * np.log(ratio)) / exp_q.bend) * total / slope
        else:
            best = -np.inf
            for k in range(size):
                best = max(best, reduced[k])
            step, reach = max(reach, -best - potential), 2 * reach
        if not low <= potential + step <= high:
            step = (low + high) / 2 - potential
        if not np.isfinite(step):
            break
        multiplier = max(multiplier + follow * min(step, limit - potential), 0.0)
        potential = min(potential + step, limit)
        if abs(total - target) < MASS_TOLERANCE * target and abs(follow * step) < WINDOW_TOLERANCE * tau:
            break
    duals[POTENTIAL, node], duals[MULTIPLIER, node] = potential, multiplier


@kernel
def solve_nodes(first: int, last: int, dual: SmoothedDual, duals: Floats, upper: Floats) -> None:
    """`upper` limits each node's potential, unless it is empty."""
    work = np.empty((5, len(dual.weight)))
    for node in range(first, last):
        _solve_node(dual, duals, node, upper[node] if len(upper) else np.inf, work)
