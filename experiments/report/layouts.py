"""Our tables' cells, set out in the paper's rows and columns, as data/paper/layouts.yaml gives them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import groupby
from typing import Literal, NamedTuple

from pydantic import Field

from experiments import ROOT
from experiments.claims.catalogue import read_yaml
from experiments.claims.rules import Axes, Where, points
from experiments.config import Schema
from experiments.marks import legend, signs_in
from experiments.tables import Cell, Table

PENALTY, ROUNDED, CERTIFIED = "scotm_penalty", "scotm_rounded", "scotm_certified"
ROUNDED_NOTE = "'Rounded' is SCOTM with our rounding to a feasible plan."


class Layout(Schema):
    where: Where = Field(default_factory=dict)
    shows: str = ""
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


class Value(NamedTuple):
    text: str
    marks: str = ""


class Line(NamedTuple):
    """`whose` is "ours", "rounded", "certified" or "paper". Only a row's first line has its `label`."""

    label: str
    whose: str
    values: list[Value]


@dataclass(frozen=True)
class SideBySide:
    """`sources` are the titles of the panels that gave the cells, which say what data they rest on."""

    header: list[list[Heading]]
    lines: list[Line]
    sources: list[str]
    note: str


@cache
def _layouts() -> Layouts:
    return Layouts(**read_yaml(ROOT / "data" / "paper" / "layouts.yaml"))


def side_by_side(name: str, table: Table) -> SideBySide | None:
    """None for a table that the paper lacks. A row or column with none of our cells is left out."""
    book = _layouts()
    if (layout := book.tables.get(name)) is None:
        return None
    rows, columns = _entries(layout.rows), _entries(layout.columns)

    beside = {"rounded": ROUNDED, "certified": CERTIFIED} if layout.certified else {"rounded": ROUNDED}

    def beside_scotm(where: Where, method: str) -> Cell | None:
        cells = table.cells_at(where | {"method": method}) if where.get("method") == PENALTY else []
        return next(iter(cells), None)

    def cells_of(row: Where, columns: Sequence[Where]) -> dict[str, list[Cell | None]]:
        wheres = [layout.where | row | column for column in columns]
        found = {"ours": [next(iter(table.cells_at(where)), None) for where in wheres]}
        for whose, method in beside.items():
            found[whose] = [beside_scotm(where, method) for where in wheres]
        return {whose: cells for whose, cells in found.items() if any(cells)}

    columns = [column for column in columns if any(cells_of(row, [column]) for row in rows)]
    lines, used = [], []
    for row in rows:
        cells = cells_of(row, columns)
        texts = {
            whose: [_brief(cell) if cell or whose == "ours" else Value("") for cell in found]
            for whose, found in cells.items()
        }
        if cells:
            texts["paper"] = list(map(_reported, zip(*cells.values(), strict=True)))
        label = ", ".join(book.labels(row))
        lines += [Line("" if k else label, *entry) for k, entry in enumerate(texts.items())]
        used += [cell for found in cells.values() for cell in found if cell]
    if not lines:
        return None
    sources = [panel.title for panel in table.panels if any(cell in used for cell in panel.cells)]
    rounded = ROUNDED_NOTE * any(line.whose == "rounded" for line in lines)
    note = " ".join(filter(None, [layout.shows, rounded, legend("".join(cell.text for cell in used))]))
    return SideBySide(_header(list(map(book.labels, columns))), lines, sources, note)


def _entries(groups: Sequence[Axes]) -> list[Where]:
    return [entry for group in groups for entry in points(group)]


def _header(columns: Sequence[list[str]]) -> list[list[Heading]]:
    """Neighbours share a heading where they also share all above it."""
    depth = max(map(len, columns))
    padded = [labels + [""] * (depth - len(labels)) for labels in columns]
    groups = (groupby(labels[: level + 1] for labels in padded) for level in range(depth))
    return [[Heading(labels[-1], len(list(same))) for labels, same in row] for row in groups]


def _brief(cell: Cell | None) -> Value:
    """The mean with its marks, to the paper's precision. A cell with a failed run says all that it says."""
    if cell is None:
        return Value("not run")
    mean, metric = cell.fields["mean"], cell.fields["metric"]
    if mean is None or cell.fields["counted"] < cell.fields["runs"]:
        return Value(cell.ours)
    decimals = 0 if metric in ("nodes", "edges") else 3 if metric == "seconds" and mean < 1 else 1
    return Value(f"{mean:.{decimals}f}", signs_in(cell.text))


def _reported(cells: Sequence[Cell | None]) -> Value:
    return Value(next((cell.paper for cell in cells if cell and cell.paper), ""))
