"""The library's private names that the suite uses. They are no part of its public surface, and may change.

Only this file and the reader of `experiment=custom` reach into the library; import-linter checks that.
"""

from scotm._atomic import write_atomically
from scotm._costs import as_cost
from scotm._dual.exp_q import ExpQ, base_of, exp_q_of, masses
from scotm._inputs.checks import as_matrix, as_weights, as_whole, refuse_entries
from scotm._kernels.jit import kernel
from scotm._kernels.threads import in_blocks, thread_count
from scotm._kernels.types import Floats, Ints, Mask
from scotm._model import instances
from scotm._model.entropy import log_q
from scotm._model.scale import chosen_gamma, cost_span, is_huge
from scotm._penalty.settings import PAPERS_SIGMA0, loop_limits
from scotm._support.selection import kth_largest

__all__ = [
    "PAPERS_SIGMA0",
    "ExpQ",
    "Floats",
    "Ints",
    "Mask",
    "as_cost",
    "as_matrix",
    "as_weights",
    "as_whole",
    "base_of",
    "chosen_gamma",
    "cost_span",
    "exp_q_of",
    "in_blocks",
    "instances",
    "is_huge",
    "kernel",
    "kth_largest",
    "log_q",
    "loop_limits",
    "masses",
    "refuse_entries",
    "thread_count",
    "write_atomically",
]
