"""The `scotm` command: its flags and its exit codes."""

import argparse
import io
import math
import os
import sys
from collections.abc import Sequence
from functools import partial
from importlib import metadata
from pathlib import Path
from typing import Any

from scotm._cli.match import match
from scotm._cli.reproduce import reproduce
from scotm._errors import InfeasibleError
from scotm._io import InputError

NO_MATCHING, BAD_INPUT, INTERRUPTED, BROKEN_PIPE = 1, 2, 130, 141

_MATCH = """\
Match rows (such as students) to columns (such as courses) within hard limits:
as many pairs as possible, and the best such pairs.

  scotm match ratings.csv --maximize --row-budget 5 --col-budget seats.csv -o matches.csv"""
_LIMITS = """\
A LIMIT is a number, a file of (name, number), FILE:COLUMN of a wider file, or an
unnamed vector (.npy or one column). Give at least one of the two budgets."""
_EXIT_CODES = "exit codes: 0 matched, 1 the limits cannot be met, 2 bad input or flags"


def main(argv: Sequence[str] | None = None) -> int:
    args = _parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a console may lack the letters of a name
    try:
        if args.command == "reproduce":
            reproduce(args.folder, args.snakemake_args)
        match(args)
        sys.stdout.flush()
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains on its way out
        return BROKEN_PIPE
    except (InfeasibleError, InputError, OSError, MemoryError) as error:
        message = f"scotm: error: {str(error) or 'out of memory'}"
        print(*getattr(error, "__notes__", ()), message, sep="\n", file=sys.stderr)
        return NO_MATCHING if isinstance(error, InfeasibleError) else BAD_INPUT
    return 0


def number(text: str) -> float:
    if math.isnan(value := float(text)):
        raise ValueError(text)
    return value


class _Once(argparse.Action):
    """Refuses a second value, which would silently drop the first limit."""

    def __call__(self, parser: Any, namespace: Any, values: Any, option_string: str | None = None) -> None:
        if getattr(namespace, self.dest) is not None:
            raise argparse.ArgumentError(self, "may be given only once")
        setattr(namespace, self.dest, values)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("scotm", description="Many-to-many matching.", allow_abbrev=False)
    version = next((found.version for found in metadata.distributions(name="scotm")), "(not installed)")
    parser.add_argument("--version", action="version", version=f"scotm {version}")
    commands = parser.add_subparsers(dest="command", required=True)
    _add_match_flags(
        commands.add_parser(
            "match",
            help="match the rows of a table to its columns",
            usage="%(prog)s INPUT [--maximize | --ranks] --row-budget LIMIT --col-budget LIMIT [options]",
            description=_MATCH,
            epilog=_EXIT_CODES,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
    )
    add = commands.add_parser(
        "reproduce",
        help="copy the paper's experiments into a folder and run them",
        description="Copy the suite into DIR and run Snakemake there. A second call resumes and keeps edits.",
    ).add_argument
    add("folder", metavar="DIR", type=Path)
    add(
        "snakemake_args", metavar="...", nargs=argparse.REMAINDER, help="for Snakemake: --config preset=smoke"
    )
    return parser


def _add_match_flags(parser: argparse.ArgumentParser) -> None:
    values = parser.add_argument_group(
        "input", "Values are costs, so lower is better, unless a flag says otherwise."
    )
    add = values.add_argument
    add(
        "input",
        metavar="INPUT",
        help="a labelled matrix or a list of (row, column, value) as CSV, TSV or xlsx "
        "(FILE:SHEET picks a sheet); a .npy matrix; or a PrefLib file",
    )
    kind = values.add_mutually_exclusive_group()
    kind.add_argument("--maximize", action="store_true", help="values are scores: higher is better")
    kind.add_argument("--ranks", action="store_true", help="values are ranks: rank k costs 1 - 1/k")
    add("--missing", choices=["forbid", "worst"], help="what an empty cell means (default: forbid)")
    add("--layout", choices=["matrix", "list"], help="needed only where the file leaves it open")
    add("--decimal", choices=["point", "comma"], help="needed only where a number like 1,234 leaves it open")

    limits = parser.add_argument_group("limits", _LIMITS)
    add = partial(limits.add_argument, action=_Once)
    add("--row-budget", metavar="LIMIT", help="the most columns that a row gets")
    add("--col-budget", metavar="LIMIT", help="the most rows that a column gets")
    add("--row-min", metavar="LIMIT", help="the fewest columns that a row gets")
    add("--col-min", metavar="LIMIT", help="the fewest rows that a column gets")
    add("--priority", metavar="FILE", help="lines of (row, how many matches it must get)")
    add(
        "--forbid",
        metavar="FILE",
        action="append",
        default=[],
        help="lines of (row, column); may be repeated",
    )
    add("--worst-value", metavar="X", type=number, help="forbid pairs with a value worse than X")
    add("--col-groups", metavar="FILE", help="lines of (column, group); a row gets at most one of a group")
    add("--ignore-unknown", action="store_true", help="skip names in these files that INPUT lacks")

    add = parser.add_argument_group("method and output").add_argument
    add(
        "--method",
        choices=["flow", "certified", "penalty"],
        default="flow",
        help="flow (the default) is exact; the others are the paper's sparse transport",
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
