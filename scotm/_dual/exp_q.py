"""exp_q over an array, in arithmetic that vectorises, which a call to `pow` does not."""

import math
from typing import NamedTuple

import numpy as np

from scotm._kernels.jit import leaf
from scotm._kernels.types import Floats

LARGEST_WHOLE_POWER = 15
LARGEST_LOG_MASS = 200.0  # masses are capped, so that their squares stay finite
SMALLEST_LOG_MASS = -200.0
LN2 = math.log(2)
MANTISSA_BITS, EXPONENT_BIAS = 52, 1023
SQRT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
ATANH_SERIES = tuple(2 / k for k in range(19, 0, -2))
EXP_SERIES = tuple(1 / math.factorial(k) for k in range(12, -1, -1))


class ExpQ(NamedTuple):
    """exp_q(u) = x^power, for the base x = 1 + bend u."""

    bend: float  # 1 - q
    power: float
    whole_power: int  # 0 unless the power is a small whole number
    largest_base: float
    mean_conjugate: float  # 1 / (2-q), which is w at mass 1; at any mass, w is this times t x


def exp_q_of(q: float) -> ExpQ:
    power = 1 / (1 - q)
    whole = round(power) if power <= LARGEST_WHOLE_POWER and abs(power - round(power)) < 1e-14 else 0
    return ExpQ(1 - q, power, whole, math.exp(LARGEST_LOG_MASS / power), 1 / (2 - q))


@leaf
def base_of(exp_q: ExpQ, u: float) -> float:
    x = 1 + exp_q.bend * u
    x = x if x > 0 else 0.0
    return x if x < exp_q.largest_base else exp_q.largest_base


@leaf
def _log(x: float) -> float:
    """With x = 2^k y and y near 1: k ln 2 + 2 atanh((y - 1) / (y + 1))."""
    bits = np.float64(x).view(np.int64)
    k = (bits - SQRT_HALF_BITS) >> MANTISSA_BITS
    y = np.int64(bits - (k << MANTISSA_BITS)).view(np.float64)
    ratio, series = (y - 1) / (y + 1), 0.0
    for term in range(len(ATANH_SERIES)):
        series = series * (ratio * ratio) + ATANH_SERIES[term]
    return np.int32(k) * LN2 + ratio * series


@leaf
def _exp(x: float) -> float:
    """With x = k ln 2 + r and r near 0: 2^k times the Taylor series of exp(r)."""
    k = np.floor(x * (1 / LN2) + 0.5)
    rest, series = x - k * LN2, 0.0
    for term in range(len(EXP_SERIES)):
        series = series * rest + EXP_SERIES[term]
    return series * np.int64((np.int32(k) + EXPONENT_BIAS) << MANTISSA_BITS).view(np.float64)


@leaf
def masses(exp_q: ExpQ, base: Floats, out: Floats) -> None:
    """out = base^power."""
    whole = exp_q.whole_power
    if whole:
        for k in range(len(base)):
            x = base[k]
            x2 = x * x
            x4 = x2 * x2
            low = (x if whole & 1 else 1.0) * (x2 if whole & 2 else 1.0)
            out[k] = low * (x4 if whole & 4 else 1.0) * (x4 * x4 if whole & 8 else 1.0)
    else:
        for k in range(len(base)):
            log_mass = exp_q.power * _log(base[k])
            out[k] = _exp(log_mass) if log_mass > SMALLEST_LOG_MASS else 0.0
