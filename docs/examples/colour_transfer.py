"""Colour transfer: repaint one photograph in the colours of another.

A sample of each picture's pixels is matched to the other's, and each colour moves to the mean of its few
partners. The photographs ship inside scikit-image, under CC0: a cat by Stefan van der Walt, and a cup of
coffee by Rachel Michetti.
"""

import numpy as np
from matplotlib.figure import Figure
from scipy.spatial import KDTree
from skimage import data

import scotm


def main(size: int = 3000) -> Figure:
    source, palette = data.chelsea() / 255, data.coffee() / 255
    random = np.random.default_rng(0)
    x, y = (random.choice(image.reshape(-1, 3), size) for image in (source, palette))

    result = scotm.solve(scotm.PointCost(x, y), row_budget=8, col_budget=8, gamma="auto")
    print(result)

    # Every pixel moves as the nearest sampled colour does.
    shift = result.barycentric(y) - x
    _, nearest = KDTree(x).query(source)
    repainted = np.clip(source + shift[nearest], 0, 1)

    figure = Figure(figsize=(12, 2.9), layout="constrained")
    pictures = {"Source": source, "Palette": palette, "The source in the palette's colours": repainted}
    for ax, (title, image) in zip(figure.subplots(1, 3), pictures.items(), strict=True):
        ax.imshow(image)
        ax.set_title(title)
        ax.set_axis_off()
    return figure


if __name__ == "__main__":
    main().savefig("colour_transfer.png")
    print("wrote colour_transfer.png")
