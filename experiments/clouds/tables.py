"""Table 1, from stored runs."""

from dataclasses import replace
from itertools import product
from typing import Any

from experiments.records import Record
from experiments.tables import (
    ENDINGS,
    GAP,
    LEGEND,
    MASS_OFF_PAIRS,
    OFF_PAIRS,
    STOP,
    Cell,
    Metric,
    Panel,
    Table,
    cell,
    describe,
    gap,
    labels,
    levels,
    method_notes,
    paper_figures,
    select,
    setting,
    solves_papers_problem,
)

SCALINGS = {"max": "squared distances divided by the largest", "raw": "raw squared distances"}
SYMBOLS = {"clusters": "k", "budget": "rho", "q": "q"}
NONZERO = Metric("nonzero", "Non-zero (%)")
MISSES = {
    "Worst marginal error": ("marginal_error", ".1g"),
    "Worst over budget": ("budget_excess", ".0f"),
}


def at_scaling(runs: list[Record], scaling: str) -> list[Record]:
    """Structured transport is run at one scaling only, since its plan is the same at both."""
    return [
        run for run in runs if setting(run, "scaling") == scaling or setting(run, "method") == "structured"
    ]


def variants(runs: list[Record], method: str) -> list[dict[str, Any]]:
    """The settings that the grid varies for one method."""
    own = select(runs, method=method)
    axes = {key: values for key in SYMBOLS if len(values := levels(own, key)) > 1}
    return [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]


def table01_sparsity(runs: list[Record]) -> Table:
    notes = [
        LEGEND,
        "A value is the percentage of all possible pairs that a plan uses. The paper does not say whether "
        "it scales its costs, so both panels repeat its values. The setting rho is the budget of every "
        "point, and k is the number of regions into which 'Structured' divides each cloud.",
        "The paper's four baselines return dense matrices, in which we count an entry as zero if it is at "
        "most 1e-8 of a point's mass. For the other methods, every entry of the plan counts.",
        OFF_PAIRS,
        "'Over budget' is the most pairs by which any point exceeds its budget. A method that takes no "
        f"budget is measured against a budget of {min(levels(runs, 'budget'))}.",
        "'Structured' is our reconstruction of structured transport, and its values depend on a discount "
        "that we had to choose. Its plan does not depend on the scale of the costs, so both panels show the "
        "same runs of it.",
        *method_notes(runs),
        GAP,
        ENDINGS,
    ]
    panels = [_panel(at_scaling(runs, scaling), scaling) for scaling in levels(runs, "scaling")]
    subject = "how many pairs each method makes between two point clouds"
    return Table(subject, panels, notes, "1", runs[0].config.preset)


def _panel(runs: list[Record], scaling: str) -> Panel:
    misses = [
        (heading, Metric(f"{side}_{key}", label, style, worst=True))
        for heading, (key, style) in MISSES.items()
        for side, label in [("row", "rows"), ("col", "columns")]
    ]
    # The baselines minimise other objectives, so their gaps would mean nothing.
    any_gap = gap(runs)
    own_gap = replace(any_gap, read=lambda run: any_gap.of(run) if solves_papers_problem(run) else None)
    columns = [("", NONZERO), ("", own_gap), ("", MASS_OFF_PAIRS), *misses, ("", STOP)]
    paper = paper_figures("table01")

    def summary(metric: Metric, **where: Any) -> Cell:
        return cell(runs, metric, paper, **where).with_fields(scaling=scaling)

    rows: list[list[str | Cell]] = [
        [
            "" if number else label,
            ", ".join(f"{SYMBOLS[key]} = {value:g}" for key, value in where.items()),
            *(summary(metric, method=method, **where) for _, metric in columns),
        ]
        for method, label in labels(runs).items()
        for number, where in enumerate(variants(runs, method))
    ]
    header = [
        ["", "", *(heading for heading, _ in columns)],
        ["Method", "Setting", *(metric.label for _, metric in columns)],
    ]
    settings = describe(runs, points="{} points each", gamma="gamma = {:g}")
    return Panel(f"Generated clouds, {SCALINGS[scaling]}: {settings}", header, rows)
