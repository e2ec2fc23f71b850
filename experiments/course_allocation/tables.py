"""Tables 2 to 5, from stored runs."""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

from experiments.records import Record
from experiments.tables import (
    GAP,
    LEGEND,
    PAIRS,
    PRINTED,
    ROUNDING_ALONE,
    SECONDS,
    SOLVERS,
    STEP_CAP,
    STOP,
    Cell,
    Metric,
    Panel,
    Table,
    added_rows,
    cell,
    describe,
    gap,
    labels,
    levels,
    paper_figures,
    select,
    worse_side,
)

Layout = tuple[list[list[str]], list[list[str | Cell]]]


def _worst(name: str, label: str) -> Metric:
    return Metric(name, f"{label}, worst", ".2g", worse_side(name), worst=True)


def _last_residual(record: Record) -> Any:
    return record.history["residual"][record.history["phase"].count("penalty") - 1]


TOP = [Metric("top1", "top-1 (%)"), Metric("top5", "top-5 (%)")]
DATA_NAMES = {
    "real": "UMass survey (a real SUBSTITUTE for the paper's)",
    "generated stand-in": "GENERATED STAND-IN for the UMass survey",
    "generated": "Contested rankings (generated)",
}
PHRASES = {
    "courses": "{} courses",
    "students": "{} students",
    "row_budget": "{} seats per course",
    "col_budget": "{} courses per student",
    "gamma": "gamma = {:g}",
    "q": "q = {:g}",
}
NOTES = [
    LEGEND,
    "The paper's values come from the Harvard survey (96 courses, 456 students). Neither data set here is "
    "that survey, so compare orderings and trends, not values. The paper's times are from its own code "
    "and machine.",
    "top-k is the share of students who get at least one of their k favourite courses.",
]


def table02_course_allocation(runs: list[Record]) -> Table:
    notes = [
        SOLVERS,
        "KMB and LBF are reconstructions. Exact matching is the optimum of the problem that they solve.",
        PRINTED,
        *added_rows(runs),
        ROUNDING_ALONE,
        GAP,
        "Preference score is the sum of 1/rank over all pairs. Marginal error is the largest relative "
        "miss of a marginal; KMB, LBF and the exact matching do not aim at the marginals, and are given "
        "equal mass on each pair. Over budget is the most pairs by which a course or a student exceeds "
        "its limit.",
        STEP_CAP,
    ]
    return _table(2, "methods for course allocation, by seats per course", runs, _comparison, notes)


def table03_q(runs: list[Record]) -> Table:
    return _table(3, "course allocation by q", runs, partial(_sensitivity, key="q"), _sensitivity_notes(runs))


def table04_gamma(runs: list[Record]) -> Table:
    return _table(
        4, "course allocation by gamma", runs, partial(_sensitivity, key="gamma"), _sensitivity_notes(runs)
    )


def _sensitivity_notes(runs: list[Record]) -> list[str]:
    return [SOLVERS, *(f"{note} Here it has one seed of the survey." for note in added_rows(runs))]


def table05_penalty_schedule(runs: list[Record]) -> Table:
    notes = [
        "The paper times Algorithm 1 until its residual is 1e-4. These runs are of the working form, with "
        f"its limit on stages raised to {runs[0].config.method['max_stages']} so that sigma grows large "
        "under every schedule. A stage has at most 100 gradient steps, where the paper has no limit, which "
        "shortens the runs with a small base.",
        STEP_CAP + " Such a run's time is not a time to the paper's tolerance.",
    ]
    return _table(5, "SCOTM on course allocation, by its penalty schedule", runs, _schedule, notes)


def _table(
    number: int, title: str, runs: list[Record], layout: Callable[..., Layout], notes: list[str]
) -> Table:
    paper, panels = paper_figures(f"table{number:02}"), []
    for dataset in levels(runs, "dataset"):
        part = select(runs, dataset=dataset)
        caption = f"{DATA_NAMES[part[0].data.origin]}: {describe(part, **PHRASES)}"
        panels.append(Panel(caption, *layout(part, partial(cell, part, paper=paper))))
    return Table(f"Table {number}: {title} (preset {runs[0].config.preset})", panels, NOTES + notes)


def _comparison(runs: list[Record], summary: Callable[..., Cell]) -> Layout:
    """With so many methods, the paper's three groups of columns are stacked."""
    methods = labels(runs)
    metrics = [
        *TOP,
        SECONDS,
        Metric("preference", "Preference score"),
        PAIRS,
        gap(runs),
        _worst("marginal_error", "Marginal error"),
        _worst("budget_excess", "Over budget"),
        STOP,
    ]
    rows: list[list[str | Cell]] = [
        [
            str(seats) if metric is metrics[0] else "",
            metric.label,
            *(summary(metric, method=method, row_budget=seats) for method in methods),
        ]
        for seats, metric in product(levels(runs, "row_budget"), metrics)
    ]
    return [["Seats", "Metric", *methods.values()]], rows


def _sensitivity(runs: list[Record], summary: Callable[..., Cell], key: str) -> Layout:
    values = levels(runs, key)
    rows: list[list[str | Cell]] = [
        [
            label if metric is TOP[0] else "",
            metric.label,
            *(summary(metric, method=method, **{key: value}) for value in values),
        ]
        for (method, label), metric in product(labels(runs).items(), [*TOP, PAIRS])
    ]
    return [["Method", "Metric", *(f"{key} = {value:g}" for value in values)]], rows


def _schedule(runs: list[Record], summary: Callable[..., Cell]) -> Layout:
    (method,) = levels(runs, "method")
    columns = list(product(levels(runs, "sigma0"), levels(runs, "theta")))
    bases = levels(runs, "epsilon_decay")
    metrics = [
        SECONDS,
        *TOP,
        Metric("steps", "Gradient steps", ".0f", lambda record: record.details["steps"]),
        Metric("residual", "Last residual", ".1e", _last_residual),
        STOP,
    ]
    rows: list[list[str | Cell]] = [
        [
            metric.label if base == bases[0] else "",
            f"{base:g}",
            *(summary(metric, method=method, sigma0=s, theta=t, epsilon_decay=base) for s, t in columns),
        ]
        for metric, base in product(metrics, bases)
    ]
    return [
        ["", "", *(f"sigma0 = {sigma0:g}" for sigma0, _ in columns)],
        ["Metric", "Base of epsilon", *(f"theta = {theta:g}" for _, theta in columns)],
    ], rows
