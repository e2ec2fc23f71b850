"""Sweeps and Newton steps together."""

import numpy as np

from scotm._dual.model import MULTIPLIER, Model
from scotm._dual.newton import Point, direction, linearise, new_system
from scotm._dual.sweep import sweep_nodes
from scotm._threads import in_blocks
from scotm._types import Floats

SWEEP_WORK = 8  # nanoseconds per pair
STEP_LENGTHS = (1.0, 0.3, 0.08, 0.0)  # the last is a plain sweep, which cannot lose
EASE, STIFFEN = 0.4, 4.0
LEAST_DAMPING, MOST_DAMPING = 1e-11, 100.0


class Ascent:
    """Climbs from `duals`, which it takes over. `point` describes where it stands."""

    def __init__(self, model: Model, duals: Floats, damping: float) -> None:
        self.model, self.duals, self.damping = model, duals, damping
        self._system = new_system(model)
        self.point = self._sweep(duals)

    def _sweep(self, duals: Floats) -> Point:
        model = self.model
        work = SWEEP_WORK * model.graph.pair_count
        in_blocks(sweep_nodes, 0, model.graph.m, work, model, duals)
        in_blocks(sweep_nodes, model.graph.m, len(model.weight), work, model, duals)
        return linearise(model, duals, self._system)

    def step(self, accuracy: float, most_iterations: int) -> None:
        """One Newton step. Each trial is swept before it is judged, which lets most full steps pass."""
        change = direction(self.model, self.duals, self._system, self.damping, accuracy, most_iterations)
        for length in STEP_LENGTHS if np.isfinite(change).all() else STEP_LENGTHS[-1:]:
            trial = self.duals.copy()
            if length:
                trial += length * change
                np.maximum(trial[MULTIPLIER], 0, out=trial[MULTIPLIER])
            point = self._sweep(trial)
            if point.value >= self.point.value - self.point.noise:
                break
        self.duals, self.point = trial, point
        self.damping *= EASE if length == 1 else STIFFEN
        self.damping = min(max(self.damping, LEAST_DAMPING), MOST_DAMPING)
