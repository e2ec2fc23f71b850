"""The settings of Algorithm 1."""

import math
from dataclasses import dataclass
from typing import Literal

from scotm._inputs.checks import as_number, as_whole

PAPERS_SIGMA0 = 10.0
# The paper limits neither loop. These only rule out a hang.
MOST_STAGES, MOST_STEPS = 100_000, 100_000


@dataclass(frozen=True, kw_only=True)
class Penalty:
    """The paper's penalty method, as the `method` of `solve`. The numbers default to the paper's.

    The method keeps a plan T that has the right row sums, and three copies of it: U has the right column
    sums, V keeps the row budgets and W the column budgets. It takes gradient steps in stages, each of which
    penalises the distance between T and its copies more heavily.

    Attributes:
        form: "printed" is the paper's Algorithm 1 as it stands. "working" leaves out its rule for restarting
            from a feasible plan, and so needs no such plan to start from.
        sigma0, theta: stage k has the penalty weight `sigma0 * theta ** k`. By default `sigma0` is the
            paper's 10, times the span of the costs where that is far from 1.
        epsilon, epsilon_decay: stage k ends once a step has `|T_new - T| <= epsilon * epsilon_decay ** k`,
            in the Frobenius norm.
        tolerance: the stages end once `sqrt(|T - U|^2 + |T - V|^2 + |T - W|^2) <= tolerance`.
        max_stages, max_steps: the most stages, and gradient steps in one stage. Each is 100,000 by default,
            which only rules out a hang. A run that has stopped making progress ends far sooner.
        start: the printed form's feasible start is the north-west "corner" plan, or the "simplex" method's
            plan for plain transport. Either is repaired if it breaks a budget.
        rounding: whether the working form's last T is rounded to a feasible plan. Otherwise, as in the
            printed form, the plan is T on the pairs that V and W share, and need not meet the marginals.
    """

    form: Literal["working", "printed"] = "working"
    sigma0: float | None = None
    theta: float = 2.0
    epsilon: float = 1e-4
    epsilon_decay: float = 0.99
    tolerance: float = 1e-4
    max_stages: int | None = None
    max_steps: int | None = None
    start: Literal["corner", "simplex"] = "corner"
    rounding: bool = True

    def __post_init__(self) -> None:
        if self.form not in ("working", "printed"):
            raise ValueError(f"form must be 'working' or 'printed', not {self.form!r}")
        if self.start not in ("corner", "simplex"):
            raise ValueError(f"start must be 'corner' or 'simplex', not {self.start!r}")
        if self.start != "corner" and self.form == "working":
            raise ValueError("start needs form='printed': the working form starts from the weights' product")
        if self.rounding not in (True, False):
            raise ValueError(f"rounding must be True or False, not {self.rounding!r}")
        floors = {"theta": 1, "epsilon": 0, "epsilon_decay": 0, "tolerance": 0}
        for name, above in (floors if self.sigma0 is None else floors | {"sigma0": 0}).items():
            value = as_number(getattr(self, name), name)
            if not above < value < math.inf:
                raise ValueError(f"{name} must be finite and above {above}, not {value}")
            object.__setattr__(self, name, value)
        if self.epsilon_decay > 1:
            raise ValueError(f"epsilon_decay must be at most 1, not {self.epsilon_decay}")
        for name in ("max_stages", "max_steps"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, as_whole(getattr(self, name), name, 1))


def loop_limits(settings: Penalty) -> tuple[int, int]:
    """The most stages, and the most steps in each."""
    return settings.max_stages or MOST_STAGES, settings.max_steps or MOST_STEPS
