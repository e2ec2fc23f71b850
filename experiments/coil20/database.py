"""The views that are searched, and the queries that are sought among them."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from baselines.internals import Ints
from experiments.coil20 import Preprocessing, Settings, images
from experiments.coil20.picks import Name
from experiments.coil20.skeletons import Points, skeleton, thinned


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
    shapes = _shapes(folder, settings.objects, settings.views, settings.preprocessing)
    views = shapes[::2]
    radius = max(np.linalg.norm(view.points, axis=1).max() for view in views)
    factor = np.sqrt(settings.scale) / (2 * radius or 1)

    # The objects take turns, so that each has its share of any subset.
    pool, rng = views if settings.split == "database" else shapes[1::2], np.random.default_rng(seed)
    by_object = np.arange(len(pool)).reshape(settings.objects, -1)
    order = rng.permuted(rng.permutation(by_object), axis=1).T.ravel()
    queries = [
        Shape(name, thinned(points * factor, settings.removal, np.random.default_rng([seed, *name])))
        for name, points in (pool[k] for k in order[: settings.queries])
    ]
    return Database([Shape(name, points * factor) for name, points in views]), queries


@lru_cache(maxsize=1)  # The runs of a batch share their skeletons.
def _shapes(folder: Path | None, objects: int, views: int, choices: Preprocessing) -> list[Shape]:
    names = images.names(objects, views)
    archive = (folder / images.ARCHIVE).read_bytes() if folder else images.stand_in(names)
    return [
        Shape(name, skeleton(image, choices))
        for name, image in zip(names, images.read(archive, names), strict=True)
    ]
