"""Prioritised task assignment on generated costs (Table 12). Tasks are the rows and agents the columns."""

from typing import Literal, Self

from pydantic import Field, NonNegativeFloat, PositiveInt, model_validator

from experiments.config import Experiment


class Settings(Experiment):
    dataset: Literal["uniform_costs"]
    n: PositiveInt
    share: float = Field(gt=0, lt=1)
    h: PositiveInt
    row_budget: PositiveInt
    col_budget: PositiveInt
    gamma: NonNegativeFloat
    q: float = Field(ge=0, lt=1)

    @property
    def prioritised(self) -> int:
        return round(self.share * self.n)

    @model_validator(mode="after")
    def _leave_weight_for_all(self) -> Self:
        if not 0 < self.prioritised * self.h < self.n:
            raise ValueError(
                f"{self.prioritised} prioritised tasks times h = {self.h} must lie between 0 and n"
            )
        return self
