"""Dual ascent: Newton steps, each followed by a round of coordinate ascent."""

import numpy as np

from scotm._dual.coordinate_ascent import solve_nodes
from scotm._dual.near_forest import forest_direction, slopes_if_near_forest
from scotm._dual.newton import direction
from scotm._dual.smoothed import MULTIPLIER, POTENTIAL, SHARP, SmoothedDual
from scotm._dual.system import Point, System, linearise, linearise_chunks, new_system, summarise
from scotm._kernels.jit import kernel, signed
from scotm._kernels.threads import in_blocks
from scotm._kernels.types import Floats

COORDINATE_WORK = 8  # nanoseconds per pair
STEP_LENGTHS = (1.0, 0.3, 0.08, 0.0)  # the last is coordinate ascent alone, which cannot lose
NEAR = 1e-3  # below this error a full step needs no coordinate ascent
EASE, STIFFEN = 0.4, 4.0
LEAST_DAMPING, MOST_DAMPING = 1e-11, 100.0


@kernel
def _move(duals: Floats, step: Floats, length: float, out: Floats) -> None:
    """A step that overflowed is left out."""
    for node in range(len(step)):
        scale = length if np.isfinite(step[node, 0] + step[node, 1]) else 0.0
        out[POTENTIAL, node] = duals[POTENTIAL, node] + (scale * step[node, 0] if scale else 0.0)
        out[MULTIPLIER, node] = max(duals[MULTIPLIER, node] + (scale * step[node, 1] if scale else 0.0), 0.0)


@kernel
def _evaluate_alone(dual: SmoothedDual, duals: Floats, system: System, by_nodes: bool) -> tuple[float, ...]:
    """`Ascent._evaluate` for one chunk, in one call."""
    start = signed(0)
    solve_nodes(start, len(dual.weight) if by_nodes else 0, dual, duals)
    linearise_chunks(start, start + 1, dual, duals, system)
    return summarise(dual, duals, system)


class Ascent:
    """Ascends from `duals`, which it takes over. `point` describes where it stands."""

    def __init__(self, dual: SmoothedDual, duals: Floats, damping: float) -> None:
        self.dual, self.duals, self.damping = dual, duals, damping
        self._system = new_system(dual)
        self.point = self._evaluate(duals)

    def _evaluate(self, duals: Floats, by_nodes: bool = True) -> Point:
        dual = self.dual
        if len(self._system.chunk_totals) == 1:
            return Point(*_evaluate_alone(dual, duals, self._system, by_nodes))
        if by_nodes:
            work = COORDINATE_WORK * dual.graph.pair_count
            in_blocks(solve_nodes, 0, dual.graph.m, work, dual, duals)
            in_blocks(solve_nodes, dual.graph.m, len(dual.weight), work, dual, duals)
        return linearise(dual, duals, self._system)

    def _direction(self, accuracy: float, most_iterations: int) -> Floats:
        dual, system = self.dual, self._system
        if dual.tau == SHARP and (slope := slopes_if_near_forest(dual, self.duals)) is not None:
            return forest_direction(dual, system, slope, self.damping, accuracy, most_iterations)
        return direction(dual, self.duals, system, self.damping, accuracy, most_iterations)

    def step(self, accuracy: float, most_iterations: int) -> None:
        """One Newton step. Coordinate ascent before each trial is judged lets most full steps pass."""
        change = self._direction(accuracy, most_iterations)
        trial = np.empty_like(self.duals)
        for length in STEP_LENGTHS:
            _move(self.duals, change, length, trial)
            point = self._evaluate(trial, length < 1 or self.point.worst > NEAR)
            if point.value >= self.point.value - self.point.noise:
                break
        self.duals, self.point = trial, point
        self.damping *= EASE if length == 1 else STIFFEN
        self.damping = min(max(self.damping, LEAST_DAMPING), MOST_DAMPING)
