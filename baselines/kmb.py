"""A reconstruction of KMB, the Kuhn-Munkres method with backtracking (Zhu et al. 2016).

Each worker is cloned once per task that it may take, and each task once per worker that it needs. The
Hungarian method then stars and primes zeros of the cloned matrix. The cells of one worker and one task form
a block, which a star or a prime makes unavailable, so that no pair is used twice. Backtracking releases the
block when an augmenting path removes its star.

The cloned matrix is not stored: the cell of worker clone i and task clone j holds `cost - u[i] - v[j]`.
"""

from collections.abc import Callable

import numpy as np

import scotm
from baselines._shared import as_plan, unit_costs, usable_budgets
from baselines.interface import Problem, Solution
from baselines.internals import Floats, Ints, Mask, kernel

NONE = -1

# The starred blocks (tasks x workers), the task clone left without a star if any, and the primes made.
Assignment = tuple[Mask, int, int]


def solve(problem: Problem, *, seed: int) -> Solution:
    """Fill every budget of the side with the smaller total, the tasks, at the least cost."""
    return solve_by(_assign, problem)


def solve_by(assign: Callable[[Floats, Ints, Ints], Assignment], problem: Problem) -> Solution:
    """`assign` gets the costs (tasks x workers), each task clone's task, and each worker's first clone."""
    cost = unit_costs(problem)
    needs, capacities = usable_budgets(problem)
    flipped = needs.sum() > capacities.sum()
    if flipped:
        cost, needs, capacities = cost.T, capacities, needs
    task_of = np.repeat(np.arange(len(needs)), needs)
    first_clone = np.r_[0, np.cumsum(capacities)]
    starred, stuck, primes = assign(np.array(cost, order="C"), task_of, first_clone)
    if stuck != NONE:
        side, task = "column" if flipped else "row", task_of[stuck]
        raise scotm.InfeasibleError(
            f"KMB must fill every {side} budget, but {side} {task} cannot have its {needs[task]} pairs "
            f"while the other {side}s have theirs",
            rows=[] if flipped else [task],
            proven=True,
            cols=[task] if flipped else [],
        )
    details = {"augmentations": len(task_of), "primes": primes}
    return Solution(as_plan(starred.T if flipped else starred), "matching", details=details)


@kernel
def _assign(cost: Floats, task_of: Ints, first_clone: Ints) -> Assignment:
    """Worker w has the clones from `first_clone[w]` up to `first_clone[w + 1]`."""
    workers, clones = cost.shape[1], first_clone[-1]
    u, v = np.zeros(clones), np.zeros(len(task_of))
    starred = np.zeros(cost.shape, np.bool_)
    primed_in = np.full(cost.shape, NONE)  # the last search to prime the block
    star_of_worker, star_of_task = np.full(clones, NONE), np.full(len(task_of), NONE)
    prime_of, worker_of = np.empty(clones, np.int64), np.repeat(np.arange(workers), np.diff(first_clone))
    # Dual steps are put off until a search ends. A clone's level is their sum when it was covered.
    level = np.empty(clones)
    lowest, lowest_at = np.empty(workers), np.empty(workers, np.int64)
    next_clone, next_u = np.empty(workers, np.int64), np.empty(workers)
    primes = 0

    for root in range(len(task_of)):
        level[:], lowest[:] = np.inf, np.inf
        for w in range(workers):
            next_clone[w], next_u[w] = _best_uncovered(u, level, first_clone[w], first_clone[w + 1])
        j, reached = root, 0.0
        while j != NONE:
            # Uncover task clone j, and find the smallest available uncovered cell.
            task, before = task_of[j], reached
            reached, worker = np.inf, NONE
            for w in range(workers):
                cell = before + cost[task, w] - v[j]
                if cell < lowest[w] and not starred[task, w] and primed_in[task, w] != root:
                    lowest[w], lowest_at[w] = cell, j
                if lowest[w] - next_u[w] < reached:
                    reached, worker = lowest[w] - next_u[w], w
            if worker == NONE:
                return starred, root, primes
            # The dual step makes that cell zero: prime it, and cover its worker clone.
            i = next_clone[worker]
            level[i], prime_of[i] = reached, lowest_at[worker]
            primed_in[task_of[prime_of[i]], worker] = root
            primes += 1
            next_clone[worker], next_u[worker] = _best_uncovered(
                u, level, first_clone[worker], first_clone[worker + 1]
            )
            j = star_of_worker[i]

        v[root] += reached
        for clone in range(clones):
            if level[clone] < reached:
                u[clone] -= reached - level[clone]
                v[star_of_worker[clone]] += reached - level[clone]
        # Along the path back to the root, primes become stars and the old stars release their blocks.
        while i != NONE:
            j = prime_of[i]
            released = star_of_task[j]
            if released != NONE:
                starred[task_of[j], worker_of[released]] = False
            starred[task_of[j], worker_of[i]] = True
            star_of_task[j], star_of_worker[i] = i, j
            i = released
    return starred, NONE, primes


@kernel
def _best_uncovered(u: Floats, level: Floats, start: int, stop: int) -> tuple[int, float]:
    """Of one worker's uncovered clones, that with the largest u, and so the smallest cells; and its u."""
    best, largest = NONE, -np.inf
    for i in range(start, stop):
        if level[i] == np.inf and u[i] > largest:
            best, largest = i, u[i]
    return best, largest
