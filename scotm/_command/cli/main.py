"""The `scotm` command: its subcommands and its exit codes."""

import argparse
import io
import os
import sys
import traceback
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path

from scotm._command.cli.flags import add_match_flags
from scotm._command.cli.match import match
from scotm._command.cli.reproduce import reproduce
from scotm._command.reading import InputError
from scotm._errors import InfeasibleError

NO_MATCHING, BAD_INPUT, UNEXPECTED, INTERRUPTED, BROKEN_PIPE = 1, 2, 3, 130, 141

_MATCH = """\
Match rows (such as students) to columns (such as courses) within hard limits:
as many pairs as possible, and the best such pairs.

  scotm match ratings.csv --maximize --row-budget 5 --col-budget seats.csv -o matches.csv"""
_EXIT_CODES = (
    "exit codes: 0 matched, 1 the limits cannot be met, 2 bad input or flags,\n3 an unexpected failure"
)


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
    except Exception as error:  # Python would exit with 1, which says that no matching exists
        traceback.print_exc()
        print(f"scotm: unexpected failure: {type(error).__name__}: {error}", file=sys.stderr)
        return UNEXPECTED
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("scotm", description="Many-to-many matching.", allow_abbrev=False)
    version = next((found.version for found in metadata.distributions(name="scotm")), "(not installed)")
    parser.add_argument("--version", action="version", version=f"scotm {version}")
    commands = parser.add_subparsers(dest="command", required=True)
    add_match_flags(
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
