"""A vertex within the budgets, as cheap and as near to a preferred support as the search can keep it."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from scotm._costs import costs_at
from scotm._feasible.anneal import Offers, Search, anneal, excess_of
from scotm._feasible.infeasibility import infeasible, name_nodes, refuse_if_cut_off
from scotm._feasible.reweight import copy_costs, reweight
from scotm._feasible.simplex import optimise, potentials
from scotm._feasible.tree import Tree, empty_tree
from scotm._kernels.types import Ints
from scotm._model.control import Control
from scotm._model.problem import Problem
from scotm._support.graph import Graph, extended, from_pairs
from scotm._support.selection import cheapest

NEW_PAIRS_PER_ROW = 4
CHEAP_ROUNDS = 3  # later rounds pick at random, or all rows could keep asking for the same few columns
ANY_COST = 1e300
# Here trials are per node.
NEARBY_SEARCHES = (
    Search(30, global_share=0.0, cost_weight=1.0),
    Search(60, global_share=0.0, cost_weight=0.3),
    Search(100, global_share=0.0, cost_weight=0.1),
    Search(100, global_share=0.1, cost_weight=0.03),
    Search(200, global_share=0.3, cost_weight=0.01),
)
SAVING_SEARCHES = tuple(Search(100, 0.1, cost_weight, saving=True) for cost_weight in (0.3, 1.0, 3.0, 30.0))
TRIALS_PAST_DEADLINE = 50_000
MOST_TRIALS, TRIALS_PER_PAIR = 3_000_000, 2000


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
        short = potentials(tree)[0] > 0
        credit, quota = np.where(short[problem.m :], 0.0, -np.inf), NEW_PAIRS_PER_ROW * short[: problem.m]
        rows, cols, costs = cheapest(problem, True, credit, quota, 0.0 if rounds < CHEAP_ROUNDS else ANY_COST)
        if not optimise(tree, from_pairs(problem, rows, cols, offers.scaled(costs)), control):
            refuse_if_cut_off(problem, tree)
            break
        optimise(tree, offers.graph, control)
        rounds += 1
    return tree


def corner_pairs(problem: Problem, rows: Ints, cols: Ints) -> Graph:
    """The allowed pairs of the north-west corner rule, on rows and columns in this order."""
    ends = np.cumsum(problem.weight[rows])[:-1], np.cumsum(problem.weight[problem.m + cols])[:-1]
    down = np.argsort(np.concatenate(ends), kind="stable") < problem.m - 1
    rows, cols = rows[np.append(0, np.cumsum(down))], cols[np.append(0, np.cumsum(~down))]
    costs = costs_at(problem.by_row, rows, cols)
    return from_pairs(problem, rows[costs < np.inf], cols[costs < np.inf], costs[costs < np.inf])


def corner_vertex(problem: Problem, rows: Ints, cols: Ints, offers: Offers, control: Control) -> Tree:
    corner = corner_pairs(problem, rows, cols)
    return vertex(problem, offers._replace(graph=corner._replace(cost=offers.scaled(corner.cost))), control)


def _walk(tree: Tree) -> Ints:
    """The nodes in depth-first order, which keeps cheap partners near each other."""
    from scipy.sparse.csgraph import depth_first_order

    arcs = csr_array((np.ones(tree.root), (tree.parent, np.arange(tree.root))), (tree.root + 1,) * 2)
    return depth_first_order(arcs, tree.root, return_predecessors=False)[1:].astype(np.int64)


def _search_afresh(problem: Problem, offers: Offers, walk: Ints, trials: int, control: Control) -> Basis:
    """Ignore costs, and start from the corner rule: as given, or with the nodes of least room first."""
    m = problem.m
    order = walk[np.argsort(-(problem.weight / problem.budget)[walk], kind="stable")]
    tree = corner_vertex(problem, order[order < m], order[order >= m] - m, offers, control)
    if excess_of(problem, tree).max() > 0:
        given = corner_vertex(problem, np.arange(m), np.arange(problem.n), offers, control)
        if excess_of(problem, given).max() <= 0:
            return Basis(given, "corner rule")
    global_share = 0.5 if problem.forbids else 1.0  # random pairs are of little use where most are forbidden
    for search, timed in [
        (Search(min(trials, TRIALS_PAST_DEADLINE), global_share, 0.0), False),
        (Search(trials * 2 // 3, global_share, 0.0), True),
        (Search(trials // 3, 0.5, 0.0), True),
    ]:
        if anneal(problem, tree, offers, search, control, timed):
            return Basis(tree, "global annealing")
    excess = excess_of(problem, tree)
    crowded = np.flatnonzero(excess > 0)
    when = "at the time limit" if control.out_of_time() else f"after about {trials:,} pivots"
    advice = "allow more time" if control.out_of_time() else "raise them, or try another seed"
    reason = (
        f"{when} the budgets were still passed by {excess[crowded].sum()} in all, "
        f"at {name_nodes(problem, crowded)}; {advice}"
    )
    raise infeasible(problem, reason, crowded, proven=False)


def _thinned(problem: Problem, tree: Tree, offers: Offers, control: Control) -> bool:
    """Try reweighting, and leave the tree with its true costs."""
    graph, old = extended(problem, offers.graph, *tree.arcs()[1:])
    costs = offers.scaled(graph.cost[: graph.pair_count])
    costs[old] = offers.graph.cost[: len(old)]
    fits = reweight(problem, tree, graph._replace(cost=costs.copy()), control)
    copy_costs(tree, graph._replace(cost=costs))
    return fits


def within_budgets(problem: Problem, tree: Tree, offers: Offers, control: Control) -> Basis:
    """Search near `tree`, which places all mass, caring less and less for cost; then win back what was lost.

    Raises if no plan is found.
    """
    most = min(MOST_TRIALS, TRIALS_PER_PAIR * problem.m * problem.n)

    def run(search: Search) -> bool:
        return anneal(
            problem, tree, offers, search._replace(trials=min(search.trials * problem.size, most)), control
        )

    cheapest_tree = tree._replace(parent=tree.parent.copy())
    if _thinned(problem, tree, offers, control):
        return Basis(tree, "reweighting")
    cost_weight = next((search.cost_weight for search in NEARBY_SEARCHES if run(search)), 0.0)
    found_by = "local annealing"
    if not cost_weight:
        tree, found_by = _search_afresh(problem, offers, _walk(cheapest_tree), most, control)
    if cost_weight < NEARBY_SEARCHES[0].cost_weight:
        for search in SAVING_SEARCHES:
            if search.cost_weight > cost_weight:
                run(search)
    return Basis(tree, found_by)
