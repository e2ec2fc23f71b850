"""Dual ascent: Newton steps, each followed by a round of coordinate ascent."""

import math
from functools import cached_property

import numpy as np

from scotm._dual.caps import NO_CAPS, Caps
from scotm._dual.cholesky import IMMOVABLE, Elimination, LaplacianSolver, elimination_of, is_near_forest
from scotm._dual.coordinate_ascent import solve_nodes
from scotm._dual.newton import NONE_HELD, Held, direction
from scotm._dual.pairs import slopes
from scotm._dual.smoothed import MULTIPLIER, POTENTIAL, SHARP, SmoothedDual
from scotm._dual.system import MASS, Point, System, linearise, linearise_chunks, new_system, summarise
from scotm._kernels.jit import kernel, signed
from scotm._kernels.threads import in_blocks
from scotm._kernels.types import Floats

COORDINATE_WORK = 8  # nanoseconds per pair
STEP_LENGTHS = (1.0, 0.3, 0.08, 0.0)  # the last is coordinate ascent alone, which cannot lose
NEAR = 1e-3  # below this error a full step needs no coordinate ascent
# Without budgets, a Cholesky factor takes over after as many iterations as it costs itself, and at once on
# nearly a forest of so many nodes. It takes half as much memory again, so another large support first gets
# the sqrt(nodes) iterations that a cloud of points needs.
JACOBI_ITERATIONS, LARGE_FOREST = 100, 3000
FACTORS_PER_ORDER = 4  # the heaviest forest changes slowly, and takes longer to find than to factorise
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
def _evaluate_alone(
    dual: SmoothedDual, duals: Floats, upper: Floats, system: System, by_nodes: bool
) -> tuple[float, ...]:
    """`Ascent._evaluate` for one chunk, in one call."""
    start = signed(0)
    solve_nodes(start, len(dual.weight) if by_nodes else 0, dual, duals, upper)
    linearise_chunks(start, start + 1, dual, duals, system)
    return summarise(dual, duals, upper, system)


class Ascent:
    """Ascends from `duals`, which it takes over. `point` describes where it stands."""

    def __init__(self, dual: SmoothedDual, duals: Floats, damping: float, caps: Caps | None) -> None:
        self.dual, self.duals, self.damping = dual, duals, damping
        self._system = new_system(dual)
        self._elimination: Elimination | None = None
        self._factors = 0
        self.point, self._caps = self._evaluate(duals, caps and caps.tight(duals[POTENTIAL]), by_nodes=True)

    def step(self, accuracy: float, most_iterations: int) -> bool:
        """One Newton step. Returns whether its direction reached the `accuracy`.

        Coordinate ascent before each trial is judged lets most full steps pass.
        """
        held = self._held()
        change, converged = self._direction(held, accuracy, most_iterations)
        trial = np.empty_like(self.duals)
        for length in STEP_LENGTHS:
            _move(self.duals, change, length, trial)
            caps = self._caps and _project(trial[POTENTIAL], self._caps, held)
            point, caps = self._evaluate(trial, caps, by_nodes=length < 1 or self.point.worst > NEAR)
            if point.value >= self.point.value - self.point.noise:
                break
        self.duals, self.point, self._caps = trial, point, caps
        self.damping *= EASE if length == 1 else STIFFEN
        self.damping = min(max(self.damping, LEAST_DAMPING), MOST_DAMPING)
        return converged

    def _evaluate(self, duals: Floats, caps: Caps | None, by_nodes: bool) -> tuple[Point, Caps | None]:
        dual, m, upper = self.dual, self.dual.graph.m, caps.upper if caps else NO_CAPS
        if len(self._system.chunk_totals) == 1:
            point = Point(*_evaluate_alone(dual, duals, upper, self._system, by_nodes))
        else:
            for first, last in [(0, m), (m, len(dual.weight))] if by_nodes else []:
                in_blocks(
                    solve_nodes, first, last, COORDINATE_WORK * dual.graph.pair_count, dual, duals, upper
                )
            point = linearise(dual, duals, upper, self._system)
        if caps is None:
            return point, None
        if caps.level_is_free:
            error = abs(self._system.sums[:m, MASS].sum() / caps.moved - 1)
            point = point._replace(residual=max(point.residual, error), worst=max(point.worst, error))
        caps = caps.tight(duals[POTENTIAL])
        return point._replace(value=point.value - caps.payment), caps

    def _held(self) -> Held:
        if self._caps is None:
            return NONE_HELD
        caps = self._caps
        nodes = caps.held(self.duals[POTENTIAL], self._system.sums[:, MASS], self.dual.weight)
        if not caps.level_is_free:
            return Held(nodes)
        columns = np.count_nonzero(nodes[caps.m :])
        return Held(nodes, caps.spare[1] / columns, caps.moved / columns)

    def _direction(self, held: Held, accuracy: float, most_iterations: int) -> tuple[Floats, bool]:
        dual, at = self.dual, (self.dual, self.duals, self._system, held, self.damping, accuracy)
        if dual.tau != SHARP:
            return direction(*at, most_iterations)
        if held.spare or (self._elimination is None and not self._is_large_forest):
            step, converged = direction(*at, max(JACOBI_ITERATIONS, math.isqrt(len(dual.weight))))
            if converged or held.spare:
                return step, converged
        slope, ground = slopes(dual, self.duals), self.damping * dual.weight
        if self._elimination is None or self._factors % FACTORS_PER_ORDER == 0:
            self._elimination = elimination_of(dual.graph, slope)
        self._factors += 1
        ground[np.flatnonzero(held.nodes)] = IMMOVABLE
        sign = np.where(np.arange(len(ground)) < dual.graph.m, 1.0, -1.0)
        gradient = sign * (dual.weight - self._system.sums[:, MASS])
        step, converged = LaplacianSolver(self._elimination, slope, ground).solve(
            gradient, accuracy, most_iterations
        )
        return np.column_stack([sign * step, np.zeros(len(step))]), converged

    @cached_property
    def _is_large_forest(self) -> bool:
        is_large = len(self.dual.weight) >= LARGE_FOREST
        return is_large and is_near_forest(self.dual.graph, slopes(self.dual, self.duals))


def _project(potential: Floats, caps: Caps, held: Held) -> Caps:
    """After a step, let the columns' level follow those that it holds, and put all potentials within."""
    if caps.level_is_free:
        column = caps.m + np.argmax(held.nodes[caps.m :])
        caps = caps._replace(level=np.array([caps.level[0], potential[column] - caps.ceiling[column]]))
    upper = caps.upper
    np.copyto(potential, upper, where=held.nodes | (potential > upper))
    return caps
