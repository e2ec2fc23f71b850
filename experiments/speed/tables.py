"""Table 13, from stored runs."""

from experiments.records import Record
from experiments.tables import (
    LEGEND,
    SECONDS,
    Cell,
    Panel,
    Table,
    cell,
    describe,
    labels,
    levels,
    method_notes,
    paper_figures,
    select,
)

NOTES = [
    LEGEND,
    "The paper has no such table. Each value is a time in seconds. The two rows called 'textbook' are both "
    "written in plain NumPy, so they compare like with like. The other rows use the fastest code that we "
    "have for each method. KMB and LBF are our reconstructions, and we have no NumPy version of LBF.",
    "'Algorithm 1, textbook' and 'Printed form' are the same algorithm, at the paper's default settings. "
    "'Exact matching' solves the problem of KMB and LBF as a minimum-cost flow.",
    "The paper's times are from its own code and machine. It reports none for course problems as small as "
    "these.",
]
# The paper timed Python code, so its values stand beside the textbook rows.
REPORTED_AS = {"scotm_textbook": "scotm_penalty", "kmb_textbook": "kmb", "lbf": "lbf"}


def table13_speed(runs: list[Record]) -> Table:
    tasks, courses = (select(runs, name=name) for name in ("priority", "course_allocation"))
    paper = [
        row | {"method": ours, "h": ""}
        for ours, theirs in REPORTED_AS.items()
        for row in paper_figures("table12")
        if row["method"] == theirs and row["h"] in ("", *map(str, levels(tasks, "h")))
    ]
    sizes = describe(courses, courses="{} courses", students="{} students")
    rankings = f"{courses[0].data.origin} rankings that are a SUBSTITUTE for the paper's survey"
    panels = [
        _panel(
            f"Prioritised tasks, generated costs: {describe(tasks, h='h = {}')}", tasks, "n", "n = {}", paper
        ),
        _panel(f"Courses, {rankings}: {sizes}", courses, "row_budget", "{} seats", []),
    ]
    subject = "running times with plain and with optimised code"
    return Table(subject, panels, NOTES + method_notes(runs), "13", runs[0].config.preset)


def _panel(title: str, runs: list[Record], key: str, heading: str, paper: list[dict[str, str]]) -> Panel:
    values = levels(runs, key)
    rows: list[list[str | Cell]] = [
        [label, *(cell(runs, SECONDS, paper, method=method, **{key: value}) for value in values)]
        for method, label in labels(runs).items()
    ]
    return Panel(title, [["Method", *map(heading.format, values)]], rows)
