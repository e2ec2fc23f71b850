"""The images of COIL-20 from its zip file, and a generated zip that stands in for it."""

import io
import zipfile
from collections.abc import Sequence
from itertools import product

import cv2
import numpy as np
from numpy.typing import NDArray

from experiments import archives
from experiments.coil20 import VIEWS
from experiments.coil20.picks import Name
from experiments.config import DataError

ARCHIVE = "coil-20-proc.zip"
SIDE = 128  # pixels
LIMBS = 5  # of an invented object

Image = NDArray[np.uint8]


def names(objects: int, views: int) -> list[Name]:
    """The first `objects` objects, each in `views` evenly spaced views."""
    return list(product(range(1, objects + 1), range(0, VIEWS, VIEWS // views)))


def read(archive: bytes, wanted: Sequence[Name]) -> list[Image]:
    found = dict(archives.images(archive))
    if missing := [name for name in wanted if name not in found]:
        raise DataError(f"{ARCHIVE} lacks {_file_name(missing[0])}.")
    return [found[name] for name in wanted]


def stand_in(wanted: Sequence[Name]) -> bytes:
    """A zip in the real layout, of invented objects on a turntable."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name in wanted:
            archive.writestr(
                f"coil-20-proc/{_file_name(name)}", cv2.imencode(".png", _drawn(*name))[1].tobytes()
            )
    return content.getvalue()


def _file_name(name: Name) -> str:
    return "obj{}__{}.png".format(*name)


def _drawn(number: int, view: int) -> Image:
    """Thick limbs that leave a common centre, turned about the vertical axis."""
    rng = np.random.default_rng(number)
    radius, bearing = rng.uniform(20, 50, LIMBS), rng.uniform(0, 2 * np.pi, LIMBS)
    across, down = radius * np.cos(bearing + 2 * np.pi * view / VIEWS), rng.uniform(-50, 50, LIMBS)
    image, centre = np.zeros((SIDE, SIDE), np.uint8), SIDE // 2
    for x, y, width, grey in zip(
        across, down, rng.integers(6, 20, LIMBS), rng.integers(90, 256, LIMBS), strict=True
    ):
        cv2.line(image, (centre, centre), (centre + round(x), centre + round(y)), (int(grey),), int(width))
    return image
