"""Many-to-many matching by sparsity controlled optimal transport. This file is the whole public surface."""

from scotm._errors import ConvergenceWarning, CutoffError, InfeasibleError
from scotm._result import Bound, Certificate, Iterates, Iteration, Residuals, Result

__all__ = [
    "Bound",
    "Certificate",
    "ConvergenceWarning",
    "CutoffError",
    "InfeasibleError",
    "Iterates",
    "Iteration",
    "Residuals",
    "Result",
]
