"""The steps of `scotm match`, in order."""

import json
import sys
from argparse import Namespace
from pathlib import Path

from scotm._atomic import write_atomically
from scotm._command.cli import plot, writers
from scotm._command.cli.methods import make_matching
from scotm._command.cli.request import read_request, reading_of
from scotm._command.cli.summary import as_text, summarise
from scotm._command.reading import InputError
from scotm._command.reading.files import locate
from scotm._command.reading.options import Reading
from scotm._errors import InfeasibleError


def match(args: Namespace) -> None:
    reading = reading_of(args)
    _check_flags(args, reading)
    try:
        request = read_request(args, reading)
        outcome = make_matching(request, reading, args.method, args.seed, args.time_limit)
    except (InputError, InfeasibleError) as error:
        for note in reading.told():  # an assumption may be the cause
            error.add_note(f"Note: {note}")
        raise
    summary = summarise(request, reading, outcome)

    # The table goes last, so that no failure comes after it is replaced.
    renderers = {args.plot: plot.picture, args.output: writers.table}
    contents = {path: render(summary, path.suffix.lower()) for path, render in renderers.items() if path}
    for path, content in contents.items():
        try:
            write_atomically(path, content)
        except OSError as error:
            raise InputError(f"cannot write {path}: {error.strerror or error}") from None
    if args.json:
        print(json.dumps(summary, indent=2, allow_nan=False))
    elif args.output:
        print(as_text(summary))
    else:
        sys.stdout.buffer.write(writers.table(summary, ".csv"))
        sys.stdout.flush()
        print(as_text(summary), file=sys.stderr)


def _check_flags(args: Namespace, reading: Reading) -> None:
    """Refuse what can be refused without reading a file."""
    if bool(args.pool_budget) != (args.col_pools is not None):
        raise InputError("--col-pools and --pool-budget go together; give both or neither")
    if not (args.row_budget or args.col_budget or args.pool_budget):
        raise InputError("give --row-budget, --col-budget or both; with neither, every pair would be matched")
    if args.keep is not None and args.method != "flow":
        raise InputError("--keep chooses among the best matchings, so it needs --method flow")
    specs = [args.input, *reading.limits, *args.forbid, *args.force, *args.clashes, args.keep]
    inputs: list[Path] = [locate(spec)[0] for spec in specs if spec is not None]
    if args.output:
        writers.check_target(args.output, writers.TABLE_SUFFIXES, inputs)
    if args.plot:
        writers.check_target(args.plot, plot.PLOT_SUFFIXES, inputs)
        plot.require_matplotlib()
