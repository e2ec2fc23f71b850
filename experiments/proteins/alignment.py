"""Two species side by side, as sparse matrices: what a method may see, and apart from it the truth."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from scipy.sparse import csr_array

from baselines.interface import Networks
from experiments.proteins import PAIRS, SPECIES, USUAL_LABELLING, Labelling, formats, ontology

_network = cache(formats.read_network)


class Alignment(NamedTuple):
    """`truth` marks the pairs that share a label."""

    networks: Networks
    truth: csr_array


@cache
def read(folder: Path, pair: str, labelling: Labelling) -> Alignment:
    """A side holds the proteins that are on an edge or have a score, in the order of their names."""
    files = PAIRS[pair]
    scores = formats.read_scores(folder / files.scores)
    ends = list(zip(*scores, strict=True))[:: -1 if files.reversed else 1]
    if not ends:
        raise ValueError(f"{files.scores} has no scores")
    adjacency, scored_ends, labels = [], [], []
    for name, scored in zip(pair.split("-"), ends, strict=True):
        species = SPECIES[files.dataset][name]
        assert species.annotations
        graph = _network(folder / species.network).copy()
        graph.remove_edges_from(list(nx.selfloop_edges(graph)))
        graph.add_nodes_from(scored)
        number_of = {protein: number for number, protein in enumerate(sorted(graph))}
        annotations = formats.read_annotations(folder / species.annotations)
        adjacency.append(nx.to_scipy_sparse_array(graph, list(number_of), np.float64))
        scored_ends.append([number_of[protein] for protein in scored])
        terms = (annotations.get(protein, ()) for protein in number_of)
        labels.append([ontology.labels_of(own, labelling=labelling) for own in terms])
    values = np.fromiter(scores.values(), np.float64)
    similarity = csr_array((values, (scored_ends[0], scored_ends[1])), shape=(len(labels[0]), len(labels[1])))
    return Alignment(Networks(adjacency[0], adjacency[1], similarity), true_pairs(*labels))


def true_pairs(rows: Sequence[frozenset[int]], cols: Sequence[frozenset[int]]) -> csr_array:
    """The Boolean product of the two protein-by-label matrices."""
    column = {label: number for number, label in enumerate(frozenset().union(*rows, *cols))}

    def incidence(side: Sequence[frozenset[int]]) -> Any:
        index = np.array([column[label] for labels in side for label in labels], np.int32)
        start = np.cumsum([0, *map(len, side)], dtype=np.int32)
        return csr_array((np.ones(len(index), bool), index, start), shape=(len(side), len(column)))

    return incidence(rows) @ incidence(cols).T


def sample(whole: Alignment, share: float, rng: np.random.Generator) -> Alignment:
    """A share of each side in random order, so that a method's way with ties cannot follow the names."""
    rows, cols = (rng.permutation(size)[: max(round(share * size), 2)] for size in whole.truth.shape)

    def part(matrix: Any, first: Any, second: Any) -> csr_array:
        return matrix[first][:, second].sorted_indices()

    row_graph, col_graph, similarity = whole.networks
    seen = Networks(part(row_graph, rows, rows), part(col_graph, cols, cols), part(similarity, rows, cols))
    return Alignment(seen, part(whole.truth, rows, cols))


def census(folder: Path, pair: str, labelling: Labelling = USUAL_LABELLING) -> dict[str, int]:
    """Counts of the whole files: the pair's own, and those of every network in its data set."""
    networks, truth = read(folder, pair, labelling)
    counts = {
        "all_rows": truth.shape[0],
        "all_cols": truth.shape[1],
        "all_true": truth.nnz,
        "all_scored": networks.similarity.nnz,
        "all_scored_true": networks.similarity.multiply(truth).nnz,
    }
    for name, species in SPECIES[PAIRS[pair].dataset].items():
        graph = _network(folder / species.network)
        counts |= {f"{name}_edges": graph.number_of_edges(), f"{name}_connected": len(graph)}
    return counts
