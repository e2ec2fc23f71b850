"""A rule's values in words. A comparison names its rival and its margin."""

import math
from collections.abc import Sequence

from experiments.claims.rules import Flat, Lead, Rule, Values, describe, known, phrase

MOST_LISTED = 6  # More values than this are printed as a range.


def listed(phrases: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(phrases[:-1]), *phrases[-1:]]))


def span(values: Sequence[float], style: str) -> str:
    """The least and the largest, or one value if they print alike."""
    return " to ".join(dict.fromkeys(format(end(values), style) for end in (min, max)))


def settings_in_words(rule: Rule) -> str:
    """What the values of `in_words` belong to, for all of a rule's cases; empty if there is one value."""
    axes = rule.axes()
    count = math.prod(map(len, axes.values()))
    if count > 1 and (count > MOST_LISTED or isinstance(rule, Flat)):
        return f"lowest and highest of {count} settings"
    return " by ".join(phrase(key, *values) for key, values in axes.items())


def in_words(rule: Rule, cases: Sequence[Values], style: str, whose: str = "") -> str:
    """Empty if no value is known. `whose` qualifies a margin that we worked out from the paper's values."""
    if not any(map(known, cases)):
        return ""
    if isinstance(rule, Lead):
        return _comparison(rule, cases, style, whose)
    return _joined([value for values in cases for value in values], style, as_range=isinstance(rule, Flat))


def _comparison(rule: Lead, cases: Sequence[Values], style: str, whose: str) -> str:
    strongest = list(map(rule.strongest, cases))
    own = [values[0] for values in cases]
    rivals = [None if k is None else values[1 + k] for k, values in zip(strongest, cases, strict=True)]
    text = f"{_joined(own, style)} against {_joined(rivals, style)}"
    if names := [describe(rule.over[k]) for k in sorted(set(known(strongest)))]:
        text += f" for {'the best of ' * (len(names) > 1)}{listed(names)}"
    pairs = [(x, y) for x, y in zip(own, rivals, strict=True) if x is not None and y is not None]
    if not pairs:
        return text
    if (rule.times != 1 or rule.metric == "seconds") and all(y > 0 for _, y in pairs):
        return f"{text} ({whose}ratio {span([_two_digits(x / y) for x, y in pairs], ',g')})"
    return f"{text} ({whose}difference {span([x - y for x, y in pairs], '+z' + style)})"


def _two_digits(value: float) -> float:
    return float(f"{value:.2g}")


def _joined(values: Values, style: str, as_range: bool = False) -> str:
    texts = ["n/a" if value is None else format(value, style) for value in values]
    if known(values) and (as_range or len(values) > MOST_LISTED):
        return span(known(values), style) + " (incomplete)" * (None in values)
    return texts[0] if len({*texts}) == 1 else " / ".join(texts)
