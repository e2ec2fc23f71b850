"""The layout of the main input, and the role of each of its columns."""

import re
from collections import Counter, defaultdict
from typing import NamedTuple

from scotm._command.reading import InputError, Remedy
from scotm._command.reading import words as say
from scotm._command.reading.files import DELIMITERS, locate, separators
from scotm._command.reading.names import EMPTY, key
from scotm._command.reading.roles.lines import is_header, main_table
from scotm._command.reading.roles.repeats import may_number_options
from scotm._command.reading.roles.table import CHOICES, MATRIX, NO_NAMES, Table
from scotm._command.reading.sheets import Sheet, read_sheet
from scotm._command.reading.values import is_number, is_value, scale_of_words
from scotm._inputs.messages import listed

_LIST_HEADER = "row", "column", "value"
_MOMENT = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}\D{1,3}\d\d?[:.](\d\d)(?:[:.](\d\d))?.*")
_NUMBERED = re.compile(r"(\D*|Q\d+_)(\d{1,4})(\D*)")


class Roles(NamedTuple):
    """The columns of `table`, by role. The others give limits, or a flag skips them, or a form added them."""

    table: Table
    layout: str
    names: list[int]  # that spell a row's name together; for a list, its row and its column
    values: list[int]  # or choices, in order
    conflicts: list[int]
    unread: list[int]


def assign_roles(sheet: Sheet) -> Roles:
    reading, table = sheet.reading, main_table(sheet)
    if table.body.width < 2:
        fault = f"{sheet.source} has one column; separate cells by commas, semicolons or tabs."
        raise InputError(fault, *separators(DELIMITERS))
    names, picked = table.find_all(reading.name_column), table.find_all(reading.use_columns)
    if reading.layout in (None, "list") and set(map(key, table.headings)).issuperset(_LIST_HEADER):
        picked = picked or table.find_all(_LIST_HEADER)
    parts = [read_sheet(spec, reading) for spec in reading.limits if locate(spec)[0].samefile(sheet.path)]
    limits = {table.find(column) for part, column in parts if column and part.tab == sheet.tab}
    if len({*picked, *limits}) < len(picked) + len(limits):
        raise InputError("--use-columns names a column twice, or one that gives a limit")
    taken = {*limits, *table.find_all(reading.skip_column)}
    free = [k for k in range(table.body.width) if k not in taken and not _is_added(table, k)]
    names, answers = names or _name_columns(table, free, picked), _answers(table, free)
    beside = [k for k in free if k > max(names, default=-1) or k in answers]  # to the left, only answers
    others = [k for k in picked or beside or free if k not in taken and k not in names]
    if not others:
        raise InputError(f"no column of {sheet.source} is left beside the rows' names")

    layout, values, conflicts = reading.layout or _layout(table, names, others), others, []
    if layout == "list":
        table, names, values = _list_roles(table, names + others)
        conflicts = [k for k in free if k not in names + values and _declares_conflicts(table, k)]
    elif not picked and len(table.cells):
        values = _choice_columns(table, others) if layout == "choices" else _options(table, names, others)
    if not (len(table.cells) and values):
        raise InputError(f"{sheet.source} has a header but no values")
    used = {*names, *values, *conflicts}
    table.note_skipped(used | limits)
    return Roles(table, layout, names, values, conflicts, [k for k in free if k not in used])


def _is_added(table: Table, k: int) -> bool:
    """Whether a program added the column: a form's record of the response, or the index of a DataFrame."""
    heading, cells = table.headings[k], list(filter(None, table.top[k]))
    if heading in ("", "Unnamed: 0", "index") and any(map(say.heads_names, table.headings[k + 1 : k + 2])):
        return all(map(str.isdecimal, cells))
    moments = [found for cell in cells if (found := _MOMENT.fullmatch(cell))]
    odd_times = any(int(found[1]) % 5 or int(found[2] or 0) for found in moments)  # which no timetable has
    return (len(moments) == len(cells) and odd_times) or say.added_by_form(heading, table.headings)


def _answers(table: Table, columns: list[int]) -> set[int]:
    """The columns whose headings are those of a grid or of choices."""
    ordinal = [k for k in columns if say.choice_number(table.headings[k], sure=True)]
    return {*ordinal, *_grid_questions(table, columns), *numbered_choices(table, columns)}


