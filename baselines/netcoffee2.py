"""A reconstruction of NetCoffee2 (Hu et al. 2019) for two networks, where its result is one-to-one.

It anneals a matching of the scored pairs, weighted by their scores and by how alike their two proteins
sit in their networks. See docs/baselines.md.
"""

import numpy as np
from scipy.sparse import csr_array, diags_array

from baselines._shared import as_matching, networks_of, to_unit
from baselines.interface import Problem, Solution
from baselines.internals import Floats, Ints, kernel

ROUNDS, HOTTEST, COOLING = 1000, 100, 90  # Round i has the temperature 100 - floor(90 i / 1000).
BOLTZMANN = 0.005
FREE = -1


def solve(problem: Problem, *, seed: int, alpha: float = 0.5, proposals: int = 2000) -> Solution:
    """The annealing's last state.

    Args:
        alpha: the share of a pair's weight that its score decides.
        proposals: moves tried at each temperature.
    """
    row_graph, col_graph, similarity = networks_of(problem, "NetCoffee2")
    scored = similarity.tocoo()
    if not scored.nnz:
        return Solution(csr_array(similarity.shape), "matching")
    rows, cols = scored.row.astype(np.int64), scored.col.astype(np.int64)
    apart = ((features(row_graph)[rows] - features(col_graph)[cols]) ** 2).sum(axis=1)
    alike = to_unit(scored.data)
    weight = alpha * alike + (1 - alpha) * np.exp(-(apart**2) / 2)
    rng = np.random.default_rng(seed)
    of_row, of_col = (np.full(size, FREE) for size in similarity.shape)
    for number in range(1, ROUNDS):
        heat = BOLTZMANN * (HOTTEST - COOLING * number // ROUNDS)
        # A loss is accepted with the probability exp(-loss / heat).
        tried, bearable = rng.integers(scored.nnz, size=proposals), rng.exponential(heat, proposals)
        _propose(tried, bearable, rows, cols, weight, of_row, of_col)
    chosen = of_row[of_row != FREE]
    plan = as_matching(rows[chosen], cols[chosen], similarity.shape)
    return Solution(plan, "matching", "schedule_ended", details={"weight": weight[chosen].sum()})


def features(graph: csr_array) -> Floats:
    """Five numbers for each node, each divided by its largest in the network. A lone node has zeros.

    With g(u) the sum of 1 / degree over u's neighbours: g; the degree; the neighbours' g; the number of
    nodes at distance two; and half their g, counted once for each path to them.
    """
    degree = graph.sum(axis=1)
    reputation = graph @ (1 / np.maximum(degree, 1))
    paths = graph @ graph
    paths = csr_array(paths - paths.multiply(graph) - diags_array(paths.diagonal()))
    paths.eliminate_zeros()
    columns = [reputation, degree, graph @ reputation, np.diff(paths.indptr), paths @ reputation / 2]
    return np.column_stack([column / (column.max() or 1) for column in columns])


@kernel
def _propose(
    tried: Ints, bearable: Floats, rows: Ints, cols: Ints, weight: Floats, of_row: Ints, of_col: Ints
) -> None:
    """Each tried pair displaces the pairs that its two proteins are in, if the loss is bearable."""
    for k, pair in enumerate(tried):
        rivals = of_row[rows[pair]], of_col[cols[pair]]
        loss = -weight[pair]
        for rival in rivals:
            loss += 0.0 if rival == FREE else weight[rival]
        if rivals == (FREE, FREE) or (rivals[0] != pair and loss != 0 and loss < bearable[k]):
            for rival in rivals:
                if rival != FREE:
                    of_row[rows[rival]] = of_col[cols[rival]] = FREE
            of_row[rows[pair]] = of_col[cols[pair]] = pair
