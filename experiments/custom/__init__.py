"""A researcher's own cost matrix, with optional weights."""

import hashlib
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt, model_validator

from experiments.config import ConfigError, Experiment
from experiments.custom.readers import Inputs, Layout, file_of, read

FILES = ("cost", "row_weights", "col_weights")


class Settings(Experiment):
    """The files' hashes are settings, so a run on an edited file is another run."""

    also_reads = (
        "scotm/_command/costs.py",
        "scotm/_command/reading/**/*.py",
    )

    dataset: Literal["custom"]
    cost: str = Field(min_length=1)
    row_weights: str | None
    col_weights: str | None
    layout: Layout
    decimal: Literal["auto", "point", "comma"]
    delimiter: str | None = Field(None, pattern=r'^(tab|[^"\r\n])$')
    encoding: str | None = None
    row_budget: PositiveInt
    col_budget: PositiveInt
    gamma: NonNegativeFloat | Literal["auto"] | None
    q: float = Field(ge=0, lt=1)
    sigma0: PositiveFloat | None = None  # conf/method/scotm_penalty.yaml reads it
    cost_sha256: str
    row_weights_sha256: str | None
    col_weights_sha256: str | None

    @model_validator(mode="before")
    @classmethod
    def _fill_in_hashes(cls, values: dict[str, Any]) -> dict[str, Any]:
        unhashed = [key for key in FILES if values.get(key) and not values.get(f"{key}_sha256")]
        return values | {f"{key}_sha256": _sha256(file_of(str(values[key]))) for key in unhashed}

    def supplied_files(self) -> dict[str, str]:
        self.read()
        return self._hashes()

    def read(self) -> Inputs:
        hashes = tuple(self._hashes().items())
        files = self.cost, self.row_weights, self.col_weights
        return _verified(hashes, *files, self.layout, self.decimal, self.delimiter, self.encoding)

    def _hashes(self) -> dict[str, str]:
        given = {key: spec for key in FILES if (spec := getattr(self, key))}
        return {str(file_of(spec)): getattr(self, f"{key}_sha256") for key, spec in given.items()}


@lru_cache(maxsize=1)  # Parsing a large table takes longer than solving it.
def _verified(hashes: tuple[tuple[str, str], ...], *arguments: Any) -> Inputs:
    inputs = read(*arguments)
    for name, expected in hashes:  # after reading, to catch an edit at any time before
        if (found := _sha256(Path(name))) != expected:
            raise ConfigError(f"{name} has changed: its sha256 is {found}, not {expected}")
    return inputs


def _sha256(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise ConfigError(f"{path}: {error.strerror}") from None
