"""A vertex within the budgets, as cheap and as near to a preferred support as the search can keep it."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from scotm._costs import costs_at
from scotm._errors import InfeasibleError
from scotm._feasible.anneal import Offers, Search, anneal, excess_of
from scotm._feasible.infeasibility import infeasible, name_nodes, refuse_if_cut_off
from scotm._feasible.reweight import reweight
from scotm._feasible.simplex import optimise, potentials
from scotm._feasible.tree import Tree, empty_tree
from scotm._kernels.types import Floats, Ints
from scotm._model.control import Control
from scotm._model.problem import Problem
from scotm._support.graph import Graph, from_pairs
from scotm._support.selection import cheapest

NEW_PAIRS_PER_ROW = 4
CHEAP_ROUNDS = 3  # later rounds pick at random, or all rows could keep asking for the same few columns
ANY_COST = 1e300

# These seek any tree within the budgets, and are tried in this order.
LOCAL = Search(
    rounds=100,
    hot=0.03,
    cold=0.1,
    penalty=1.0,
    growth=1.1,
    toll_step=0.3,
    toll_fading=0.99,
    aimed_share=1.0,
    global_share=0.2,
)
WIDE = Search(rounds=800, hot=1.0, cold=0.3, penalty=3.0, growth=1.025, toll_step=0.8)
COST_FREE = Search(
    rounds=10_000,
    hot=0.5,
    cold=0.3,
    penalty=8.0,
    toll_step=0.02,
    aimed_share=0.05,
    global_share=0.95,
    cost_weight=0.0,
)
ROUNDS_PAST_DEADLINE = 200

# These run to their end, for the cheapest such tree.
FROM_COST_FREE = Search(
    rounds=800, hot=3.0, cold=0.2, penalty=15.0, growth=1.01, toll_step=1.0, until_feasible=False
)
THOROUGH = Search(
    rounds=2400, hot=1.5, cold=0.1, penalty=4.0, growth=1.008, toll_step=0.5, until_feasible=False
)
DESCENT = Search(rounds=60, hot=0.1, cold=0.005, penalty=1e50, until_feasible=False)


class Basis(NamedTuple):
    """A basic feasible solution, and the search that found it."""

    tree: Tree
    found_by: str


def vertex(problem: Problem, offers: Offers, control: Control) -> Tree:
    """The cheapest vertex on the offered pairs, with others only where they are needed.

    Raises if forbidden pairs provably block some mass. A shortfall too small to prove stays unplaced.
    """
    tree, rounds = empty_tree(problem), 0
    optimise(tree, offers.graph, control)
    while tree.unplaced().any():
        short = potentials(tree)[0][: problem.size] > 0
        credit = np.where(short[problem.m :], 0.0, -np.inf)
        quota = NEW_PAIRS_PER_ROW * short[: problem.m]
        rows, cols, costs = cheapest(problem, True, credit, quota, 0.0 if rounds < CHEAP_ROUNDS else ANY_COST)
        if not optimise(tree, from_pairs(problem, rows, cols, offers.scaled(costs)), control):
            refuse_if_cut_off(problem, tree)
            break
        optimise(tree, offers.graph, control)
        rounds += 1
    return tree


def corner_rule(weight: Floats, rows: Ints, cols: Ints) -> tuple[Ints, Ints]:
    """The ends of the north-west corner rule's pairs, for row and column nodes in this order."""
    ends = np.concatenate([np.cumsum(weight[rows])[:-1], np.cumsum(weight[cols])[:-1]])
    down = np.argsort(ends, kind="stable") < len(rows) - 1
    return rows[np.append(0, np.cumsum(down))], cols[np.append(0, np.cumsum(~down))]


def corner_pairs(problem: Problem, rows: Ints, cols: Ints) -> Graph:
    """The allowed pairs of the corner rule, on rows and columns in this order."""
    rows, cols = corner_rule(problem.weight, rows, problem.m + cols)
    cols = cols - problem.m
    costs = costs_at(problem.by_row, rows, cols)
    return from_pairs(problem, rows[costs < np.inf], cols[costs < np.inf], costs[costs < np.inf])


def corner_vertex(problem: Problem, rows: Ints, cols: Ints, offers: Offers, control: Control) -> Tree:
    corner = corner_pairs(problem, rows, cols)
    return vertex(problem, offers._replace(graph=corner._replace(cost=offers.scaled(corner.cost))), control)


