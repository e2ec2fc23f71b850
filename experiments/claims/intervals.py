"""Whether a rule's margins stand out from the noise, by paired intervals over seeds or objects."""

from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from experiments.claims.rules import Rule, known

ByUnit = Mapping[Hashable, float]  # a value for each seed, or each object


class Interval(NamedTuple):
    mean: float
    low: float
    high: float


def interval(differences: np.ndarray, confidence: float) -> Interval:
    """Student's interval for the mean. One difference says nothing of the noise, so it bounds nothing."""
    count, mean = len(differences), float(differences.mean())
    if count < 2:
        return Interval(mean, -np.inf, np.inf)
    standard_error = differences.std(ddof=1) / np.sqrt(count)
    half_width = float(stdtrit(count - 1, (1 + confidence) / 2) * standard_error)
    return Interval(mean, mean - half_width, mean + half_width)


def decide(
    rule: Rule, samples: Sequence[ByUnit | None], confidence: float, cases: int
) -> tuple[bool | None, Interval | None]:
    """Whether the comparisons that can be made hold, or None within the noise; and the deciding interval.

    To hold, all must clear zero, so each is tested at `confidence`. To fail, one is enough, so the error rate
    is shared among the comparisons of all the rule's `cases` (Bonferroni).
    """
    present = known(samples)
    units = [unit for unit in present[0] if all(unit in sample for sample in present)] if present else []
    paired = [None if sample is None else np.array([sample[unit] for unit in units]) for sample in samples]
    margins = rule.margins(paired) if units else []
    if not margins:
        return None, None
    shared = 1 - (1 - confidence) / (len(margins) * cases)
    worst = min((interval(margin.size, shared) for margin in margins), key=lambda found: found.high)
    if worst.high <= 0:
        return False, worst
    needed = [margin.size for margin in margins if margin.needed]
    weakest = min((interval(size, confidence) for size in needed), key=lambda found: found.low, default=None)
    if weakest and weakest.low > 0:
        return True, weakest
    doubtful = (found for size in needed if (found := interval(size, shared)).low <= 0)
    return None, min(doubtful, default=None)
