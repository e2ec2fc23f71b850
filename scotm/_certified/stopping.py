"""When the certified method stops. Every function here is pure."""

from scotm._certified.schedule import SCHEDULE
from scotm._certified.stage import Stage
from scotm._model.problem import Problem


def is_last(stage: Stage, fine_stage: int, gap_is_small: bool, has_target: bool) -> bool:
    """The stopping rule, asked after each stage."""
    if stage.limit or gap_is_small or stage.number == len(SCHEDULE.taus) - 1:
        return True
    if has_target or stage.number < fine_stage:
        return False
    # Without a target, only one stage past the first plan repays its time, and only on an ordinary problem.
    return stage.crawled or not stage.number == fine_stage == SCHEDULE.fine_stage


def small_gap(problem: Problem, stage: Stage, restoration_cost: float) -> float:
    """The gap that a narrower hinge would hardly shrink."""
    in_solver_units = SCHEDULE.small_gap * stage.point.conjugate_sum + 2 * restoration_cost
    return max(in_solver_units * stage.unit * problem.mean_mass, tiny_gap(problem))


def tiny_gap(problem: Problem) -> float:
    return SCHEDULE.tiny_gap * problem.scale.difference * problem.total


def closed_gap(problem: Problem, objective: float) -> float:
    """The gap that is only rounding."""
    return SCHEDULE.closed_gap * (abs(objective) + problem.unit(problem.gamma) * problem.total)


def has_levelled_off(bounds: list[float]) -> bool:
    """Whether a stage's last passes raised the bound by next to nothing."""
    earlier, latest = bounds[: -SCHEDULE.flat_passes], bounds[-SCHEDULE.flat_passes :]
    if not earlier or max(bounds) - max(earlier) >= SCHEDULE.flat_gain:
        return False
    return len(bounds) > SCHEDULE.swinging_passes or max(bounds) - min(latest) < 1


def is_crawling(residuals: list[float]) -> bool:
    earlier = residuals[: -SCHEDULE.crawling_passes]
    return bool(earlier) and 2 * min(residuals) > min(earlier)
