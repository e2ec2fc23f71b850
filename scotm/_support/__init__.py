"""Sparse sets of pairs: storing them, choosing candidates, and b-matching on them."""
