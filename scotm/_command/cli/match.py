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
from scotm._command.reading.numbers import is_number
from scotm._command.reading.ratings import pair_costs
from scotm._errors import InfeasibleError


def match(args: Namespace) -> None:
    _check_flags(args)
    reading = reading_of(args)
    try:
        request = read_request(args, reading)
        costs = pair_costs(request.values, reading.kind)
        outcome = make_matching(costs, request.limits, args.method, reading.notes)
    except (InputError, InfeasibleError) as error:
        for note in reading.told():  # an assumption may be the cause
            error.add_note(f"Note: {note}")
        raise
    summary = summarise(request, reading, outcome)

    # The table goes last, so that no failure comes after it is replaced.
    renderers = {args.plot: plot.picture, args.output: writers.table}
    contents = {path: render(summary, path.suffix.lower()) for path, render in renderers.items() if path}
    for path, content in contents.items():
        write_atomically(path, content)
    if args.json:
        print(json.dumps(summary, indent=2, allow_nan=False))
    elif args.output:
        print(as_text(summary))
    else:
        sys.stdout.buffer.write(writers.table(summary, ".csv"))
        sys.stdout.flush()
        print(as_text(summary), file=sys.stderr)


def _check_flags(args: Namespace) -> None:
    """Refuse what can be refused without reading a file."""
    if bool(args.pool_budget) != (args.col_pools is not None):
        raise InputError("--col-pools and --pool-budget go together; give both or neither")
    if not (args.row_budget or args.col_budget or args.pool_budget):
        raise InputError("give --row-budget, --col-budget or both; with neither, every pair would be matched")
    counts = [*args.row_budget, *args.col_budget, *args.pool_budget, *args.row_min, *args.col_min]
    specs = [args.input, args.col_groups, args.col_pools, *args.priority, *args.forbid, *args.force]
    specs += [spec for spec in counts if not is_number(spec)]
    inputs: list[Path] = [locate(spec)[0] for spec in specs if spec is not None]
    if args.output:
        writers.check_target(args.output, writers.TABLE_SUFFIXES, inputs)
    if args.plot:
        writers.check_target(args.plot, plot.PLOT_SUFFIXES, inputs)
        plot.require_matplotlib()
