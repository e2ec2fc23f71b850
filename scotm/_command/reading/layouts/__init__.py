"""The shapes of a table of ratings: a matrix, a list of pairs, or ordered choices.

Every function here takes a sheet whose first line is the header, or may be.
"""
