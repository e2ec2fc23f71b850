"""The conditions of the first two theorems as the paper prints them, in exact arithmetic.

The library has its own, which allow for rounding and for weights of zero. A check of the paper must not.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate

Weights = Sequence[Fraction]


def normalised(counts: Sequence[int]) -> list[Fraction]:
    total = sum(counts)
    return [Fraction(count, total) for count in counts]


def least_budgets(weights: Weights, others: Weights) -> list[int]:
    """For each point, the least rho at which the rho - 1 lightest of `others` weigh as much as it does."""
    lightest = [Fraction(0), *accumulate(sorted(others))]
    return [bisect_left(lightest, weight) + 1 for weight in weights]


def guaranteed(weights: Weights, others: Weights, budgets: Sequence[int]) -> list[int]:
    """For each point, the largest h < rho at which it weighs as much as the h heaviest of `others`."""
    heaviest = list(accumulate(sorted(others, reverse=True)))
    return [min(bisect_right(heaviest, w), budget - 1) for w, budget in zip(weights, budgets, strict=True)]


def example_weights(n: int, prioritised: int, h: int) -> tuple[list[Fraction], list[Fraction]]:
    """The example's a and b for n points on each side."""
    rest = (1 - Fraction(prioritised * h, n)) / (n - prioritised)
    return [Fraction(h, n)] * prioritised + [rest] * (n - prioritised), [Fraction(1, n)] * n
