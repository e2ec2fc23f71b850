"""Matching the proteins of two species (Tables 6 to 9). The first species is the rows."""

from typing import Any, Literal, NamedTuple

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt, model_validator

from experiments.config import Experiment


class Species(NamedTuple):
    network: str
    annotations: str | None


class Pair(NamedTuple):
    """`reversed` is set where the score file names the second species first."""

    dataset: str
    scores: str
    reversed: bool = False


class Labelling(NamedTuple):
    """Labels are the terms at `depth` steps from a root, along `is_a` edges and perhaps `part_of` ones."""

    depth: int
    part_of: bool


USUAL_LABELLING = Labelling(5, part_of=False)
SPECIES = {
    "isobase": {
        "CE": Species("ce.tab", "celeg.annos"),
        "DM": Species("dm.tab", "dmela.annos"),
        "HS": Species("hs.tab", "hsapi.annos"),
        "MM": Species("mm.tab", None),
        "SC": Species("sc.tab", "scere.annos"),
    },
    "hint": {
        "HS": Species("human.interaction", "human.annos"),
        "MM": Species("mouse.interaction", "mouse.annos"),
    },
}
PAIRS = {
    "CE-SC": Pair("isobase", "cel-sce-blast.tab"),
    "CE-DM": Pair("isobase", "cel-dme-blast.tab"),
    "HS-MM": Pair("hint", "mouse-human.blast", reversed=True),
    "HS-SC": Pair("isobase", "hsa-sce-blast.tab"),
}


class Settings(Experiment):
    also_reads = ("data/go/*.gz",)

    dataset: Literal["isobase", "hint"]
    pair: Literal["CE-SC", "CE-DM", "HS-MM", "HS-SC"]
    share: float = Field(gt=0, le=1)
    budget: PositiveInt
    gamma: NonNegativeFloat
    q: float = Field(ge=0, lt=1)
    level: PositiveInt = 5
    root_level: Literal[0, 1] = 0
    part_of: bool = False
    cost: Literal["sequence", "ordered", "spread", "degree"]
    spread_steps: PositiveInt
    spread_power: PositiveFloat

    @property
    def labelling(self) -> Labelling:
        return Labelling(self.level - self.root_level, self.part_of)

    @model_validator(mode="before")
    @classmethod
    def _take_the_data_set_of_the_pair(cls, values: dict[str, Any]) -> dict[str, Any]:
        pair = PAIRS.get(str(values.get("pair")))
        if pair and values.get("dataset", pair.dataset) != pair.dataset:
            raise ValueError(f"{values['pair']} is in the data set {pair.dataset}, not {values['dataset']}")
        return {**values, "dataset": pair.dataset if pair else "isobase"}
