"""What the usual English words in headings and cells mean."""

import re
from collections.abc import Sequence

from scotm._command.reading.names import key
from scotm._command.reading.numbers import EMPTY

VALUE_HEADINGS = {"value", "score", "rating", "cost", "rank", "ranking", "bid", "points", "weight"}
VALUE_HEADINGS |= {"affinity", "preference", "similarity", "utility"}
# What rows and columns usually are, the more telling word first.
ROW_WORDS: tuple[str, ...] = (
    "email",
    "name",
    "reviewer",
    "student",
    "member",
    "bidder",
    "voter",
    "user",
    "row",
    "who",
)
ROW_WORDS += ("pupil", "person", "participant", "applicant", "candidate", "worker", "employee")
COLUMN_WORDS = ("paper", "submission", "course", "project", "club", "item", "task", "column")
YES, NO = {"1", "yes", "y", "true", "x"}, {"0", "no", "n", "false"}

_CONFLICT = re.compile(r"((is|has)[ _-]?)?(conflict(s|ed)?([ _-]?of[ _-]?interests?)?|coi)\??")
_ATTRIBUTE = re.compile(r"(\w+[ _])?(id|number|no|#)|year( group)?|age|grade|gpa|semester|cohort")
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")
_ORDINAL = rf"({'|'.join(_ORDINALS)}|\d{{1,4}}(?:st|nd|rd|th))"
_CHOICE = "(?:choice|preference|pref|pick|wish|priority)"
_RANK_IN_WORDS = re.compile(rf"{_ORDINAL}(?: {_CHOICE})?")
_NTH_CHOICE = re.compile(rf"\b{_ORDINAL}[ _-](?:\w+ )?(?:{_CHOICE}|option)\b")
_CHOICE_N = re.compile(rf"(?:.* )?(?:{_CHOICE}|rank)[ _#-]*(\d{{1,4}})")
_GRID_HEADING = re.compile(r"(.*?)\s*\[([^\[\]]+)\]", re.DOTALL)


def is_conflict(text: str) -> bool:
    return bool(_CONFLICT.fullmatch(key(text)))


def mentions_conflict(heading: str) -> bool:
    """Also within a word, as in HotCRP's "conflicttype"."""
    return "conflict" in key(heading) or mentions(heading, ["coi", "cois"])


def says_yes(cell: str) -> bool:
    """Under a heading such as "conflict", anything does but an empty cell or a clear no."""
    return cell.lower() not in EMPTY and key(cell) not in NO


def is_attribute(heading: str) -> bool:
    """Whether a column with this heading more likely describes the rows than is matched to them."""
    return bool(_ATTRIBUTE.fullmatch(key(heading)))


def mentions(heading: str, words: Sequence[str]) -> bool:
    return not set(re.split(r"[\W_]+", key(heading))).isdisjoint(words)


def rank_in_words(cell: str) -> int | None:
    """2 for "2nd", "second" or "2nd choice"."""
    found = _RANK_IN_WORDS.fullmatch(key(cell))
    return _number(found[1]) if found else None


def choice_number(heading: str, sure: bool = False) -> int | None:
    """2 for "Your second choice"; and, unless it must be `sure`, for "Choice 2" or "2nd"."""
    text = key(grid_parts(heading)[1])
    found = _NTH_CHOICE.search(text)
    if not (found or sure):
        found = _CHOICE_N.fullmatch(text) or _RANK_IN_WORDS.fullmatch(text)
    return _number(found[1]) if found else None


def grid_parts(heading: str) -> tuple[str | None, str]:
    """The two parts of a form's "Question [Option]"; or None, and the heading."""
    found = _GRID_HEADING.fullmatch(heading)
    return (found[1], found[2].strip()) if found else (None, heading)


def _number(ordinal: str) -> int:
    return _ORDINALS.index(ordinal) + 1 if ordinal in _ORDINALS else int(ordinal.rstrip("stndrh"))
