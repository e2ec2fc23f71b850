"""Routing with capacities: send each token to one expert, and no expert more than it can take.

The router's scores are generated, and favour a few experts. Taking each token's best expert overloads
those. With the capacities as upper limits, tokens move to other experts where that loses least.
"""

import numpy as np
from matplotlib.figure import Figure

import scotm


def main(size: int = 512, experts: int = 16) -> Figure:
    random = np.random.default_rng(0)
    scores = random.normal(size=(size, experts)) + np.linspace(0.8, -0.8, experts)
    capacity = int(np.ceil(1.25 * size / experts))

    a, b = np.ones(size), np.full(experts, capacity)
    result = scotm.solve(-scores, a, b, row_budget=1, col_marginal="at_most", gamma=0)
    print(result)

    figure = Figure(figsize=(10, 3.6), layout="constrained")
    choices = {"Each token's best expert": scores.argmax(axis=1), "scotm.solve": result.pairs[:, 1]}
    for ax, (title, chosen) in zip(figure.subplots(1, 2, sharey=True), choices.items(), strict=True):
        load = np.bincount(chosen, minlength=experts)
        within, over = np.minimum(load, capacity), np.maximum(load - capacity, 0)
        ax.bar(range(experts), within)
        ax.bar(range(experts), over, bottom=within)
        ax.axhline(capacity, color="black", linestyle="--", label="capacity")
        mean_score = scores[np.arange(size), chosen].mean()
        ax.set_title(f"{title}\n{over.sum()} tokens over capacity, mean score {mean_score:.2f}")
        ax.set(xlabel="expert", xticks=range(experts))
    figure.axes[0].set_ylabel("tokens (generated scores)")
    figure.axes[1].legend()
    return figure


if __name__ == "__main__":
    main().savefig("routing.png")
    print("wrote routing.png")
