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
        "The paper's 20 columns are the first 20 rows. It does not say how costs are scaled, so both panels "
        "repeat its values. k is the number of regions, and rho the budget of every row and column.",
        "In the first four methods an entry counts as zero when it is at most 1e-8 of a point's mass. The "
        "others return sparse plans, and every entry of those counts.",
        OFF_PAIRS,
        "Over budget is the most pairs beyond rho; a method without a rho is measured against "
        f"{min(levels(runs, 'budget'))}.",
        "Structured is a reconstruction. Its share of non-zeros depends on a discount that is our choice. "
        "Its plan does not depend on the scale of the costs, so both panels show the same runs.",
        *method_notes(runs),
        GAP,
        ENDINGS,
    ]
    panels = [_panel(at_scaling(runs, scaling), scaling) for scaling in levels(runs, "scaling")]
    title = f"Table 1: non-zero entries of the plans between two clouds (preset {runs[0].config.preset})"
    return Table(title, panels, notes)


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
        found = cell(runs, metric, paper, **where)
        return Cell(found.text, found.fields | {"scaling": scaling})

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
