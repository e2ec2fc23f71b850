"""Check the arguments of `exact_matching`."""

from collections import defaultdict
from typing import Any

import numpy as np

from scotm._costs import Cost, SparseCost
from scotm._inputs.checks import as_counts, as_floats, as_matrix, or_no_limit, refuse_entries
from scotm._inputs.labels import Labels, is_pandas
from scotm._inputs.messages import listed
from scotm._kernels.types import Ints
from scotm._matching.cliques import Cliques
from scotm._matching.limits import NO_LIMIT, NO_POOL, Pools
from scotm._matching.pairs import NO_PAIRS, PairValues, Shape, pair_keys


def as_pair_costs(cost: Any) -> PairValues:
    if isinstance(cost, SparseCost):
        entries = cost._listed.tocoo()
        keys = pair_keys(entries.row, entries.col, cost.shape)
        return PairValues(cost.shape, keys, entries.data, cost._default)
    matrix = cost.rows(0, cost.shape[0]) if isinstance(cost, Cost) else as_matrix(cost)
    return PairValues.from_dense(matrix, matrix < np.inf, np.inf)


def as_budget(value: Any, size: int, name: str) -> Ints:
    return np.minimum(as_counts(or_no_limit(value), size, name), NO_LIMIT)


def as_pairs(value: Any, shape: Shape, name: str, holding: str = "(row, column) positions") -> Ints:
    pairs = as_floats([] if value is None else value, name)
    if not pairs.size:
        return NO_PAIRS
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise ValueError(f"{name} must be a list of {holding}, not of shape {pairs.shape}")
    inside = (pairs >= 0) & (pairs < shape) & (pairs == np.floor(pairs))
    refuse_entries(pairs, ~inside, name, f"it must be a position within the shape {shape}")
    return np.unique(pair_keys(pairs[:, 0], pairs[:, 1], shape))


def as_cliques(col_groups: Any, clashes: Any, labels: Labels, n: int) -> Cliques:
    groupings = [] if col_groups is None else [col_groups]
    if is_pandas(col_groups, "DataFrame"):
        groupings = [labelling for _, labelling in col_groups.items()]
    elif isinstance(col_groups, list | tuple | np.ndarray) and all(map(_is_vector, col_groups)):
        groupings = list(col_groups)
    groups = defaultdict(list)
    for k, grouping in enumerate(groupings):
        (aligned,) = labels.by_col(col_groups=grouping)
        for j, label in enumerate(_as_labels(aligned, n, "col_groups")):
            if label is not None:
                groups[k, label].append(j)
    pairs = np.divmod(as_pairs(clashes, (n, n), "clashes", "pairs of columns' positions"), n)
    return Cliques([*groups.values(), *np.transpose(pairs).tolist()], n)


def _is_vector(value: Any) -> bool:
    """A tuple is one label."""
    return not isinstance(value, tuple) and np.ndim(value) == 1


def as_seconds(time_limit: float | None) -> float:
    if time_limit is not None and not time_limit > 0:
        raise ValueError(f"time_limit must be a positive number of seconds or None, not {time_limit!r}")
    return np.inf if time_limit is None else float(time_limit)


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
