"""The certified method: a relaxation on candidate pairs, priced against all pairs, then a finish."""
