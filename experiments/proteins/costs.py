"""Costs of about [0, 1] from the scores and the networks. The annotations are not within reach here."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, diags_array

from baselines.interface import Networks

TIE_BREAK = 0.1  # A solver hardly follows a far smaller one, which is lost in its gap.


def sequence(networks: Networks) -> NDArray[np.float64]:
    """`1 - score / largest score`, so that a pair without a score costs 1."""
    return _from_similarity(networks.similarity.toarray(), 1.0)


def ordered(networks: Networks) -> NDArray[np.float64]:
    """The sequence costs, with their ties broken: a pair without a score costs `1 + TIE_BREAK (u - v)^2`.

    u and v are the two proteins' places in [0, 1], with each side in the order of its sums of scores.
    """
    rows, cols = (_places(networks.similarity.sum(axis=axis)) for axis in (1, 0))
    cost = np.subtract.outer(rows, cols)
    cost **= 2
    cost *= TIE_BREAK
    scored = networks.similarity.tocoo()
    cost[scored.coords] = -scored.data / scored.data.max(initial=0)
    cost += 1
    return cost


def _places(values: NDArray[np.float64]) -> NDArray[np.float64]:
    return values.argsort(stable=True).argsort() / len(values)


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


def degree(networks: Networks) -> NDArray[np.float64]:
    """`1 - X / max X`, where X is 1 for a pair with a score, plus the product of the two connectivities.

    A protein's connectivity is `log(1 + degree)` over the largest in its network.
    """
    rows, cols = _connectivity(networks.row_graph), _connectivity(networks.col_graph)
    similarity = np.outer(rows, cols)
    similarity[networks.similarity.nonzero()] += 1
    return _from_similarity(similarity, 1.0)


def _connectivity(graph: csr_array) -> NDArray[np.float64]:
    logs = np.log1p(graph.sum(axis=1))
    return logs / (logs.max() or 1.0)


def _lazy_walk(graph: csr_array) -> csr_array:
    """Stay, or with the same probability move to a neighbour. A protein without one stays."""
    neighbours = graph.sum(axis=1)
    move = diags_array(0.5 / np.maximum(neighbours, 1)) @ graph
    return csr_array(move + diags_array(np.where(neighbours > 0, 0.5, 1.0)))


def _from_similarity(similarity: NDArray[np.float64], power: float) -> NDArray[np.float64]:
    similarity /= similarity.max() or 1.0
    similarity **= power
    return np.subtract(1, similarity, out=similarity)
