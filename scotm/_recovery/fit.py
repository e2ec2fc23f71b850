"""The best masses on a given support: q-regularised transport, or plain if gamma is negligible."""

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
from scotm._kernels.types import Floats, Ints, Mask
from scotm._model import tolerances
from scotm._model.problem import Problem
from scotm._recovery.settle import settle
from scotm._support.graph import Graph, from_pairs, subgraph

SETTLED_TOLERANCE = 1e-4  # the most that `settle` is asked to mend
ROUGH_TOLERANCE = 1e-2
FIRST_DAMPING = 1e-3
CG_ACCURACY, ROUGH_CG_ACCURACY, CG_ITERATIONS = 0.01, 0.1, 1000
CG_MARGIN = 0.1  # the last step aims at this share of the tolerance
FAST_FALL, LEAST_FALL = 5, 2  # of the residual in one step: as under quadratic convergence, and not a stall
FEW_STALLS, PATIENT_STALLS, MOST_STEPS = 3, 25, 100
WEAKENING, MOST_WEAKENING = 4.0, 1e12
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
def _reduced_costs(graph: Graph, potential: Floats) -> Floats:
    reduced, pairs = np.empty(len(graph.cost)), len(graph.twin)
    for row in range(graph.m):
        for pair in range(graph.start[row], graph.start[row + 1]):
            reduced[pair] = graph.cost[pair] - potential[row] - potential[graph.other[pair]]
    for slot in range(pairs):
        reduced[pairs + slot] = reduced[graph.twin[slot]]
    return reduced


@kernel
def _above_tails(graph: Graph, weight: Floats, mass: Floats) -> Mask:
    kept = np.empty(len(mass), np.bool_)
    for row in range(graph.m):
        for pair in range(graph.start[row], graph.start[row + 1]):
            kept[pair] = mass[pair] >= tolerances.SMALLEST_MASS * min(weight[row], weight[graph.other[pair]])
    return kept


def _ascend(
    problem: Problem, support: Graph, potential: Floats, unit: float, tolerance: float, stalls: int
) -> Ascent:
    """Newton steps on costs less `potential`, so that large costs do not drown the last digits."""
    reduced = support._replace(cost=_reduced_costs(support, potential))
    unlimited = np.full(problem.size, problem.size)
    dual = SmoothedDual(reduced, problem.weight, unlimited, exp_q_of(problem.q), 1 / unit, SHARP)
    ascent = Ascent(dual, np.zeros((2, problem.size)), FIRST_DAMPING, caps_of(problem, potential / unit))
    speeding = True  # accurate steps pay only while convergence is quadratic
    for _ in range(MOST_STEPS):
        before = ascent.point
        if not before.worst > tolerance or stalls < 0:
            break
        accuracy = max(before.residual, CG_MARGIN * tolerance / before.worst) if speeding else 1.0
        ascent.step(min(accuracy, CG_ACCURACY if speeding else ROUGH_CG_ACCURACY), CG_ITERATIONS)
        speeding = ascent.point.residual < before.residual / FAST_FALL
        if ascent.point.residual < before.residual / LEAST_FALL:
            ascent.damping = min(ascent.damping, ascent.point.residual**2)
        elif not ascent.point.residual < min(before.residual / TAIL_FALL, ROUGH_TOLERANCE):
            stalls -= 1
    return ascent


def fit(
    problem: Problem, support: Graph, potential: Floats | None, unit: float, patient: bool = False
) -> FeasiblePlan | None:
    """Fit from any guess of the potentials. Without patience, give up once it seems out of reach."""
    is_served = support.start[1:] > support.start[:-1]
    if problem.has_spare:
        is_served |= problem.may_fall_short
    if not (support.pair_count and is_served.all()):
        return None
    made_by = "long Newton fit" if patient else "Newton fit"
    if potential is None:
        made_by = "Newton fit by epsilon-scaling"
        potential = _potential_by_scaling(problem, support, unit)
    ascent = _ascend(
        problem, support, potential, unit, tolerances.FITTED_ERROR, PATIENT_STALLS if patient else FEW_STALLS
    )
    if not ascent.point.worst < SETTLED_TOLERANCE:
        return None
    mass, potential = _masses(ascent), potential + unit * ascent.duals[POTENTIAL]
    del ascent
    kept = _above_tails(support, problem.weight, mass)
    plan = as_plan(problem, support, mass * kept, potential, made_by)
    if plan is None and not kept.all():  # the tails added up to more than a spanning tree can absorb
        smaller = subgraph(support, kept)
        ascent = _ascend(problem, smaller, potential, unit, tolerances.FITTED_ERROR, FEW_STALLS)
        potential = potential + unit * ascent.duals[POTENTIAL]
        return as_plan(problem, smaller, _masses(ascent), potential, f"{made_by} without tails")
    return plan


def _masses(ascent: Ascent) -> Floats:
    return pair_values(ascent.dual, ascent.duals)[0]


def _potential_by_scaling(problem: Problem, support: Graph, unit: float) -> Floats:
    """A guess from nothing, through ever weaker regularisers."""
    costs, potential = support.cost[: support.pair_count], np.zeros(problem.size)
    rows = np.flatnonzero(np.diff(support.start[: problem.m + 1]))
    potential[rows] = np.minimum.reduceat(costs, support.start[rows])
    stronger = min(float((costs - potential[support.rows()]).max()), MOST_WEAKENING * unit)
    while (stronger := stronger / WEAKENING) > unit:
        ascent = _ascend(problem, support, potential, stronger, ROUGH_TOLERANCE, FEW_STALLS)
        potential = potential + stronger * ascent.duals[POTENTIAL]
    return potential
