"""The number that ranks the views under each method, and what bounds it from below."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from baselines.interface import Problem, Solution
from baselines.internals import Floats, Ints
from experiments.coil20 import Settings, bounds
from experiments.coil20.database import Database, Shape
from experiments.coil20.skeletons import Points
from experiments.records import Outcome

NO_LIMIT = 1 << 30


@dataclass(frozen=True)
class Objective:
    """The paper's G under these budgets, plus `constant`. Each known method minimises a case of it."""

    gamma: float
    q: float
    row_budget: int = NO_LIMIT
    col_budget: int = NO_LIMIT
    constant: float = 0.0
    tests_bound: ClassVar[bool] = True  # whether a faulty bound could exceed a value

    def bounds(
        self, query: Points, database: Database, views: Ints, stages: int, cutoff: float = np.inf
    ) -> Floats:
        points, starts = database.packed
        limits = self.row_budget, self.col_budget, self.gamma, self.q
        return self.constant + bounds.bounds(
            query, points, starts, views, *limits, stages, cutoff - self.constant
        )

    def admits(self, m: int, n: Ints) -> Any:
        """False where no plan exists, since equal weights need m + n - gcd(m, n) pairs."""
        return m + n - np.gcd(m, n) <= np.minimum(m * self.row_budget, n * self.col_budget)

    def value(self, problem: Problem, solution: Solution, scored: Outcome) -> float:
        metrics: Any = scored.metrics
        return metrics["objective" if self.gamma else "transport_cost"]


class SemiDual(Objective):
    """Sparsity-constrained transport, whose plans miss their marginals and so have no fair objective."""

    tests_bound = False

    def admits(self, m: int, n: Ints) -> Any:
        return np.ones(len(n), bool)

    def value(self, problem: Problem, solution: Any, scored: Outcome) -> float:
        """The semi-dual at the better of POT's point and the bound's, so it is never below the bound."""
        assert problem.row_points is not None and problem.col_points is not None
        alone = Database([Shape((0, 0), problem.col_points)])
        (proposed,) = self.bounds(problem.row_points, alone, np.arange(1), bounds.STAGES)
        reached = bounds.semi_dual(
            problem.cost.T.copy(), solution.row_potentials, self.col_budget, self.gamma, self.q
        )
        return max(reached + self.constant, proposed)


class Unknown(Objective):
    """A method of which nothing is known, so that no view can be skipped."""

    tests_bound = False

    def bounds(
        self, query: Points, database: Database, views: Ints, stages: int, cutoff: float = np.inf
    ) -> Floats:
        return np.full(len(views), -np.inf)

    def value(self, problem: Problem, solution: Solution, scored: Outcome) -> float:
        """G for a transport plan, and the mean cost of its pairs for a matching."""
        metrics: Any = scored.metrics
        if not metrics["pairs"]:
            return np.inf
        return (
            metrics["pair_cost"] / metrics["pairs"] if solution.kind == "matching" else metrics["objective"]
        )


def objective(settings: Settings) -> Objective:
    gamma, q, budget = settings.gamma, settings.q, settings.budget
    match settings.ranked_as:
        case "network_simplex":
            return Objective(0.0, q)
        case "q_dot":
            return Objective(gamma, q)
        case "scotm_certified" | "scotm_penalty" | "scotm_finish":
            return Objective(gamma, q, budget, budget)
        case "sparsity_constrained":
            # At q = 0, and with a total mass of 1, G's regulariser is reg * (|T|^2 / 2 - 1).
            reg = settings.reg_factor * gamma
            return SemiDual(reg, 0.0, col_budget=budget, constant=reg)
    return Unknown(gamma, q)
