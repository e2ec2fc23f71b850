"""Exchange pairs until a support with few pairs to a node can carry the marginals, and carries them evenly.

Each round takes one damped Newton step of the fit, so the potentials y rise where mass is short. It then adds
candidates that pay at those potentials, and drops a pair at each end that has no room. Dropping a pair loses
its w and leaves its mass missing at both ends. With u = y_i + y_j - C, a new pair of mass s gains

    u s - phi(s) - sum over both ends of (missing - s)^2 / (2 conductance)

A node's conductance says how readily its other pairs make up a difference. It is lowered from round to round,
together with the damping, until only exchanges that keep the marginals are made.
"""

from typing import NamedTuple

import numpy as np

from scotm._costs import Lines, pair_cost
from scotm._dual.caps import caps_of
from scotm._dual.exp_q import exp_q_of
from scotm._dual.maximise import Ascent
from scotm._dual.pairs import pair_values, slopes
from scotm._dual.smoothed import POTENTIAL, SHARP, SmoothedDual
from scotm._kernels.jit import kernel, leaf, signed
from scotm._kernels.types import Floats, Indices, Ints, Mask
from scotm._model.control import Control
from scotm._model.problem import Problem
from scotm._support.graph import Graph, from_pairs, pair_of

# Each changes geometrically, from its value in the first round to that in the last.
DAMPING, CONDUCTING_SHARE, LEAST_GAIN = (0.3, 1e-3), (0.4, 0.02), (1e-3, 0.1)
LEAST_CONDUCTANCE, LEAST_MASS = 5e-4, 0.05  # of a node's weight
RESTRAINT = 0.3  # the least damping, over the residual: bolder steps set off ever more exchanges
CG_ACCURACY, CG_ITERATIONS = 0.1, 30
NONE = -1


class _Round(NamedTuple):
    support: Graph
    mass: Floats  # this and the next two are by pair
    conjugate: Floats
    slope: Floats  # the conducting share of t'
    potential: Floats
    weight: Floats
    budget: Ints
    lines: Lines
    scale: float
    q: float
    least_gain: float


class _Gap(NamedTuple):
    """A node that has dropped a pair, or has room for one."""

    node: int
    missing: float
    conductance: float


@leaf
def _gap(at: _Round, node: int, dropped: int) -> _Gap:
    """A pair conducts only as far as its other end has other pairs."""
    conductance = LEAST_CONDUCTANCE * at.weight[node]
    for slot in range(at.support.start[node], at.support.start[node + 1]):
        pair, other = pair_of(at.support, slot), at.support.other[slot]
        conductance += (pair != dropped) * at.slope[pair] * max(1 - at.mass[pair] / at.weight[other], 0.0)
    return _Gap(node, 0.0 if dropped == NONE else at.mass[dropped], conductance)


@leaf
def _gain(at: _Round, row: _Gap, col: _Gap) -> float:
    """Of a pair between two gaps, at the mass s that one Newton step finds; -inf if it is there already."""
    for slot in range(at.support.start[row.node], at.support.start[row.node + 1]):
        if at.support.other[slot] == col.node:
            return -np.inf
    cost = pair_cost(at.lines, row.node, col.node - at.support.m)
    u = at.potential[row.node] + at.potential[col.node] - at.scale * cost
    stiffness = 1 / row.conductance + 1 / col.conductance
    s = (row.missing / row.conductance + col.missing / col.conductance) / stiffness
    s = max(s, LEAST_MASS * min(at.weight[row.node], at.weight[col.node]))
    power = s ** (1 - at.q)
    log_q, curvature = (power - 1) / (1 - at.q), power / s + stiffness
    gain, slope = u * s - s * (log_q - 1) / (2 - at.q), u - log_q
    for end in (row, col):
        gain -= (end.missing - s) ** 2 / (2 * end.conductance)
        slope += (end.missing - s) / end.conductance
    step = slope / curvature
    return gain + slope * step / 2 if step > -s else -np.inf


