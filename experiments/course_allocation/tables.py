"""Tables 2 to 5, from stored runs."""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

from experiments.records import Record
from experiments.tables import (
    ENDINGS,
    GAP,
    LEGEND,
    MARGINAL_ERROR,
    MASS_OFF_PAIRS,
    OFF_PAIRS,
    PAIRS,
    SECONDS,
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
    worse_side,
)

Layout = tuple[list[list[str]], list[list[str | Cell]]]


TOP = [Metric("top1", "top-1 (%)"), Metric("top5", "top-5 (%)")]
DATA_NAMES = {
    "calibrated": "Calibrated rankings (a GENERATED SUBSTITUTE for the paper's survey)",
    "umass": "UMass survey (a real SUBSTITUTE for the paper's)",
    "contested": "Contested rankings (a GENERATED SUBSTITUTE for the paper's survey)",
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
    "The paper's values come from a survey of 456 Harvard students on 96 courses, which we could not "
    "obtain. Our data is a substitute, so only orders and trends can be compared, and not the values. The "
    "paper's times are from its own code and machine.",
    "'top-k' is the share of students who get at least one of their k favourite courses.",
]
ONE_SEED = "Algorithm 1 as the paper prints it is run with one seed only."


def data_name(run: Record) -> str:
    is_stand_in = run.data.origin == "generated stand-in"
    return "GENERATED STAND-IN for the UMass survey" if is_stand_in else DATA_NAMES[run.data.name]


def table02_course_allocation(runs: list[Record]) -> Table:
    notes = [
        "KMB and LBF are our reconstructions of the paper's baselines, and 'Exact matching' is the optimum "
        "of the problem that they solve. Many matchings reach that optimum. The two columns on ties show "
        "those among them with the highest and the lowest top-5, and we added them after we had seen the "
        "results.",
        GAP,
        "'Preference score' adds 1/k for each student who gets their k-th favourite course. 'Over budget' "
        "is the most pairs by which any course or student exceeds its limit.",
        OFF_PAIRS,
        "A method that only chooses pairs does not aim at those sums. We give each of its pairs the same "
        "mass.",
        ENDINGS,
    ]
    return _table(2, "how well each method allocates courses to students", runs, _comparison, notes)


def table03_q(runs: list[Record]) -> Table:
    return _table(
        3,
        "how q affects the allocation of courses",
        runs,
        partial(_sensitivity, key="q"),
        [ONE_SEED, OFF_PAIRS],
    )


def table04_gamma(runs: list[Record]) -> Table:
    layout = partial(_sensitivity, key="gamma")
    return _table(4, "how gamma affects the allocation of courses", runs, layout, [ONE_SEED, OFF_PAIRS])


def table05_penalty_schedule(runs: list[Record]) -> Table:
    notes = [
        "The penalty weight of Algorithm 1 starts at sigma0, and each outer iteration multiplies it by "
        "theta. Each also multiplies the inner loop's tolerance, epsilon, by its base. As in the paper, a "
        "run is timed until its residual, the distance of the plan from its three copies, is 1e-4.",
        ENDINGS,
    ]
    return _table(5, "how the settings of Algorithm 1 affect its time on the courses", runs, _schedule, notes)


def _table(
    number: int, title: str, runs: list[Record], layout: Callable[..., Layout], notes: list[str]
) -> Table:
    paper, panels = paper_figures(f"table{number:02}"), []
    for dataset in levels(runs, "dataset"):
        part = select(runs, dataset=dataset)
        caption = f"{data_name(part[0])}: {describe(part, **PHRASES)}"
        panels.append(Panel(caption, *layout(part, partial(cell, part, paper=paper))))
    return Table(title, panels, NOTES + method_notes(runs) + notes, str(number), runs[0].config.preset)


def _comparison(runs: list[Record], summary: Callable[..., Cell]) -> Layout:
    """With so many methods, the paper's three groups of columns are stacked."""
    methods = labels(runs)
    metrics = [
        *TOP,
        SECONDS,
        Metric("preference", "Preference score"),
        PAIRS,
        gap(runs),
        MARGINAL_ERROR,
        MASS_OFF_PAIRS,
        Metric("budget_excess", "Over budget, worst", ".2g", worse_side("budget_excess"), worst=True),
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
        for (method, label), metric in product(labels(runs).items(), [*TOP, PAIRS, MASS_OFF_PAIRS])
    ]
    return [["Method", "Metric", *(f"{key} = {value:g}" for value in values)]], rows


def _last_residual(record: Record) -> Any:
    return record.history["residual"][record.history["phase"].count("penalty") - 1]


def _schedule(runs: list[Record], summary: Callable[..., Cell]) -> Layout:
    methods = labels(runs)
    first, *others = methods
    columns = list(product(levels(runs, "sigma0"), levels(runs, "theta")))
    bases = levels(runs, "epsilon_decay")
    metrics = [
        SECONDS,
        *TOP,
        Metric("steps", "Gradient steps", ".0f", lambda record: record.details["steps"]),
        Metric("residual", "Last residual", ".1e", _last_residual),
        STOP,
    ]
    lines = [(first, metric.label, metric) for metric in metrics]
    lines += [(method, f"{metric.label}, {methods[method]}", metric) for method in others for metric in TOP]
    rows: list[list[str | Cell]] = [
        [
            label if base == bases[0] else "",
            f"{base:g}",
            *(summary(metric, method=method, sigma0=s, theta=t, epsilon_decay=base) for s, t in columns),
        ]
        for (method, label, metric), base in product(lines, bases)
    ]
    return [
        ["", "", *(f"sigma0 = {sigma0:g}" for sigma0, _ in columns)],
        ["Metric", "Base of epsilon", *(f"theta = {theta:g}" for _, theta in columns)],
    ], rows
