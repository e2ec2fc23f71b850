"""The number that ranks the views under each method, and what bounds it from below."""

from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

import scotm
from baselines.interface import Problem, Solution
from baselines.internals import Floats, Ints
from experiments.coil20 import Settings, bounds
from experiments.coil20.database import Database, Shape
from experiments.coil20.skeletons import Points
from experiments.records import Outcome

NO_LIMIT = 1 << 30
SLACK = 1e-6  # of scale + gamma, for a plan that misses its marginals by a hair
# At the paper's tolerance, T misses the column sums a little and has about 1% of its mass beyond the budgets.
MISS_PER_COST, MISS_PER_GAMMA = 1e-4, 0.02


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

    def exceeds(self, problem: Problem, cutoff: float) -> bool:
        """Whether the certified bound, which unlike `bounds` keeps both sides' budgets, passes `cutoff`."""
        if not (self.tests_bound and self.gamma and self.row_budget < NO_LIMIT and cutoff < np.inf):
            return False
        budgets: Any = {"row_budget": self.row_budget, "col_budget": self.col_budget}
        try:
            bound = scotm.lower_bound(problem.cost, **budgets, gamma=self.gamma, q=self.q, cutoff=cutoff)
        except scotm.InfeasibleError:
            return False  # The method's own refusal is then counted.
        return bound.lower_bound > cutoff

    def shortfall(self, scale: float) -> float:
        """How far a value may lie below its bound, with costs up to `scale`. Every solve tests this."""
        return SLACK * (scale + self.gamma)

    def admits(self, m: int, n: Ints) -> Any:
        """False where no plan exists, since equal weights need m + n - gcd(m, n) pairs."""
        return m + n - np.gcd(m, n) <= np.minimum(m * self.row_budget, n * self.col_budget)

    def value(self, problem: Problem, solution: Solution, scored: Outcome) -> float:
        metrics: Any = scored.metrics
        return metrics["objective" if self.gamma else "transport_cost"]


class LastIterate(Objective):
    """Algorithm 1, whose last T meets the column sums and the budgets only nearly."""

    def shortfall(self, scale: float) -> float:
        return MISS_PER_COST * scale + MISS_PER_GAMMA * self.gamma

    def value(self, problem: Problem, solution: Solution, scored: Outcome) -> float:
        return float(solution.details["last_objective" if self.gamma else "last_cost"])


class SemiDual(Objective):
    """Sparsity-constrained transport, which returns a plan for any sizes.

    Its plans miss their marginals, and mass that is left out would make a view look near. The value is
    therefore at least the bound, below which no plan with the right marginals lies.
    """

    tests_bound = False

    def admits(self, m: int, n: Ints) -> Any:
        return np.ones(len(n), bool)

    def value(self, problem: Problem, solution: Solution, scored: Outcome) -> float:
        assert problem.row_points is not None and problem.col_points is not None
        alone = Database([Shape((0, 0), problem.col_points)])
        (bound,) = self.bounds(problem.row_points, alone, np.arange(1), bounds.STAGES)
        reached = self._reached(problem, solution) if self.gamma else super().value(problem, solution, scored)
        return max(reached, bound)

    def _reached(self, problem: Problem, solution: Any) -> float:
        by_column, potentials = problem.cost.T.copy(), solution.row_potentials
        return self.constant + bounds.semi_dual(by_column, potentials, self.col_budget, self.gamma, self.q)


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
        if solution.kind == "matching":
            return metrics["pair_cost"] / metrics["pairs"]
        return super().value(problem, solution, scored)


def objective(settings: Settings) -> Objective:
    """What `ranked_as` declares that the method minimises, or the transport cost of its plans."""
    gamma, q, budget = settings.gamma, settings.q, settings.budget
    reg = settings.reg_factor * gamma
    declared: dict[str, Objective] = {
        "transport_cost": Objective(0.0, q),
        "g_without_budgets": Objective(gamma, q),
        "g": Objective(gamma, q, budget, budget),
        "g_of_last_iterate": LastIterate(gamma, q, budget, budget),
        # At q = 0, and with a total mass of 1, G's regulariser is reg * (|T|^2 / 2 - 1).
        "semi_dual": SemiDual(reg, 0.0, col_budget=budget, constant=reg),
    }
    by_cost = settings.rank_by == "transport_cost"
    own = declared.get(settings.ranked_as)
    if own is None:
        return Unknown(0.0 if by_cost else gamma, q)
    return replace(own, gamma=0.0, constant=0.0) if by_cost else own
