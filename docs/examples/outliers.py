"""Outliers: move only 85% of the mass, and let the solver choose which points to leave out.

Two generated rings lie close together, and each has 15% of its points far away. A balanced plan must match
those too, and they drag others out of place.
"""

import numpy as np
from matplotlib.figure import Figure

import scotm


def ring_with_outliers(size: int, radius: float, far: list[float], random: np.random.Generator) -> np.ndarray:
    stray = round(0.15 * size)
    angle = np.linspace(0, 2 * np.pi, size - stray, endpoint=False)
    ring = radius * np.c_[np.cos(angle), np.sin(angle)] + random.normal(0, 0.04, (size - stray, 2))
    return np.r_[ring, random.normal(far, 0.25, (stray, 2))]


def main(size: int = 100) -> Figure:
    random = np.random.default_rng(0)
    x, y = ring_with_outliers(size, 1.0, [-3, 1], random), ring_with_outliers(size, 1.3, [3, -1], random)
    cost, budgets = scotm.PointCost(x, y), {"row_budget": 3, "col_budget": 3}

    balanced = scotm.solve(cost, **budgets)
    partial = scotm.solve(cost, **budgets, row_marginal="at_most", col_marginal="at_most", mass=0.85)
    print(partial)

    figure = Figure(figsize=(11, 4), layout="constrained")
    results = {"All the mass": balanced, "mass=0.85": partial}
    for ax, (title, result) in zip(figure.subplots(1, 2), results.items(), strict=True):
        scotm.plot(result, x, y, ax=ax)
        ax.set_title(f"{title}: transport cost {result.transport_cost:.2f} (generated points)")
    return figure


if __name__ == "__main__":
    main().savefig("outliers.png")
    print("wrote outliers.png")
