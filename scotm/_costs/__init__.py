"""The kinds of cost, and how kernels read them."""

from scotm._costs.base import Cost, DenseCost, as_cost
from scotm._costs.lines import LISTED, Lines, costs_at, pair_cost, read_costs
from scotm._costs.points import PointCost
from scotm._costs.sparse import SparseCost

__all__ = [
    "LISTED",
    "Cost",
    "DenseCost",
    "Lines",
    "PointCost",
    "SparseCost",
    "as_cost",
    "costs_at",
    "pair_cost",
    "read_costs",
]
