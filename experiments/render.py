"""Write a table as Markdown and LaTeX for reading, and as CSV with one line to a cell."""

import csv
import io
import re
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

from baselines.internals import write_atomically
from experiments.tables import Cell, Panel, Table

_LATEX = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": "$<$", ">": "$>$", "|": "$|$", "[": "{[}", "]": "{]}", "*": "{*}", "±": r"$\pm$"}
)
# Markdown's own characters, and one character of each link, entity and bare address. Plain brackets may stay.
_MARKUP = re.compile(r"[\\|*_<`$~@]|(?<=\])[(\[:]|&(?=#?\w+;)|:(?=//)|(?<=www)\.")
MOST_COLUMNS = 9  # In a wider LaTeX table, the reported value goes under ours.
# The last columns of a CSV file. Whatever tells one cell from another comes before them.
VALUE_COLUMNS = ("metric", "mean", "std", "max", "paper", "runs", "counted", "valid", "published", "note")


def write(table: Table, path: Path) -> None:
    """Write the three forms, under `path` with each one's suffix."""
    for suffix, render in ((".csv", as_csv), (".md", as_markdown), (".tex", as_latex)):
        write_atomically(path.with_suffix(suffix), render(table))


def as_csv(table: Table) -> str:
    lines = [cell.fields for cell in table.cells]
    text = io.StringIO()
    keys = sorted(dict.fromkeys(key for line in lines for key in line), key=lambda key: key in VALUE_COLUMNS)
    writer = csv.DictWriter(text, keys, lineterminator="\n")
    writer.writeheader()
    writer.writerows(lines)
    return text.getvalue()


def _markdown(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", " ".join(text.splitlines()))


def as_markdown(table: Table) -> str:
    blocks = [f"# {_markdown(table.title)}"]
    for panel in table.panels:
        header = [", ".join(filter(None, column)) for column in zip(*panel.header, strict=True)]
        rows = [[_markdown(text) for text in row] for row in [header, *map(_texts, panel.rows)]]
        widths = [max(3, *map(len, column)) for column in zip(*rows, strict=True)]
        rows.insert(1, ["-" * width for width in widths])
        lines = ["| " + " | ".join(map(str.ljust, row, widths)) + " |" for row in rows]
        blocks += [f"## {_markdown(panel.title)}", "\n".join(lines)]
    blocks.append("\n".join(f"- {_markdown(note)}" for note in table.notes))
    return "\n\n".join(blocks) + "\n"


def as_latex(table: Table) -> str:
    """One float to a panel, since together they may be taller than a page. The last holds the notes."""
    notes = [r"\par\medskip\raggedright", *map(escaped, table.notes)]
    lines = [r"% Needs \usepackage{booktabs,caption,graphicx}."]
    for panel in table.panels:
        lines += [
            r"\begin{table*}",
            r"\centering\footnotesize\setlength{\tabcolsep}{4pt}",
            rf"\caption*{{{escaped(f'{table.title}. {panel.title}.')}}}",
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            *_tabular(panel),
            "}",
            *(notes if panel is table.panels[-1] else []),
            r"\end{table*}",
        ]
    return "\n".join(lines) + "\n"


def _tabular(panel: Panel) -> list[str]:
    columns = "".join("r" if isinstance(entry, Cell) else "l" for entry in panel.rows[0])
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\toprule"]
    for row in panel.header:
        headings, rules, start = [], "", 1
        for text, same in groupby(map(escaped, row)):
            span = len(list(same))
            headings.append(rf"\multicolumn{{{span}}}{{c}}{{{text}}}" if span > 1 else text)
            rules += rf"\cmidrule(l){{{start}-{start + span - 1}}}" if text and span > 1 else ""
            start += span
        lines.append(" & ".join(headings) + r" \\" + rules)
    lines.append(r"\midrule")
    for previous, entries in zip([panel.rows[0], *panel.rows], panel.rows, strict=False):
        space = r"\addlinespace " if entries[0] and not previous[0] else ""  # between groups of rows
        texts = map(_stacked, entries) if columns.count("r") > MOST_COLUMNS else map(escaped, _texts(entries))
        lines.append(space + " & ".join(texts) + r" \\")
    return [*lines, r"\bottomrule", r"\end{tabular}%"]


def _stacked(entry: str | Cell) -> str:
    if not (isinstance(entry, Cell) and entry.paper):
        return escaped(*_texts([entry]))
    ours, paper = escaped(entry.ours), escaped(f"[{entry.paper}]")
    return rf"\begin{{tabular}}[t]{{@{{}}r@{{}}}}{ours}\\{paper}\end{{tabular}}"


def escaped(text: str) -> str:
    """Text as LaTeX that prints it, with the Greek names and the powers of ten set as mathematics."""
    text = re.sub(r"(?<!\w)'(?=\w)", "`", text.translate(_LATEX))
    text = re.sub(
        r"(?<![\w.])(\d+(?:\.\d+)?)e([-+]\d+)", lambda m: rf"${m[1]}{{\cdot}}10^{{{int(m[2])}}}$", text
    )
    text = re.sub(r"\bsigma0\b", r"$\\sigma_0$", text)
    return re.sub(r"(?<!\\)\b(gamma|rho|sigma|theta|epsilon)\b", r"$\\\1$", text)


def _texts(row: Sequence[str | Cell]) -> list[str]:
    return [entry.text if isinstance(entry, Cell) else entry for entry in row]
