"""All that changes during one solve: its clock, its random stream and its history."""

import math
import sys
from time import monotonic
from typing import Any

import numpy as np

from scotm._inputs.checks import as_number, as_whole
from scotm._result import Iteration

SECONDS_BEFORE_BAR = 2.0


class Control:
    def __init__(
        self,
        seed: int = 0,
        target_gap: float | None = None,
        cutoff: float | None = None,
        time_limit: float | None = None,
        max_iterations: int | None = None,
        progress: bool | None = False,
    ) -> None:
        self.target_gap = None if target_gap is None else as_number(target_gap, "target_gap", 0)
        self.cutoff = math.inf if cutoff is None else as_number(cutoff, "cutoff")
        self.max_iterations = (
            None if max_iterations is None else as_whole(max_iterations, "max_iterations", 1)
        )
        self.history: list[Iteration] = []
        self.random = np.random.default_rng(as_whole(seed, "seed", 0))
        self._started = monotonic()
        self._time_limit = math.inf if time_limit is None else as_number(time_limit, "time_limit", 0)
        if progress not in (None, True, False):
            raise ValueError(f"progress must be True, False or None, not {progress!r}")
        self._progress = progress
        self._bar: Any = None

    def for_subproblem(self) -> "Control":
        """The same clock and random stream, with no other limit, no bar and a history of its own."""
        inner = Control()
        inner.random, inner._started, inner._time_limit = self.random, self._started, self._time_limit
        return inner

    def out_of_time(self) -> bool:
        return monotonic() - self._started >= self._time_limit

    def seconds_left(self) -> float:
        return max(self._time_limit - (monotonic() - self._started), 0.0)

    def record(self, iteration: Iteration, share_done: float) -> None:
        self.history.append(iteration)
        if self._bar is None and self._wants_bar():
            from tqdm import tqdm

            self._bar = tqdm(
                total=100, desc="scotm", bar_format="{l_bar}{bar}| {elapsed}{postfix}", leave=False
            )
        if self._bar is not None:
            bound = "" if iteration.lower_bound is None else f", bound {iteration.lower_bound:.6g}"
            self._bar.n = max(self._bar.n, round(100 * min(share_done, 1)))
            self._bar.set_postfix_str(f"{iteration.phase}, residual {iteration.residual:.1e}{bound}")

    def _wants_bar(self) -> bool:
        if self._progress is not None:
            return self._progress
        long = monotonic() - self._started > SECONDS_BEFORE_BAR
        return long and ("ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty()))

    def __enter__(self) -> "Control":
        return self

    def __exit__(self, *_: Any) -> None:
        if self._bar is not None:
            self._bar.close()
