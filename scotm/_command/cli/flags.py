"""The flags of `scotm match`."""

import argparse
import csv
import math
import re
from functools import partial
from pathlib import Path
from typing import Any

from scotm._command.reading.ratings import LARGEST_VALUE, Missing
from scotm._command.reading.values import is_number
from scotm._matching.search import TIME_LIMIT

_LIMITS = """\
A LIMIT is a number, a file of (name, number), FILE:COLUMN of a wider file, or an
unnamed vector (.npy or one column). Give the flag twice for a default and a file
of exceptions: --row-budget 5 --row-budget part-time.csv. Give at least one budget."""


def add_match_flags(parser: argparse.ArgumentParser) -> None:
    _add_input_flags(parser)
    _add_limit_flags(parser)
    add = parser.add_argument_group("method and output").add_argument
    add(
        "--method",
        choices=["flow", "certified", "penalty"],
        default="flow",
        help="flow (the default) is exact; the others are the paper's sparse transport",
    )
    add("--keep", metavar="FILE", action=_Once, help="an earlier output; change as little of it as is best")
    add("--seed", metavar="N", type=int, default=0, help="decides the lottery that breaks ties (default: 0)")
    add(
        "--time-limit",
        metavar="SECONDS",
        type=_seconds,
        default=TIME_LIMIT,
        help=f"for the integer program that clashes need (default: {TIME_LIMIT:g})",
    )
    add(
        "-o",
        "--output",
        metavar="FILE",
        type=Path,
        help=".csv, .tsv or .xlsx (default: CSV on standard output)",
    )
    add("--json", action="store_true", help="print the summary and the matches as JSON")
    add("--plot", metavar="FILE", type=Path, help="draw the summary as .png, .svg or .pdf")


def _add_input_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "input", "Values are costs, so lower is better, unless a flag says otherwise."
    )
    add = group.add_argument
    add(
        "input",
        metavar="INPUT",
        help="a labelled matrix, a list of (row, column, value) or lines of choices, as CSV, TSV or xlsx "
        "(FILE:SHEET picks a sheet); a .npy matrix; or a PrefLib file",
    )
    kind = group.add_mutually_exclusive_group()
    kind.add_argument("--maximize", action="store_true", help="values are scores: higher is better")
    kind.add_argument("--ranks", action="store_true", help="values are ranks: rank k costs 1 - 1/k")
    add(
        "--missing",
        metavar="{forbid,worst,NUMBER}",
        type=_missing,
        choices=_WordsOrNumber(["forbid", "worst"]),
        help="what an empty cell means (default: forbid)",
    )
    add(
        "--values",
        metavar="WORD=VALUE,...",
        type=_words,
        action="extend",
        default=[],
        help="words as values, such as yes=2,maybe=1,conflict=forbid",
    )

    add = parser.add_argument_group("layout", "Needed only where a message asks for them.").add_argument
    add(
        "--layout",
        choices=["matrix", "list", "choices"],
        help="choices: each line has a row's choices in order",
    )
    add_many = partial(add, action="append", default=[])
    add_lines = partial(add, metavar="2,5-7", type=_lines, action="extend", default=[])
    add_many("--name-column", metavar="H", help="the column that names the rows; repeat it to join columns")
    add(
        "--use-columns",
        metavar="A,D:K",
        type=_headings,
        action="extend",
        default=[],
        help="the columns to read; for a list, its row, column and value",
    )
    add_many("--skip-column", metavar="H", help="a column or a range to leave out; may be repeated")
    add_lines("--use-lines", help="the lines that hold data, by their numbers in the file")
    add_lines("--skip-lines", help="lines to leave out")
    add("--split-choices", metavar="MARKS", help="what separates choices in one cell (default: ';')")
    add("--hidden", choices=["read", "skip"], help="what to do with a workbook's hidden rows and columns")
    add("--no-header", action="store_true", help="the first line is data")
    add("--no-names", action="store_true", help="the first column is data; the rows are numbered from 1")
    add(
        "--decimal",
        choices=["point", "comma"],
        help="the decimal mark, where a number like 1,234 leaves it open",
    )
    add(
        "--delimiter",
        metavar="CHARACTER",
        type=_delimiter,
        help="what separates cells in all text files, or 'tab'",
    )
    add("--encoding", metavar="NAME", type=_encoding, help="the encoding of all text files, such as cp1251")