def _walk(tree: Tree) -> Ints:
    """The nodes in an order that keeps cheap partners near each other, and never jumps far in the tree.

    A depth-first walk lists two levels on its way down, and the next two on its way back.
    """
    from scipy.sparse.csgraph import depth_first_order

    arcs = csr_array((np.ones(tree.root), (tree.parent, np.arange(tree.root))), (tree.root + 1,) * 2)
    order = depth_first_order(arcs, tree.root, return_predecessors=False)[1:].astype(np.int64)
    depth, below = np.zeros((2, tree.root + 1), np.int64)
    for down, up in zip(order, order[::-1], strict=True):
        depth[down] = depth[tree.parent[down]] + 1
        below[tree.parent[up]] += below[up] + 1
    on_way_back = depth[order] // 2 % 2
    order = order[np.lexsort((-depth[order], np.arange(tree.root) + on_way_back * below[order]))]
    return order[order < tree.size]


def _by_corner_rule(problem: Problem, offers: Offers, walk: Ints, control: Control) -> Tree:
    """With the nodes of least room first, or as given if only that keeps the budgets."""
    m = problem.m
    order = walk[np.argsort(-(problem.weight / problem.budget)[walk], kind="stable")]
    tree = corner_vertex(problem, order[order < m], order[order >= m] - m, offers, control)
    if excess_of(problem, tree).max() <= 0:
        return tree
    given = corner_vertex(problem, np.arange(m), np.arange(problem.n), offers, control)
    return given if excess_of(problem, given).max() <= 0 else tree


def _without_costs(problem: Problem, tree: Tree, offers: Offers, control: Control) -> Tree:
    first_try = COST_FREE._replace(rounds=ROUNDS_PAST_DEADLINE)
    found = anneal(problem, tree, offers, first_try, control, timed=False)
    found = found or anneal(problem, tree, offers, COST_FREE, control)
    if found is None:
        raise _none_found(problem, tree, control)
    return found


def _none_found(problem: Problem, tree: Tree, control: Control) -> InfeasibleError:
    excess = excess_of(problem, tree)
    crowded = np.flatnonzero(excess > 0)
    when = "at the time limit" if control.out_of_time() else "at the end of the search"
    advice = "allow more time" if control.out_of_time() else "raise them, or try another seed"
    reason = (
        f"{when} the budgets were still passed by {excess[crowded].sum()} in all, "
        f"at {name_nodes(problem, crowded)}; {advice}"
    )
    return infeasible(problem, reason, crowded, proven=False)


def _cheaper(problem: Problem, tree: Tree, offers: Offers, search: Search, control: Control) -> Tree:
    """`tree` is within the budgets, and so is the answer."""
    return anneal(problem, tree.copy(), offers, search, control) or tree


def within_budgets(problem: Problem, tree: Tree, offers: Offers, control: Control) -> Basis:
    """Search ever further from `tree`, which places all mass. Raises if no plan is found."""
    cheapest_tree = tree.copy()
    if reweight(problem, tree, offers, control):
        return Basis(tree, "reweighting")
    if found := anneal(problem, tree, offers, LOCAL, control):
        return Basis(found, "local annealing")
    corner = _by_corner_rule(problem, offers, _walk(cheapest_tree), control)
    # Budgets that allow no spanning tree need parts that balance exactly, which random pivots rarely keep.
    if problem.most_pairs < problem.size - 1 and excess_of(problem, corner).max() <= 0:
        found, found_by = corner, "corner rule"
    elif wide := anneal(problem, tree, offers, WIDE, control):
        found, found_by = wide, "wide annealing"
    else:
        found, found_by = _without_costs(problem, corner, offers, control), "cost-free annealing"
        found = _cheaper(problem, found, offers, FROM_COST_FREE, control)
    return Basis(_cheaper(problem, found, offers, DESCENT, control), found_by)


def cooled(problem: Problem, tree: Tree, offers: Offers, search: Search, control: Control) -> Basis:
    """The cheapest tree within the budgets that `search` passes. Raises if there is none."""
    found = anneal(problem, tree, offers, search, control)
    found = found or anneal(problem, tree, offers, WIDE.lasting(min(search.rounds, WIDE.rounds)), control)
    if found is None:
        raise _none_found(problem, tree, control)
    return Basis(_cheaper(problem, found, offers, DESCENT, control), "thorough annealing")
