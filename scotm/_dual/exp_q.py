"""exp_q over an array, in arithmetic that vectorises, which a call to `pow` does not."""

import math
from typing import NamedTuple

from scotm._kernels.elementary import exp, log
from scotm._kernels.jit import leaf
from scotm._kernels.types import Floats

LARGEST_WHOLE_POWER = 15
LARGEST_LOG_MASS = 200.0  # masses are capped, so that their squares stay finite
SMALLEST_LOG_MASS = -200.0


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
            log_mass = exp_q.power * log(base[k])
            out[k] = exp(log_mass) if log_mass > SMALLEST_LOG_MASS else 0.0