def _name_columns(table: Table, columns: list[int], picked: list[int]) -> list[int]:
    """The first column that holds no answers, unless the picked ones start with the names."""
    layout, answers = table.reading.layout, _answers(table, columns)
    first = next((k for k in columns if k not in answers), None)
    if table.reading.no_names:
        return []
    if picked:
        start, last, is_triple = picked[0], picked[-1], len(picked) == 3 and not layout
        text = layout != "choices" and table.holds_text(start) and (is_triple or not table.holds_text(last))
        as_list = is_triple and (first in picked or say.heads_values(table.headings[last]))
        says_so = say.heads_names(table.headings[start])
        first = start if text or as_list or layout == "list" or says_so else first
    if first is None:
        fault = f"no column of {table.source} names the rows: a form's times and answers do not."
        raise InputError(fault, NO_NAMES, *table.naming([0]))
    return [first]


def _grid_questions(table: Table, columns: list[int]) -> dict[int, str]:
    """The question of each column that is one of several options in a form's grid."""
    questions = {k: say.question_of(table.headings[k], table.headings) for k in columns}
    sizes = Counter(questions.values())
    return {k: question for k, question in questions.items() if question is not None and sizes[question] > 1}


def _ordinals(table: Table, columns: list[int]) -> dict[int, int]:
    """The numbers in headings like "2nd choice". Without a "Second", "First" heads first names."""
    unsure = () if "second" in map(key, table.headings) else ("first",)
    headings = {k: table.headings[k] for k in columns if key(table.headings[k]) not in unsure}
    return {k: number for k, heading in headings.items() if (number := say.choice_number(heading))}


def numbered_choices(table: Table, columns: list[int]) -> dict[int, int]:
    """The number of each choice: by words like "2nd choice", or by headings that differ only in 1, 2, 3."""
    if table.reading.layout != "choices":
        return {}
    return _ordinals(table, columns) or _counted_headings(table, columns)


def _counted_headings(table: Table, columns: list[int]) -> dict[int, int]:
    """The numbers in the one set of headings that differ only in 1, 2, 3, in any language."""
    families = defaultdict[tuple[str, str], dict[int, int]](dict)
    for k in columns:
        if k and (found := _NUMBERED.fullmatch(table.headings[k])):
            families[key(found[1]), key(found[3])][k] = int(found[2])
    whole = [one for one in families.values() if sorted(one.values()) == [1, 2, *range(3, len(one) + 1)]]
    return whole[0] if len(whole) == 1 else {}


def _layout(table: Table, names: list[int], others: list[int]) -> str:
    headings, cells = table.headings, table.cells
    if numbered := list(_ordinals(table, others)):
        chosen, text = set(table.top[numbered].flat) - EMPTY, table.holds_text(numbered[0])
        like_names = len(chosen) >= len(numbered) > 1 and all(map(str.isdecimal, chosen))
        if like_names or text or say.choice_number(headings[numbered[0]], sure=True):
            fault = f"{table.at(numbered[0])}: the heading suggests that the cells are choices."
            raise InputError(fault, CHOICES, None if text else MATRIX)
    counted = _counted_headings(table, others) if table.reading.kind == "cost" else {}
    if counted and may_number_options(table, sorted(counted, key=counted.__getitem__)):
        fault = f"{table.at(min(counted))}: the lines avoid repeating a number, as lists of choices do."
        raise InputError(fault, CHOICES, MATRIX)
    if table.reading.name_column or not names or len(others) < 2 or _grid_questions(table, others):
        return "matrix"
    columns = row, column, value, *further = names + others
    repeats, shared = (len(set(map(key, set(cells[:, k])))) < len(cells) for k in (row, column))
    often, text = table.repeats_often(row), table.holds_text(column)
    subjects = {say.subject(headings[k]) for k in (row, column)}
    two_sides = say.heads_names(headings[column]) and subjects == {say.PEOPLE, say.THINGS}
    valued = [k for k in columns if say.heads_values(headings[k])]
    if value in valued and (often or text or two_sides or not further):
        return "list"
    if valued and (valued[-1] not in (row, column) or repeats or text or not further):
        fault = f"{table.at(valued[-1])}: the heading suggests a list, whose third column has the values."
        as_matrix = [] if often else [table.skipping(valued), MATRIX]
        raise InputError(fault, *table.as_lists(columns), *as_matrix)
    headerless = is_value(headings[value], table.reading) and (text or not len(cells))
    recurring = text and (repeats or (shared and not table.holds_text(value)))
    if not further and (often or two_sides or headerless or recurring):
        return "list"
    if often:
        raise InputError(f"{table.at(row)} repeats its names, as a list does.", *table.as_lists(columns))
    return "matrix"


