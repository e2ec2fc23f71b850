"""Figures 2 and 5, from stored runs."""

from itertools import product
from statistics import mode
from string import ascii_lowercase

import numpy as np
from matplotlib.figure import Figure
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from experiments import style
from experiments.course_allocation.tables import PHRASES, TOP, data_name
from experiments.marks import marks
from experiments.records import Plan, Record
from experiments.tables import cell, describe, labels, levels, select

TITLES = {"exact": "Best many-to-many", "cluster_matching": "Best cluster-to-cluster"}


def figure2_clusters(runs: list[Record]) -> Figure:
    settings = runs[0].config.experiment
    note = (
        f"Generated rankings. A student takes up to {settings['col_budget']} courses, and a course admits "
        f"up to {settings['row_budget']} students. A student's k-th favourite scores 1/k. SCOTM does not aim "
        "at the score, and must give every course the same mass."
    )
    figure = style.figure(style.COLUMN, 3.9, runs, note)
    (clustered,) = select(runs, method="cluster_matching")
    m, n = settings["courses"], settings["students"]
    courses, students = _positions(clustered.plan or Plan(shape=(m, n), rows=[], cols=[], values=[]))
    for axes, run in zip(figure.subplots(len(runs)), runs, strict=True):
        method = run.config.method["name"]
        axes.set(xticks=[], xlim=(-0.05, 1.05), ylim=(-0.15, 1.15))
        axes.set_yticks([0, 1], ["Courses", "Students"])
        axes.tick_params(length=0)
        axes.spines[:].set_visible(False)
        title = TITLES.get(method, run.config.method["label"]) + marks([run])
        if not style.failed(axes, run) and (plan := run.plan):
            title += f": {len(plan.rows)} pairs, score {run.metrics['preference']:.1f}"
            axes.plot(
                [courses[plan.rows], students[plan.cols]], [0.09, 0.91], color=style.colour(method), lw=0.7
            )
        axes.set_title(title)
        for y, positions, names, marker in (
            (0, courses, ascii_lowercase, "s"),
            (1, students, range(1, 100), "o"),
        ):
            axes.plot(
                np.sort(positions), np.full(len(positions), y), marker, ms=10, color="black", mfc="white"
            )
            for x, name in zip(np.sort(positions), names, strict=False):
                axes.text(x, y, str(name), ha="center", va="center_baseline", size=6.5)
    return figure


def _positions(plan: Plan) -> list[np.ndarray]:
    """Positions in [0, 1] for the courses and for the students, with each cluster's members side by side."""
    m, n = plan.shape
    graph = coo_array((plan.values, (plan.rows, m + np.array(plan.cols, int))), shape=(m + n, m + n))
    cluster = connected_components(graph, directed=False)[1]
    positions = [side.argsort(kind="stable").argsort() + side / 2 for side in np.split(cluster, [m])]
    return [side / side.max() for side in positions]


def figure5_sensitivity(runs: list[Record]) -> Figure:
    phrases = {key: PHRASES[key] for key in ("courses", "students", "row_budget")}
    note = f"{describe(runs, **phrases)}. Bands are one standard deviation. The $q$ axis is not to scale."
    figure = style.figure(style.PAGE, 3.3, runs, note)
    # The two grids cross at the default q and gamma, and a run there is stored in both.
    runs = list({run.config.identity(): run for run in runs}.values())
    q, gamma = (mode(run.config.experiment[key] for run in runs) for key in ("q", "gamma"))
    sweeps = [
        ("q", {"gamma": gamma}, rf"$q$ (at $\gamma$ = {gamma:g})"),
        ("gamma", {"q": q}, rf"$\gamma$ (at $q$ = {q:g})"),
    ]
    datasets = levels(runs, "dataset")
    for dataset, part in zip(datasets, figure.subfigures(1, len(datasets), squeeze=False)[0], strict=True):
        own = select(runs, dataset=dataset)
        part.suptitle(data_name(own[0]).replace(" (", "\n("))
        grid = part.subplots(2, 2, sharex="col", sharey="row", width_ratios=[5, 4])
        for axes, (metric, (key, fixed, name)) in zip(grid.flat, product(TOP, sweeps), strict=True):
            values = sorted(levels(select(own, **fixed), key))
            x = values if key == "gamma" else [f"{value:g}".replace("0.", ".") for value in values]
            for method in labels(own):
                drawn = select(own, method=method)
                cells = [cell(own, metric, [], method=method, **fixed, **{key: value}) for value in values]
                mean, spread = (np.array([c.fields[name] for c in cells], float) for name in ("mean", "std"))
                colour = style.colour(method)
                axes.plot(x, mean, label=style.label(drawn), **style.line(method, drawn))
                axes.fill_between(
                    x, mean - spread, np.minimum(mean + spread, 100), color=colour, alpha=0.1, lw=0
                )
            if key == "gamma":
                axes.set_xscale("log")
                axes.xaxis.set_major_formatter("{x:g}")
            axes.set(xlabel=name, ylabel=metric.label)
            axes.label_outer()
    lines = {line.get_label(): line for axes in figure.axes for line in axes.lines}
    figure.legend(handles=list(lines.values()), loc="outside upper center", ncols=3)
    return figure
