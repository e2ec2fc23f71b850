"""KMB as a textbook would write it: Munkres' steps in plain NumPy, on the stored matrix of clones.

It is the reconstruction of kmb.py without any of its savings, so that the time of plain NumPy can be set
against that of plain NumPy. Rows are the workers' clones. Columns are the tasks' clones, and then padding.
"""

from functools import partial

import numpy as np

from baselines._shared import ignoring_huge_costs
from baselines.interface import Problem, Solution
from baselines.internals import Floats, Ints, Mask
from baselines.kmb import NONE, Assignment, solve_by

ZERO = 1e-14  # for costs in [0, 1]
MOST_CLONES = 16_384  # The matrix then takes 2 GiB.


def solve(problem: Problem, *, seed: int) -> Solution:
    """Fill every budget of the side with the smaller total, the tasks, at the least cost."""
    return ignoring_huge_costs(partial(solve_by, _munkres), problem)


def _munkres(cost: Floats, task_of: Ints, first_clone: Ints) -> Assignment:
    table = _Table(cost, task_of, first_clone)
    table.star_free_zeros()
    while (table.star_in_col == NONE).any():
        if not table.add_star():
            return table.starred[:-1], int(np.argmax(table.star_in_col == NONE)), table.primes
    return table.starred[:-1], NONE, table.primes


class _Table:
    """The reduced square matrix and its stars. A block is the cells of one task and one worker.

    The padding counts as one more task, whose blocks are never made unavailable.
    """

    def __init__(self, cost: Floats, task_of: Ints, first_clone: Ints) -> None:
        (tasks, workers), size = cost.shape, first_clone[-1]
        if size > MOST_CLONES:
            raise ValueError(f"the textbook KMB takes up to {MOST_CLONES:,} clones, not {size:,}; use kmb")
        self.padding = tasks
        self.worker_of = np.repeat(np.arange(workers), np.diff(first_clone))
        self.task_of = np.r_[task_of, np.full(size - len(task_of), self.padding)]
        padded = np.vstack([cost, np.zeros(workers)])
        self.cells = padded.T[np.ix_(self.worker_of, self.task_of)]
        self.cells -= self.cells.min(axis=1, keepdims=True, initial=np.inf)
        self.cells -= self.cells.min(axis=0, initial=np.inf)
        self.starred = np.zeros((tasks + 1, workers), bool)
        self.star_in_row, self.star_in_col = np.full(size, NONE), np.full(size, NONE)
        self.primes = 0

    def star_free_zeros(self) -> None:
        for row, worker in enumerate(self.worker_of):
            free = (
                (self.cells[row] <= ZERO) & (self.star_in_col == NONE) & ~self.starred[self.task_of, worker]
            )
            if free.any():
                self._star(row, int(free.argmax()))

    def add_star(self) -> bool:
        """Prime zeros until one lies in a row without a star. False if the available cells run out."""
        open_rows, open_cols = np.ones(len(self.cells), bool), self.star_in_col == NONE
        available = ~self.starred.T[np.ix_(self.worker_of, self.task_of)]
        zeros = (self.cells <= ZERO) & available & open_cols
        prime_in_row = np.full(len(self.cells), NONE)
        while True:
            row, col = divmod(int(zeros.argmax()), len(zeros))
            if not zeros[row, col]:
                if not self._dual_step(open_rows, open_cols, available):
                    return False
                zeros = (self.cells <= ZERO) & available & open_rows[:, None] & open_cols
                continue
            prime_in_row[row] = col
            self.primes += 1
            star = self.star_in_row[row]
            if star == NONE:
                self._augment(row, prime_in_row)
                return True
            if self.task_of[col] != self.padding:  # The prime blocks the other columns of its block.
                others = (self.task_of == self.task_of[col]) & (np.arange(len(zeros)) != col)
                block = np.ix_(self.worker_of == self.worker_of[row], others)
                available[block] = zeros[block] = False
            open_rows[row], open_cols[star] = False, True
            zeros[row] = False
            zeros[:, star] = (self.cells[:, star] <= ZERO) & available[:, star] & open_rows

    def _dual_step(self, open_rows: Mask, open_cols: Mask, available: Mask) -> bool:
        """Make a zero of the least available cell that no line covers, if there is one."""
        least = np.where(available & open_rows[:, None] & open_cols, self.cells, np.inf).min()
        if least == np.inf:
            return False
        self.cells[~open_rows] += least
        self.cells -= least * open_cols
        return True

    def _augment(self, row: int, prime_in_row: Ints) -> None:
        """Primes become stars along the path. Backtracking: each old star releases its block."""
        while row != NONE:
            col = prime_in_row[row]
            old_row = self.star_in_col[col]
            if old_row != NONE:
                self.starred[self.task_of[col], self.worker_of[old_row]] = False
            self._star(row, col)
            row = old_row

    def _star(self, row: int, col: int) -> None:
        self.star_in_row[row], self.star_in_col[col] = col, row
        self.starred[self.task_of[col], self.worker_of[row]] = self.task_of[col] != self.padding
