"""When the certified method stops. Every function here is pure."""

from scotm._certified.schedule import SCHEDULE
from scotm._certified.stage import Stage
from scotm._certified.start import Start
from scotm._costs.kd_tree import KDTree
from scotm._model.problem import SUM_ROUNDING, Problem
from scotm._recovery.fit import FeasiblePlan
from scotm._support.candidates import mostly_tied


def first_fine_stage(problem: Problem, start: Start) -> int:
    """The stage after which to make the first plan."""
    unit, usual = problem.unit(problem.gamma), SCHEDULE.fine_stage
    if is_crowded(problem) and start.depth > 0 and not mostly_tied(start.graph):
        costs = start.graph.cost[: start.graph.pair_count]
        resolution = max(start.depth, SCHEDULE.finest_share * (float(costs.mean()) - problem.cost._lowest()))
        wider = sum(tau * unit > SCHEDULE.widest_hinge * resolution for tau in SCHEDULE.taus)
        if wider > usual:
            return min(wider, len(SCHEDULE.taus) - 1)
    narrow = SCHEDULE.taus[usual - 1] * unit < SCHEDULE.narrow_hinge * problem.scale.scatter
    return usual - (narrow or problem.most_pairs >= SCHEDULE.many_pairs)


def is_crowded(problem: Problem) -> bool:
    """Whether it is a large cloud of points."""
    tree = problem.indexes[0]
    is_large = problem.most_pairs >= SCHEDULE.crowded_pairs
    return is_large and isinstance(tree, KDTree) and tree.dimension() > SCHEDULE.least_dimension


def is_nearly_plain(problem: Problem) -> bool:
    """Whether the regulariser is so weak that the optimum without budgets is near that of plain transport."""
    return problem.unit(problem.gamma) < SCHEDULE.nearly_plain_unit * problem.scale.difference


def is_last(stage: Stage, gap_is_small: bool, has_target: bool) -> bool:
    """The stopping rule, asked after each stage."""
    if stage.limit or gap_is_small or stage.number == len(SCHEDULE.taus) - 1:
        return True
    if has_target or stage.number < stage.fine:
        return False
    # Without a target, only one stage past the first plan repays its time, and none if that plan came early.
    return stage.crawled or stage.number > stage.fine or stage.fine < SCHEDULE.fine_stage


def is_dear_to_repeat(problem: Problem, plan: FeasiblePlan | None) -> bool:
    """A large repair or slow fit outlasts the relaxation, and a narrower hinge would need one too."""
    is_plain = plan is None or plan.made_by == "rounding, Newton fit"
    return not is_plain and problem.size > SCHEDULE.many_nodes


def small_gap(problem: Problem, stage: Stage, restoration_cost: float) -> float:
    """The gap that a narrower hinge would hardly shrink."""
    to_cost_units = stage.unit * problem.mean_mass
    smoothing = SCHEDULE.small_gap * stage.point.conjugate_sum
    return max((smoothing + 2 * restoration_cost) * to_cost_units, tiny_gap(problem))


def tiny_gap(problem: Problem) -> float:
    return SCHEDULE.tiny_gap * problem.scale.difference * problem.total


def closed_gap(problem: Problem, objective: float) -> float:
    """The gap that is only rounding."""
    at_stake = (problem.scale.difference + problem.unit(problem.gamma)) * problem.total
    return SCHEDULE.closed_gap * at_stake + SUM_ROUNDING * abs(objective)


def negligible_gap(problem: Problem, plan: FeasiblePlan) -> float:
    return max(closed_gap(problem, plan.objective), tiny_gap(problem))


def has_levelled_off(bounds: list[float]) -> bool:
    """Whether a stage's last passes raised the bound by next to nothing."""
    earlier = bounds[: -SCHEDULE.flat_passes]
    return bool(earlier) and max(bounds) - max(earlier) < SCHEDULE.flat_gain


def is_crawling(residuals: list[float]) -> bool:
    earlier = residuals[: -SCHEDULE.crawling_passes]
    return bool(earlier) and 2 * min(residuals) > min(earlier)
