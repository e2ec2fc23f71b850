"""The best matching: by minimum-cost flows, and by an integer program where a flow has clashes."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from scotm._errors import InfeasibleError
from scotm._kernels.types import Ints
from scotm._matching.candidates import candidate_source
from scotm._matching.limits import Limits, set_forced_aside
from scotm._matching.min_cost import cheapest_flow
from scotm._matching.network import Network
from scotm._matching.pairs import NO_PAIRS, PairValues
from scotm._matching.program import Program
from scotm._matching.shortfalls import refuse_shortfalls

TIME_LIMIT = 60.0


class Best(NamedTuple):
    """
    Attributes:
        most_pairs: no matching has more pairs than this.
        gap: no matching with as many pairs as these is cheaper by more than this.
        out_of_time: whether the time limit stopped the integer program.
    """

    pairs: Ints
    most_pairs: int
    gap: float = 0.0
    out_of_time: bool = False

    @property
    def caveat(self) -> str:
        return (
            f"The time limit ended the search with {len(self.pairs)} pairs, of at most {self.most_pairs}, "
            f"and a gap of {self.gap:.6g}."
        )


def best_matching(
    costs: PairValues, limits: Limits, keep: Ints, seconds: float, size: int | None = None
) -> Best:
    """The cheapest matching with the most pairs, or with `size` pairs, which the limits must allow."""
    costs, limits = set_forced_aside(costs, limits)
    forced = len(limits.forced)
    units = None if size is None else size - forced
    pairs = _best_flow(costs, limits, keep, units)
    best = Best(pairs, len(pairs))
    if limits.cliques.seats(pairs).shape[0]:
        best = _without_clashes(costs, limits, keep, seconds, units, relaxed=pairs)
    return best._replace(pairs=np.sort(np.r_[best.pairs, limits.forced]), most_pairs=best.most_pairs + forced)


def _best_flow(costs: PairValues, limits: Limits, keep: Ints, size: int | None) -> Ints:
    """Solves flows on a growing set of candidate pairs. Of the cliques it keeps only `cliques.group`."""
    source = candidate_source(costs, limits, keep)
    while True:
        candidates = source.candidates()
        network = Network(candidates, limits)
        refuse_shortfalls(network, limits)
        if size is None and network.may_hold_long_chains:
            # Cost scaling takes cubic time to learn that a long chain of cheap pairs leads nowhere.
            usable = network.usable_pairs()
            candidates = replace(candidates, keys=candidates.keys[usable], costs=candidates.costs[usable])
            network = Network(candidates, limits)
        flow = cheapest_flow(network, candidates, size, keep)
        if not flow.hub_loads.any():
            return candidates.keys[flow.chosen]
        source.widen(flow.hub_loads)


def _without_clashes(
    costs: PairValues, limits: Limits, keep: Ints, seconds: float, size: int | None, relaxed: Ints
) -> Best:
    """`relaxed` is the best flow. It has clashes, but it bounds the number of pairs."""
    program = Program(costs, limits, seconds)

    def flow_around(pairs: Ints, size: int | None) -> Ints:
        """The best flow on a set of pairs without clashes, which holds as many of `pairs` as fit."""
        order = np.lexsort((~np.isin(program.pairs, keep), program.costs, ~np.isin(program.pairs, pairs)))
        offered = np.sort(order[limits.cliques.first_come(program.pairs[order])])
        subset = PairValues(costs.shape, program.pairs[offered], program.costs[offered], np.inf)
        return _best_flow(subset, limits, keep, size)

    try:
        found = flow_around(relaxed, None)
    except InfeasibleError:
        found = None
    most = len(relaxed)
    if found is None or len(found) < most:
        larger, bound = program.largest()
        most = int(min(most, bound))
        if larger is not None and (found is None or len(larger) > len(found)):
            found = larger
    if found is None or len(found) < (size or 0):
        raise InfeasibleError(f"no matching without clashes was found in {seconds:g} s, though one may exist")

    count = len(found) if size is None else size
    cheaper = program.cheapest(count, keep)
    # The flow evens out the loads, and may improve on what the time limit left.
    options = [flow_around(pairs, count) for pairs in (cheaper, found) if pairs is not None]
    best = min(options, key=lambda pairs: costs.difference(pairs, options[0]))
    if gap := program.gap(best):
        gap = min(gap, costs.difference(best, _best_flow(costs, limits, NO_PAIRS, count)))
    return Best(best, most, max(gap, 0.0), program.out_of_time)
