"""Read the three kinds of file. Fields are split by tabs or spaces, and lines may end in CRLF."""

import math
from collections.abc import Iterator
from pathlib import Path

import networkx as nx

NETWORK_HEADER = ["INTERACTOR_A", "INTERACTOR_B"]


def read_network(path: Path) -> nx.Graph:
    """Undirected, so an edge that is listed in both directions counts once. Self-loops are kept."""
    return nx.Graph([tuple(fields) for _, fields in _lines(path, 2) if fields != NETWORK_HEADER])


def read_scores(path: Path) -> dict[tuple[str, str], float]:
    """The bit score of each listed pair, and the best one if a pair is listed again."""
    scores: dict[tuple[str, str], float] = {}
    for place, (first, second, text) in _lines(path, 3):
        try:
            score = float(text)
        except ValueError:
            score = math.nan
        if not 0 < score < math.inf:
            raise ValueError(f"{place}: {text!r} is not a positive score")
        scores[first, second] = max(score, scores.get((first, second), 0))
    return scores


def read_annotations(path: Path) -> dict[str, set[int]]:
    """Each protein's Gene Ontology numbers: 5634 is GO:0005634."""
    annotations: dict[str, set[int]] = {}
    for place, (protein, *terms) in _lines(path):
        if not all(map(str.isdecimal, terms)):
            raise ValueError(f"{place}: Gene Ontology numbers must follow the protein")
        annotations.setdefault(protein, set()).update(map(int, terms))
    return annotations


def _lines(path: Path, width: int | None = None) -> Iterator[tuple[str, list[str]]]:
    name = path.name
    for number, line in enumerate(path.read_text(encoding="utf-8-sig").splitlines(), start=1):
        if fields := line.split():
            if width and len(fields) != width:
                raise ValueError(f"{name}, line {number}: {width} fields are expected, not {len(fields)}")
            yield f"{name}, line {number}", fields
