"""The table of matches, and writing files safely."""

import csv
import io
import os
import re
from pathlib import Path

from scotm._command.cli.summary import Summary
from scotm._command.reading import InputError

COLUMNS = ["row", "column", "value", "weight"]
TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")
_XLSX_LINES = 1_048_576
_FORMULA = re.compile(r"[=@]|[+-](?![\d.]*$)")


def check_target(path: Path, suffixes: tuple[str, ...], inputs: list[Path]) -> None:
    """Refuse, before any work is done, an output that cannot or must not be written."""
    real = Path(os.path.realpath(path))  # what gets written: `absent/../in.csv` does not exist as spelled
    if real.exists() and any(real.samefile(source) for source in inputs):
        raise InputError(f"{path} is an input, and will not be overwritten")
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path} must end in one of {', '.join(suffixes)}")
    if os.path.lexists(real) and not (real.is_file() and os.access(real, os.W_OK)):
        raise InputError(f"{path} is not a file that can be written")
    folder = real.parent
    if not (folder.is_dir() and os.access(folder, os.W_OK)):
        raise InputError(f"cannot write {path}: the folder {folder} is missing or read-only")


def table(summary: Summary, suffix: str) -> bytes:
    lines = [COLUMNS, *([match[column] for column in COLUMNS] for match in summary["matches"])]
    if suffix == ".xlsx":
        return _workbook(lines)
    text = io.StringIO()
    delimiter = "\t" if suffix == ".tsv" else ","
    usual = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    quoting = csv.writer(text, delimiter=delimiter, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    for line in lines:
        # The apostrophe keeps a spreadsheet from running a name as a formula, and the quotation marks keep
        # one that expects another separator from splitting a formula off it.
        names = ["'" + name if _FORMULA.match(name) else name for name in line[:2]]
        other_separator = any(mark in name for name in names for mark in ",;|" if mark != delimiter)
        (quoting if other_separator else usual).writerow(names + line[2:])
    return text.getvalue().encode()


def _workbook(lines: list[list]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    if len(lines) > _XLSX_LINES:
        raise InputError(f"{len(lines) - 1:,} pairs do not fit in a worksheet; write a .csv")
    book = Workbook(write_only=True)
    tab = book.create_sheet("matches")
    tab.freeze_panes = "A2"
    for k, letter in enumerate("AB"):
        tab.column_dimensions[letter].width = min(max(len(line[k]) for line in lines) + 3, 60)
    for line in lines:
        names = [WriteOnlyCell(tab, name) for name in line[:2]]
        for cell in names:
            cell.data_type, cell.number_format = "s", "@"
        tab.append(names + line[2:])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