def _add_limit_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("limits", _LIMITS).add_argument
    add_limit = partial(add, metavar="LIMIT", action=_Limit, default=[])
    add_once = partial(add, metavar="FILE", action=_Once)
    add_pairs = partial(add, metavar="FILE", action="append", default=[])
    add_limit("--row-budget", help="the most columns that a row gets")
    add_limit("--col-budget", help="the most rows that a column gets")
    add_limit("--row-min", help="the fewest columns that a row gets")
    add_limit("--col-min", help="the fewest rows that a column gets")
    add_limit("--priority", metavar="FILE", help="lines of (row, how many matches it must get)")
    add_pairs("--forbid", help="lines of (row, column) that must not be matched; may be repeated")
    add_pairs("--force", help="lines of (row, column) that must be matched; may be repeated")
    add_once("--worst-value", metavar="X", type=number, help="forbid pairs with a value worse than X")
    add_pairs("--col-groups", help="lines of (column, group); a row gets one of a group; may be repeated")
    add_pairs("--clashes", help="lines of two columns that no row may have together; may be repeated")
    add_once("--col-pools", help="lines of (column, pool); the columns of a pool share --pool-budget")
    add_limit("--pool-budget", help="the most rows that the columns of a pool get together")
    add("--ignore-unknown", action="store_true", help="skip names in these files that INPUT lacks")


class _Once(argparse.Action):
    """Refuses a second value, which would silently drop the first limit."""

    def __call__(self, parser: Any, namespace: Any, values: Any, option_string: str | None = None) -> None:
        if getattr(namespace, self.dest) is not None:
            raise argparse.ArgumentError(self, "may be given only once")
        setattr(namespace, self.dest, values)


class _Limit(argparse.Action):
    """Gathers at most one number and one file."""

    def __call__(self, parser: Any, namespace: Any, values: Any, option_string: str | None = None) -> None:
        earlier = getattr(namespace, self.dest)
        if is_number(values) in map(is_number, earlier):
            raise argparse.ArgumentError(self, "may be given only once as a number, and once as a file")
        setattr(namespace, self.dest, [*earlier, values])


class _WordsOrNumber(list[str]):
    """Choices that admit any number beside their words."""

    def __contains__(self, value: object) -> bool:
        return isinstance(value, float) or super().__contains__(value)


def number(text: str) -> float:
    if math.isnan(value := float(text)):
        raise ValueError(text)
    return value


def _seconds(text: str) -> float:
    if (seconds := number(text)) <= 0:
        raise argparse.ArgumentTypeError(f"{text!r} must be a positive number of seconds")
    return seconds


def _number_or(text: str, *words: str) -> str | float:
    if text in words:
        return text
    try:
        if abs(value := float(text)) <= LARGEST_VALUE:
            return value
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} must be a finite number, {' or '.join(words)}")


def _missing(text: str) -> Missing:
    return _number_or(text, "forbid", "worst")


def _words(text: str) -> list[tuple[str, str | float]]:
    """A word may hold commas, since it runs up to its equals sign."""
    words, word = [], ""
    for part in text.split(","):
        start, equals, value = part.rpartition("=")
        if not equals:
            word += part + ","
            continue
        if not (word + start).strip():
            raise argparse.ArgumentTypeError("a word is missing; --missing says what an empty cell means")
        words.append((word + start, _number_or(value.strip().lower(), "forbid", "missing")))
        word = ""
    if word:
        raise argparse.ArgumentTypeError(f"{word[:-1]!r} has no value; write it like yes=2,conflict=forbid")
    return words


def _headings(text: str) -> list[str]:
    """A heading that holds a comma is quoted, as in a CSV file."""
    return next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True))


def _lines(text: str) -> list[range]:
    found = [re.fullmatch(r"\s*(\d{1,9})(?:[-:](\d{1,9}))?\s*", part) for part in text.split(",")]
    spans = [range(int(span[1]), int(span[2] or span[1]) + 1) if span else range(0) for span in found]
    if not all(spans):
        raise argparse.ArgumentTypeError(f"{text!r} must be numbers of lines, such as 2,5-7")
    return spans


def _delimiter(text: str) -> str:
    character = "\t" if text in ("tab", "\\t") else text
    if len(character) != 1 or character in '"\r\n':
        raise argparse.ArgumentTypeError(f"{text!r} must be one character, such as ';', or 'tab'")
    return character


def _encoding(name: str) -> str:
    try:
        "a".encode(name)
    except (LookupError, UnicodeError):
        raise argparse.ArgumentTypeError(f"{name!r} is no text encoding; try cp1251 or shift_jis") from None
    return name
