"""A map of the schedules under which Algorithm 1, as printed, ends usefully."""

from itertools import product
from statistics import median
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from experiments import style
from experiments.records import Record
from experiments.tables import describe, levels, select

SHADE = ScalarMappable(Normalize(0, 100), "Blues")
PAPERS_DEFAULT = {"theta": 2.0, "epsilon": 1e-4, "epsilon_decay": 0.99}


def draw(runs: list[Record]) -> Figure:
    bounds = {
        run.seed: run.metrics["lower_bound"] for run in runs if run.metrics.get("lower_bound") is not None
    }
    printed = select(runs, form="printed")
    limit = printed[0].config.method["max_steps"]
    settings = describe(printed, points="{} points", budget=r"$\rho$ = {}", q="$q$ = {:g}")
    note = (
        f"Algorithm 1 as printed, on generated clouds: {settings}. A run ends usefully if it meets the "
        "paper's tolerance without a restart. The number under each count says how far the objective $G$ "
        "ends above our certified lower bound, as a median. A ° means that an inner loop reached our limit "
        f"of {limit:,} steps. The frame marks the paper's default settings."
    )
    figure = style.figure(style.PAGE, 2.5, runs, note)
    thetas = levels(printed, "theta")
    row = figure.subplots(1, len(thetas), sharey=True, squeeze=False)[0]
    for axes, theta in zip(row, thetas, strict=True):
        _draw_panel(axes, select(printed, theta=theta), bounds)
        axes.set(title=rf"$\theta$ = {theta:g}", xlabel=r"Base of $\epsilon$")
    row[0].set_ylabel(r"First $\epsilon$")
    figure.colorbar(SHADE, ax=list(row), label="Runs that end usefully (%)", pad=0.02)
    return figure


def _draw_panel(axes: Axes, runs: list[Record], bounds: dict[int, Any]) -> None:
    epsilons, bases = levels(runs, "epsilon"), levels(runs, "epsilon_decay")
    shares = np.zeros((len(epsilons), len(bases)))
    for (y, epsilon), (x, base) in product(enumerate(epsilons), enumerate(bases)):
        own = select(runs, epsilon=epsilon, epsilon_decay=base)
        ended = [run for run in own if run.status == "ok"]
        useful = sum(bool(run.metrics["own_stop"]) for run in ended)
        shares[y, x] = 100 * useful / len(own)
        ring = "°" * any(run.details["capped_stages"] for run in ended)
        lines = [f"{useful} of {len(own)}{ring}"]
        if excess := [
            run.details["last_objective"] - bounds[run.seed] for run in ended if run.seed in bounds
        ]:
            lines.append(f"{median(excess):.3f}")
        if len(ended) < len(own):
            lines.append(f"{len(own) - len(ended)} failed")
        axes.text(
            x, y, "\n".join(lines), ha="center", va="center", color="white" if shares[y, x] > 50 else "black"
        )
        if select(own, **PAPERS_DEFAULT):
            axes.plot(x + 0.48 * np.array([-1, 1, 1, -1, -1]), y + 0.48 * np.array([-1, -1, 1, 1, -1]), "k")
    axes.imshow(shares, cmap=SHADE.cmap, vmin=0, vmax=100, aspect="auto")
    axes.set_xticks(range(len(bases)), [f"{base:g}" for base in bases])
    axes.set_yticks(range(len(epsilons)), [f"{epsilon:.0e}" for epsilon in epsilons])
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
