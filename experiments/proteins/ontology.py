"""The Gene Ontology, and the terms of level five that a protein's annotations lead to."""

import csv
import gzip
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import networkx as nx

from experiments.harness.files import ROOT

FOLDER = ROOT / "data" / "go"
LEVEL = 5


@cache
def labels_by_term(folder: Path = FOLDER) -> dict[int, frozenset[int]]:
    """The terms of `LEVEL` among each term and its `is_a` ancestors. Retired numbers follow their term.

    A term's level is its shortest `is_a` distance from a root. Obsolete terms are left out.
    """
    terms = [term for term in _table(folder / "terms.tsv.gz") if term["obsolete"] == "0"]
    graph = nx.DiGraph()
    graph.add_nodes_from(_number(term["id"]) for term in terms)
    for edge in _table(folder / "edges.tsv.gz"):
        parent, child = _number(edge["parent"]), _number(edge["child"])
        if edge["relation"] == "is_a" and parent in graph and child in graph:
            graph.add_edge(parent, child)
    roots = [term for term, parents in graph.in_degree if not parents]
    level = {term: depth for depth, layer in enumerate(nx.bfs_layers(graph, roots)) for term in layer}
    labels: dict[int, frozenset[int]] = {}
    for term in nx.topological_sort(graph):
        own = frozenset([term] if level[term] == LEVEL else [])
        labels[term] = own.union(*(labels[parent] for parent in graph.predecessors(term)))
    retired = {_number(old): labels[_number(term["id"])] for term in terms for old in term["alt_ids"].split()}
    return retired | labels


def labels_of(annotations: Iterable[int], folder: Path = FOLDER) -> frozenset[int]:
    known = labels_by_term(folder)
    return frozenset().union(*(known[term] for term in annotations if term in known))


def _table(path: Path) -> list[dict[str, str]]:
    with gzip.open(path, "rt", encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def _number(term: str) -> int:
    return int(term.removeprefix("GO:"))
