"""Tables 2 to 5, from stored runs: `python -m experiments.course_allocation.tables OUTPUT RECORDS...`."""

import sys
from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

from experiments import records, render
from experiments.records import Record
from experiments.tables import (
    LEGEND,
    SECONDS,
    STOP,
    Cell,
    Metric,
    Panel,
    Table,
    cell,
    labels,
    levels,
    paper_figures,
    select,
)

Layout = tuple[list[list[str]], list[list[str | Cell]]]


def _worse_side(name: str) -> Callable[[Record], Any]:
    def read(record: Record) -> Any:
        row, col = (record.metrics[f"{side}_{name}"] for side in ("row", "col"))
        return max(row, col)  # type: ignore[type-var]

    return read


def _feasible_objective(record: Record) -> Any:
    return record.metrics["objective"] if record.metrics["feasible"] else None


TOP = [Metric("top1", "top-1 (%)"), Metric("top5", "top-5 (%)")]
PAIRS = Metric("pairs", "Pairs", ".0f")
COMPARED = [
    *TOP,
    SECONDS,
    Metric("preference", "Preference score"),
    PAIRS,
    Metric("objective", "Objective G", ".4f", _feasible_objective),
    Metric("marginal_error", "Marginal error", ".2g", _worse_side("marginal_error")),
    Metric("budget_excess", "Over budget", ".2g", _worse_side("budget_excess")),
    STOP,
]
STEPS = Metric("steps", "Gradient steps", ".0f", lambda record: record.details.get("steps"))
DATA_NAMES = {
    "real": "UMass survey (real)",
    "generated stand-in": "GENERATED STAND-IN for the UMass survey",
    "generated": "Contested rankings (generated)",
}


def comparison(runs: list[Record], summary: Callable[..., Cell]) -> Layout:
    """Table 2. With seven methods, the paper's three groups of columns are stacked."""
    methods = labels(runs)
    rows: list[list[str | Cell]] = [
        [
            str(seats) if metric is COMPARED[0] else "",
            metric.label,
            *(summary(metric, method=method, row_budget=seats) for method in methods),
        ]
        for seats, metric in product(levels(runs, "row_budget"), COMPARED)
    ]
    return [["Seats", "Metric", *methods.values()]], rows


def sensitivity(runs: list[Record], summary: Callable[..., Cell], key: str) -> Layout:
    """Tables 3 and 4."""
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


def schedule(runs: list[Record], summary: Callable[..., Cell]) -> Layout:
    """Table 5."""
    (method,) = levels(runs, "method")
    columns = list(product(levels(runs, "sigma0"), levels(runs, "theta")))
    bases = levels(runs, "epsilon_decay")
    rows: list[list[str | Cell]] = [
        [
            metric.label if base == bases[0] else "",
            f"{base:g}",
            *(summary(metric, method=method, sigma0=s, theta=t, epsilon_decay=base) for s, t in columns),
        ]
        for metric, base in product([SECONDS, *TOP, STEPS, STOP], bases)
    ]
    return [
        ["", "", *(f"sigma0 = {sigma0:g}" for sigma0, _ in columns)],
        ["Metric", "Base of epsilon", *(f"theta = {theta:g}" for _, theta in columns)],
    ], rows


NOTES = [
    LEGEND,
    "The paper's figures come from the Harvard survey (96 courses, 456 students). Neither data set here is "
    "that survey, so compare orderings and trends, not values. The paper's times are from its own code "
    "and machine.",
    "top-k is the share of students who get at least one of their k favourite courses.",
    "SCOTM is the paper's Algorithm 1 in its working form.",
]
CERTIFIED = "Certified is this project's solver for the same problem."
STEP_CAP = (
    "'step cap' marks a run that the working form's limit on stages and steps ended, not its own tolerance."
)
TABLES: dict[str, tuple[str, Callable[..., Layout], list[str]]] = {
    "table02": (
        "Table 2: methods for course allocation, by seats per course",
        comparison,
        [
            CERTIFIED,
            "KMB and LBF are reconstructions. Exact matching is the optimum of the problem that they solve.",
            "Printed form is Algorithm 1 as printed, with the pairs that V and W share. Finish alone is a "
            "control: one gradient step, then the working form's round, repair and fit.",
            "Objective G is the paper's objective (lower is better), for transport plans that are feasible.",
            "Preference score is the sum of 1/rank over all pairs. Marginal error is the largest relative "
            "miss of a marginal; KMB, LBF and the exact matching do not aim at the marginals, and are given "
            "equal mass on each pair. Over budget is the most pairs by which a course or a student exceeds "
            "its limit.",
            STEP_CAP,
        ],
    ),
    "table03": ("Table 3: course allocation by q", partial(sensitivity, key="q"), [CERTIFIED]),
    "table04": ("Table 4: course allocation by gamma", partial(sensitivity, key="gamma"), [CERTIFIED]),
    "table05": ("Table 5: SCOTM on course allocation, by its penalty schedule", schedule, [STEP_CAP]),
}


def build(name: str, runs: list[Record]) -> Table:
    title, layout, notes = TABLES[name]
    paper = paper_figures(name)
    panels = []
    for dataset in levels(runs, "dataset"):
        part = select(runs, dataset=dataset)
        panels.append(Panel(_caption(part), *layout(part, partial(cell, part, paper=paper))))
    return Table(f"{title} (preset {runs[0].config.preset})", panels, NOTES + notes)


def _caption(runs: list[Record]) -> str:
    """The data, and the settings that are the same throughout."""
    phrases = {
        "courses": "{} courses",
        "students": "{} students",
        "row_budget": "{} seats per course",
        "col_budget": "{} courses per student",
        "gamma": "gamma = {:g}",
        "q": "q = {:g}",
    }
    fixed = [
        phrase.format(*values) for key, phrase in phrases.items() if len(values := levels(runs, key)) == 1
    ]
    seeds = len({run.seed for run in runs})
    return f"{DATA_NAMES[runs[0].data.origin]}: {', '.join(fixed)}; {seeds} seed{'s' * (seeds > 1)}"


if __name__ == "__main__":
    output, *stored = map(Path, sys.argv[1:])
    render.write(build(output.name.partition("_")[0], records.read(*stored)), output)
