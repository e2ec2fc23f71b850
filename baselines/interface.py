"""The problem that every method takes and the record that every method returns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

import scotm


class Networks(NamedTuple):
    """Each side's symmetric 0/1 adjacency matrix, without loops, and the positive scores of some pairs."""

    row_graph: csr_array
    col_graph: csr_array
    similarity: csr_array


@dataclass(frozen=True, eq=False)
class Problem:
    """A method uses the fields that its formulation has; all are scored against the whole.

    Attributes:
        row_budget, col_budget: one integer per row or column.
        row_min: the fewest pairs wanted for each row, where the experiment has priorities.
        row_points, col_points: coordinates, where the costs come from points.
        networks: what the costs were made from, where the two sides are networks.
    """

    cost: NDArray[np.float64]
    a: NDArray[np.float64]
    b: NDArray[np.float64]
    row_budget: NDArray[np.int64]
    col_budget: NDArray[np.int64]
    gamma: float = 0.1
    q: float = 0.9
    row_min: NDArray[np.int64] | None = None
    row_points: NDArray[np.float64] | None = None
    col_points: NDArray[np.float64] | None = None
    networks: Networks | None = None


@dataclass(frozen=True, eq=False)
class Solution:
    """What a method found, unscored. A method that finds nothing raises `scotm.InfeasibleError`.

    Attributes:
        plan: its stored entries are the pairs.
        kind: "transport" plans carry mass and aim at the marginals; a "matching" has entries of 1.
        stop: why the method ended, such as "converged", "stalled" or "iteration_limit".
        certificate: proof of a lower bound on the paper's G, for the scorer to recompute.
        details: facts that only the method knows, such as its step count.
        rounded: for a plan that is not feasible, carries the same run on to one that is.
    """

    plan: csr_array
    kind: Literal["transport", "matching"]
    stop: str = "converged"
    certificate: scotm.Certificate | None = None
    history: tuple[scotm.Iteration, ...] = ()
    details: Mapping[str, float | int | str | bool] = field(default_factory=dict)
    rounded: Callable[[Problem], "Solution"] | None = None
