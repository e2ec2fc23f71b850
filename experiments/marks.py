"""What a reader must know of a run before trusting its value, as signs for a table's cells."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from experiments.records import Record


class Mark(NamedTuple):
    sign: str
    meaning: str
    applies: Callable[[Record], object]


MARKS = [
    Mark("†", "the plan misses its marginals", lambda run: run.metrics.get("misses_marginals")),
    Mark("‡", "the restart rule fired", lambda run: run.details.get("restarts")),
    Mark("§", "the rounding was approximate", lambda run: run.details.get("rounding") == "approximate"),
    Mark(
        "¶",
        "the outer limit, on stages, ended the run",
        lambda run: run.details.get("ended_by") == "max_stages",
    ),
    Mark("°", "the inner limit, on steps, ended a stage", lambda run: run.details.get("capped_stages")),
]


def marks(runs: Sequence[Record]) -> str:
    """The signs that apply to any of the runs."""
    return "".join(mark.sign for mark in _applying(runs))


def meanings(runs: Sequence[Record]) -> list[str]:
    return [mark.meaning for mark in _applying(runs)]


def signs_in(text: str) -> str:
    return "".join(mark.sign for mark in MARKS if mark.sign in text)


def legend(text: str) -> str:
    """A note on the signs that `text` holds, or nothing."""
    used = [f"{mark.sign} {mark.meaning}" for mark in MARKS if mark.sign in text]
    return f"A mark says that in at least one of the cell's runs: {'; '.join(used)}." if used else ""


def _applying(runs: Sequence[Record]) -> list[Mark]:
    return [mark for mark in MARKS if any(map(mark.applies, runs))]
