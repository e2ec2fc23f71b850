"""How the user wants files to be read, and how a message names those options."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

Kind = Literal["cost", "score", "rank"]
Setting = str | bool | list[str] | None  # True is a switch; a list repeats the option; the false are left out


@dataclass(frozen=True)
class Reading:
    """The options of one command. The first four hold for every file, and the others for the main input.

    Attributes:
        decimal: "point" or "comma".
        words: the value of each word, by its `names.key`. A forbidding word has an infinite value.
        names_optional: whether a matrix may be bare numbers, as a program writes it.
        notes: gathers the assumptions that the user is told.
    """

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    ignore_unknown: bool = False

    kind: Kind = "cost"
    layout: str | None = None
    no_header: bool = False
    no_names: bool = False
    name_column: str | None = None
    use_columns: Sequence[str] = ()
    skip_columns: Sequence[str] = ()
    words: Mapping[str, float] = field(default_factory=dict)
    names_optional: bool = False

    notes: list[str] = field(default_factory=list)

    def told(self) -> list[str]:
        """The notes, each once and on one line."""
        return [" ".join(map(str.strip, note.splitlines())) for note in dict.fromkeys(self.notes)]

    def spell(self, option: str, value: str | bool) -> str | None:
        """The option as the user would type it, or None if this front end lacks it."""
        flag = "--" + option.replace("_", "-")
        if isinstance(value, bool):
            return flag
        return f"{flag}{'=' if value.startswith('-') else ' '}{shlex.quote(value)}"

    def advice(self, purpose: str, **settings: Setting) -> str:
        """A line like "To read it as a list, pass --layout list"; or "" if that is no option."""
        spelled = [
            self.spell(option, value)
            for option, setting in settings.items()
            for value in (setting if isinstance(setting, list) else [setting])
            if value
        ]
        if not spelled or None in spelled:
            return ""
        return f"\n  {purpose}, pass {' '.join(map(str, spelled))}"
