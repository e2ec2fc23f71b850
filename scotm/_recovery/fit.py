"""The best masses on a given support: q-regularised transport, or plain if gamma is negligible."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from scotm._costs import costs_at
from scotm._dual.caps import caps_of
from scotm._dual.exp_q import exp_q_of
from scotm._dual.maximise import Ascent
from scotm._dual.pairs import pair_values
from scotm._dual.smoothed import POTENTIAL, SHARP, SmoothedDual
from scotm._feasible.tree import Tree
from scotm._kernels.jit import kernel
from scotm._kernels.types import Floats, Ints
from scotm._model import tolerances
from scotm._model.control import Control
from scotm._model.problem import Problem
from scotm._recovery.interior_point import interior_point
from scotm._recovery.settle import settle
from scotm._support.graph import Graph, from_pairs, subgraph

SETTLED_TOLERANCE = 1e-4  # the most that `settle` is asked to mend
ROUGH_TOLERANCE = 1e-2
FIRST_DAMPING = 1e-3
CG_ACCURACY, ROUGH_CG_ACCURACY, CG_ITERATIONS = 0.01, 0.1, 30
CG_MARGIN = 0.1  # the last step aims at this share of the tolerance
FAST_FALL, LEAST_FALL = 5, 2  # of the residual in one step: as under quadratic convergence, and not a stall
MOST_STALLS, MOST_STEPS = 3, 100
NEGLIGIBLE_UNIT, UNRESOLVED_UNIT = 1e-7, 1e-12  # of a typical difference in cost, and of a cost itself
TAIL_FALL = 1.4  # pairs whose mass tends to zero slow a fit that is close, and it has not stalled for that


class FeasiblePlan(NamedTuple):
    """Masses in the user's units; some may be 0."""

    support: Graph
    mass: Floats
    objective: float
    transport_cost: float
    potential: Floats | None  # in the user's units of cost, if a fit made the plan
    made_by: str  # the steps that gave its support and its masses; see `Iteration`
    restoration_cost: float = 0.0  # of the support that was rounded; see `local_search`
    fit_failed: bool = False  # the masses are a vertex, though the regulariser counts


def regulariser_unit(problem: Problem, spread: float) -> float | None:
    """The problem's unit, or None if it is lost beside the costs, which typically differ by `spread`."""
    unit = problem.unit(problem.gamma)
    return (
        unit if unit > max(NEGLIGIBLE_UNIT * spread, UNRESOLVED_UNIT * abs(problem.cost._lowest())) else None
    )


def as_plan(
    problem: Problem, support: Graph, mass: Floats, potential: Floats | None, made_by: str
) -> FeasiblePlan | None:
    if not settle(problem, support, mass):
        return None
    mass *= problem.mean_mass
    carried = mass > 0
    objective = problem.objective(support.cost[: len(mass)][carried], mass[carried])
    return FeasiblePlan(support, mass, *objective, potential, made_by)


def plan_of_tree(problem: Problem, tree: Tree) -> FeasiblePlan | None:
    return plan_of_pairs(problem, *tree.pairs(), "simplex")


def plan_of_pairs(
    problem: Problem, rows: Ints, cols: Ints, mass: Floats, made_by: str
) -> FeasiblePlan | None:
    order = np.argsort(rows, kind="stable")
    return as_plan(problem, from_pairs(problem, rows[order], cols[order]), mass[order], None, made_by)


def plan_with_light_nodes_moved(problem: Problem, tree: Tree) -> FeasiblePlan | None:
    """The tree cannot tell the lightest weights apart, so give each to a heavy partner that has room."""
    m, weight = problem.m, problem.weight
    light = weight < tolerances.LIGHTEST_WEIGHT * weight.max()
    rows, cols, mass = tree.pairs()
    kept = ~(light[rows] | light[m + cols])
    pairs = list(zip(rows[kept], m + cols[kept], mass[kept], strict=True))
    spare = problem.budget - np.bincount(np.append(rows[kept], m + cols[kept]), minlength=problem.size)
    for node in np.flatnonzero(light):
        lines, line, others = (
            (problem.by_row, node, slice(m, None)) if node < m else (problem.by_col, node - m, slice(m))
        )
        partners = np.arange(len(weight[others]))
        open_to = (costs_at(lines, np.full(len(partners), line), partners) < np.inf) & (spare[others] > 0)
        partner = np.argmax(weight[others] * open_to) + m * (node < m)
        if light[partner] or not open_to.any():
            return None
        pairs.append((min(node, partner), max(node, partner), weight[node]))
        spare[partner] -= 1
    if not pairs:
        return None
    rows, ends, mass = map(np.array, zip(*pairs, strict=True))
    return plan_of_pairs(problem, rows, ends - m, mass, "light nodes moved")


