"""How the user wants files to be read, and what the user is told about the reading."""

import csv
import io
import math
import shlex
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from scotm._command.reading.names import key

Kind = Literal["cost", "score", "rank"]
ANY_NUMBER = "NUMBER"  # stands in advice for a value that only the user knows


@dataclass(frozen=True)
class Reading:
    """The fields up to `input` are named after flags. The first five hold for every file."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    hidden: str | None = None
    ignore_unknown: bool = False

    maximize: bool = False
    ranks: bool = False
    layout: str | None = None
    no_header: bool = False
    no_names: bool = False
    name_column: Sequence[str] = ()
    use_columns: Sequence[str] = ()
    skip_column: Sequence[str] = ()
    use_lines: Sequence[range] = ()
    skip_lines: Sequence[range] = ()
    split_choices: str | None = None
    values: Sequence[tuple[str, str | float]] = ()  # words with a number, "forbid" or "missing"
    input: str = ""

    limits: Sequence[str] = ()  # their files, of which one may be a column of the main input
    from_program: bool = False  # then spaces may separate the cells, and no numbers are taken for totals
    notes: list[str] = field(default_factory=list)  # the assumptions that were made
    sources: list[dict[str, Any]] = field(default_factory=list)  # where each limit came from
    cache: dict[Any, Any] = field(default_factory=dict)  # the cells of the files

    @property
    def kind(self) -> Kind:
        return "rank" if self.ranks or self.layout == "choices" else "score" if self.maximize else "cost"

    @property
    def forbidding(self) -> float:
        """The value that forbids a pair."""
        return -math.inf if self.kind == "score" else math.inf

    @cached_property
    def words(self) -> dict[str, float]:
        """The value of each word, by its key."""
        meanings: dict[Any, float] = {"forbid": self.forbidding, "missing": math.nan, ANY_NUMBER: 1.0}
        return {key(word): float(meanings.get(value, value)) for word, value in self.values}

    def told(self) -> list[str]:
        """The notes, each once and on one line."""
        return [" ".join(map(str.strip, note.splitlines())) for note in dict.fromkeys(self.notes)]

    def spell(self, option: str, setting: Any) -> str:
        """The option as the user would type it, or empty if this front end lacks it."""
        flag = "--" + option.replace("_", "-")
        if isinstance(setting, bool):
            return flag
        if option.endswith("_column"):
            texts = setting
        elif option.endswith("_lines"):
            texts = [",".join(f"{span[0]}-{span[-1]}" if span[1:] else str(span[0]) for span in setting)]
        elif option == "values":
            texts = [",".join(f"{word}={value}" for word, value in setting)]
        elif option == "use_columns":
            csv.writer(line := io.StringIO(), lineterminator="").writerow(setting)
            texts = [line.getvalue()]
        else:
            texts = [setting.replace("\t", "tab")]
        return " ".join(f"{flag}{'=' if text.startswith('-') else ' '}{shlex.quote(text)}" for text in texts)
