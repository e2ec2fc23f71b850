"""Check the arguments of `exact_matching`."""

from typing import Any

import numpy as np

from scotm._costs import Cost, SparseCost
from scotm._inputs.checks import as_counts, as_floats, as_matrix, or_no_limit, refuse_entries
from scotm._inputs.messages import listed
from scotm._kernels.types import Ints
from scotm._matching.limits import NO_LIMIT, NO_POOL, Pools
from scotm._matching.pairs import PairValues, Shape, pair_keys


def as_pair_costs(cost: Any) -> PairValues:
    if isinstance(cost, SparseCost):
        entries = cost._listed.tocoo()
        keys = pair_keys(entries.row, entries.col, cost.shape)
        return PairValues(cost.shape, keys, entries.data, cost._default)
    matrix = cost.rows(0, cost.shape[0]) if isinstance(cost, Cost) else as_matrix(cost)
    return PairValues.from_dense(matrix, matrix < np.inf, np.inf)


def as_budget(value: Any, size: int, name: str) -> Ints:
    return np.minimum(as_counts(or_no_limit(value), size, name), NO_LIMIT)


def as_forced(force: Any, shape: Shape) -> Ints:
    pairs = as_floats([] if force is None else force, "force")
    if not pairs.size:
        return np.zeros(0, np.int64)
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise ValueError(f"force must be a list of (row, column) positions, not of shape {pairs.shape}")
    inside = (pairs >= 0) & (pairs < shape) & (pairs == np.floor(pairs))
    refuse_entries(pairs, ~inside, "force", f"it must be a position in a cost of shape {shape}")
    return np.unique(pair_keys(pairs[:, 0], pairs[:, 1], shape))


def as_groups(col_groups: Any, n: int) -> Ints:
    """Each column's group, numbered by its first column."""
    if col_groups is None:
        return np.arange(n)
    first: dict[object, int] = {}
    labels = _as_labels(col_groups, n, "col_groups")
    return np.array([j if label is None else first.setdefault(label, j) for j, label in enumerate(labels)])


def as_pools(col_pools: Any, pool_budget: Any, n: int) -> Pools:
    if col_pools is None:
        if pool_budget is not None:
            raise ValueError("pool_budget needs col_pools, which gives each column's pool")
        return Pools.none(n)
    labels = _as_labels(col_pools, n, "col_pools")
    names = [label for label in dict.fromkeys(labels) if label is not None]
    if hasattr(pool_budget, "keys"):
        if absent := [name for name in names if name not in pool_budget]:
            raise ValueError(f"pool_budget has no number for {listed(absent)}")
        pool_budget = [or_no_limit(pool_budget[name]) for name in names]
    elif np.ndim(pool_budget):
        raise ValueError("pool_budget must be one number, or a mapping from each pool's label to its number")
    position = {name: k for k, name in enumerate(names)}
    of_column = np.array([position.get(label, NO_POOL) for label in labels])
    return Pools(of_column, as_budget(pool_budget, len(names), "pool_budget"), names)


def _as_labels(value: Any, n: int, name: str) -> list[Any]:
    """One label for each column; None where it is missing."""
    if hasattr(value, "isna"):  # pandas has missing values of its own
        value = np.where(value.isna(), None, value.astype(object))
    labels = np.asarray(value, dtype=object)
    if labels.shape != (n,):
        raise ValueError(f"{name} must have one label per column, {n} in all, not shape {labels.shape}")
    return [label if label == label else None for label in labels]
