"""Proofs that no plan exists, each ending in a message with its numbers."""

import numpy as np

from scotm._costs import LISTED, Lines, read_costs
from scotm._errors import InfeasibleError
from scotm._feasible.tree import Tree
from scotm._kernels.jit import kernel, leaf
from scotm._kernels.types import Floats, Ints, Mask
from scotm._model.problem import Problem
from scotm._model.tolerances import NEGLIGIBLE_ERROR, PROOF_SLACK
from scotm._support.selection import kth_largest

MOST_THRESHOLDS = 64
MOST_NAMED = 8
SIDES = ("row", "column")


def _sorted_indices(problem: Problem, nodes: Ints) -> list[Ints]:
    return [np.sort(side) for side in problem.given_indices(nodes)]


def name_nodes(problem: Problem, nodes: Ints) -> str:
    """Such as "rows 1, 4 and 7, and column 2"."""
    phrases = []
    for side, indices in zip(SIDES, _sorted_indices(problem, nodes), strict=True):
        names = [str(index) for index in indices[:MOST_NAMED]]
        if len(indices) > MOST_NAMED:
            names[-1] = f"{len(indices) - MOST_NAMED + 1} more"
        if names:
            phrases.append(
                f"{side}s {', '.join(names[:-1])} and {names[-1]}" if names[1:] else f"{side} {names[0]}"
            )
    return ", and ".join(phrases)


def infeasible(problem: Problem, reason: str, nodes: Ints, proven: bool = True) -> InfeasibleError:
    verdict = "no plan exists" if proven else "no plan was found, though one may exist"
    return InfeasibleError(f"{verdict}: {reason}", proven, *_sorted_indices(problem, nodes))


def refuse_if_impossible(problem: Problem) -> None:
    """Raise if counting shows that no plan exists."""
    m, marginal, budget = problem.m, problem.marginal, problem.budget
    forbids = problem.forbids
    lightest = np.minimum.reduceat(marginal, (0, m))[::-1].repeat((m, problem.n))
    if not forbids and (marginal <= (budget - 1) * lightest).all():
        return  # the north-west corner plan fits
    rows, cols = np.arange(m), np.arange(m, problem.size)
    rows_at_most, cols_at_most, _ = problem.marginals
    sides = (rows, cols, problem.by_row, rows_at_most), (cols, rows, problem.by_col, cols_at_most)
    for own, others, lines, at_most in sides:
        reach = _reach_of(problem, own, others, lines if forbids else None)
        (_check_total_reach if at_most else _check_reach)(problem, own, reach)
    for own, others, _, at_most in sides:
        if not at_most:
            _check_heavy_partners(problem, own, others)
    if problem.marginals.balanced:
        _check_equal_weights(problem)


@leaf
def _list_allowed(lines: Lines, line: int, cost: Floats, allowed: Ints) -> int:
    """Write the line's allowed partners to `allowed`, and count. `cost` is room for a whole line."""
    count = 0
    if lines.kind == LISTED and lines.default == np.inf:
        for entry in range(lines.start[line], lines.start[line + 1]):
            allowed[count] = lines.index[entry]
            count += lines.value[entry] < np.inf
    else:
        read_costs(lines, line, 0, cost)
        for other in range(len(cost)):
            allowed[count] = other
            count += cost[other] < np.inf
    return count


@kernel
def _reach(lines: Lines, weight: Floats, budget: Ints, out: Floats) -> None:
    """The total weight of each line's heaviest allowed partners, within its budget."""
    weights, scratch = np.empty(len(weight)), np.empty(len(weight))
    allowed = np.empty(len(weight), np.int64)
    for line in range(len(budget)):
        count = _list_allowed(lines, line, scratch, allowed)
        for k in range(count):
            weights[k] = weight[allowed[k]]
        room = min(budget[line], count)
        lightest = kth_largest(weights[:count], room, scratch) if room else np.inf
        out[line] = 0.0
        for k in range(count):
            if weights[k] > lightest:
                out[line] += weights[k]
                room -= 1
        out[line] += room * lightest if room else 0.0


def _reach_of(problem: Problem, own: Ints, others: Ints, lines: Lines | None) -> Floats:
    weight, budget = problem.marginal[others], problem.budget[own]
    reach = np.append(0.0, np.cumsum(np.sort(weight)[::-1]))[budget]
    if lines is not None:
        _reach(lines, weight, budget, reach)
    return reach


def _check_total_reach(problem: Problem, own: Ints, reach: Floats) -> None:
    """Upper limits need not be reached, but together they must carry the mass."""
    most = float(np.minimum(problem.marginal[own], reach).sum())
    if problem.total > most * (1 + PROOF_SLACK):
        side = SIDES[int(own[0] > 0)]
        reason = (
            f"a mass of {problem.total:.9g} must move, "
            f"but within their budgets the {side}s carry at most {most:.9g}"
        )
        raise infeasible(problem, reason, own[reach < problem.marginal[own]])


def _check_reach(problem: Problem, own: Ints, reach: Floats) -> None:
    budget = problem.budget[own]
    short = np.flatnonzero(problem.marginal[own] > reach * (1 + PROOF_SLACK))
    if len(short):
        k, other_side = short[0], SIDES[int(own[0] == 0)]
        why = f"with a budget of {budget[k]}, the {other_side}s that it may use take at most {reach[k]:.9g}"
        if budget[k] and not reach[k]:
            why = "all of its pairs are forbidden"
        also = f" (likewise {name_nodes(problem, own[short[1:]])})" if len(short) > 1 else ""
        name = name_nodes(problem, own[k : k + 1])
        reason = f"{name} has weight {problem.marginal[own[k]]:.9g}, but {why}{also}"
        raise infeasible(problem, reason, own[short])


