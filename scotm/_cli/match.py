"""The steps of `scotm match`, in order."""

import json
import sys
from argparse import Namespace
from pathlib import Path

import numpy as np

from scotm._cli import plot, writers
from scotm._cli.methods import make_matching
from scotm._cli.summary import as_text, summarise
from scotm._errors import InfeasibleError
from scotm._io import InputError, preflib
from scotm._io.atomic import write_atomically
from scotm._io.files import locate
from scotm._io.limits import read_conflicts, read_limits
from scotm._io.numbers import is_number
from scotm._io.ratings import Kind, costs
from scotm._io.readers import read_ratings
from scotm._io.sheets import Reading


def match(args: Namespace) -> None:
    kind = _check_flags(args)
    reading = Reading({"point": ".", "comma": ",", None: ""}[args.decimal], args.ignore_unknown)
    notes = reading.notes
    try:
        ratings = read_ratings(args.input, args.layout, reading)
        limits = read_limits(args, ratings, reading)
        values = ratings.usable(kind, args.missing, args.worst_value, notes)
        for spec in args.forbid:
            values[read_conflicts(spec, ratings, reading)] = np.nan
        outcome = make_matching(costs(values, kind), limits, args.method, notes)
    except (InputError, InfeasibleError) as error:
        for note in dict.fromkeys(notes):  # an assumption may be the cause
            error.add_note(f"Note: {note}")
        raise
    summary = summarise(ratings, values, kind, limits, outcome, notes)

    renderers = {args.output: writers.table, args.plot: plot.picture}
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


def _check_flags(args: Namespace) -> Kind:
    """Refuse what can be refused without reading a file; and say what the values are."""
    if args.row_budget is None and args.col_budget is None:
        raise InputError("give --row-budget, --col-budget or both; with neither, every pair would be matched")
    counts = [args.row_budget, args.col_budget, args.row_min, args.col_min]
    specs = [args.input, args.priority, args.col_groups, *args.forbid]
    specs += [spec for spec in counts if spec is not None and not is_number(spec)]
    inputs: list[Path] = [locate(spec)[0] for spec in specs if spec is not None]
    if args.output:
        writers.check_target(args.output, writers.TABLE_SUFFIXES, inputs)
    if args.plot:
        writers.check_target(args.plot, plot.PLOT_SUFFIXES, inputs)
        plot.require_matplotlib()
    ranked = inputs[0].suffix.lower() in preflib.SUFFIXES
    if ranked and args.maximize:
        raise InputError(f"{inputs[0]} holds ranks, of which 1 is the best; leave out --maximize")
    return "rank" if ranked or args.ranks else "score" if args.maximize else "cost"
