"""Find a plan that fits the budgets, or the reason that there is none.

If any plan fits, so does a vertex of the transport polytope, whose support is a forest. The network simplex
method finds a vertex, and annealed pivots take it to one within the budgets.
"""
