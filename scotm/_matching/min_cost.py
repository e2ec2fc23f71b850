"""The cheapest flow, by OR-Tools' cost scaling, which takes whole costs.

Three aims are weighed so that each only breaks the ties of the one before: the pairs' costs, the sum of the
squared loads, and the use of the hub. The weights can be small, because a flow is optimal once no simple
cycle improves it, and such a cycle passes the source, the sink, the hub and each pool at most once.
"""

import warnings
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from scotm._errors import ConvergenceWarning
from scotm._kernels.types import Floats, Ints, Mask
from scotm._matching.candidates import Candidates
from scotm._matching.network import Arcs, Network

LEVELS = 5_000_000_000  # rounding to so many moves a cost by at most 1e-10 of the range
_ON_GRID = 1e-13  # how far floating point may have moved a cost from a common grid, as a share of the range
_LARGEST_DENOMINATOR = 10**6
_RESCALE_BELOW = 1e-2
_LOADS_ABOVE_MEAN = 32  # loads are evened out up to twice the mean plus this


class Flow(NamedTuple):
    """`chosen` marks candidates, and `hub_loads` counts each row's and column's units through the hub."""

    chosen: Mask
    hub_loads: Ints


def cheapest_flow(network: Network, candidates: Candidates, size: int | None) -> Flow:
    """The cheapest flow of `size` units, or of the most. The minimums must be possible."""
    if size is None and network.low.any():
        size = network.maximum_flow(network.high).optimal_flow()
    costs = np.r_[candidates.costs, candidates.floor[network.hub_rows]]
    if not len(costs):
        return Flow(np.zeros(0, dtype=bool), np.zeros_like(network.low))
    while True:
        costs = unit_costs(costs)
        flow = _solve_in_range(network, costs, size)
        units = np.r_[flow.chosen, flow.hub_loads[network.hub_rows]]
        total = costs @ units
        if not 0 < total < _RESCALE_BELOW:
            return flow
        # A pair that costs more than this whole flow is in no better one. Capping such costs keeps a few
        # huge ones from hiding the differences between the others.
        costs = np.minimum(costs, 2 * total)


def unit_costs(costs: Floats) -> Floats:
    """Finite costs moved into [0, 1], which keeps the order of the matchings of one size."""
    halves = costs / 2  # so that the range cannot overflow
    halves -= halves.min()
    halves /= halves.max() or 1
    return halves


def _levels(costs: Floats) -> int:
    """The steps of a grid that holds all the costs, so that equal totals stay equal; or else `LEVELS`."""
    levels = 1
    while levels <= LEVELS:
        off_grid = costs * levels
        off_grid -= np.rint(off_grid)
        worst = max(off_grid.max(), -off_grid.min())
        if worst <= _ON_GRID * levels:
            return levels
        finer = Fraction(worst).limit_denominator(_LARGEST_DENOMINATOR).denominator
        if finer == 1:
            break
        levels *= finer
    return LEVELS


def _solve_in_range(network: Network, costs: Floats, size: int | None) -> Flow:
    """OR-Tools reports when its 64-bit potentials would overflow. Even loads go first, then precision."""
    levels = _levels(costs)
    flow = _solve(network, costs, size, levels, even=True) or _solve(network, costs, size, levels, even=False)
    while flow is None:
        levels //= 10
        if flow := _solve(network, costs, size, levels, even=False):
            precision = f"{0.5 / levels:.0e} of their range"
            message = (
                f"the costs were rounded to {precision}, since the problem has very long chains of pairs"
            )
            warnings.warn(message, ConvergenceWarning, stacklevel=2)
    return flow


def _solve(network: Network, costs: Floats, size: int | None, levels: int, even: bool) -> Flow | None:
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    solver, m, low = SimpleMinCostFlow(), network.m, network.low
    node = np.arange(network.nodes, dtype=np.int32)
    if network.may_hold_long_chains:  # which cost scaling is slowest to meet in their own order
        np.random.default_rng(0).shuffle(node)

    def add(arcs: Arcs, cost: ArrayLike) -> Any:
        tails, heads, capacities = arcs.arrays()
        whole = np.broadcast_to(cost, tails.shape).astype(np.int64)
        return solver.add_arcs_with_capacity_and_unit_cost(node[tails], node[heads], capacities, whole)

    most = min(network.high[:m].sum(), network.high[m:].sum())
    hub_weight = int(len(network.hub_rows) > 0)
    load_weight, dearest = hub_weight + 1, 0
    for arcs, steps in _load_arcs(network, most, even):
        add(arcs, load_weight * steps)
        dearest += steps.max(initial=0)
    # On the finest grid, what a cycle can trade at each pool is within the precision.
    passes = min(1 + np.size(network.pools.tails), LEVELS // levels)
    weight = load_weight * (dearest * passes + 1)
    weighted = np.rint(costs * levels).astype(np.int64)
    weighted *= weight
    count = np.size(network.pairs.tails)
    pairs = add(network.pairs, weighted[:count])
    into_hub = add(network.into_hub, weighted[count:] + hub_weight)
    out_of_hub = add(network.out_of_hub, 0)
    add(network.slots, 0)
    add(network.pools, 0)

    units = most if size is None else size
    supplies = np.r_[low[:m], -low[m:], units - low[:m].sum(), low[m:].sum() - units]
    solver.set_nodes_supplies(node[: network.sink + 1], supplies)
    status = solver.solve_max_flow_with_min_cost() if size is None else solver.solve()
    if status == solver.BAD_COST_RANGE:
        return None
    if status != solver.OPTIMAL:
        raise RuntimeError(f"OR-Tools ended with {status} on a matching problem that has a solution")
    hub_loads = np.zeros_like(low)
    hub_loads[network.hub_rows] = solver.flows(into_hub)
    hub_loads[network.hub_cols] = solver.flows(out_of_hub)
    return Flow(solver.flows(pairs) > 0, hub_loads)


def _load_arcs(network: Network, most: int, even: bool) -> Iterator[tuple[Arcs, Ints]]:
    """The arcs from the source, then those toward the sink, with a cost of k for a node's (k + 1)-th pair.

    Each unit has an arc of its own, but for those from the load `top` on, which share one.
    """
    m, forced = network.m, network.forced_loads
    for nodes in np.arange(m), m + np.arange(network.n):
        low, high = (forced + network.low)[nodes], (forced + network.high)[nodes]
        top = 2 * (most + forced[nodes].sum()) // len(nodes) + _LOADS_ABOVE_MEAN if even else 0
        counts = np.minimum(high - low, np.maximum(top - low, 0) + 1)
        owner = np.repeat(np.arange(len(nodes)), counts)
        before = low[owner] + np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
        capacities = np.where(before >= top, high[owner] - before, 1)
        tails, heads = (network.source, owner) if nodes[0] < m else (m + owner, network.outlet[owner])
        yield Arcs(tails, heads, capacities), np.minimum(before, top)
