"""The best flow: the cheapest, then the one that keeps most earlier pairs, then the one with even loads."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from scotm._kernels.types import Floats, Ints, Mask
from scotm._matching.candidates import Candidates
from scotm._matching.digits import Digits
from scotm._matching.face import Face
from scotm._matching.network import Arcs, Network, joined

BITS = 26  # of the costs, in one solve
_POTENTIAL_BITS = 60  # OR-Tools' potentials may reach a cost times the square of the number of nodes
_LOADS_ABOVE_MEAN = 32  # loads are evened out up to twice the mean plus this


class Flow(NamedTuple):
    """`chosen` marks candidates, and `hub_loads` counts each row's and column's units through the hub."""

    chosen: Mask
    hub_loads: Ints


def cheapest_flow(network: Network, candidates: Candidates, size: int | None, keep: Ints) -> Flow:
    """The best flow of `size` units, or of the most. The minimums must be possible."""
    if size is None and network.low.any():
        size = network.maximum_flow(network.high).optimal_flow()
    costs = np.r_[candidates.costs, candidates.floor[network.hub_rows]]
    m, low, hub_loads = network.m, network.low, np.zeros_like(network.low)
    if not len(costs):
        return Flow(np.zeros(0, dtype=bool), hub_loads)

    most = min(network.high[:m].sum(), network.high[m:].sum())
    load_arcs, load_steps = zip(*_load_arcs(network, most), strict=True)
    arcs = joined(
        network.pairs, network.into_hub, network.out_of_hub, network.slots, network.pools, *load_arcs
    )
    units = most if size is None else size
    supplies = np.r_[low[:m], -low[m:], units - low[:m].sum(), low[m:].sum() - units]
    face = Face(*arcs, np.pad(supplies, (0, network.nodes - len(supplies))), exactly=size is not None)
    pairs, count = len(candidates.keys), len(face.flow)

    _minimise_exactly(face, np.pad(costs, (0, count - len(costs))), network)
    if len(keep) and len(face.open):
        dropped = -np.isin(face.open, np.flatnonzero(np.isin(candidates.keys, keep))).astype(np.int64)
        face.minimise(dropped)
        face.narrow(dropped)
    if len(face.open):
        # A simple cycle passes the hub once, so avoiding the hub only breaks the ties among even loads.
        steps = np.concatenate(load_steps)
        last_aims = np.pad(2 * steps, (count - len(steps), 0))
        last_aims[pairs : len(costs)] = 1
        face.minimise(last_aims[face.open])
    through_hub = np.r_[network.hub_rows, network.hub_cols]
    hub_loads[through_hub] = face.flow[pairs:][: len(through_hub)]
    return Flow(face.flow[:pairs] > 0, hub_loads)


def _minimise_exactly(face: Face, costs: Floats, network: Network) -> None:
    """Narrow the face to the cheapest flows, by solving for the costs' highest bits and then for lower ones.

    The bits that are left change a cycle's cost by at most `slack`, so arcs with larger reduced costs close.
    """
    longest_cycle = 2 * network.n + 2  # in arcs that have a cost, of which two meet at a column or the hub
    bits = min(BITS, _POTENTIAL_BITS - 2 * network.nodes.bit_length())
    bits = max(bits, longest_cycle.bit_length() + 2)
    digits, reduced = Digits(costs), np.zeros(len(costs), np.int64)
    while True:
        exponent = digits.next_exponent(bits, carried=int(np.abs(reduced).max()))
        if reduced.any():
            reduced <<= digits.exponent - exponent
        whole, was_open = reduced + digits.take(exponent), face.open
        face.minimise(whole)
        reduced = face.narrow(whole, slack=int(longest_cycle * np.abs(digits.rest_in_units()).max()))
        digits.rest = digits.rest[np.searchsorted(was_open, face.open)]
        if not (reduced.any() or digits.rest.any()):
            return


def _load_arcs(network: Network, most: int) -> Iterator[tuple[Arcs, Ints]]:
    """The arcs from the source, then those toward the sink, with a cost of k for a node's (k + 1)-th pair.

    Each unit has an arc of its own, but for those from the load `top` on, which share one.
    """
    m, forced = network.m, network.forced_loads
    for nodes in np.arange(m), m + np.arange(network.n):
        low, high = (forced + network.low)[nodes], (forced + network.high)[nodes]
        top = 2 * (most + forced[nodes].sum()) // len(nodes) + _LOADS_ABOVE_MEAN
        counts = np.minimum(high - low, np.maximum(top - low, 0) + 1)
        owner = np.repeat(np.arange(len(nodes)), counts)
        before = low[owner] + np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
        capacities = np.where(before >= top, high[owner] - before, 1)
        tails, heads = (network.source, owner) if nodes[0] < m else (m + owner, network.outlet[owner])
        yield Arcs(tails, heads, capacities), np.minimum(before, top)
