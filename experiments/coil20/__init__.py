"""Object recognition on COIL-20 (Tables 10 and 11). A query's points are the rows, a view's the columns."""

from typing import Literal, Self

from pydantic import Field, PositiveFloat, PositiveInt, field_validator, model_validator

from experiments.config import Experiment, Schema

OBJECTS, VIEWS = 20, 72
# `ranked_as` also takes these methods' names, each for what its config declares.
METHOD_NAMES = {
    "network_simplex": "transport_cost",
    "q_dot": "g_without_budgets",
    "scotm_certified": "g",
    "scotm_penalty": "g_of_last_iterate",
    "scotm_finish": "g",
    "sparsity_constrained": "semi_dual",
}


class Preprocessing(Schema):
    """How an image becomes a set of points. The keys are described in docs/coil20.md."""

    threshold: int = Field(ge=0, lt=255)
    points: int = Field(ge=64)
    signs: Literal["image", "skew"]
    size: Literal["common", "own"]
    sampling: Literal["capped", "proportional"] = "capped"


class Settings(Experiment):
    dataset: Literal["coil20"]
    objects: int = Field(ge=2, le=OBJECTS)
    views: int = Field(ge=4, le=VIEWS)
    preprocessing: Preprocessing
    scale: PositiveFloat
    split: Literal["test", "database"]
    queries: PositiveInt
    removal: float = Field(ge=0, lt=1)
    align: Literal["before", "after"] = "before"
    budget: PositiveInt
    gamma: PositiveFloat
    q: float = Field(ge=0, lt=1)
    search: Literal["bounded", "exhaustive"]
    rank_by: Literal["objective", "transport_cost"] = "objective"
    ranked_as: str
    reg_factor: PositiveFloat

    @field_validator("ranked_as")
    @classmethod
    def _name_the_objective(cls, name: str) -> str:
        """One spelling, so that one run has one set of settings."""
        return METHOD_NAMES.get(name, name)

    @model_validator(mode="after")
    def _queries_exist(self) -> Self:
        if self.views % 2 or VIEWS % self.views:
            raise ValueError(f"views must be even and divide {VIEWS}, which {self.views} does not")
        if self.queries > (most := self.objects * self.views // 2):
            raise ValueError(f"{self.objects} objects with {self.views} views give at most {most} queries")
        return self