def _check_heavy_partners(problem: Problem, own: Ints, others: Ints) -> None:
    """Nodes that light partners cannot fill all need heavy ones, whose budgets may not go round."""
    order = others[np.argsort(-problem.marginal[others], kind="stable")]
    weight, need, budget = (
        problem.marginal[order],
        problem.marginal[own] / (1 + PROOF_SLACK),
        problem.budget[own],
    )
    running = np.append(0.0, np.cumsum(weight))
    rounding = 1e-15 * len(weight) * running[-1]
    drops = np.argsort(weight[1:] / weight[:-1], kind="stable")[:MOST_THRESHOLDS]
    for heavy in [len(order), *(drops[weight[drops] > weight[drops + 1]] + 1)]:
        # Bisect for the fewest heavy partners with which each node can be filled.
        low, high = np.zeros(len(own), np.int64), np.minimum(budget, heavy)
        while (low < high).any():
            taken = (low + high) // 2
            light = running[np.minimum(heavy + budget - taken, len(order))] - running[heavy]
            enough = (running[taken] + light + rounding >= need) | (low == high)
            if heavy == len(order):
                enough &= taken > 0
            low, high = np.where(enough, low, taken + 1), np.where(enough, taken, high)
        allowed = int(problem.budget[order[:heavy]].sum())
        if low.sum() > allowed:
            own_side, other_side = SIDES if own[0] == 0 else SIDES[::-1]
            partners = f"the {other_side}s"
            if heavy < len(order):
                partners = f"the {heavy} heaviest {other_side}s ({name_nodes(problem, order[:heavy])})"
            reason = (
                f"to meet their weights, the {own_side}s need at least {low.sum()} pairs with {partners}, "
                f"whose budgets allow {allowed}"
            )
            raise infeasible(problem, reason, order[:heavy])


def _check_equal_weights(problem: Problem) -> None:
    """With equal weights a support has at most gcd(m, n) parts, so at least m + n - gcd(m, n) pairs."""
    m, n = problem.m, problem.n
    needed = m + n - int(np.gcd(m, n))
    equal = np.ptp(problem.marginal[:m]) == 0 and np.ptp(problem.marginal[m:]) == 0
    if equal and needed > problem.most_pairs and m * n * PROOF_SLACK < 1:
        reason = f"{m} x {n} equal weights need {needed} pairs, but the budgets allow {problem.most_pairs}"
        raise infeasible(problem, reason, np.empty(0, np.int64))


@kernel
def _close_group(lines: Lines, seeds: Ints, start: Ints, senders: Ints, rows: Mask, cols: Mask) -> None:
    """Mark the seed rows, the columns open to them, the rows that send to those, and so on."""
    cost, allowed = np.empty(len(cols)), np.empty(len(cols), np.int64)
    stack, depth = np.empty(len(rows), np.int64), len(seeds)
    for k in range(depth):
        stack[k], rows[seeds[k]] = seeds[k], True
    while depth:
        depth -= 1
        for k in range(_list_allowed(lines, stack[depth], cost, allowed)):
            col = allowed[k]
            for place in range(start[col], start[col] if cols[col] else start[col + 1]):
                if not rows[senders[place]]:
                    rows[senders[place]] = True
                    stack[depth] = senders[place]
                    depth += 1
            cols[col] = True


def refuse_if_cut_off(problem: Problem, tree: Tree) -> None:
    """Raise if a group outweighs all the partners open to it. `tree` has placed as much mass as can be."""
    m, marginal = problem.m, problem.marginal
    senders, receivers, flow = tree.pairs()
    seeds = np.argmax(tree.unplaced()[:m], keepdims=True)
    if problem.marginals.rows_at_most:
        sent = np.bincount(senders, flow, m)
        seeds = np.flatnonzero(sent < problem.weight[:m] * (1 - NEGLIGIBLE_ERROR))
    order = np.argsort(receivers, kind="stable")
    start = np.searchsorted(receivers[order], np.arange(problem.n + 1))
    rows, cols = np.zeros(m, bool), np.zeros(problem.n, bool)
    _close_group(problem.by_row, seeds, start, senders[order], rows, cols)
    group, open_to = np.flatnonzero(rows), m + np.flatnonzero(cols)
    if problem.marginals.rows_at_most:  # the other columns can draw only on the other rows
        group, open_to = m + np.flatnonzero(~cols), np.flatnonzero(~rows)
    weight, room = marginal[group].sum(), marginal[open_to].sum()
    if problem.marginals.mass is None:
        if weight > room * (1 + PROOF_SLACK):
            reason = (
                f"the weight of {name_nodes(problem, group)} is {weight:.9g}, but only "
                f"{name_nodes(problem, open_to)}, of weight {room:.9g}, may take it"
            )
            raise infeasible(problem, reason, np.concatenate([group, open_to]))
        return
    cover = np.concatenate([open_to, m + np.flatnonzero(cols)])
    if problem.total > marginal[cover].sum() * (1 + PROOF_SLACK):
        reason = (
            f"a mass of {problem.total:.9g} must move, but every allowed pair has an end among "
            f"{name_nodes(problem, cover)}, whose limits sum to {marginal[cover].sum():.9g}"
        )
        raise infeasible(problem, reason, cover)


def refuse_by_bound(problem: Problem, bound: float, ceiling: float, multiplier: Floats) -> None:
    """Raise, naming the budgets that the proof leans on most."""
    tightest = np.flatnonzero(multiplier >= multiplier.max() / 2)
    reason = (
        f"any plan within the budgets would have an objective above {bound:.6g}, and none can pass "
        f"{ceiling:.6g}; the tightest budgets are those of {name_nodes(problem, tightest)}"
    )
    raise infeasible(problem, reason, tightest)
