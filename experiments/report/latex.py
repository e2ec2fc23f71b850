"""A table's chosen methods and metrics, as LaTeX that goes into a paper as it is."""

import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal

from pydantic import Field, ValidationError

from baselines.internals import write_atomically
from experiments import build, composition, records, render
from experiments.claims.catalogue import catalogue
from experiments.claims.wording import listed
from experiments.config import ConfigError, Schema
from experiments.tables import SECONDS, Cell, Table, labels

Settings = tuple[tuple[str, Any], ...]
Place = tuple[Any, str]  # a column's setting, and its metric


class Column(Schema):
    heading: str
    best: Literal["highest", "lowest"] | None = None
    format: str = ".1f"


class Choice(Schema):
    caption: str
    metrics: list[str] = Field(min_length=1)
    methods: list[str] | None = None
    columns: str | None = None
    where: dict[str, Any] = Field(default_factory=dict)


class Choices(Schema):
    """The keys are described in conf/latex.yaml."""

    left_out: list[str]
    metrics: dict[str, Column]
    settings: dict[str, str]
    tables: dict[str, Choice]


def choices() -> Choices:
    try:
        return Choices.model_validate(composition.merged("latex.yaml"))
    except ValidationError as error:
        raise ConfigError(f"latex.yaml: {error}") from None


def from_files(module: str, name: str, batches: list[Path], output: Path) -> None:
    runs = records.read(*batches)
    write_atomically(output, as_latex(name, build.make(module, name, runs), labels(runs), choices()))


def as_latex(name: str, table: Table, names: dict[str, str], book: Choices) -> str:
    choice = book.tables[name]
    rows = _rows(name, table, names, book)
    cells = [cell for row in rows.values() for cell in row.values()]
    groups = list(dict.fromkeys(group for row in rows.values() for group, _ in row))
    places = [(group, metric) for group in groups for metric in choice.metrics]
    columns = {
        metric: book.metrics.get(metric, Column(heading=render.escaped(metric))) for _, metric in places
    }
    width = len(choice.metrics)

    lines = [
        r"% Needs \usepackage{booktabs,graphicx}.",
        r"\begin{table*}",
        r"\centering",
        rf"\caption{{{render.escaped(' '.join([choice.caption, *_explanations(cells)]))}}}",
        rf"\label{{tab:{name}}}",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{ll{'r' * len(places)}}}",
        r"\toprule",
    ]
    if choice.columns:
        titles = (rf"\multicolumn{{{width}}}{{c}}{{{_setting(book, choice.columns, x)}}}" for x in groups)
        rules = (
            rf"\cmidrule(l){{{first}-{first + width - 1}}}" for first in range(3, 3 + len(places), width)
        )
        lines += [_line("", "", *titles), "".join(rules)]
    lines += [_line("Method", "", *(columns[metric].heading for _, metric in places)), r"\midrule"]
    previous = None
    for (method, settings), row in rows.items():
        label = composition.declared(method, "latex") or render.escaped(names[method])
        values = [
            _value(row.get(place), columns[place[1]], _rivals(rows, settings, place)) for place in places
        ]
        setting = ", ".join(_setting(book, key, value) for key, value in settings)
        lines.append(_line(label if method != previous else "", setting, *values))
        previous = method
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}%", "}", r"\end{table*}"]) + "\n"


def _rows(
    name: str, table: Table, names: dict[str, str], book: Choices
) -> dict[tuple[str, Settings], dict[Place, Cell]]:
    """The chosen cells, by their method and by the settings that tell its rows apart."""
    choice = book.tables[name]
    methods = choice.methods or [method for method in names if method not in book.left_out]
    cells = [cell for cell in table.cells if cell.fields.get("method") in names]
    metrics = {cell.fields["metric"] for cell in cells}
    for kind, wanted, known in ("method", methods, names), ("metric", choice.metrics, metrics):
        if unknown := [word for word in wanted if word not in known]:
            raise ConfigError(
                f"latex.yaml: {name} has no {kind} {unknown[0]}, only {', '.join(sorted(known))}"
            )
    rows: dict[tuple[str, Settings], dict[Place, Cell]] = defaultdict(dict)
    for method in methods:
        for cell in cells:
            fields = cell.fields
            is_chosen = fields["method"] == method and fields["metric"] in choice.metrics
            if is_chosen and all(fields.get(key, x) == x for key, x in choice.where.items()):
                keys = [key for key in book.settings if key in fields and key != choice.columns]
                settings = tuple((key, fields[key]) for key in keys)
                rows[method, settings].setdefault((fields.get(choice.columns or ""), fields["metric"]), cell)
    if not rows:
        raise ConfigError(f"latex.yaml: no cell of {name} has {choice.where}")
    return rows


