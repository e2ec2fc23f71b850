"""Where the relaxation starts: from the costs alone, or from an earlier answer."""

from typing import NamedTuple

import numpy as np

from scotm._certified.certificate import duals_of
from scotm._certified.schedule import SCHEDULE
from scotm._costs import costs_at
from scotm._dual.smoothed import MULTIPLIER, POTENTIAL
from scotm._kernels.types import Floats, Indices
from scotm._model.problem import Problem
from scotm._recovery.fit import UNRESOLVED_UNIT, FeasiblePlan, as_plan, regulariser_unit
from scotm._result import Bound, Certificate, Result
from scotm._support.candidates import cheap_pairs, cost_spread
from scotm._support.graph import Graph, from_pairs

WarmStart = Result | Bound | Certificate

MOST_SPREADS, LEAST_WEAKENING = 100.0, 2.0
WARM_TAU = 0.05  # narrow, so a warm start skips stages and is dropped if it proves far off
DEPTHS_PER_TAU, PAIRS_IN_HINGE = 4.0, 16
FIRST_MULTIPLIER = 0.7  # of w at mean mass


class Start(NamedTuple):
    graph: Graph
    duals: Floats
    unit: float | None  # None if the regulariser is negligible
    widest_tau: float  # a wider hinge would only blur what is known
    depth: float  # by how much the reduced costs of a row's candidates typically differ
    refined: bool = False  # from a coarser problem


class Guess(NamedTuple):
    """Potentials for the columns, in units of cost, and pairs that should be candidates."""

    col_credit: Floats
    rows: Indices
    cols: Indices


def start_from(problem: Problem, warm_start: WarmStart | None) -> Start | None:
    """From an earlier answer, if that is of use."""
    certificate, goal = _certificate_in(problem, warm_start), problem.unit(problem.gamma)
    if certificate is None or goal == 0 or not _near(certificate, goal):
        return None
    duals = duals_of(problem, certificate, goal)
    # A pair's surplus is about its mass times its reduced cost, less the multipliers.
    credit = goal * (duals[POTENTIAL] - duals[MULTIPLIER])
    pairs = cheap_pairs(problem, credit=credit)
    graph = from_pairs(problem, pairs.rows, pairs.cols, pairs.costs)
    return Start(graph, duals, regulariser_unit(problem, cost_spread(problem, graph)), WARM_TAU, pairs.depth)


def cold_start(problem: Problem, guess: Guess | None) -> Start:
    """From each row's and each column's cheapest pairs."""
    goal = problem.unit(problem.gamma)
    pairs = cheap_pairs(problem, col_credit=guess.col_credit if guess else None)
    if guess:
        pairs = pairs._replace(
            rows=np.append(pairs.rows, guess.rows),
            cols=np.append(pairs.cols, guess.cols),
            costs=np.append(pairs.costs, costs_at(problem.by_row, guess.rows, guess.cols)),
        )
    graph, duals = from_pairs(problem, pairs.rows, pairs.cols, pairs.costs), np.zeros((2, problem.size))
    unit: float | None = goal
    if not (
        goal > SCHEDULE.first_unit * problem.scale.difference > 0
        and goal > UNRESOLVED_UNIT * problem.scale.magnitude
    ):
        spread = cost_spread(problem, graph)
        first_unit = SCHEDULE.first_unit * min(problem.scale.difference or spread, MOST_SPREADS * spread)
        unit = regulariser_unit(problem, spread) and (
            first_unit if first_unit > LEAST_WEAKENING * goal else goal
        )
    if unit:
        duals[POTENTIAL] = problem.capped(pairs.potential) / unit
        row_total, col_total = problem.budget_totals
        row_share = (1 + np.sign(col_total - row_total)) / 2  # the tighter side pays
        duals[MULTIPLIER, : problem.m], duals[MULTIPLIER, problem.m :] = row_share, 1 - row_share
        duals[MULTIPLIER] *= FIRST_MULTIPLIER / (2 - problem.q) * (problem.budget < _other_side(problem))
    # Where a row's picks cost nearly the same, a narrow hinge already holds many pairs.
    pairs_per_row = max(problem.most_pairs / problem.m, 1)
    width = DEPTHS_PER_TAU * abs(pairs.depth) * max(PAIRS_IN_HINGE / pairs_per_row, 1)
    return Start(graph, duals, unit, width / unit if unit else 0.0, pairs.depth, refined=bool(guess))


def _other_side(problem: Problem) -> np.ndarray:
    return np.array([problem.n, problem.m]).repeat([problem.m, problem.n])


def _near(certificate: Certificate, unit: float) -> bool:
    """Duals for a regulariser many times stronger or weaker are a worse start than none."""
    return certificate._scale is None or unit / 20 < certificate._scale[0] < unit * 20


def _certificate_in(problem: Problem, warm_start: WarmStart | None) -> Certificate | None:
    if warm_start is None:
        return None
    if not isinstance(warm_start, WarmStart):
        raise TypeError(
            f"warm_start must be a Result, a Bound or a Certificate, not {type(warm_start).__name__}"
        )
    certificate = warm_start if isinstance(warm_start, Certificate) else warm_start.certificate
    shapes = [warm_start.plan.shape] if isinstance(warm_start, Result) else []
    if certificate is not None:
        shapes += [(len(certificate.f), len(certificate.g)), (len(certificate.lam), len(certificate.mu))]
        if not np.isfinite(
            np.concatenate([certificate.f, certificate.g, certificate.lam, certificate.mu])
        ).all():
            raise ValueError("warm_start has a dual variable that is not finite")
    for shape in shapes:
        if shape != problem.given_cost.shape:
            raise ValueError(f"warm_start is for a problem of shape {shape}, not {problem.given_cost.shape}")
    return certificate


def plan_in(problem: Problem, warm_start: WarmStart | None) -> FeasiblePlan | None:
    """The earlier plan, if it is feasible for this problem too."""
    _certificate_in(problem, warm_start)  # refuses one of another shape
    if not isinstance(warm_start, Result) or warm_start.plan.nnz == 0:
        return None
    node_of = np.full(sum(problem.given_cost.shape), -1)
    node_of[problem.nodes] = np.arange(problem.size)
    rows, cols = node_of[(warm_start.pairs + np.array([0, problem.given_cost.shape[0]])).T]
    if min(rows.min(), cols.min()) < 0:
        return None
    order = np.argsort(rows, kind="stable")
    support = from_pairs(problem, rows[order], cols[order] - problem.m)
    if (np.diff(support.start) > problem.budget).any() or support.cost.max() == np.inf:
        return None
    return as_plan(problem, support, warm_start.plan.data[order] / problem.mean_mass, None, "warm start")
