"""Each method's share of valid plans, gap and time on one family, from stored runs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from experiments.records import Record
from experiments.tables import (
    SECONDS,
    Cell,
    Panel,
    Table,
    cell,
    describe,
    gap,
    labels,
    levels,
    method_notes,
    select,
)

FAMILIES = {
    "clouds": "Point clouds",
    "course_allocation": "Course allocation",
    "priority": "Prioritised tasks",
}
PHRASES = {
    "points": "{} points each",
    "courses": "{} courses",
    "students": "{} students",
    "n": "n = {}",
    "h": "h = {}",
    "budget": "budgets of {}",
    "row_budget": "{} pairs for a row",
    "col_budget": "{} for a column",
    "gamma": "gamma = {:g}",
    "q": "q = {:g}",
}
NOTES = [
    "A plan is valid if it keeps both budgets and, where it carries mass, meets both marginals to a relative "
    "1e-4. A run that failed has no valid plan.",
    "The gap is the paper's objective G less the best lower bound that any run proves for the same problem, "
    "so no plan is better by more. Only a plan that meets its marginals to a relative 1e-8 has one. A "
    "matching carries no mass, and so has no G.",
    "Methods are ranked by their share of valid plans, then by their gap, and then by their time. One with "
    "no gap has no rank. A cell is the mean ± the standard deviation over seeds.",
]


class Family(NamedTuple):
    name: str
    settings: str


@dataclass(frozen=True)
class Standing:
    method: str
    label: str
    gap: Cell
    seconds: Cell

    @property
    def valid_share(self) -> float:
        return self.gap.fields["valid"] / self.gap.fields["runs"]

    def order(self) -> tuple[float, ...]:
        means = (entry.fields["mean"] for entry in (self.gap, self.seconds))
        return (
            self.gap.fields["mean"] is None,
            -self.valid_share,
            *(math.inf if mean is None else mean for mean in means),
        )


def by_family(runs: Sequence[Record]) -> dict[Family, list[Standing]]:
    """Under each family's description, its methods from the best down."""
    found = {}
    for name in levels(runs, "name"):
        own = select(runs, name=name)
        phrases = {key: text for key, text in PHRASES.items() if key in own[0].config.experiment}
        standings = [
            Standing(method, label, *(cell(own, metric, [], method=method) for metric in (gap(own), SECONDS)))
            for method, label in labels(own).items()
        ]
        family = Family(f"{FAMILIES.get(name, name)} ({own[0].data.origin})", describe(own, **phrases))
        found[family] = sorted(standings, key=Standing.order)
    return found


def table(runs: Sequence[Record]) -> Table:
    header = [["Rank", "Method", "Valid plans (%)", "Gap", "Time (s)"]]
    panels = [
        Panel(family.name, header, [_row(rank, standing) for rank, standing in enumerate(standings, 1)])
        for family, standings in by_family(runs).items()
    ]
    return Table("Benchmark", panels, [*NOTES, *method_notes(runs)], preset=runs[0].config.preset)


def _row(rank: int, standing: Standing) -> list[str | Cell]:
    share = 100 * standing.valid_share
    fields = {"metric": "valid_share", "mean": share, "std": None, "max": None, "note": ""}
    valid = Cell(f"{share:.0f}", standing.gap.fields | fields)
    return [
        "none" if standing.gap.fields["mean"] is None else str(rank),
        standing.label,
        valid,
        standing.gap,
        standing.seconds,
    ]
