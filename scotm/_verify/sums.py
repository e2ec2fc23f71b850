"""Sums that know how far rounding can have moved them."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Positions = NDArray[np.integer]

CLAIM_TOLERANCE = 1e-9  # relative to the absolute values of the terms summed


@dataclass(frozen=True)
class Sum:
    """A sum, and the sum of its terms' absolute values, which bounds its rounding error."""

    value: float
    size: float

    @classmethod
    def of(cls, *terms: Array) -> "Sum":
        return cls(sum(float(t.sum()) for t in terms), sum(float(np.abs(t).sum()) for t in terms))

    def __add__(self, other: "Sum") -> "Sum":
        return Sum(self.value + other.value, self.size + other.size)

    def against(self, claim: float, name: str) -> list[str]:
        if claim == self.value or abs(claim - self.value) <= CLAIM_TOLERANCE * self.size < math.inf:
            return []
        return [f"the result gives its {name} as {claim:.15g}, but it is {self.value:.15g}"]
