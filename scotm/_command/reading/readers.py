"""Read the main input: a table in any layout, a NumPy array or a PrefLib file."""

from pathlib import Path

from scotm._command.reading import InputError, preflib
from scotm._command.reading.files import locate, read_array
from scotm._command.reading.layouts.choices import choice_columns, read_choices
from scotm._command.reading.layouts.columns import (
    note_skipped,
    pick_columns,
    refuse_unread_conflicts,
    with_letters_as_header,
    with_numbers_as_names,
    without_skipped,
)
from scotm._command.reading.layouts.guess import guess_layout
from scotm._command.reading.layouts.matrix import matrix_columns, read_matrix
from scotm._command.reading.layouts.pair_list import conflict_columns, read_list
from scotm._command.reading.names import Names
from scotm._command.reading.numbers import is_number
from scotm._command.reading.options import Reading
from scotm._command.reading.ratings import Ratings
from scotm._command.reading.sheets import Sheet, read_whole_sheet, without_empty_columns, without_title
from scotm._command.reading.values import holds_text


def read_ratings(spec: str, reading: Reading) -> tuple[Ratings, str]:
    """The ratings, and the layout in which they were read."""
    path, part = locate(spec)
    if path.suffix.lower() == ".npy":
        _refuse_table_options(path, part, reading, values=bool(reading.words))
        return _read_array(path, reading), "numbers"
    if path.suffix.lower() in preflib.SUFFIXES:
        _refuse_table_options(
            path, part, reading, values=bool(reading.words) and path.suffix.lower() != ".cat"
        )
        return preflib.read_preflib(path, reading), "preflib"
    sheet = read_whole_sheet(spec, reading, spaces=reading.names_optional)
    if reading.no_header:
        sheet = with_letters_as_header(_headerless_table(sheet))
    else:
        sheet = without_title(sheet, only_words=reading.layout == "choices", heading=_a_heading(reading))
    return _read_table(with_numbers_as_names(sheet) if reading.no_names else sheet)


def _headerless_table(sheet: Sheet) -> Sheet:
    """A matrix keeps its empty columns, such as a project that nobody ranked, since they have numbers too."""
    reading, filled = sheet.reading, without_empty_columns(sheet)
    if reading.layout in ("list", "choices") or filled.width < 2 or holds_text(filled.cells[:, 1], reading):
        return filled
    return sheet if reading.no_names else sheet.part(cols=slice(filled.columns[0], None))


def _a_heading(reading: Reading) -> str:
    """One that the user named, which marks the header's line. A letter or number may be a position."""
    named = [reading.name_column or "", *reading.use_columns]
    return next((heading for heading in named if len(heading) > 2 and not heading.isdecimal()), "")


def _read_table(whole: Sheet) -> tuple[Ratings, str]:
    reading = whole.reading
    _refuse_unsplit_lines(whole)
    kept = without_skipped(whole)
    sheet = pick_columns(kept)
    layout = reading.layout or guess_layout(sheet)
    if layout == "list":
        conflicts = conflict_columns(kept, sheet)
        ratings, used = read_list(sheet, conflicts), [sheet.part(slice(1), slice(3)), conflicts]
    elif layout == "choices":
        sheet = choice_columns(sheet)
        ratings, used = read_choices(sheet), [sheet]
    else:
        sheet = matrix_columns(sheet)
        ratings, used = read_matrix(sheet, layout), [sheet]
    refuse_unread_conflicts(kept, *used)
    note_skipped(whole, *used)
    if layout != "list":
        _question_numbers_as_names(sheet)
    return ratings, layout


def _question_numbers_as_names(sheet: Sheet) -> None:
    reading = sheet.reading
    settled = reading.no_names or reading.name_column
    if reading.no_header and not settled and all(map(is_number, sheet.cells[1:, 0])):
        reading.notes.append(
            f"The numbers under {sheet.letter(0)} of {sheet.source} were taken for the rows' names."
            + reading.advice("If they are data", no_names=True)
        )


def _refuse_unsplit_lines(sheet: Sheet) -> None:
    reading = sheet.reading
    if sheet.width < 2:
        raise InputError(
            f"{sheet.source} has one column; separate cells by commas, semicolons or tabs."
            + reading.advice("To name another separator", delimiter="CHARACTER")
            + reading.advice("If the file is not UTF-8", encoding="NAME")
        )
    # "Lee, Ann;Art;2,5" is also three cells between commas.
    for mark in ";\t|" if sheet.point != "always" and not reading.delimiter else "":
        if all("".join(line).count(mark) > 1 for line in sheet.cells[int(reading.no_header) :]):
            advice = reading.advice("If it separates the cells", delimiter=mark.replace("\t", "tab"))
            raise InputError(f"{sheet.source} has {mark!r} inside a cell on every line.{advice}")


def _read_array(path: Path, reading: Reading) -> Ratings:
    values = read_array(path)
    if values.ndim != 2:
        raise InputError(f"{path} holds a vector of {len(values)} numbers, not a matrix")
    m, n = values.shape
    if not reading.names_optional:
        reading.notes.append("Rows and columns are numbered from 0, as NumPy indexes them.")
    return Ratings.from_matrix(
        values, Names("row", range(m), given=False), Names("column", range(n), given=False)
    )


def _refuse_table_options(path: Path, part: str, reading: Reading, values: bool) -> None:
    given = {
        f":{part}": part,
        "--layout": reading.layout in ("list", "choices"),
        "--no-header": reading.no_header,
        "--no-names": reading.no_names,
        "--name-column": reading.name_column,
        "--use-columns": reading.use_columns,
        "--skip-column": reading.skip_columns,
        "--values": values,
    }
    if needless := [option for option, value in given.items() if value]:
        raise InputError(f"{path} is read whole, as a matrix; leave out {' and '.join(needless)}")
