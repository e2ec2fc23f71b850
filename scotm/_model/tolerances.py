"""Every tolerance on masses, derived from the one that a feasible plan must meet.

`verify` and `Result` share no code with the solvers, so they state that one again. A test keeps them equal.
"""

MARGINAL = 1e-8  # a feasible plan meets each marginal to this, relative to the row's or column's weight

# Errors in the marginals, from what the fit aims at to what is accepted in the end.
NEGLIGIBLE_ERROR = MARGINAL / 100
FITTED_ERROR = MARGINAL / 20
ERROR_LEFT_ALONE = MARGINAL / 5
ACCEPTED_ERROR = 0.9 * MARGINAL  # leaves room for the rounding of another order of summation

# Masses that count as zero, relative to the lighter end of their pair.
SMALLEST_MASS = MARGINAL
ZERO_FLOW = NEGLIGIBLE_ERROR / 10  # in the simplex method
LIGHTEST_WEIGHT = MARGINAL / 100_000  # relative to the largest; the simplex method's sums lose a lighter one

# A shortfall proves infeasibility only if it passes what both ends of the pairs may miss.
PROOF_SLACK = 3 * MARGINAL
BOUND_SLACK = 100 * MARGINAL  # the same for a bound, relative to the size of its terms
