"""Where the relaxation stands."""

from typing import NamedTuple

import numpy as np

from scotm._certified.certificate import Proof
from scotm._certified.pricing import Priced
from scotm._certified.schedule import SCHEDULE
from scotm._dual.smoothed import MULTIPLIER
from scotm._dual.system import Point
from scotm._kernels.types import Floats
from scotm._result import Status

NOT_EVALUATED = Point(0.0, 0.0, 0.0, 0.0, 0.0, 0.0)


class Stage(NamedTuple):
    """The record of one stage of the continuation, at its end or on the way there.

    Attributes:
        number: its place in the schedule's taus.
        fine: the number of the stage after which the first plan is made.
        duals: potentials and multipliers, in the scale of `unit`.
        unit: of the regulariser, which epsilon-scaling lowers to the problem's own.
        on_trial: it skipped wider stages, and is given up if that proves wrong.
        point: the smoothed dual at `duals`.
        priced: the last pricing pass.
        proof: the best bound so far.
        steps, passes: Newton steps and pricing passes so far, in all stages.
        crawled: its residual had stopped falling.
        limit: the limit that cut it short, if any.
    """

    number: int
    fine: int
    duals: Floats
    unit: float
    on_trial: bool
    tau: float = 0.0
    damping: float = SCHEDULE.first_damping
    point: Point = NOT_EVALUATED
    priced: Priced | None = None
    proof: Proof | None = None
    steps: int = 0
    passes: int = 0
    crawled: bool = False
    limit: Status | None = None

    @property
    def stalled(self) -> bool:
        sound = self.priced is not None and self.priced.sound
        return self.crawled or not (sound and self.point.residual < SCHEDULE.stalled_residual)

    def binding_shares(self, m: int) -> tuple[float, float]:
        """The share of the rows, and of the columns, whose budget has a multiplier."""
        rows, cols = self.duals[MULTIPLIER, :m], self.duals[MULTIPLIER, m:]
        return np.count_nonzero(rows) / len(rows), np.count_nonzero(cols) / len(cols)
