"""Find the minimums that cannot be met, and say why.

If the rows' minimums can be met, and the columns' can, then some largest matching meets both: this is the
theorem of Mendelsohn and Dulmage, and an augmenting path never takes flow from the source or the sink.
"""

import numpy as np

from scotm._inputs.messages import counted, listed
from scotm._matching.limits import Limits
from scotm._matching.network import Network


def refuse_shortfalls(network: Network, limits: Limits) -> None:
    """Raises `InfeasibleError` unless a flow meets all the minimums."""
    _refuse_short_nodes(network, limits)
    _refuse_short_pools(limits)
    for side in ("row", "column"):
        _refuse_short_side(network, limits, side)


def _refuse_short_nodes(network: Network, limits: Limits) -> None:
    short = np.flatnonzero(network.low > network.high)
    if not len(short):
        return
    node, *rest = limits.in_order(short)
    others = listed([limits.name(k) for k in rest])
    needed, choices = limits.low[node], network.choices[node] + network.forced_loads[node]
    reason = f"it has {counted(choices, 'pair')} allowed"
    if choices >= needed:
        reason = f"its budget is {limits.high[node]}"
    cause = f"{limits.node_name(node)} needs {counted(needed, 'pair')}, but {reason}"
    raise limits.infeasible(f"{cause} (also short: {others})" if others else cause, short)


def _refuse_short_pools(limits: Limits) -> None:
    m, pools = limits.shape[0], limits.pools
    needed = pools.totals(limits.low[m:])
    for pool in np.flatnonzero(needed > pools.budget).tolist():
        need = f"the columns of pool {pools.names[pool]} need {counted(needed[pool], 'pair')}"
        members = m + np.flatnonzero(pools.of_column == pool)
        raise limits.infeasible(f"{need}, but its budget is {pools.budget[pool]}", members)


def _refuse_short_side(network: Network, limits: Limits, side: str) -> None:
    """The minimum cut of a flow that falls short holds the needy nodes, and the full ones in their way."""
    nodes = len(limits.low)
    own = (np.arange(nodes) < network.m) == (side == "row")
    if not network.low[own].any():
        return
    flow = network.maximum_flow(np.where(own, network.low, network.high))
    missing = network.low[own].sum() - flow.optimal_flow()
    if not missing:
        return
    in_cut = np.zeros(network.nodes, dtype=bool)
    in_cut[flow.get_source_side_min_cut() if side == "row" else flow.get_sink_side_min_cut()] = True
    needy = np.flatnonzero(in_cut[:nodes] & own & (network.low > 0))
    blocking = in_cut[:nodes] & ~own

    pools, reasons = limits.pools, []
    full_pools = np.flatnonzero(in_cut[network.first_pool :][: len(pools.budget)] & (side == "row"))
    in_full_pool = np.r_[np.zeros(network.m, bool), np.isin(pools.of_column, full_pools)]
    if len(full := np.flatnonzero(blocking & ~in_full_pool)):
        budgets = network.high + network.forced_loads
        other = "column" if side == "row" else "row"
        reasons.append(
            f"full {other}s: " + listed([f"{limits.name(k)} ({budgets[k]})" for k in limits.in_order(full)])
        )
    if len(full_pools):
        reasons.append(
            "full pools: " + listed([f"{pools.names[k]} ({pools.budget[k]})" for k in full_pools.tolist()])
        )
    if limits.cliques.members:
        reasons.append("a row gets one column of a group")
    if len(limits.forced):
        reasons.append("forced pairs count toward the budgets")

    who, needed = listed([limits.name(k) for k in limits.in_order(needy)]), limits.low[needy].sum()
    need = f"the lower limits of {side}s {who} add up to" if len(needy) > 1 else f"{side} {who} needs"
    room = f"at most {needed - missing}" if len(network.hub_rows) else needed - missing
    cause = "; ".join([f"{need} {counted(needed, 'pair')}, but there is room for {room}", *reasons])
    raise limits.infeasible(cause, np.r_[needy, np.flatnonzero(blocking)])
