"""Exact b-matching, as a minimum-cost flow. `Matching` is defined here because pickles name this module."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from scotm._costs import Cost
from scotm._inputs.checks import as_counts
from scotm._inputs.labels import Labels, names_at
from scotm._kernels.types import Ints
from scotm._matching.arguments import as_budget, as_forced, as_groups, as_pair_costs, as_pools
from scotm._matching.limits import Limits
from scotm._matching.search import best_pairs


@dataclass(frozen=True, eq=False)
class Matching:
    """A set of pairs.

    Attributes:
        pairs: the (row, column) pairs as a sorted k x 2 array.
        cost: the sum of their costs.
        plan: the m x n array with a 1 for each pair.
    """

    pairs: Ints = field(repr=False)
    cost: float
    plan: csr_array = field(repr=False)


def exact_matching(
    cost: ArrayLike | Cost,
    *,
    row_budget: ArrayLike | None,
    col_budget: ArrayLike | None,
    row_min: ArrayLike = 0,
    col_min: ArrayLike = 0,
    col_groups: ArrayLike | None = None,
    col_pools: ArrayLike | None = None,
    pool_budget: int | Mapping[Any, int] | None = None,
    force: ArrayLike | None = None,
) -> Matching:
    """The cheapest of the matchings with the most pairs, among those within the limits.

    Among equally cheap ones it prefers even loads. The limits and the number of pairs are exact. The cost is
    optimal to about 1e-10 of the range of the costs for each pair, where the range leaves out costs far
    above the whole matching's.

    Args:
        cost: an m x n array, or a `SparseCost`, which stays sparse. A cost of `inf` forbids the pair.
            If it is a DataFrame, each Series among the limits is aligned with it by label.
        row_budget, col_budget: the most pairs: one integer, one for each row or column, or None for no limit.
        row_min, col_min: the fewest pairs, likewise.
        col_groups: a label for each column. A row gets at most one column of each label.
        col_pools: a label for each column. The columns of one label share `pool_budget`, which is one
            integer or a mapping from the labels. Here and in `col_groups`, None or NaN is no label.
        force: the (row, column) positions of pairs that must be matched.

    Raises:
        InfeasibleError: if the minimums or the forced pairs cannot be met; it names what clashes.
        MemoryError: if more than 50 million pairs would have to be compared at once.
    """
    labels = Labels.of(cost)
    row_budget, row_min = labels.by_row(row_budget=row_budget, row_min=row_min)
    col_budget, col_min, col_groups, col_pools = labels.by_col(
        col_budget=col_budget, col_min=col_min, col_groups=col_groups, col_pools=col_pools
    )
    costs = as_pair_costs(cost)
    m, n = costs.shape
    limits = Limits(
        low=np.r_[as_counts(row_min, m, "row_min"), as_counts(col_min, n, "col_min")],
        high=np.r_[as_budget(row_budget, m, "row_budget"), as_budget(col_budget, n, "col_budget")],
        group=as_groups(col_groups, n),
        pools=as_pools(col_pools, pool_budget, n),
        forced=as_forced(force, (m, n)),
        names=[*names_at(labels.rows, range(m)), *names_at(labels.cols, range(n))],
    )
    chosen = best_pairs(costs, limits)
    rows, cols = np.divmod(chosen, n)
    plan = csr_array((np.ones(len(chosen)), (rows, cols)), shape=(m, n))
    return Matching(np.c_[rows, cols], float(costs.at(chosen).sum()), plan)