@leaf
def _to_drop(at: _Round, node: int, draw: float) -> tuple[int, int]:
    """A random pair of the node, and its other end. With room to spare it may be NONE, and the node."""
    first, count = at.support.start[node], at.support.start[node + 1] - at.support.start[node]
    slot = first + int(draw * (count + (count < at.budget[node])))
    if slot < first + count:
        return signed(pair_of(at.support, slot)), signed(at.support.other[slot])
    return NONE, node


@kernel
def _exchange(at: _Round, rows: Indices, cols: Indices, draws: Floats, kept: Mask, added: Ints) -> int:
    """Try these candidates, with at most one exchange at a node. Returns how many pairs are `added`."""
    is_changed, count = np.zeros(len(at.weight), np.bool_), 0
    for k in range(len(rows)):
        row, col = signed(rows[k]), at.support.m + cols[k]
        (at_row, old_col), (at_col, old_row) = _to_drop(at, row, draws[k, 0]), _to_drop(at, col, draws[k, 1])
        if is_changed[row] | is_changed[col] | is_changed[old_row] | is_changed[old_col]:
            continue
        gain = _gain(at, _gap(at, row, at_row), _gap(at, col, at_col))
        if gain == -np.inf:
            continue
        # The partners that were dropped either do without, or pair up with each other.
        partners, without = (_gap(at, old_row, at_col), _gap(at, old_col, at_row)), 0.0
        for pair, partner in ((at_col, partners[0]), (at_row, partners[1])):
            gain -= 0.0 if pair == NONE else at.conjugate[pair]
            without -= partner.missing**2 / (2 * partner.conductance)
        paired = -np.inf if min(at_row, at_col) == NONE else _gain(at, partners[0], partners[1])
        if gain + max(without, paired) > at.least_gain:
            is_changed[row] = is_changed[col] = is_changed[old_row] = is_changed[old_col] = True
            kept[at_row] = kept[at_col] = False
            added[count, 0], added[count, 1] = row, col
            added[count + 1, 0], added[count + 1, 1] = old_row, old_col
            count += 1 + (paired > without)
    return count


def _exchanged(problem: Problem, candidates: Graph, at: _Round, random: np.random.Generator) -> Graph:
    tried = np.sort(random.integers(candidates.pair_count, size=candidates.pair_count))  # for the cache
    kept = np.ones(at.support.pair_count + 1, bool)  # the last entry is NONE's
    added, draws = np.empty((problem.size, 2), np.int64), random.random((len(tried), 2))
    count = _exchange(at, candidates.rows()[tried], candidates.cols()[tried], draws, kept, added)
    rows = np.append(at.support.rows()[kept[:NONE]], added[:count, 0])
    cols = np.append(at.support.cols()[kept[:NONE]], added[:count, 1] - problem.m)
    return from_pairs(problem, rows, cols)


def rewired(
    problem: Problem, candidates: Graph, support: Graph, potential: Floats, rounds: int, control: Control
) -> tuple[Graph, Floats]:
    """Another support within the budgets, and potentials for its fit."""
    unit, unlimited = problem.unit(problem.gamma), np.full(problem.size, problem.size)
    duals = np.stack([potential / unit, 0 * potential])
    ends = np.array([DAMPING, CONDUCTING_SHARE, LEAST_GAIN])
    for damping, share, least_gain in np.geomspace(ends[:, 0], ends[:, 1], rounds):
        dual = SmoothedDual(support, problem.weight, unlimited, exp_q_of(problem.q), 1 / unit, SHARP)
        ascent = Ascent(dual, duals, damping, caps_of(problem))
        ascent.damping = max(damping, RESTRAINT * ascent.point.residual)
        ascent.step(CG_ACCURACY, CG_ITERATIONS)
        if control.out_of_time() or not np.isfinite(ascent.point.value):
            break
        duals = ascent.duals
        by_pair = *pair_values(dual, duals), share * slopes(dual, duals)
        by_node = duals[POTENTIAL], problem.weight, problem.budget
        at = _Round(support, *by_pair, *by_node, problem.by_row, 1 / unit, problem.q, least_gain)
        support = _exchanged(problem, candidates, at, control.random)
    return support, unit * duals[POTENTIAL]
