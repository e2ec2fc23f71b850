"""Costs in [0, 1] from the scores and the networks. The annotations are not within reach here."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, diags_array

from baselines.interface import Networks


def sequence(networks: Networks) -> NDArray[np.float64]:
    """`1 - score / largest score`, so that a pair without a score costs 1."""
    return _from_similarity(networks.similarity.toarray(), 1.0)


def spread(networks: Networks, steps: int, power: float) -> NDArray[np.float64]:
    """`1 - (X / max X)^power` with `X = P^steps S (Q^steps)^T`, for lazy walks P and Q on the networks.

    A pair is then cheap when the neighbourhoods of its two proteins are alike in sequence.
    """
    rows, cols = _lazy_walk(networks.row_graph), _lazy_walk(networks.col_graph)
    similarity = networks.similarity.toarray()
    for _ in range(steps):
        similarity = rows @ similarity
        similarity = np.ascontiguousarray(similarity @ cols.T)
    return _from_similarity(similarity, power)


def _lazy_walk(graph: csr_array) -> csr_array:
    """Stay, or with the same probability move to a neighbour. A protein without one stays."""
    degree = graph.sum(axis=1)
    move = diags_array(0.5 / np.maximum(degree, 1)) @ graph
    return csr_array(move + diags_array(np.where(degree > 0, 0.5, 1.0)))


def _from_similarity(similarity: NDArray[np.float64], power: float) -> NDArray[np.float64]:
    similarity /= similarity.max() or 1.0
    similarity **= power
    return np.subtract(1, similarity, out=similarity)
