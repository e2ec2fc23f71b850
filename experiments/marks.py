"""What a reader must know of a run before trusting its value, as signs for a table's cells."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from experiments.records import Record
from experiments.validity import faults


class Mark(NamedTuple):
    """`says` gives what the mark means for one run, and nothing if the run does not bear it."""

    sign: str
    meaning: str
    says: Callable[[Record], list[str]]


def _mark(sign: str, meaning: str, applies: Callable[[Record], bool]) -> Mark:
    return Mark(sign, meaning, lambda run: [meaning] * applies(run))


MARKS = [
    Mark(
        "†",
        "the plan breaks a constraint that its method is meant to keep",
        lambda run: [f"the plan {fault}" for fault in faults(run)],
    ),
    _mark(
        "‡",
        "Algorithm 1 ended without meeting the paper's tolerance",
        lambda run: run.details.get("ended_by", "tolerance") != "tolerance",
    ),
    _mark(
        "§",
        "the result is taken from the published runs, and was not computed again",
        lambda run: run.published,
    ),
]


def marks(runs: Sequence[Record]) -> str:
    """The signs that apply to any of the runs."""
    return "".join(mark.sign for mark in MARKS if any(map(mark.says, runs)))


def meanings(runs: Sequence[Record]) -> list[str]:
    return list(dict.fromkeys(text for mark in MARKS for run in runs for text in mark.says(run)))


def cautions(runs: Sequence[Record]) -> list[str]:
    """The `meanings` as sentences that name their methods."""
    return sentences((run.config.method["label"], text) for run in runs for text in meanings([run]))


def sentences(marked: Iterable[tuple[str, str]]) -> list[str]:
    """From pairs of a method's label and a meaning: one sentence for each meaning, with all its methods."""
    methods = defaultdict(list)
    for label, meaning in dict.fromkeys(marked):
        methods[meaning].append(f"'{label}'")
    return [f"In some runs of {' and of '.join(labels)}, {meaning}." for meaning, labels in methods.items()]


def legend(signs: str) -> str:
    """A sentence on each of these signs."""
    used = (mark for mark in MARKS if mark.sign in signs)
    return " ".join(f"A {mark.sign} means that in at least one run, {mark.meaning}." for mark in used)
