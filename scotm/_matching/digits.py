"""Costs as whole numbers, which the solvers need in order to be exact."""

import math
from fractions import Fraction

import numpy as np

from scotm._kernels.types import Floats, Ints

_LARGEST_DENOMINATOR = 10**6
# Past these multiples, a fraction has too few bits to be told from others, and a whole cost rounds.
_LARGEST_FRACTION, _LARGEST_WHOLE = 2**46, 2**53
_SAMPLE = 100  # so many costs mostly show that there is no common denominator
_ROUNDING = 2 * np.finfo(float).eps


def common_denominator(costs: Floats) -> int:
    """The least multiplier that makes every cost whole but for its rounding to a float; or else 0."""
    if len(costs) > _SAMPLE and not common_denominator(costs[:_SAMPLE]):
        return 0
    room = np.where(costs == np.rint(costs), _LARGEST_WHOLE, _LARGEST_FRACTION) / np.maximum(np.abs(costs), 1)
    multiple, most = 1, max(room.min(initial=np.inf), 1)
    while multiple <= most:
        scaled = costs * multiple
        off = np.abs(scaled - np.rint(scaled)) > _ROUNDING * np.abs(scaled) * (multiple > 1)
        if not off.any():
            return multiple
        cost = float(costs[off.argmax()])
        fraction = Fraction(cost).limit_denominator(int(min(most, _LARGEST_DENOMINATOR)))
        if not math.isclose(fraction, cost, rel_tol=_ROUNDING) or multiple % fraction.denominator == 0:
            break
        multiple = math.lcm(multiple, fraction.denominator)
    return 0


class Digits:
    """Takes costs apart, from their highest bits to their lowest, with no rounding error.

    Decimals and fractions are first made whole, so that 0.1 + 0.2 ties with 0.3.

    Attributes:
        rest: what has not been taken yet, in units of 1 / `multiple`.
        exponent: the last digits count in units of 2 ** exponent / `multiple`.
    """

    def __init__(self, costs: Floats) -> None:
        denominator = common_denominator(costs)
        self.rest = np.rint(costs * denominator) if denominator else costs
        self.multiple, self.exponent = denominator or 1, 0
        self._lowest_exponent = 0 if denominator else -1074

    def next_exponent(self, bits: int, carried: int = 0) -> int:
        """The least one at which `bits` bits hold the rest, and also `carried` of the last digits' units."""
        largest = np.abs(self.rest).max(initial=0)
        tops = [math.frexp(largest)[1]] if largest else []
        tops += [self.exponent + carried.bit_length()] if carried else []
        return max(max(tops, default=0) - bits, self._lowest_exponent)

    def take(self, exponent: int) -> Ints:
        """The next digits, rounded toward 0."""
        digits = np.trunc(np.ldexp(self.rest, -exponent))
        self.rest, self.exponent = self.rest - np.ldexp(digits, exponent), exponent
        return digits.astype(np.int64)

    def rest_in_units(self) -> Floats:
        """As a share of the last digits' unit."""
        return np.ldexp(self.rest, -self.exponent)
