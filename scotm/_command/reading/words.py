"""What the usual words in headings and cells mean. Files in other languages go by their content."""

import re
from functools import lru_cache

from scotm._command.reading.names import EMPTY, key

YES, NO = {"1", "yes", "y", "true", "x"}, {"0", "no", "n", "false"}
PEOPLE, THINGS = -1, 1  # in the order in which they usually stand

_PEOPLE = "reviewer|referee|student|member|pc|bidder|voter|user|row|who|pupil|person|participant|applicant"
_PEOPLE += "|candidate|worker|employee|volunteer|child|respondent|team"
_THINGS = "paper|submission|abstract|course|module|project|club|workshop|topic|item|task|column"
_IDS = "id|number|no|nr|#|code"
_LABELS = f"{_IDS}|(sur|user|fore)?name|e ?mail|title"
_LIMITS = "max(imum)?|min(imum)?|capacity|load|quota|seats|places|spots|slots|budget|limit"
_LIMITS += "|needed|required|priority"
_ABOUT = "year|age|grade|gpa|semester|cohort|class|level|gender|phone|credits|group"
_ABOUT += "|track|department|notes?|reasons?"
_VALUES = "value|score|rating|cost|rank|ranking|bid|points|weight|affinity|preference|similarity|utility"
_TOTALS = "(sub ?)?totals?|sum|all|average|avg|mean|median|count"
_FILLERS = "your|what|is|the|of|per|first|last|given|family|full|address|response|grand|enrol?l?ment"
_QUALTRICS, _RESPONSE_ID = ("status", "progress", "finished", "duration"), {"ResponseId", "Response ID"}
_FORM = re.compile(
    r"time ?stamp|(start|end|completion|last modified|recorded|submission) (time|date)|submitted( at| on)?"
    r"|date submitted|response type|ip ?address|recipient .*|location l\w+tude"
    r"|external (data )?reference|distribution channel|user language"
)
NO_CHOICE = re.compile(r"0|-1|999?|[x?]|no|any|nothing|no (\w+ )?(choice|preference)|(none of|don't) .*")
_CONFLICT = re.compile(r"((is|has)[ _-]?)?(conflict(s|ed)?([ _-]?of[ _-]?interests?)?|coi)\??")
_FIRST_TEN = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")
_ORDINALS = {word: k for k, word in enumerate(_FIRST_TEN, 1)} | {"top": 1}
_ORDINAL = rf"({'|'.join(_ORDINALS)}|\d{{1,4}}(?:st|nd|rd|th))"
_CHOICE = "(?:choice|preference|pref|pick|wish|priority)"
_RANK_IN_WORDS = re.compile(rf"{_ORDINAL}(?: {_CHOICE})?")
_NTH_CHOICE = re.compile(rf"\b{_ORDINAL}[ _-](?:\w+ )?(?:{_CHOICE}|option)\b")
_CHOICE_N = re.compile(rf"(?:.* )?(?:{_CHOICE}|rank)[ _#-]*(\d{{1,4}})")
_GRID_HEADING = re.compile(r"(.*?)\s*\[([^\[\]]+)\]", re.DOTALL)


@lru_cache
def words_of(heading: str) -> list[str]:
    """ "ReviewerID", "reviewer_id" and "Reviewer ID (login)" have the same words."""
    return re.findall(r"[^\W_]+|#", key(re.sub(r"(?<=[a-z])(?=[A-Z])|\(.*\)", " ", heading)))


def _mentions(heading: str, pattern: str) -> bool:
    return bool(re.search(f"(^| )({pattern})( |$)", " ".join(words_of(heading))))


def _only(heading: str, pattern: str, beside: str = "") -> bool:
    """Whether the heading has a word of `pattern`, and others only from `beside` and the fillers."""
    allowed = f"(({pattern}|{beside or 'a'}|{_FILLERS})s? )+"
    return _mentions(heading, pattern) and bool(re.fullmatch(allowed, " ".join(words_of(heading)) + " "))


def heads_names(heading: str) -> bool:
    """Like "Student", "Paper ID" or "Your name", but not like the name "Student 1"."""
    return _only(heading, f"{_PEOPLE}|{_THINGS}|{_LABELS}")


def heads_identifiers(heading: str) -> bool:
    return _only(heading, f"{_IDS}|e ?mail", f"{_PEOPLE}|{_THINGS}")


def heads_values(heading: str) -> bool:
    return _only(heading, _VALUES)


def heads_limits(heading: str) -> bool:
    counts = f"{_PEOPLE}|{_THINGS}|{_IDS}|review|total"
    return _only(heading, _LIMITS, counts) or _mentions(heading, "how many|number of")


def describes_rows(heading: str) -> bool:
    """Whether a column with this heading more likely tells about the rows than is matched to them."""
    about = _only(heading, f"{_PEOPLE}|{_LABELS}|{_ABOUT}", "study|school|any|other|additional")
    return about or _mentions(heading, "e ?mail|comments?|remarks?")


def is_heading(text: str) -> bool:
    known = heads_names, heads_values, heads_limits, describes_rows, choice_number, is_conflict
    return any(test(text) for test in known) or _only(text, "pool|subject|slot|supervisor|category", _LABELS)


def subject(heading: str) -> int:
    """Whether the names under a heading are of PEOPLE or of THINGS; 0 if it does not say."""
    people, things = _mentions(heading, f"({_PEOPLE}|e ?mail)s?"), _mentions(heading, f"({_THINGS})s?")
    return 0 if people == things else PEOPLE if people else THINGS


def same_subject(one: str, other: str) -> bool:
    """Like "reviewer_id" and "Reviewers", or "student" and "email"."""
    shared = set(words_of(one)) & set(words_of(other))
    telling = any(not re.fullmatch(f"{_LABELS}|{_FILLERS}", word) for word in shared)
    return telling or subject(one) == subject(other) != 0 or key(one) == key(other) != ""


def added_by_form(heading: str, header: list[str]) -> bool:
    text = " ".join(words_of(heading))
    return bool(_FORM.fullmatch(text)) or (text in _QUALTRICS and not _RESPONSE_ID.isdisjoint(header))


def question_of(heading: str, header: list[str]) -> str | None:
    """Of a grid's "Question [Option]", or of Qualtrics' "Q2_1"."""
    code = re.fullmatch(r"(Q?\d+(?:#\d+)?)_\d+", heading)
    return code[1] if code and not _RESPONSE_ID.isdisjoint(header[:20]) else grid_parts(heading)[0]


def is_no_option(heading: str) -> bool:
    return heads_limits(heading) or is_total(heading) or mentions_conflict(heading)


def is_total(name: str) -> bool:
    return _only(name, _TOTALS, f"{_VALUES}|{_PEOPLE}|{_THINGS}|{_LIMITS}|vote")


def is_conflict(text: str) -> bool:
    return bool(_CONFLICT.fullmatch(key(text)))


def mentions_conflict(heading: str) -> bool:
    """Also within a word, as in HotCRP's "conflicttype"."""
    return "conflict" in key(heading) or _mentions(heading, "cois?")


def says_yes(cell: str) -> bool:
    """Under a heading such as "conflict", anything does but an empty cell or a clear no."""
    return cell.lower() not in EMPTY and key(cell) not in NO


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
    return _ORDINALS.get(ordinal) or int(ordinal.rstrip("stndrh"))
