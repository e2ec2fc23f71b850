"""The settings of Algorithm 1."""

import math
from dataclasses import dataclass
from typing import Literal

from scotm._inputs.checks import as_number, as_whole

# The default (max_stages, max_steps). The paper has no step limit: the printed form's only rules out a hang.
DEFAULT_LIMITS = {"working": (20, 100), "printed": (40, 10_000)}


@dataclass(frozen=True, kw_only=True)
class Penalty:
    """The paper's penalty method, as the `method` of `solve`. The numbers default to the paper's.

    Attributes:
        form: "working" ends with a feasible plan. "printed" is Algorithm 1 as it stands, with its feasible
            start and restart rule, and its plan need not meet the marginals.
        sigma0, theta: stage k has the penalty weight `sigma0 * theta ** k`.
        epsilon, epsilon_decay: stage k ends once a step has `|T_new - T| <= epsilon * epsilon_decay ** k`,
            in the Frobenius norm.
        tolerance: the stages end once `sqrt(|T - U|^2 + |T - V|^2 + |T - W|^2) <= tolerance`.
        max_stages: by default 20 for the working form and 40 for the printed one.
        max_steps: gradient steps in one stage; by default 100 and 10,000.
        start: the printed form's feasible start is the north-west "corner" plan, or the "simplex" method's
            plan for plain transport. Either is repaired if it breaks a budget.
    """

    form: Literal["working", "printed"] = "working"
    sigma0: float = 10.0
    theta: float = 2.0
    epsilon: float = 1e-4
    epsilon_decay: float = 0.99
    tolerance: float = 1e-4
    max_stages: int | None = None
    max_steps: int | None = None
    start: Literal["corner", "simplex"] = "corner"

    def __post_init__(self) -> None:
        if self.form not in tuple(DEFAULT_LIMITS):
            raise ValueError(f"form must be 'working' or 'printed', not {self.form!r}")
        if self.start not in ("corner", "simplex"):
            raise ValueError(f"start must be 'corner' or 'simplex', not {self.start!r}")
        if self.start != "corner" and self.form == "working":
            raise ValueError("start needs form='printed': the working form starts from the weights' product")
        for name, above in [
            ("sigma0", 0),
            ("theta", 1),
            ("epsilon", 0),
            ("epsilon_decay", 0),
            ("tolerance", 0),
        ]:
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
    stages, steps = DEFAULT_LIMITS[settings.form]
    return settings.max_stages or stages, settings.max_steps or steps
