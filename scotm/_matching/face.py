"""The flows that are best by every aim so far, which form a face of the polytope of all flows.

Each aim is a whole cost on the arcs. OR-Tools finds a cheapest flow, and node potentials then show which
arcs carry the same flow in every cheapest one. Those are closed, and the next aim chooses among the rest.
"""

import sys
from importlib import import_module
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from scotm._kernels.types import Ints, Mask


class Face:
    """
    Attributes:
        flow: a flow of the face, on all the arcs, once `minimise` has run.
        open: the arcs whose flow may still change. Costs are given for these alone.
    """

    def __init__(self, tails: Ints, heads: Ints, capacities: Ints, supplies: Ints, exactly: bool) -> None:
        """The nodes send their `supplies` exactly, or else as much of them as they can."""
        self.flow = np.zeros(len(tails), np.int64)
        self.open = np.arange(len(tails))
        self._tails, self._heads, self._capacities = tails, heads, capacities
        self._supplies, self._exactly = supplies, exactly

    def minimise(self, costs: Ints) -> None:
        solver = or_tools("min_cost_flow").SimpleMinCostFlow()
        arcs = solver.add_arcs_with_capacity_and_unit_cost(self._tails, self._heads, self._capacities, costs)
        solver.set_nodes_supplies(np.arange(len(self._supplies), dtype=np.int32), self._supplies)
        status = solver.solve() if self._exactly else solver.solve_max_flow_with_min_cost()
        if status != solver.OPTIMAL:
            raise RuntimeError(f"OR-Tools ended with {status} on a matching problem that has a solution")
        self.flow[self.open] = solver.flows(arcs)

    def narrow(self, costs: Ints, slack: int = 0) -> Ints:
        """Close the arcs on which no cycle within `slack` of the least cost passes; after `minimise(costs)`.

        Returns:
            The reduced costs of the arcs that stay open, which order the face's flows as `costs` do.
        """
        tails, heads, flow, nodes = self._tails, self._heads, self.flow[self.open], len(self._supplies)
        forward, backward = flow < self._capacities, flow > 0
        starts, ends = _residual_arcs(tails, heads, forward, backward)
        potential = _distances(starts, ends, np.r_[costs[forward], -costs[backward]], nodes)
        reduced = costs + potential[tails] - potential[heads]
        near = np.flatnonzero(np.abs(reduced) <= slack)
        stays = near[on_a_cycle(tails[near], heads[near], forward[near], backward[near], nodes)]

        self.open, self._capacities, flow = self.open[stays], self._capacities[stays], flow[stays]
        tails, heads = tails[stays], heads[stays]
        used = np.bincount(np.r_[tails, heads], minlength=nodes) > 0
        renumbered = np.cumsum(used) - 1
        self._tails, self._heads = renumbered[tails], renumbered[heads]
        sent = np.bincount(tails, flow, nodes) - np.bincount(heads, flow, nodes)
        self._supplies, self._exactly = sent[used].astype(np.int64), True
        return reduced[stays]


def or_tools(module: str) -> Any:
    """One of OR-Tools' graph modules, which are slow to load."""
    try:
        return import_module(f"ortools.graph.python.{module}")
    except ImportError as error:
        if "highspy" in sys.modules:
            error.add_note("OR-Tools cannot load after highspy 1.15; upgrade highspy to 1.16.1 or later.")
        raise


def on_a_cycle(tails: Ints, heads: Ints, forward: Mask, backward: Mask, nodes: int) -> Mask:
    """The arcs within a strong component of the residual graph. Two flows differ only on such arcs."""
    from scipy.sparse.csgraph import connected_components

    starts, ends = _residual_arcs(tails, heads, forward, backward)
    residual = csr_array((np.ones(len(starts), bool), (starts, ends)), shape=(nodes, nodes))
    component = connected_components(residual, connection="strong")[1]
    return component[tails] == component[heads]


def _residual_arcs(tails: Ints, heads: Ints, forward: Mask, backward: Mask) -> tuple[Ints, Ints]:
    return np.r_[tails[forward], heads[backward]], np.r_[heads[forward], tails[backward]]


def _distances(starts: Ints, ends: Ints, lengths: Ints, nodes: int) -> Ints:
    """The shortest path to each node from anywhere, by policy iteration.

    Each pass gives the nodes a better last arc, and then measures the whole tree of those arcs. SciPy's
    Bellman-Ford works in floats, and makes as many passes as there are nodes.
    """
    starts, ends, root = starts.astype(np.intp), ends.astype(np.intp), nodes
    parent, step, distance = np.full(nodes + 1, root), *np.zeros((2, nodes + 1), np.int64)
    while True:
        offered = distance.take(starts)
        offered += lengths
        better = np.flatnonzero(offered < distance.take(ends))
        if not len(better):
            return distance
        np.minimum.at(distance, ends[better], offered[better])
        best = better[offered[better] == distance[ends[better]]]
        best = best[np.unique(ends[best], return_index=True)[1]]
        parent[ends[best]], step[ends[best]] = starts[best], lengths[best]
        ancestor, distance = parent, step.copy()
        for _ in range(nodes.bit_length()):
            distance, ancestor = distance + distance[ancestor], ancestor[ancestor]
        if (ancestor != root).any():
            raise RuntimeError("OR-Tools returned a flow that a cycle improves")
