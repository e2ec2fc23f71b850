"""Numerical checks of the paper's theorems, its example and its remarks."""

from typing import Literal

from pydantic import Field, NonNegativeFloat, PositiveInt

from experiments.config import Experiment


class Settings(Experiment):
    dataset: Literal["theory_cases"]
    check: Literal[
        "guarantees",
        "zero_weights",
        "example",
        "l1_norm",
        "degeneration",
        "convergence",
        "first_order",
        "step_cost",
    ]
    cases: PositiveInt
    points: int = Field(ge=12)
    largest: int = Field(ge=64)
    budgets: Literal["shared", "per_point"]
    gamma: NonNegativeFloat
    q: float = Field(ge=0, lt=1)
