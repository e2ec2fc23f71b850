"""Write a table as Markdown and LaTeX for reading, and as CSV with one line to a cell."""

import csv
import io
import re
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

from experiments.files import write_atomically
from experiments.tables import Cell, Panel, Table

_LATEX = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": "$<$", ">": "$>$", "|": "$|$", "[": "{[}", "]": "{]}", "*": "{*}", "±": r"$\pm$"}
)
# The last columns of a CSV file. Whatever tells one cell from another comes before them.
FIGURES = ("metric", "mean", "std", "max", "paper", "runs", "counted", "note")


def write(table: Table, path: Path) -> None:
    """Write the three forms, under `path` with each one's suffix."""
    for suffix, render in ((".csv", as_csv), (".md", as_markdown), (".tex", as_latex)):
        write_atomically(path.with_suffix(suffix), render(table))


def as_csv(table: Table) -> str:
    lines = [
        cell.fields for panel in table.panels for row in panel.rows for cell in row if isinstance(cell, Cell)
    ]
    text = io.StringIO()
    keys = sorted(dict.fromkeys(key for line in lines for key in line), key=lambda key: key in FIGURES)
    writer = csv.DictWriter(text, keys, lineterminator="\n")
    writer.writeheader()
    writer.writerows(lines)
    return text.getvalue()


def as_markdown(table: Table) -> str:
    def escape(text: str) -> str:
        return re.sub(r"([\\|*_<`])", r"\\\1", text)

    blocks = [f"# {escape(table.title)}"]
    for panel in table.panels:
        header = [", ".join(filter(None, column)) for column in zip(*panel.header, strict=True)]
        rows = [[escape(text) for text in row] for row in [header, *map(_texts, panel.rows)]]
        widths = [max(3, *map(len, column)) for column in zip(*rows, strict=True)]
        rows.insert(1, ["-" * width for width in widths])
        lines = ["| " + " | ".join(map(str.ljust, row, widths)) + " |" for row in rows]
        blocks += [f"## {escape(panel.title)}", "\n".join(lines)]
    blocks.append("\n".join(f"- {escape(note)}" for note in table.notes))
    return "\n\n".join(blocks) + "\n"


def as_latex(table: Table) -> str:
    """One float to a panel, since together they may be taller than a page."""
    floats = [
        "\n".join(
            [
                r"\begin{table*}",
                r"\centering",
                rf"\caption*{{{_latex(f'{table.title}. {panel.title}.')}}}",
                r"\begin{adjustbox}{max width=\linewidth}",
                *_tabular(panel),
                r"\end{adjustbox}",
                r"\end{table*}",
            ]
        )
        for panel in table.panels
    ]
    notes = r"{\footnotesize " + "\n".join(map(_latex, table.notes)) + r"\par}"
    return "\n\n".join([r"% Needs \usepackage{adjustbox,booktabs,caption}.", *floats, notes]) + "\n"


def _tabular(panel: Panel) -> list[str]:
    def heading(text: str, span: int) -> str:
        return rf"\multicolumn{{{span}}}{{c}}{{{_latex(text)}}}" if span > 1 else _latex(text)

    header = [[heading(text, len(list(same))) for text, same in groupby(row)] for row in panel.header]
    body = [list(map(_latex, _texts(row))) for row in panel.rows]
    columns = "".join("r" if isinstance(entry, Cell) else "l" for entry in panel.rows[0])
    return [
        rf"\begin{{tabular}}{{{columns}}}",
        r"\toprule",
        *(" & ".join(row) + r" \\" for row in header),
        r"\midrule",
        *(" & ".join(row) + r" \\" for row in body),
        r"\bottomrule",
        r"\end{tabular}",
    ]


def _latex(text: str) -> str:
    return text.translate(_LATEX)


def _texts(row: Sequence[str | Cell]) -> list[str]:
    return [entry.text if isinstance(entry, Cell) else entry for entry in row]
