"""From an image to an aligned set of skeleton points."""

import cv2
import numpy as np
from numpy.typing import NDArray
from skimage.morphology import skeletonize

from experiments.coil20 import Preprocessing
from experiments.coil20.images import Image

Points = NDArray[np.float64]  # one (x, y) to a row


def skeleton(image: Image, threshold: int) -> Points:
    """Every pixel of the thinned silhouette."""
    down, across = np.nonzero(skeletonize(silhouette(image, threshold)))
    return np.c_[across, -down].astype(np.float64)


def posed(points: Points, choices: Preprocessing) -> Points:
    """The points aligned, and perhaps scaled to a radius of 1."""
    points = aligned(points, choices.signs)
    radius = np.sqrt((points**2).sum(1).mean())
    return points / radius if choices.size == "own" and radius else points


def silhouette(image: Image, threshold: int) -> NDArray[np.bool_]:
    """The largest bright region, with its holes filled."""
    bright = (image > threshold).astype(np.uint8)
    outlines, _ = cv2.findContours(bright, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)
    if not outlines:
        raise ValueError(f"an image has no pixel above the threshold of {threshold}")
    largest = max(outlines, key=cv2.contourArea)
    filled = cv2.drawContours(np.zeros_like(bright), [largest], -1, (1,), cv2.FILLED)
    return np.asarray(filled, np.bool_)


def spread_sample(points: Points, count: int) -> Points:
    """At most `count` points, each the farthest from those before it."""
    if len(points) <= count:
        return points
    x, y = points.T
    distance = np.full(len(points), np.inf)
    chosen = [int(((points - points.mean(0)) ** 2).sum(1).argmax())]
    while len(chosen) < count:
        np.minimum(distance, (x - x[chosen[-1]]) ** 2 + (y - y[chosen[-1]]) ** 2, out=distance)
        chosen.append(int(distance.argmax()))
    return points[sorted(chosen)]


def aligned(points: Points, signs: str) -> Points:
    """The points about their mean, with the first principal axis as x.

    PCA leaves the signs open. An axis points up and right in the "image", or to the longer tail ("skew").
    """
    centred = points - points.mean(0)
    axes = np.linalg.eigh(centred.T @ centred).eigenvectors[:, ::-1]
    turned = centred @ axes
    lean = axes.sum(0) if signs == "image" else (turned**3).sum(0)
    return np.where(lean < 0, -turned, turned)


def thinned(points: Points, removal: float, rng: np.random.Generator) -> Points:
    """The points less a random share. With the same `rng`, a larger share removes these and more."""
    kept = max(len(points) - round(removal * len(points)), 1)
    return points[np.sort(rng.permutation(len(points))[:kept])]
