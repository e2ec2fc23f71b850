"""The best matching: minimum-cost flows on a growing set of candidate pairs."""

from dataclasses import replace

import numpy as np

from scotm._kernels.types import Ints
from scotm._matching.candidates import candidate_source
from scotm._matching.clashes import refuse_clashes
from scotm._matching.limits import Limits, set_forced_aside
from scotm._matching.min_cost import cheapest_flow
from scotm._matching.network import Network
from scotm._matching.pairs import PairValues


def best_pairs(costs: PairValues, limits: Limits, size: int | None = None) -> Ints:
    """The cheapest matching with the most pairs, or with `size` pairs, which the limits must allow."""
    costs, limits = set_forced_aside(costs, limits)
    units = None if size is None else size - len(limits.forced)
    source = candidate_source(costs, limits)
    while True:
        candidates = source.candidates()
        network = Network(candidates, limits)
        refuse_clashes(network, limits)
        if size is None and network.may_hold_long_chains:
            # Cost scaling takes cubic time to learn that a long chain of cheap pairs leads nowhere.
            usable = network.usable_pairs()
            candidates = replace(candidates, keys=candidates.keys[usable], costs=candidates.costs[usable])
            network = Network(candidates, limits)
        flow = cheapest_flow(network, candidates, units)
        if not flow.hub_loads.any():
            return np.sort(np.r_[candidates.keys[flow.chosen], limits.forced])
        source.widen(flow.hub_loads)
