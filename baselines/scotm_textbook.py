"""The paper's Algorithm 1 in plain NumPy, to be read beside the paper.

The names are the paper's, and the numbered comments are the lines of its listing. Nothing is done for speed.
The library's printed form is tested against this file. docs/penalty.md lists what the paper leaves open.
"""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

import scotm
from baselines._iterates import PAPER, PairsFrom, details_of, plan_from
from baselines._transport import exact_transport, refuse_forbidden
from baselines.interface import Problem, Solution
from baselines.internals import PAPERS_SIGMA0, Floats, Ints, loop_limits
from baselines.scotm_certified import result_for

ARMIJO = 1e-4
MAX_HALVINGS = 40
ROUNDING = 1e-15  # relative to J, or to the total mass


class Run(NamedTuple):
    iterates: scotm.Iterates
    history: list[scotm.Iteration]


def algorithm1(problem: Problem, T0: Floats, settings: scotm.Penalty) -> Run:
    """Run from the feasible plan `T0`. The limits on the loops are ours, and only rule out a hang."""
    max_stages, max_steps = loop_limits(settings)
    history, steps = [], 0
    T = U = V = W = T0  # 1
    sigma = settings.sigma0 or PAPERS_SIGMA0
    for k in range(max_stages):  # 3
        J = Penalised(problem, sigma, U, V, W)
        T_trial = J.armijo_step(T)  # 4, 5
        restarted = J(T_trial) > G(problem, T0)  # 6
        if restarted:
            T = U = V = W = T0  # 9
        for _ in range(max_steps):  # 11
            T_before = T
            T = Penalised(problem, sigma, U, V, W).armijo_step(T)  # 13, 14
            U = onto_row_sums(T.T, problem.b).T  # 15
            V = onto_row_budgets(T, problem.row_budget)
            W = onto_row_budgets(T.T, problem.col_budget).T
            steps += 1  # 16
            moving = float(np.linalg.norm(T - T_before)) > settings.epsilon * settings.epsilon_decay**k  # 12
            if not moving:
                break
        sigma *= settings.theta  # 18

        residual = squared_distances(T, U, V, W) ** 0.5  # the test that opens the paper's experiments
        stage = scotm.Iteration("penalty", steps, G(problem, T), residual, restarted=restarted, capped=moving)
        history.append(stage)
        if residual <= settings.tolerance:
            break
    return Run(scotm.Iterates(T, U, V, W), history)


def G(problem: Problem, T: Floats) -> float:
    q = problem.q
    H_q = -np.sum((T ** (2 - q) - T) / (1 - q) - T) / (2 - q)
    return float(np.sum(problem.cost * T) - problem.gamma * H_q)


def squared_distances(T: Floats, U: Floats, V: Floats, W: Floats) -> float:
    return float(np.sum((T - U) ** 2) + np.sum((T - V) ** 2) + np.sum((T - W) ** 2))


@dataclass(frozen=True)
class Penalised:
    """J as a function of T, with U, V and W held fixed."""

    problem: Problem
    sigma: float
    U: Floats
    V: Floats
    W: Floats

    def __call__(self, T: Floats) -> float:
        return G(self.problem, T) + self.sigma / 2 * squared_distances(T, self.U, self.V, self.W)

    def gradient(self, T: Floats) -> Floats:
        q = self.problem.q
        of_G = self.problem.cost + self.problem.gamma * (T ** (1 - q) - 1) / (1 - q)
        return of_G + self.sigma * (3 * T - self.U - self.V - self.W)

    def armijo_step(self, T: Floats) -> Floats:
        """The projection of `T - eta * D`, for the first halving of `1 / (3 sigma)` that lowers J enough."""
        D, before = self.gradient(T), self(T)
        eta = 1 / (3 * self.sigma)
        for _ in range(MAX_HALVINGS):
            T_new = onto_row_sums(T - eta * D, self.problem.a)
            if self(T_new) <= before + ARMIJO * np.sum(D * (T_new - T)) + ROUNDING * abs(before):
                return T_new
            eta /= 2
        return T


def onto_row_sums(X: Floats, sums: Floats) -> Floats:
    """Project each row onto its scaled simplex. The shift is the largest that its top entries would need."""
    falling = np.sort(X, axis=1)[:, ::-1]
    shifts = (np.cumsum(falling, axis=1) - sums[:, None]) / np.arange(1, X.shape[1] + 1)
    return np.maximum(X - shifts.max(axis=1, keepdims=True), 0)


def onto_row_budgets(X: Floats, budgets: Ints) -> Floats:
    """Keep each row's largest entries, and of equal ones the first."""
    falling = np.argsort(-X, axis=1, stable=True)
    kept = np.empty(X.shape, bool)
    np.put_along_axis(kept, falling, np.arange(X.shape[1]) < budgets[:, None], axis=1)
    return X * kept


def feasible_start(problem: Problem, seed: int = 0, start: str = PAPER.start) -> Floats:
    """The "corner" or the "simplex" plan or, where it breaks a budget, another feasible vertex."""
    rows, cols = np.r_[0, np.cumsum(problem.a)][:, None], np.r_[0, np.cumsum(problem.b)]
    if start == "simplex":
        cost, plan = problem.cost, exact_transport(problem.cost, problem.a, problem.b)[0]
    else:
        cost = np.zeros(problem.cost.shape)  # The corner plan ignores the costs, and so does its substitute.
        plan = np.minimum(rows[1:], cols[1:]) - np.maximum(rows[:-1], cols[:-1])
    pairs = plan > ROUNDING * len(cols) * cols[-1]
    if (pairs.sum(axis=1) <= problem.row_budget).all() and (pairs.sum(axis=0) <= problem.col_budget).all():
        return plan * pairs
    return result_for(replace(problem, cost=cost, gamma=0.0), seed=seed).plan.toarray()


def solve(
    problem: Problem,
    *,
    seed: int,
    form: Literal["printed"] = "printed",
    sigma0: float | None = PAPER.sigma0,
    theta: float = PAPER.theta,
    epsilon: float = PAPER.epsilon,
    epsilon_decay: float = PAPER.epsilon_decay,
    tolerance: float = PAPER.tolerance,
    max_stages: int | None = PAPER.max_stages,
    max_steps: int | None = PAPER.max_steps,
    start: Literal["corner", "simplex"] = PAPER.start,
    pairs_from: PairsFrom = "VW",
    rounding: Literal[False] = False,
) -> Solution:
    """The settings and the details are those of `scotm_penalty` in its printed form."""
    refuse_forbidden(problem, "the textbook Algorithm 1")
    settings = scotm.Penalty(
        form=form,
        sigma0=sigma0,
        theta=theta,
        epsilon=epsilon,
        epsilon_decay=epsilon_decay,
        tolerance=tolerance,
        max_stages=max_stages,
        max_steps=max_steps,
        start=start,
    )
    last, history = algorithm1(problem, feasible_start(problem, seed, start), settings)
    stop = "converged" if history[-1].residual <= settings.tolerance else "iteration_limit"
    details = details_of(problem, last.T, history, stop)
    return Solution(plan_from(problem, last, pairs_from), "transport", stop, None, tuple(history), details)
