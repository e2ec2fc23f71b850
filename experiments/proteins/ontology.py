"""The Gene Ontology, and the terms of one level that a protein's annotations lead to."""

import csv
import gzip
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import networkx as nx

from experiments import ROOT
from experiments.proteins import USUAL_LABELLING, Labelling

FOLDER = ROOT / "data" / "go"


@cache
def labels_by_term(
    folder: Path = FOLDER, labelling: Labelling = USUAL_LABELLING
) -> dict[int, frozenset[int]]:
    """The labels among each term and its ancestors. Retired numbers follow their term.

    A term's depth is its shortest distance from a root. Obsolete terms are left out.
    """
    relations = ("is_a", "part_of") if labelling.part_of else ("is_a",)
    terms = [term for term in _table(folder / "terms.tsv.gz") if term["obsolete"] == "0"]
    graph = nx.DiGraph()
    graph.add_nodes_from(_number(term["id"]) for term in terms)
    for edge in _table(folder / "edges.tsv.gz"):
        parent, child = _number(edge["parent"]), _number(edge["child"])
        if edge["relation"] in relations and parent in graph and child in graph:
            graph.add_edge(parent, child)
    roots = [term for term, parents in graph.in_degree if not parents]
    depth = {term: steps for steps, layer in enumerate(nx.bfs_layers(graph, roots)) for term in layer}
    labels: dict[int, frozenset[int]] = {}
    for term in nx.topological_sort(graph):
        own = frozenset([term] if depth[term] == labelling.depth else [])
        labels[term] = own.union(*(labels[parent] for parent in graph.predecessors(term)))
    retired = {_number(old): labels[_number(term["id"])] for term in terms for old in term["alt_ids"].split()}
    return retired | labels


def labels_of(
    annotations: Iterable[int], folder: Path = FOLDER, labelling: Labelling = USUAL_LABELLING
) -> frozenset[int]:
    known = labels_by_term(folder, labelling)
    return frozenset().union(*(known[term] for term in annotations if term in known))


def _table(path: Path) -> list[dict[str, str]]:
    with gzip.open(path, "rt", encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def _number(term: str) -> int:
    return int(term.removeprefix("GO:"))
