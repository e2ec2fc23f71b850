"""Figures 1, 3 and 4, from stored runs."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from experiments import style
from experiments.clouds import endings
from experiments.clouds.tables import SCALINGS, at_scaling, variants
from experiments.marks import marks
from experiments.records import Record
from experiments.tables import labels, select, solves_papers_problem

SYMBOLS = {"clusters": "k", "budget": r"\rho", "q": "q"}
# The scale starts at a light grey, so that the least entry differs from the white of a zero.
GREYS = ListedColormap(colormaps["Greys"](np.linspace(0.25, 1, 256))).with_extremes(bad="white")
MASS = "Share of a point's mass (white: zero)"
ITERATIVE = ("scotm_penalty", "scotm_certified", "scotm_printed", "scotm_printed_08")  # drawn in Figure 4
CONVERGENCE = {"scaling": "max", "budget": 4, "q": 0.9}


def figure1_matched_points(runs: list[Record]) -> Figure:
    figure = style.figure(style.COLUMN, 4.1, runs, "Generated clouds. Heavier pairs have wider lines.")
    shade = Normalize(0, 1)
    grid = figure.subplots(len(runs), 2)
    for run, (left, right) in zip(runs, grid, strict=True):
        method, budget = run.config.method, run.config.experiment["budget"]
        left.set_title(style.label([run]) + (rf", $\rho$ = {budget}" if solves_papers_problem(run) else ""))
        left.set(xticks=[], yticks=[])
        left.set_aspect("equal", "datalim")
        left.set_box_aspect(1)
        left.spines[:].set_visible(True)
        _draw_plan(right, run, shade)
        right.set(xlabel="Target", ylabel="Source")
        if plan := run.plan:
            x, y = np.array(plan.row_points), np.array(plan.col_points)
            lines = list(np.stack([x[plan.rows], y[plan.cols]], axis=1))
            widths = 0.25 + 1.5 * len(x) * np.array(plan.values)
            left.add_collection(LineCollection(lines, linewidths=widths, colors=style.colour(method["name"])))
            left.plot(*x.T, "o", color="black", ms=3.5, label="Source")
            left.plot(*y.T, "s", color="black", mfc="white", ms=3.5, label="Target")
            right.set_title(f"Plan: {len(plan.rows)} pairs")
    grid[0, 0].legend(handletextpad=0, borderpad=0)
    figure.colorbar(
        ScalarMappable(shade, GREYS),
        ax=grid[:, 1],
        location="bottom",
        label="Share of a point's mass",
        pad=0.02,
        aspect=15,
    )
    return figure


def figure3_plans(runs: list[Record], scaling: str = "max") -> Figure:
    runs = [run for run in at_scaling(runs, scaling) if run.seed == 0]
    note = (
        f"Generated clouds, {SCALINGS[scaling]}, seed 0. Under each plan is the share of pairs that it uses."
    )
    names = labels(runs)
    ours = [method for method in names if solves_papers_problem(select(runs, method=method)[0])]
    others = {method: len(variants(runs, method)) for method in names if method not in ours}
    figure, shade = style.figure(style.PAGE, 1.25 + 0.95 * len(ours), runs, note), LogNorm(1e-3, 1)
    top, bottom = figure.subfigures(2, squeeze=False, height_ratios=[1, 0.825 * len(ours)]).flat
    parts = top.subfigures(1, len(others), squeeze=False, width_ratios=list(others.values()))[0]
    for method, part in zip(others, parts, strict=True):
        part.suptitle(names[method].replace("Network simplex", "Simplex"))
        _draw_plans(part.subplots(1, others[method], squeeze=False)[0], runs, method, shade, titled=True)
    grid = bottom.subplots(len(ours), len(variants(runs, ours[0])), squeeze=False)
    for method, row in zip(ours, grid, strict=True):
        _draw_plans(row, runs, method, shade, titled=method == ours[0])
        row[0].set_ylabel(names[method].replace(" with ", " with\n"), size="medium")
    bottom.colorbar(ScalarMappable(shade, GREYS), ax=grid, label=MASS, extend="min", pad=0.015, aspect=40)
    return figure


def figure3_plans_raw(runs: list[Record]) -> Figure:
    return figure3_plans(runs, "raw")


def figure4_convergence(runs: list[Record]) -> Figure:
    runs = [run for run in select(runs, **CONVERGENCE) if run.seed == 0]
    note = (
        rf"Generated clouds, scaled costs, $\rho$ = {CONVERGENCE['budget']}, $q$ = {CONVERGENCE['q']}. "
        "A plan is infeasible until a run ends, so its objective can lie below the bound. The last point of "
        "a printed form jumps if the algorithm restarted. The residual is the distance of the plan T from "
        "its copies U, V and W. For the certified solver, it is the relative error of the relaxed problem."
    )
    figure = style.figure(style.COLUMN, 4.6, runs, note)
    above, below = figure.subplots(2, sharex=True, height_ratios=[3, 2])
    runs = [run for run in runs if run.config.method["name"] in ITERATIVE]
    (working,), (certified,) = (select(runs, method=name) for name in ("scotm_penalty", "scotm_certified"))
    if style.failed(above, certified):
        return figure
    bound = certified.metrics["lower_bound"]
    legend = []
    for run in runs:
        method, label = run.config.method["name"], style.label([run])
        label += "" if run.status == "ok" else f" ({run.status})"
        legend.append(Line2D([], [], label=label, **style.line(method)))
        if run.status == "ok":
            excess, residual = np.array(run.history["objective"]) - bound, np.array(run.history["residual"])
            count, plan = np.arange(1, len(excess) + 1), np.array(run.history["phase"]) == "finish"
            for axes, values in (above, excess), (below, residual):
                axes.plot(count[~plan], values[~plan], markevery=0.05, **style.line(method))
            above.plot(count[plan], excess[plan], "*", color=style.colour(method), ms=7)
    tolerance = working.config.method["tolerance"]
    legend += [
        Line2D([], [], color="black", marker="*", ms=7, ls="", label="Feasible plan"),
        above.axhline(0, color="black", lw=0.6, zorder=1, label="Certified lower bound"),
        below.axhline(tolerance, color="black", lw=0.6, ls="--", zorder=1, label="The paper's tolerance"),
    ]
    above.set_yscale("symlog", linthresh=1e-5)
    above.set_ylabel("Objective $G$ minus the bound")
    above.autoscale()
    below.set(xscale="log", yscale="log", ylabel="Residual", xlabel="Outer iteration, or pass over the costs")
    below.xaxis.set_major_formatter("{x:g}")
    figure.legend(handles=legend, loc="outside upper center", ncols=2)
    return figure


def figure4_endings(runs: list[Record]) -> Figure:
    return endings.draw(runs)


def _draw_plans(row: list[Axes], runs: list[Record], method: str, shade: Normalize, titled: bool) -> None:
    for axes, where in zip(row, variants(runs, method), strict=True):
        (run,) = select(runs, method=method, **where)
        _draw_plan(axes, run, shade)
        if titled:
            axes.set_title(
                ", ".join(f"${SYMBOLS[key]}$={x:g}" for key, x in where.items()) or " ", size="medium"
            )
        if run.plan:
            axes.set_xlabel(f"{run.metrics['nonzero']:.1f}%{marks([run])}", labelpad=1.5)


def _draw_plan(axes: Axes, run: Record, shade: Normalize) -> None:
    axes.set(xticks=[], yticks=[])
    axes.spines[:].set(visible=True, color=style.colour(run.config.method["name"]), linewidth=1)
    if not style.failed(axes, run) and (plan := run.plan):
        share = np.full(plan.shape, np.nan)
        share[plan.rows, plan.cols] = plan.shape[0] * np.array(plan.values)
        order = (np.array(points).sum(axis=1).argsort() for points in (plan.row_points, plan.col_points))
        axes.imshow(share[np.ix_(*order)], cmap=GREYS, norm=shade, interpolation="nearest")
