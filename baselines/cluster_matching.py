"""Cluster-to-cluster matching, solved exactly by enumeration. For small examples only."""

from itertools import product

import numpy as np
from scipy.optimize import linear_sum_assignment

import scotm
from baselines._shared import as_plan
from baselines._transport import refuse_forbidden
from baselines.interface import Problem, Solution

MOST_PARTITIONS = 10**6


def solve(problem: Problem, *, seed: int, clusters: int = 3) -> Solution:
    """Split each side into non-empty clusters, and pair each row with all columns of the same cluster.

    The split has the largest sum of `1 - cost` within the budgets. Every split of the rows is tried, and the
    best split of the columns for it is an assignment problem.
    """
    refuse_forbidden(problem, "cluster matching")
    (m, n), gain = problem.cost.shape, 1 - problem.cost
    if np.ptp(problem.row_budget) or np.ptp(problem.col_budget):
        raise ValueError("cluster matching takes one budget for each side")
    if clusters < 1 or clusters ** (m - 1) > MOST_PARTITIONS:
        raise ValueError(f"cannot enumerate the splits of {m} rows into {clusters} clusters")
    most_rows, most_cols = int(problem.col_budget[0]), min(int(problem.row_budget[0]), n)
    if not (clusters <= m <= clusters * most_rows and clusters <= n <= clusters * most_cols):
        raise scotm.InfeasibleError(f"{m} rows and {n} columns do not fit {clusters} clusters", proven=True)

    # Slot k belongs to cluster k % clusters. A bonus on its first slot keeps a cluster from being empty.
    cluster_of = np.arange(clusters * most_cols) % clusters
    bonus = (1 + 2 * np.abs(gain).sum()) * (np.arange(len(cluster_of)) < clusters)

    def best_for(rows: tuple[int, ...]) -> tuple[float, np.ndarray]:
        member = np.equal.outer(rows, cluster_of)
        slot_gain = gain.T @ member
        cols, slots = linear_sum_assignment(slot_gain + bonus, maximize=True)
        return slot_gain[cols, slots].sum(), member[:, slots]

    splits = ((0, *rest) for rest in product(range(clusters), repeat=m - 1))
    allowed = (rows for rows in splits if all(0 < rows.count(k) <= most_rows for k in range(clusters)))
    return Solution(as_plan(max(map(best_for, allowed), key=lambda found: found[0])[1]), "matching")
