"""Student course allocation (Tables 2 to 5). Courses are the rows and students the columns."""

from typing import Literal

from pydantic import Field, NonNegativeFloat, PositiveInt

from experiments.config import Experiment


class Settings(Experiment):
    dataset: Literal["umass", "contested", "calibrated"]
    courses: int = Field(ge=5)
    students: PositiveInt
    row_budget: PositiveInt
    col_budget: PositiveInt
    gamma: NonNegativeFloat
    q: float = Field(ge=0, lt=1)
    zipf_power: NonNegativeFloat = 2.5
    zipf_shift: NonNegativeFloat = 1.0
