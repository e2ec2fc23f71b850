"""Many-to-many matching by sparsity controlled optimal transport. This file is the whole public surface."""

from scotm._batch import solve_batch
from scotm._costs import PointCost, SparseCost
from scotm._errors import ConvergenceWarning, CutoffError, InfeasibleError
from scotm._matching import Matching, exact_matching
from scotm._model.entropy import q_entropy
from scotm._model.theory import guaranteed_matches, nonempty_conditions, priority_weights
from scotm._penalty.settings import Penalty
from scotm._plot import plot
from scotm._result import Bound, Certificate, Iterates, Iteration, Residuals, Result, Settings, Status
from scotm._solve import lower_bound, round_plan, solve
from scotm._verify import Verification, verify
from scotm._warm_up import warm_up

__all__ = [
    "Bound",
    "Certificate",
    "ConvergenceWarning",
    "CutoffError",
    "InfeasibleError",
    "Iterates",
    "Iteration",
    "Matching",
    "Penalty",
    "PointCost",
    "Residuals",
    "Result",
    "Settings",
    "SparseCost",
    "Status",
    "Verification",
    "exact_matching",
    "guaranteed_matches",
    "lower_bound",
    "nonempty_conditions",
    "plot",
    "priority_weights",
    "q_entropy",
    "round_plan",
    "solve",
    "solve_batch",
    "verify",
    "warm_up",
]
