"""How a record's `details` hold the view that each query picked."""

from collections import defaultdict
from collections.abc import Mapping
from statistics import fmean

from experiments.records import Outcome, Value

FORMAT = 1
Name = tuple[int, int]  # the object, from 1, and the view, from 0
Picks = dict[Name, Name | None]  # None where no view has a plan


def stored(picks: Picks) -> dict[str, Value]:
    """`picks` is words such as `3.17>3.16`: view 17 of object 3 picked its view 16."""
    words = (f"{_word(query)}>{_word(pick)}" for query, pick in picks.items())
    return {"picks_format": FORMAT, "picks": " ".join(words)}


def read(details: Mapping[str, Value]) -> Picks:
    if details.get("picks_format") != FORMAT:
        raise ValueError(f"picks_format is {details.get('picks_format')}, but only {FORMAT} can be read")
    words = (word.split(">") for word in str(details["picks"]).split())
    return {_name(query): _name(pick) if pick else None for query, pick in words}


def hits(picks: Picks) -> dict[Name, bool]:
    """Whether each query picked a view of its own object."""
    return {query: pick is not None and pick[0] == query[0] for query, pick in picks.items()}


def rates_by_object(record: Outcome) -> dict[int, float]:
    """The percentage of each object's queries that were recognised."""
    outcomes = defaultdict(list)
    for (number, _), hit in hits(read(record.details)).items():
        outcomes[number].append(hit)
    return {number: 100 * fmean(own) for number, own in sorted(outcomes.items())}


def _word(name: Name | None) -> str:
    return "{}.{}".format(*name) if name else ""


def _name(word: str) -> Name:
    number, view = word.split(".")
    return int(number), int(view)