def _rivals(rows: dict[tuple[str, Settings], dict[Place, Cell]], own: Settings, place: Place) -> list[float]:
    """The valid values for the same problem. A row that lacks a setting stands for each of its values."""
    alike = (row for (_, other), row in rows.items() if all(dict(own).get(key, x) == x for key, x in other))
    cells = [row[place] for row in alike if place in row]
    if any(map(_is_timed_elsewhere, cells)):
        return []  # No time is the best only because the others are left out.
    return [cell.fields["mean"] for cell in cells if _competes(cell)]


def _is_timed_elsewhere(cell: Cell) -> bool:
    fields = cell.fields
    return fields["metric"] == SECONDS.key and fields["mean"] is None and fields["published"] > 0


def _does_not_apply(cell: Cell) -> bool:
    """Whether its runs have neither a value nor a failure to show."""
    fields = cell.fields
    return fields["runs"] > 0 and not (fields["counted"] or fields["note"])


def _competes(cell: Cell) -> bool:
    fields = cell.fields
    return fields["mean"] is not None and fields["valid"] == fields["counted"] == fields["runs"]


def _value(cell: Cell | None, column: Column, rivals: Sequence[float]) -> str:
    if cell is None or _does_not_apply(cell) or _is_timed_elsewhere(cell):
        return "--"
    fields = cell.fields
    if fields["mean"] is None:
        return render.escaped(cell.ours)
    numbers = [format(x, column.format) for x in (fields["mean"], fields["std"]) if x is not None]
    text = render.escaped(" ± ".join(numbers))
    if fields["counted"] < fields["runs"]:
        text += f" ({fields['counted']} of {fields['runs']})"
    if fields["valid"] < fields["counted"]:
        return rf"\textit{{{text}}}"
    if not (column.best and rivals and _competes(cell)):
        return text
    best = max(rivals) if column.best == "highest" else min(rivals)
    return rf"{{\bfseries\boldmath {text}}}" if format(best, column.format) == numbers[0] else text


def _explanations(cells: Sequence[Cell]) -> list[str]:
    """What a reader needs in place of the footnotes."""
    lines = [cell.fields for cell in cells]
    substitutes = catalogue().substitutes
    origins = {
        "a GENERATED STAND-IN, which is evidence of nothing"
        if line["origin"] == "generated stand-in"
        else substitutes.get(line["dataset"], line["origin"]): None
        for line in lines
    }
    published = {line["method"]: None for line in lines if line["published"]}
    names = listed([composition.declared(method, "label") or method for method in published])
    sentences = {
        f"The data is {listed(list(origins))}.": [*origins] != ["real"],
        f"Sizes and seeds are those of the reduced preset {lines[0]['preset']}.": lines[0]["preset"]
        != "paper",
        "Values are means ± standard deviations over seeds.": any(line["std"] is not None for line in lines),
        "Bold is the best value among the plans that keep every constraint.": True,
        "Italic values come from plans that do not.": any(line["valid"] < line["counted"] for line in lines),
        "Parentheses count the runs that gave a value, where some did not.": any(
            0 < line["counted"] < line["runs"] for line in lines
        ),
        f"The rows of {names} are published results.": bool(published),
        "Their times come from another machine, and are left out.": any(map(_is_timed_elsewhere, cells)),
    }
    return [sentence for sentence, applies in sentences.items() if applies]


def _setting(book: Choices, key: str, value: Any) -> str:
    text = book.settings.get(key, "{}").format(render.escaped(value) if isinstance(value, str) else value)
    return re.sub(r"(?<!\\)%", r"\\%", text)  # that of a percentage


def _line(*entries: str) -> str:
    return " & ".join(entries) + r" \\"
