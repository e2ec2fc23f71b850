"""Exact b-matching. `Matching` is defined here because pickles name this module."""

from __future__ import annotations  # keeps the signatures short in `help`

import operator
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from scotm._costs import Cost
from scotm._errors import ConvergenceWarning
from scotm._inputs.checks import as_counts
from scotm._inputs.labels import Labels, names_at
from scotm._kernels.types import Ints
from scotm._matching.arguments import as_budget, as_cliques, as_pair_costs, as_pairs, as_pools, as_seconds
from scotm._matching.limits import Limits
from scotm._matching.lottery import Lottery
from scotm._matching.search import TIME_LIMIT, best_matching


@dataclass(frozen=True, eq=False)
class Matching:
    """A set of pairs.

    Attributes:
        pairs: the (row, column) pairs as a sorted k x 2 array.
        cost: the sum of their costs.
        plan: the m x n array with a 1 for each pair.
        gap: no matching with as many pairs is cheaper by more than this. It is 0 unless there are clashes.
    """

    pairs: Ints = field(repr=False)
    cost: float
    plan: csr_array = field(repr=False)
    gap: float = 0.0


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
    clashes: ArrayLike | None = None,
    keep: Matching | ArrayLike | None = None,
    seed: int = 0,
    time_limit: float | None = TIME_LIMIT,
) -> Matching:
    """Find the matching that has the most pairs within the limits and, among those, the least cost.

    A pair is matched whole or not at all, so there are no weights and no regulariser. Among equally cheap
    matchings it takes the nearest to `keep`, then the one that spreads the pairs most evenly over the rows
    and columns, and then draws lots. Without clashes the result is exact, however far apart the costs are.

    Args:
        cost: an m x n array, or a `SparseCost`, which stays sparse. A cost of `inf` forbids the pair.
            If it is a DataFrame, each Series among the limits is aligned with it by label.
        row_budget, col_budget: the most pairs: one integer, one for each row or column, or None for no limit.
        row_min, col_min: the fewest pairs, likewise.
        col_groups: a label for each column. A row gets at most one column of each label. For several
            groupings, pass a list of such vectors, or a DataFrame with a line for each column.
        col_pools: a label for each column. The columns of one label share `pool_budget`, which is one
            integer or a mapping from the labels. Here and in `col_groups`, None or NaN is no label.
        force: the (row, column) positions of pairs that must be matched.
        clashes: the positions of pairs of columns that no row may have together.
        keep: an earlier `Matching`, or its (row, column) positions, of which as many as possible are kept.
        seed: decides the lottery, together with the labels of a DataFrame, or else with the positions.
        time_limit: the seconds for the integer program that overlapping groups and clashes need. When they
            run out, the best matching so far is returned with its `gap` and a `ConvergenceWarning`.

    Raises:
        InfeasibleError: if the minimums or the forced pairs cannot be met; it names the cause.
        MemoryError: if more than 50 million pairs would have to be compared at once, or 2 million
            in an integer program.
    """
    labels = Labels.of(cost)
    row_budget, row_min = labels.by_row(row_budget=row_budget, row_min=row_min)
    col_budget, col_min, col_pools = labels.by_col(
        col_budget=col_budget, col_min=col_min, col_pools=col_pools
    )
    costs = as_pair_costs(cost)
    m, n = costs.shape
    limits = Limits(
        low=np.r_[as_counts(row_min, m, "row_min"), as_counts(col_min, n, "col_min")],
        high=np.r_[as_budget(row_budget, m, "row_budget"), as_budget(col_budget, n, "col_budget")],
        cliques=as_cliques(col_groups, clashes, labels, n),
        pools=as_pools(col_pools, pool_budget, n),
        forced=as_pairs(force, (m, n), "force"),
        names=[*names_at(labels.rows, range(m)), *names_at(labels.cols, range(n))],
    )
    kept = as_pairs(keep.pairs if isinstance(keep, Matching) else keep, (m, n), "keep")
    lottery = Lottery(limits.names[:m], limits.names[m:], operator.index(seed))
    best = best_matching(
        lottery.costs(costs), lottery.limits(limits), lottery.pairs(kept), as_seconds(time_limit)
    )
    if best.out_of_time:
        warnings.warn(best.caveat, ConvergenceWarning, stacklevel=2)
    chosen = np.sort(lottery.undone(best.pairs))
    rows, cols = np.divmod(chosen, n)
    plan = csr_array((np.ones(len(chosen)), (rows, cols)), shape=(m, n))
    return Matching(np.c_[rows, cols], float(costs.at(chosen).sum()), plan, best.gap)