@kernel
def _reduced_costs(graph: Graph, potential: Floats, scale: float) -> Floats:
    reduced, pairs = np.empty(len(graph.cost)), len(graph.twin)
    for row in range(graph.m):
        for pair in range(graph.start[row], graph.start[row + 1]):
            reduced[pair] = scale * (graph.cost[pair] - potential[row] - potential[graph.other[pair]])
    for slot in range(pairs):
        reduced[pairs + slot] = reduced[graph.twin[slot]]
    return reduced


def _ascend(ascent: Ascent, control: Control) -> bool:
    """Take Newton steps while they pay. Returns false if the support is too thin to find their directions."""
    speeding, stalls = True, 0  # accurate steps pay only while convergence is quadratic
    for _ in range(MOST_STEPS):
        before = ascent.point
        if not before.worst > tolerances.FITTED_ERROR or stalls > MOST_STALLS:
            break
        accuracy = max(before.residual, CG_MARGIN * tolerances.FITTED_ERROR / before.worst)
        solved = ascent.step(min(accuracy, CG_ACCURACY) if speeding else ROUGH_CG_ACCURACY, CG_ITERATIONS)
        speeding = ascent.point.residual < before.residual / FAST_FALL
        if not speeding and (not solved or control.out_of_time()):
            return solved
        if ascent.point.residual < before.residual / LEAST_FALL:
            ascent.damping = min(ascent.damping, ascent.point.residual**2)
        elif not ascent.point.residual < min(before.residual / TAIL_FALL, ROUGH_TOLERANCE):
            stalls += 1
    return True


def fit(
    problem: Problem,
    support: Graph,
    potential: Floats | None,
    unit: float,
    can_carry: Callable[[], bool],
    control: Control,
) -> FeasiblePlan | None:
    """By Newton's method on the dual from a guess of the potentials, or else by the interior-point method.

    `can_carry` spares the second where the support cannot meet the marginals. It is not asked on a long and
    thin support, where it would take longer than the fit.
    """
    is_served = support.start[1:] > support.start[:-1]
    if not (support.pair_count and (is_served | problem.may_fall_short).all()):
        return None
    if potential is None:
        potential, rows = np.zeros(problem.size), np.flatnonzero(is_served[: problem.m])
        potential[rows] = np.minimum.reduceat(support.cost[: support.pair_count], support.start[rows])
    # Both work on costs less the potentials, so that large costs do not drown the last digits.
    reduced = support._replace(cost=_reduced_costs(support, potential, 1 / unit))

    def plan_of(mass: Floats, change: Floats, made_by: str) -> FeasiblePlan | None:
        lighter = np.minimum(problem.weight[support.rows()], problem.weight[support.other[: len(mass)]])
        kept, fitted = mass >= tolerances.SMALLEST_MASS * lighter, potential + unit * change
        plan = as_plan(problem, support, mass * kept, fitted, made_by)
        if plan is None and not kept.all():  # the tails added up to more than a spanning tree can absorb
            return fit(problem, subgraph(support, kept), fitted, unit, lambda: False, control)
        return plan

    unlimited = np.full(problem.size, problem.size)
    dual = SmoothedDual(reduced, problem.weight, unlimited, exp_q_of(problem.q), 1.0, SHARP)
    ascent = Ascent(dual, np.zeros((2, problem.size)), FIRST_DAMPING, caps_of(problem, potential / unit))
    is_thin = not _ascend(ascent, control)
    duals, error = ascent.duals, ascent.point.worst
    del ascent
    if error < SETTLED_TOLERANCE and (
        plan := plan_of(pair_values(dual, duals)[0], duals[POTENTIAL], "Newton fit")
    ):
        return plan
    if not (is_thin or can_carry()):
        return None
    found = interior_point(problem, reduced, problem.headroom(potential) / unit, control)
    return found and plan_of(*found, "interior-point fit")
