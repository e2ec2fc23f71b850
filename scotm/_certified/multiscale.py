"""The start for many points: relax a problem between groups of them, and refine its duals and its pairs.

From the costs alone, all rows of a shifted cloud pick the same few columns, and no pass can skip a pair.
"""

from functools import partial

import numpy as np

from scotm._certified.relaxation import Relaxation
from scotm._certified.schedule import SCHEDULE
from scotm._certified.stage import Stage
from scotm._certified.start import Guess, cold_start
from scotm._costs import PointCost
from scotm._costs.kd_tree import KDTree
from scotm._dual.pairs import admissions
from scotm._dual.smoothed import MULTIPLIER, POTENTIAL, SmoothedDual
from scotm._errors import InfeasibleError
from scotm._kernels.types import Floats, Indices, Ints
from scotm._model.control import Control
from scotm._model.problem import Problem, pose
from scotm._support.selection import cheapest

FEWEST_POINTS = 3000  # on each side
GROUP = 8  # points, at most
DEGREE = 6  # pairs of a group of mean weight on the larger side
NEIGHBOURS = 4  # the groups that a column's potential is interpolated from


def coarse_guess(problem: Problem, control: Control) -> Guess | None:
    """None if the problem is not one of many points, or if the coarse one gives no answer."""
    if not isinstance(problem.indexes[0], KDTree) or min(problem.m, problem.n) < FEWEST_POINTS:
        return None
    coarse, control = _coarsened(problem, control.random), control.for_subproblem()
    relaxation = Relaxation(coarse, control, partial(cold_start, coarse, coarse_guess(coarse, control)))
    start = relaxation.cold_start()
    if start.unit is None or control.out_of_time():
        return None
    stage = relaxation.begin(start)
    try:
        while not stage.limit and stage.number < stage.fine:
            stage = relaxation.advance(stage)
    except InfeasibleError:  # which proves nothing about the problem itself
        return None
    if stage.priced is None or not stage.priced.sound:
        return None
    pairs = _refined_pairs(problem, coarse, relaxation.dual(stage), stage, control.random)
    return Guess(_column_credits(problem, coarse, stage), *pairs)


def _edges(size: int) -> Ints:
    """Where each group starts, and then the end. The groups are cells of the k-d tree."""
    count = 1 << ((size - 1) // GROUP).bit_length()
    return np.arange(count + 1) * size // count


def _centres(points: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Each group's centre of mass, and its weight."""
    first = _edges(len(points))[:-1]
    totals = np.add.reduceat(weights, first)
    return np.add.reduceat(points * weights[:, None], first) / totals[:, None], totals


def _coarsened(problem: Problem, random: np.random.Generator) -> Problem:
    """It has the unit that the problem itself will start from."""
    assert isinstance(problem.cost, PointCost)
    x, a = _centres(problem.by_row.matrix, problem.marginal[: problem.m])
    y, b = _centres(problem.by_col.matrix, problem.marginal[problem.m :])
    mass = problem.total / (DEGREE * max(len(a), len(b)))
    unit = max(problem.unit(problem.gamma), SCHEDULE.first_unit * problem.scale.difference)
    row_budget, col_budget = (np.maximum(np.rint(weights / mass), DEGREE) for weights in (a, b))
    gamma = unit / mass ** (1 - problem.q)
    return pose(
        problem.cost._between(x, y), a, b, row_budget, col_budget, gamma, problem.q, random, problem.marginals
    )


def _column_credits(problem: Problem, coarse: Problem, stage: Stage) -> Floats:
    """The c-transform of the coarse rows' potentials, averaged over a few groups to smooth it."""
    assert isinstance(problem.cost, PointCost)
    credit = stage.unit * (stage.duals[POTENTIAL] - stage.duals[MULTIPLIER])[: coarse.m]
    across = problem.cost._between(coarse.by_row.matrix, problem.by_col.matrix)
    quota = np.full(problem.n, NEIGHBOURS)
    _, groups, costs = cheapest(problem.with_cost(across), False, credit, quota, 0.0)
    transform = (costs - credit[groups]).reshape(-1, NEIGHBOURS).mean(axis=1)
    return problem.capped(np.r_[np.zeros(problem.m), transform])[problem.m :]


def _refined_pairs(
    problem: Problem, coarse: Problem, dual: SmoothedDual, stage: Stage, random: np.random.Generator
) -> tuple[Indices, Indices]:
    """Match the members of each admitted pair of groups. These pairs can nearly carry the mass."""
    rows, cols = dual.graph.rows(), dual.graph.cols()
    admitted = random.random(len(rows)) < admissions(dual, stage.duals)
    row_groups, col_groups = coarse.given_indices()
    turns = np.arange(GROUP)
    shift = np.arange(admitted.sum())[:, None]  # so that neighbouring groups do not all match alike
    return (
        _members(problem.m, row_groups[rows[admitted]], turns),
        _members(problem.n, col_groups[cols[admitted]], turns + shift),
    )


def _members(size: int, groups: Ints, turns: Ints) -> Indices:
    edges = _edges(size)
    return (edges[groups, None] + turns % np.diff(edges)[groups, None]).astype(np.int32).ravel()
