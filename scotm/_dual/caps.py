"""Marginals that are upper limits, in the dual.

Such a side's potentials may not pass a common level, and the dual pays that level for each unit of the
side's spare weight. A node is held at the level while it is not full, as a multiplier is at zero.
"""

from typing import NamedTuple

import numpy as np

from scotm._kernels.types import Floats, Mask
from scotm._model.problem import Problem

NO_CAPS = np.empty(0)


class Caps(NamedTuple):
    m: int
    ceiling: Floats  # by node: its potential's limit at a level of 0; inf on a side without spare weight
    spare: Floats  # of the rows, and of the columns
    moved: float
    level: Floats  # likewise

    @property
    def upper(self) -> Floats:
        """Each potential's limit."""
        return self.ceiling + self.level.repeat([self.m, len(self.ceiling) - self.m])

    @property
    def payment(self) -> float:
        return float(self.level @ self.spare)

    @property
    def level_is_free(self) -> bool:
        """Raising one side and lowering the other changes nothing, so only a second level is a variable."""
        return bool(self.spare.all())

    def tight(self, potential: Floats) -> "Caps":
        """With the lowest levels that `potential` allows."""
        highest = np.maximum.reduceat(potential - self.ceiling, [0, self.m])
        return self._replace(level=np.where(self.spare > 0, highest, 0.0))

    def held(self, potential: Floats, load: Floats, weight: Floats) -> Mask:
        """The nodes that a Newton step keeps at their level. The highest column always defines its own."""
        held = (potential >= self.upper) & (load < weight)
        if self.level_is_free:
            held[self.m + np.argmax((potential - self.ceiling)[self.m :])] = True
        return held


def caps_of(problem: Problem, origin: Floats | None = None) -> Caps | None:
    """For potentials that are counted from `origin`. None if no side has spare weight."""
    if not problem.has_spare:
        return None
    ceiling = problem.headroom(np.zeros(problem.size) if origin is None else origin)
    spare = np.array(problem.spare) / problem.mean_mass
    return Caps(problem.m, ceiling, spare, problem.total / problem.mean_mass, np.zeros(2))