def _list_roles(table: Table, columns: list[int]) -> tuple[Table, list[int], list[int]]:
    picked = table.reading.use_columns
    if len(columns) < 3 or (picked and len(columns) > 3):
        raise InputError(f"a list takes three columns of {table.source}: row, column and value")
    row, column, value, *further = columns
    if table.headed and key(heading := table.headings[value]) not in map(key, picked):
        headed = not is_value(heading, table.reading) and is_header(table.sheet.cells[:, columns[:3]])
        if headed is None:
            fault = f"{table.header.where(0, value)}: {heading!r} may be a heading, or a word with no value."
            as_data = Remedy("it is a word", no_header=True)
            raise InputError(fault, table.using("it is a heading", columns[:3]), as_data)
        table = Table(table.sheet, int(headed))
    if table.headed and not picked and not say.heads_values(table.headings[value]):
        rivals = any(any(map(is_number, table.top[k])) for k in further if not _declares_conflicts(table, k))
        rivals |= table.may_list(row, value, column) or table.may_list(column, value, row)
        if table.holds_names(value) or rivals or any(say.heads_values(table.headings[k]) for k in columns):
            fault = f"{table.at(value)} may not be the one that holds the list's values."
            raise InputError(fault, *table.as_lists(columns), CHOICES if table.holds_text(value) else None)
    return table, [row, column], [value]


def _declares_conflicts(table: Table, k: int) -> bool:
    filled = set(table.cells[:, k]) - {""}
    return say.is_conflict(table.headings[k]) or (bool(filled) and all(map(say.is_conflict, filled)))


def _options(table: Table, names: list[int], others: list[int]) -> list[int]:
    """Those of a matrix. Text is skipped if it describes the rows, or stands beside a form's grid."""
    headings, cells, questions = table.headings, table.cells, _grid_questions(table, others)
    aside = {k for k in others if k not in questions and (questions or table.describes_rows(k))}
    values = [k for k in others if k not in aside or (any(cells[:, k]) and not table.holds_text(k))]
    if text := list(filter(table.holds_text, values)):
        line = next(i for i, cell in enumerate(cells[:, text[0]]) if not is_value(cell, table.reading))
        fault = f"{table.body.where(line, text[0])}: {cells[line, text[0]][:60]!r} is not a number."
        repeat = len(text) == 1 or any(len(set(line)) < len(line) for line in table.top[text].T)
        remedies = [scale_of_words(cells[:, text], table.reading), CHOICES][:: 1 if repeat else -1]
        if text != values:
            skip, renamed = table.skipping(text), table.naming(text)
            remedies = [skip, *renamed] if any(map(table.holds_names, names)) else [*renamed, skip]
        as_list = table.as_lists(names + values)[:1] if text[0] == values[0] else []
        raise InputError(f"{fault} This column holds text, which a matrix cannot.", *remedies, *as_list)
    if len(asked := list(dict.fromkeys(questions.values()))) > 1:
        grids = [table.using(f"{q!r} counts", [k for k in questions if questions[k] == q]) for q in asked[:3]]
        fault = f"{table.source} has the answers to several questions: {listed(asked)}."
        raise InputError(fault, *grids, table.using("all are options", values))
    if len(values) == 1 and say.heads_names(headings[values[0]]):
        raise InputError(f"{table.at(values[0])} is headed like names, so the pairs lack a column of values")
    if odd := [k for k in values if k in aside or say.is_no_option(headings[k])]:
        renamed = table.naming([k for k in odd if say.heads_names(headings[k])])
        first = [] if any(map(table.holds_names, names)) else renamed
        raise table.doubt(values, odd, "its heading suggests that it is no option", *first)
    return values


def _choice_columns(table: Table, others: list[int]) -> list[int]:
    """The numbered ones, which start at the first; or else all that do not describe the rows."""
    if not (numbered := numbered_choices(table, others)):
        fit = [k for k in others if not (table.describes_rows(k) or say.is_no_option(table.headings[k]))]
        return others if len(others) == 1 else fit
    ordered = sorted(numbered, key=numbered.__getitem__)
    if (numbers := sorted(numbered.values())) == list(range(1, len(ordered) + 1)):
        return ordered
    fault = "has more than one column for" if len(set(numbers)) < len(numbers) else "lacks the heading of"
    span = [k for k in others if min(ordered) - numbers[0] < k <= max(ordered)]
    remedy = table.using("these are the choices", span) if len(span) == numbers[-1] else None
    raise InputError(f"{table.source} {fault} a choice: {listed([*map(table.describe, ordered)])}.", remedy)
