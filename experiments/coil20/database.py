"""The views that are searched, and the queries that are sought among them."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from baselines.internals import Ints
from experiments.coil20 import Preprocessing, Settings, images
from experiments.coil20.picks import Name
from experiments.coil20.skeletons import Points, posed, skeleton, spread_sample, thinned


class Shape(NamedTuple):
    name: Name
    points: Points


@dataclass(frozen=True)
class Database:
    views: list[Shape]

    @cached_property
    def sizes(self) -> Ints:
        return np.array([len(view.points) for view in self.views])

    @cached_property
    def packed(self) -> tuple[Points, Ints]:
        """All points in one array, and where each view starts."""
        return np.concatenate([view.points for view in self.views]), np.r_[0, self.sizes.cumsum()]


def split(settings: Settings, seed: int, folder: Path | None) -> tuple[Database, list[Shape]]:
    """The database and the queries. A smaller number of queries gives the first of a larger one."""
    choices = settings.preprocessing
    shapes = _shapes(folder, settings.objects, settings.views, choices)
    views = [Shape(name, posed(points, choices)) for name, points in shapes[::2]]
    radius = max(np.linalg.norm(view.points, axis=1).max() for view in views)
    factor = np.sqrt(settings.scale) / (2 * radius or 1)

    def query(name: Name, points: Points) -> Shape:
        rng = np.random.default_rng([seed, *name])
        if settings.align == "after":
            return Shape(name, factor * posed(thinned(points, settings.removal, rng), choices))
        return Shape(name, factor * thinned(posed(points, choices), settings.removal, rng))

    # The objects take turns, so that each has its share of any subset.
    pool = shapes[::2] if settings.split == "database" else shapes[1::2]
    rng = np.random.default_rng(seed)
    by_object = np.arange(len(pool)).reshape(settings.objects, -1)
    order = rng.permuted(rng.permutation(by_object), axis=1).T.ravel()
    queries = [query(*pool[k]) for k in order[: settings.queries]]
    return Database([Shape(name, points * factor) for name, points in views]), queries


@lru_cache(maxsize=1)  # The runs of a batch share their skeletons.
def _shapes(folder: Path | None, objects: int, views: int, choices: Preprocessing) -> list[Shape]:
    """Each view's sample of its skeleton, in the frame of its image."""
    names = images.names(objects, views)
    archive = (folder / images.ARCHIVE).read_bytes() if folder else images.stand_in(names)
    whole = [skeleton(image, choices.threshold) for image in images.read(archive, names)]
    lengths = np.array([len(pixels) for pixels in whole])
    if choices.sampling == "proportional":
        counts = np.ceil(choices.points * lengths / lengths[::2].mean())  # The database alone sets the share.
    else:
        counts = np.full(len(whole), choices.points)
    return [
        Shape(name, spread_sample(pixels, int(count)))
        for name, pixels, count in zip(names, whole, counts, strict=True)
    ]
