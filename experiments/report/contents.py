"""What a results folder holds, as the Snakefile declares it."""

import re
from pathlib import Path
from typing import Final, Literal

from pydantic import Field

from experiments import build, records
from experiments.config import Schema
from experiments.records import Record
from experiments.tables import Table

FORMAT: Final = 3
Studies = dict[str, list[Record]]


class ResultsError(RuntimeError):
    """A results folder is missing, unfinished or unfit for what was asked."""


class Output(Schema):
    module: str = Field(pattern=r"^experiments\.\w+\.(tables|figures)$")
    studies: list[str]

    def runs(self, studies: Studies) -> list[Record]:
        return [run for study in self.studies for run in studies[study]]


class Contents(Schema):
    """`batches` names each study's files, in the order that the tables follow."""

    format: Literal[1, 2, 3] = FORMAT
    preset: str
    outputs: dict[str, Output]
    batches: dict[str, list[str]]

    @property
    def is_earlier(self) -> bool:
        """Whether an earlier release stored these results, with its own verdicts."""
        return self.format < FORMAT

    def names(self, kind: Literal["table", "figure"]) -> list[str]:
        def number(name: str) -> tuple[int, str]:
            return int(re.sub(r"\D", "", name.partition("_")[0]) or 0), name

        return sorted((name for name in self.outputs if name.startswith(kind)), key=number)

    def files(self, suffix: str) -> list[Path]:
        """The batches' places within a results folder."""
        return [Path("runs", study, name + suffix) for study, names in self.batches.items() for name in names]

    def read(self, folder: Path, suffix: str) -> Studies:
        files = self.files(suffix)
        if missing := [str(file) for file in files if not (folder / file).is_file()]:
            raise ResultsError(f"{folder} lacks {len(missing)} of {len(files)} batches, such as {missing[0]}")
        studies: Studies = {study: [] for study in self.batches}
        for file in files:
            studies[file.parent.name] += records.read(folder / file)
        return studies

    def tables(self, studies: Studies) -> dict[str, Table]:
        outputs = {name: self.outputs[name] for name in self.names("table")}
        return {name: build.make(made.module, name, made.runs(studies)) for name, made in outputs.items()}
