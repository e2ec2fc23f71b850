"""Read the images in a zip file, for an experiment and for the check of its download."""

import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np
from numpy.typing import NDArray

from experiments.config import DataError


def images(archive: bytes) -> Iterator[tuple[tuple[int, ...], NDArray[np.uint8]]]:
    """The numbers in the name of each PNG file of a zip, and its grey pixels, in order of those numbers."""
    with zipfile.ZipFile(io.BytesIO(archive)) as files:
        named = sorted(
            (tuple(map(int, re.findall("[0-9]+", path.stem))), name)
            for name in files.namelist()
            # macOS packs a hidden file of attributes beside each image.
            if (path := Path(name)).suffix.lower() == ".png" and not path.name.startswith(".")
        )
        for numbers, name in named:
            content = np.frombuffer(files.read(name), np.uint8)
            pixels = cv2.imdecode(content, cv2.IMREAD_GRAYSCALE) if content.size else None
            if pixels is None:
                raise DataError(f"{name} is not an image.")
            yield numbers, np.asarray(pixels, np.uint8)
