"""Sweeps and Newton steps together."""

import numpy as np

from scotm._dual.coordinate_ascent import sweep_nodes
from scotm._dual.newton import direction
from scotm._dual.smoothed import MULTIPLIER, POTENTIAL, Model
from scotm._dual.system import Point, System, linearise, linearise_chunks, new_system, summarise
from scotm._kernels.jit import kernel, signed
from scotm._kernels.threads import in_blocks
from scotm._kernels.types import Floats

SWEEP_WORK = 8  # nanoseconds per pair
STEP_LENGTHS = (1.0, 0.3, 0.08, 0.0)  # the last is a plain sweep, which cannot lose
NEAR = 1e-3  # below this error a full step needs no sweep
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
def _swept_alone(model: Model, duals: Floats, system: System, sweep: bool) -> tuple[float, ...]:
    """`Ascent._swept` for one chunk, in one call."""
    start = signed(0)
    sweep_nodes(start, len(model.weight) if sweep else 0, model, duals)
    linearise_chunks(start, start + 1, model, duals, system)
    return summarise(model, duals, system)


class Ascent:
    """Climbs from `duals`, which it takes over. `point` describes where it stands."""

    def __init__(self, model: Model, duals: Floats, damping: float) -> None:
        self.model, self.duals, self.damping = model, duals, damping
        self._system = new_system(model)
        self.point = self._swept(duals)

    def _swept(self, duals: Floats, sweep: bool = True) -> Point:
        model = self.model
        if len(self._system.chunk_totals) == 1:
            return Point(*_swept_alone(model, duals, self._system, sweep))
        if sweep:
            work = SWEEP_WORK * model.graph.pair_count
            in_blocks(sweep_nodes, 0, model.graph.m, work, model, duals)
            in_blocks(sweep_nodes, model.graph.m, len(model.weight), work, model, duals)
        return linearise(model, duals, self._system)

    def step(self, accuracy: float, most_iterations: int) -> None:
        """One Newton step. Each trial is swept before it is judged, which lets most full steps pass."""
        change = direction(self.model, self.duals, self._system, self.damping, accuracy, most_iterations)
        trial = np.empty_like(self.duals)
        for length in STEP_LENGTHS:
            _move(self.duals, change, length, trial)
            point = self._swept(trial, length < 1 or self.point.worst > NEAR)
            if point.value >= self.point.value - self.point.noise:
                break
        self.duals, self.point = trial, point
        self.damping *= EASE if length == 1 else STIFFEN
        self.damping = min(max(self.damping, LEAST_DAMPING), MOST_DAMPING)
