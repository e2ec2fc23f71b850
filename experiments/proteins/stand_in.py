"""Invented networks, scores and annotations in the real files' formats, for runs without the real data.

Each protein belongs to a family. Families decide most edges, scores and annotations, so methods have
something to find, and the result is evidence of nothing.
"""

from collections.abc import Iterable
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from experiments.proteins import PAIRS, SPECIES, formats, ontology

SIZES = {"CE": 4000, "DM": 4600, "HS": 5000, "MM": 1300, "SC": 3300}
FAMILIES, FAMILIES_TO_A_FUNCTION = 200, 8
EDGES_PER_PROTEIN, SCORES_PER_PROTEIN = 3, 6
STRAY, ANNOTATED = 0.3, 0.8  # the shares of links that leave their family, and of proteins with a term


def folder(dataset: str) -> Path:
    return Path(_written(dataset).name)


@cache
def _written(dataset: str) -> TemporaryDirectory[str]:
    made = TemporaryDirectory(prefix="scotm-stand-in-")
    write(dataset, Path(made.name))
    return made


def write(dataset: str, target: Path) -> None:
    rng = np.random.default_rng(0)
    terms = sorted(term for term, labels in ontology.labels_by_term().items() if labels == {term})
    function = rng.choice(terms, FAMILIES // FAMILIES_TO_A_FUNCTION).repeat(FAMILIES_TO_A_FUNCTION)
    # Protein k is of the family k mod FAMILIES.
    names = {name: [f"{name.lower()}{k + 1}" for k in range(size)] for name, size in SIZES.items()}

    def links(first: str, second: str, each: int) -> list[tuple[str, str]]:
        ours = rng.integers(SIZES[first], size=each * SIZES[first])
        kin = rng.integers(SIZES[second] // FAMILIES, size=len(ours)) * FAMILIES + ours % FAMILIES
        theirs = np.where(rng.random(len(ours)) < STRAY, rng.integers(SIZES[second], size=len(ours)), kin)
        return [(names[first][i], names[second][j]) for i, j in zip(ours, theirs, strict=True)]

    def save(name: str, lines: Iterable[Iterable[object]], separator: str = "\t") -> None:
        (target / name).write_text("".join(separator.join(map(str, line)) + "\n" for line in lines))

    for name, species in SPECIES[dataset].items():
        header = [formats.NETWORK_HEADER] if species.network.endswith(".tab") else []
        save(species.network, [*header, *links(name, name, EDGES_PER_PROTEIN)])
        if species.annotations:
            annotated = np.flatnonzero(rng.random(SIZES[name]) < ANNOTATED)
            save(species.annotations, ((names[name][k], function[k % FAMILIES]) for k in annotated), " ")
    for pair, files in PAIRS.items():
        if files.dataset == dataset:
            first, second = pair.split("-")[:: -1 if files.reversed else 1]
            hits = links(first, second, SCORES_PER_PROTEIN)
            scores = 40 + np.round(rng.lognormal(4, 1, len(hits)))
            save(files.scores, ((*hit, score) for hit, score in zip(hits, scores, strict=True)))
