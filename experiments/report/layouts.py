"""Our tables' cells, set out in the paper's rows and columns, as data/paper/layouts.yaml gives them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import groupby
from typing import Literal, NamedTuple

from pydantic import Field

from experiments import ROOT
from experiments.claims.catalogue import read_yaml
from experiments.claims.rules import Axes, Where, points
from experiments.composition import declared
from experiments.config import Schema
from experiments.marks import MARKS, sentences
from experiments.tables import (
    CERTIFIED,
    PENALTY,
    ROUNDED,
    Cell,
    Table,
    for_both_solvers,
    paper_figures,
    reported,
)

BESIDE_SCOTM = {"rounded": ROUNDED, "certified": CERTIFIED}
LINE_NOTES = {
    "rounded": "The lines called 'rounded' add our rounding to SCOTM, so that it keeps every constraint.",
    "certified": "The lines called 'certified' come from our own solver for the paper's problem.",
}


class Layout(Schema):
    where: Where = Field(default_factory=dict)
    shows: str
    certified: bool = False
    rows: list[Axes]
    columns: list[Axes]


class Layouts(Schema):
    format: Literal[1]
    names: dict[str, str]
    headings: dict[str, str]
    tables: dict[str, Layout]

    def labels(self, where: Where) -> list[str]:
        return [self.names.get(x) or self.headings.get(key, "{}").format(x) for key, x in where.items()]


class Heading(NamedTuple):
    text: str
    span: int


class Line(NamedTuple):
    """`whose` is "ours", "rounded", "certified" or "paper". Only a row's first line has its `label`."""

    label: str
    whose: str
    values: list[str]


class Entry(NamedTuple):
    """One value of the paper's table, with our cells for it by whose they are."""

    paper: str
    cells: dict[str, Cell]


@dataclass(frozen=True)
class SideBySide:
    """`shows` says what the values are. `sources` are the titles of the panels that gave the cells."""

    header: list[list[Heading]]
    lines: list[Line]
    entries: list[Entry]
    shows: str
    sources: list[str]
    remarks: list[str]

    @property
    def note(self) -> str:
        return " ".join([self.shows, *self.remarks])


@cache
def _layouts() -> Layouts:
    return Layouts(**read_yaml(ROOT / "data" / "paper" / "layouts.yaml"))


def side_by_side(name: str, table: Table) -> SideBySide | None:
    """None for a table that the paper lacks. A row or column with none of our cells is left out."""
    book = _layouts()
    if (layout := book.tables.get(name)) is None:
        return None
    paper = for_both_solvers(paper_figures(name.partition("_")[0]))
    rows, columns = _entries(layout.rows), _entries(layout.columns)

    def entry(row: Where, column: Where) -> Entry:
        where = layout.where | row | column
        wanted = {"ours": where}
        if where.get("method") == PENALTY:
            beside = [whose for whose in BESIDE_SCOTM if layout.certified or whose != "certified"]
            wanted |= {whose: where | {"method": BESIDE_SCOTM[whose]} for whose in beside}
        cells = {whose: found[0] for whose, own in wanted.items() if (found := table.cells_at(own))}
        return Entry(next(iter(reported(paper, where)), ""), cells)

    columns = [column for column in columns if any(entry(row, column).cells for row in rows)]
    lines, entries = [], []
    for row in rows:
        own = [entry(row, column) for column in columns]
        lines += _lines(", ".join(book.labels(row)), own)
        entries += [found for found in own if found.cells]
    if not lines:
        return None
    used = [cell for found in entries for cell in found.cells.values()]
    sources = [panel.title for panel in table.panels if any(cell in used for cell in panel.cells)]
    remarks = [note for whose, note in LINE_NOTES.items() if any(line.whose == whose for line in lines)]
    header = _header(list(map(book.labels, columns)))
    return SideBySide(header, lines, entries, layout.shows, sources, remarks + _cautions(used))


def _lines(label: str, entries: Sequence[Entry]) -> list[Line]:
    """One row of the paper's table: a line for each of our solvers, and then the paper's."""
    texts = {
        whose: [_brief(entry.cells[whose]) if whose in entry.cells else "" for entry in entries]
        for whose in ("ours", *BESIDE_SCOTM)
        if any(whose in entry.cells for entry in entries)
    }
    if texts:
        texts["paper"] = [entry.paper for entry in entries]
    return [Line("" if k else label, *line) for k, line in enumerate(texts.items())]


def _cautions(cells: Sequence[Cell]) -> list[str]:
    """The numbers stay plain, so a sentence says what each method's marks would."""
    marked = ((cell.fields["method"], mark) for mark in MARKS for cell in cells if mark.sign in cell.marks)
    return sentences((declared(method, "label"), mark.meaning) for method, mark in marked)


def _entries(groups: Sequence[Axes]) -> list[Where]:
    return [entry for group in groups for entry in points(group)]


def _header(columns: Sequence[list[str]]) -> list[list[Heading]]:
    """Neighbours share a heading where they also share all above it."""
    depth = max(map(len, columns))
    padded = [labels + [""] * (depth - len(labels)) for labels in columns]
    groups = (groupby(labels[: level + 1] for labels in padded) for level in range(depth))
    return [[Heading(labels[-1], len(list(same))) for labels, same in row] for row in groups]


def _brief(cell: Cell) -> str:
    """The mean, to the paper's precision. A cell with a failed run says all that it says."""
    mean, metric = cell.fields["mean"], cell.fields["metric"]
    if mean is None or cell.fields["counted"] < cell.fields["runs"]:
        return replace(cell, marks="").ours
    decimals = 0 if metric in ("nodes", "edges") else 3 if metric == "seconds" and mean < 1 else 1
    return f"{mean:.{decimals}f}"
