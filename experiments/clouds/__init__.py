"""Matching two generated point clouds (Table 1, and Figures 1, 3 and 4)."""

from typing import Literal

from pydantic import Field, NonNegativeFloat, PositiveInt

from experiments.config import Experiment


class Settings(Experiment):
    dataset: Literal["two_gaussians"]
    points: PositiveInt
    scaling: Literal["max", "raw"]
    budget: PositiveInt
    gamma: NonNegativeFloat
    q: float = Field(ge=0, lt=1)
