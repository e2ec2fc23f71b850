"""The problem without its regulariser: gamma is 0, or lost beside the costs.

The bound is that of plain optimal transport. Its optimal vertex is the answer if it fits the budgets.
"""

import numpy as np

from scotm._certified.certificate import Proof, transport_proof, trivial_proof
from scotm._feasible.anneal import Offers, excess_of, offers_at_cost
from scotm._feasible.repair import vertex, within_budgets
from scotm._feasible.simplex import optimise, potentials
from scotm._model.control import Control
from scotm._model.problem import Problem
from scotm._recovery.fit import Plan
from scotm._recovery.recover import Scores, around, bare_plan
from scotm._result import Iteration, Status
from scotm._support.b_matching import LARGEST_GAIN
from scotm._support.graph import Graph, extended
from scotm._support.selection import cheapest

NEW_PAIRS_PER_ROW = 8
MOST_PASSES = 1000
HASTE = LARGEST_GAIN / 100


class PlainTransport:
    """The simplex method on candidates, renewed by reduced cost until no pair improves the tree."""

    def __init__(self, problem: Problem, control: Control, graph: Graph) -> None:
        self.problem, self.control = problem, control
        self.tree = vertex(problem, Offers(graph, problem.by_row, 1.0, 0.0), control)
        self.graph, self.steps, self.optimal = graph, 0, False
        self.proof = trivial_proof(problem)
        for _ in range(control.max_iterations or MOST_PASSES):
            self._price()
            if self.proof.bound > control.cutoff or control.out_of_time():
                break
            pivots = optimise(self.tree, self.graph, control)
            self.steps, self.optimal = self.steps + pivots, pivots == 0 and not control.timed_out
            if self.optimal:
                break

    def _price(self) -> None:
        problem, g = self.problem, self._column_potentials()
        rows, cols, costs = cheapest(problem, True, g, np.full(problem.m, NEW_PAIRS_PER_ROW), 0.0)
        self.graph = extended(problem, self.graph, rows, cols)[0]
        f = np.minimum.reduceat(costs - g[cols], rows.searchsorted(np.arange(problem.m)))
        self.proof = max(transport_proof(problem, g, f), self.proof, key=lambda proof: proof.bound)
        paid = float((self.tree.cost * self.tree.flow).sum()) * problem.mean_mass
        self.control.record(Iteration("relax", self.steps, paid, 0.0, self.proof.bound), 0.5)

    def best_proof(self) -> Proof:
        return self.proof

    def status(self) -> Status:
        if self.proof.bound > self.control.cutoff:
            return "cutoff"
        return "converged" if self.optimal else "time_limit" if self.control.timed_out else "iteration_limit"

    def _column_potentials(self) -> np.ndarray:
        """Where forbidden pairs leave two levels, a large finite step stands in for the infinite one."""
        level, potential = potentials(self.tree)
        level, g = level[self.problem.m :], potential[self.problem.m :]
        if level.min() == level.max():
            return g
        return g + (level > 0) * (2 * np.abs(potential).max() + abs(self.problem.cost._lowest()))

    def plan(self) -> Plan:
        problem, graph, tree = self.problem, self.graph, self.tree
        if excess_of(problem, tree).max() <= 0:
            return bare_plan(problem, tree)
        offers, potential = offers_at_cost(problem, graph), self.proof.potential
        costs = graph.cost[: graph.pair_count]
        skeleton = within_budgets(problem, tree._replace(cost=tree.cost * offers.scale), offers, self.control)
        reduced = np.maximum(costs - potential[graph.rows()] - potential[graph.other[: len(costs)]], 0)
        gain = np.ceil(LARGEST_GAIN / (1 + reduced * offers.scale))
        return around(
            problem, Scores(graph, gain, np.zeros(problem.size), None, None, HASTE), skeleton, self.control
        )
