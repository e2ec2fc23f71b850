"""The logarithm and the exponential in arithmetic that vectorises, which a call to the C library does not."""

import math

import numpy as np

from scotm._kernels.jit import leaf

LN2 = math.log(2)
MANTISSA_BITS, EXPONENT_BIAS = 52, 1023
SQRT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
ATANH_SERIES = tuple(2 / k for k in range(19, 0, -2))
EXPM1_SERIES = tuple(1 / math.factorial(k) for k in range(12, 0, -1))


@leaf
def _polynomial(terms: tuple[float, ...], x: float) -> float:
    """Horner's rule in x^2 for the odd and the even powers, which the processor works on side by side.

    `terms` are the coefficients from the highest power down, and are even in number.
    """
    odd, even = terms[0], terms[1]
    for term in range(2, len(terms), 2):
        odd, even = odd * (x * x) + terms[term], even * (x * x) + terms[term + 1]
    return odd * x + even


@leaf
def log(x: float) -> float:
    """With x = 2^k y and y near 1: k ln 2 + 2 atanh((y - 1) / (y + 1)). At zero it is about -709."""
    bits = np.float64(x).view(np.int64)
    k = (bits - SQRT_HALF_BITS) >> MANTISSA_BITS
    y = np.int64(bits - (k << MANTISSA_BITS)).view(np.float64)
    ratio = (y - 1) / (y + 1)
    return np.int32(k) * LN2 + ratio * _polynomial(ATANH_SERIES, ratio * ratio)


@leaf
def _exp_parts(x: float) -> tuple[float, float]:
    """With x = k ln 2 + r and r near 0: 2^k, and the Taylor series of exp(r) - 1. It needs |x| <= 709."""
    k = np.floor(x * (1 / LN2) + 0.5)
    rest = x - k * LN2
    power = np.int64((np.int32(k) + EXPONENT_BIAS) << MANTISSA_BITS).view(np.float64)
    return power, rest * _polynomial(EXPM1_SERIES, rest)


@leaf
def exp(x: float) -> float:
    power, excess = _exp_parts(x)
    return power * (excess + 1)


@leaf
def expm1(x: float) -> float:
    """exp(x) - 1, accurate near zero too."""
    power, excess = _exp_parts(x)
    return excess if power == 1 else power * (excess + 1) - 1
