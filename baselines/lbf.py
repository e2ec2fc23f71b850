"""A reconstruction of LBF, gradient projection on a logarithmic barrier function (Das and Aruna Priya 2019).

The matching is relaxed to the hypercube `0 <= x <= 1`. Each row and column has a slack s, its unused budget,
so that its pairs and its slack add up to the budget. For a falling sequence of mu, the method minimises

    cost . x + prices . s - mu * (sum(log(x) + log(1 - x)) + sum(log(s)))

by gradient steps that are projected onto those equalities. A high price on slack asks for the most pairs.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from baselines._shared import as_plan, ignoring_huge_costs, unit_costs, usable_budgets
from baselines.interface import Problem, Solution
from baselines.internals import Floats, Ints, as_whole

FINAL_MU = 1e-11  # for costs in [0, 1]
CENTRED = 1.0  # the squared length of a step, in the barrier's metric, that ends an inner loop
SETTLED = 1e-3  # how near to 0 or 1 a variable must end to be rounded there
TO_BOUNDARY = 0.99
ARMIJO = 1e-4
RIDGE = 1e-13
MAX_HALVINGS = 30
MAX_ROUNDS = 5


def solve(problem: Problem, *, seed: int, shrink: float = 0.2, max_steps: int = 100) -> Solution:
    """The cheapest of the matchings with the most pairs, to the barrier's accuracy.

    Args:
        seed: breaks ties.
        shrink: the factor on mu after each inner loop.
        max_steps: the most gradient steps for one mu.
    """
    if not 0 < shrink < 1:
        raise ValueError(f"shrink must be between 0 and 1, not {shrink}")
    max_steps = as_whole(max_steps, "max_steps", 1)
    return ignoring_huge_costs(partial(_match, seed=seed, shrink=shrink, max_steps=max_steps), problem)


def _match(problem: Problem, seed: int, shrink: float, max_steps: int) -> Solution:
    cost, rng = unit_costs(problem), np.random.default_rng(seed)
    flipped = cost.shape[0] > cost.shape[1]  # The projection factorises a matrix of rows x rows.
    budgets = usable_budgets(problem)
    cost, room = (cost.T, np.r_[budgets[::-1]]) if flipped else (cost, np.r_[budgets])
    m, n = cost.shape
    rows, cols = np.nonzero(cost < np.inf)
    costs, prices = cost[rows, cols], np.full(m + n, float(m))  # One more pair costs at most m.
    settled = min(SETTLED, 0.1 / n)  # so that rounding moves no node's count by a whole pair
    chosen, steps, centred = np.zeros((m, n), dtype=bool), 0, True

    for _ in range(MAX_ROUNDS):
        open_ = (room[rows] > 0) & (room[m + cols] > 0)
        rows, cols, costs = rows[open_], cols[open_], costs[open_]
        if not len(rows):
            break
        barrier = _Barrier.inside(_Pairs(rows, cols, m, n), room, costs, prices)
        mu = max(prices.max(), 1.0)
        while mu > FINAL_MU:
            mu *= shrink
            for _ in range(max_steps):
                steps += 1
                if barrier.step(mu) < CENTRED:
                    break
            else:
                centred = False
        x = barrier.x
        # Settled pairs are fixed. Tied ones end in between: random costs then pick a vertex of their
        # face, on which the budgets that were full stay full.
        taken = x > 1 - settled
        chosen[rows[taken], cols[taken]] = True
        room = room - barrier.pairs.sums(taken.astype(np.float64)).astype(np.int64)
        tied = ~taken & (x > settled)
        rows, cols = rows[tied], cols[tied]
        costs, prices = rng.random(len(rows)), np.where(barrier.slack < settled, float(m), 0.0)

    unsettled = ((room[rows] > 0) & (room[m + cols] > 0)).any()
    stop = "converged" if centred and not unsettled else "iteration_limit"
    return Solution(as_plan(chosen.T if flipped else chosen), "matching", stop, details={"steps": steps})


@dataclass(frozen=True)
class _Pairs:
    """The variables' positions in an m x n matrix. Vectors over nodes list rows first."""

    rows: Ints
    cols: Ints
    m: int
    n: int

    def sums(self, x: Floats) -> Floats:
        return np.r_[np.bincount(self.rows, x, self.m), np.bincount(self.cols, x, self.n)]

    def spread(self, y: Floats) -> Floats:
        return y[self.rows] + y[self.m :][self.cols]

    def multipliers(self, weights: Floats, slack_weights: Floats, target: Floats) -> Floats:
        """The y with `sums(weights * spread(y)) + slack_weights * y = target`, by eliminating columns."""
        m = self.m
        diagonal = (self.sums(weights) + slack_weights) * (1 + RIDGE)
        root = np.sqrt(diagonal[m:])
        coupling = np.zeros((m, self.n))
        coupling[self.rows, self.cols] = weights
        coupling /= root
        factor = cho_factor(np.diag(diagonal[:m]) - coupling @ coupling.T)
        for_rows = cho_solve(factor, target[:m] - coupling @ (target[m:] / root))
        return np.r_[for_rows, (target[m:] / root - for_rows @ coupling) / root]


@dataclass
class _Barrier:
    """A strictly interior point, and costs from which the multipliers found so far have been taken."""

    pairs: _Pairs
    x: Floats
    slack: Floats
    costs: Floats
    prices: Floats

    @classmethod
    def inside(cls, pairs: _Pairs, budgets: Ints, costs: Floats, prices: Floats) -> "_Barrier":
        budgets = np.maximum(budgets, 1)  # A node without room has no pairs here.
        share = budgets / np.maximum(pairs.sums(np.ones(len(costs))), budgets)
        x = np.minimum(share[pairs.rows], share[pairs.m + pairs.cols]) / 2
        return cls(pairs, x, budgets - pairs.sums(x), costs, prices)

    def step(self, mu: float) -> float:
        """Take one projected gradient step, and return the direction's squared length."""
        x, slack, pairs = self.x, self.slack, self.pairs
        # Gradient and projection are taken in the barrier's own metric, which is diagonal. In the
        # Euclidean one, steps would shrink to nothing near the boundary.
        below, above = 1 / x, 1 / (1 - x)
        weights, slack_weights = 1 / (below**2 + above**2), slack**2
        slope, slack_slope = self.costs / mu - below + above, self.prices / mu - 1 / slack
        y = pairs.multipliers(
            weights, slack_weights, pairs.sums(weights * slope) + slack_weights * slack_slope
        )
        shift = pairs.spread(y)
        move, slack_move = weights * (shift - slope), slack_weights * (y - slack_slope)
        self.costs, self.prices = self.costs - mu * shift, self.prices - mu * y

        growth = np.r_[move * below, -move * above, slack_move / slack]  # of each logarithm's argument
        length, linear = growth @ growth, (self.costs @ move + self.prices @ slack_move) / mu
        size = TO_BOUNDARY / max(-growth.min(), TO_BOUNDARY)
        for _ in range(MAX_HALVINGS):
            if size * linear - np.log1p(size * growth).sum() <= -ARMIJO * size * length:
                self.x, self.slack = x + size * move, slack + size * slack_move
                break
            size /= 2
        return float(length)
