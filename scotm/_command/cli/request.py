"""From the flags and the files that they name, to values and limits."""

import math
from argparse import Namespace
from typing import NamedTuple

import numpy as np

from scotm._command.reading import InputError, preflib
from scotm._command.reading.files import locate
from scotm._command.reading.limit_files import (
    Counts,
    read_counts,
    read_groups,
    read_pools,
    with_names_of_limits,
)
from scotm._command.reading.lookups import Lookup, read_lookup
from scotm._command.reading.names import Names, key
from scotm._command.reading.options import Kind, Reading
from scotm._command.reading.pair_files import read_constraints
from scotm._command.reading.ratings import Ratings
from scotm._command.reading.readers import read_ratings
from scotm._command.reading.values import forbidding
from scotm._matching.limits import Limits
from scotm._matching.pairs import PairValues


class Request(NamedTuple):
    """`values` are those of the pairs that may be matched, with NaN for the others."""

    ratings: Ratings
    values: PairValues
    limits: Limits


def reading_of(args: Namespace) -> Reading:
    kind = _kind(args)
    if kind == "rank" and isinstance(args.missing, float) and args.missing < 1:
        raise InputError(f"--missing {args.missing:g} is no rank: ranks start at 1")
    if args.no_names and (args.name_column or args.layout == "list"):
        raise InputError("--no-names numbers the rows, so it goes with neither --name-column nor a list")
    meanings = {"forbid": forbidding(kind), "missing": math.nan}
    words: dict[str, float] = {}
    for word, value in args.values:
        if key(word) in words:
            raise InputError(f"--values gives {word!r} twice")
        words[key(word)] = meanings.get(value, value)
    return Reading(
        encoding=args.encoding,
        delimiter=args.delimiter,
        decimal=args.decimal,
        ignore_unknown=args.ignore_unknown,
        kind=kind,
        layout=args.layout,
        no_header=args.no_header,
        no_names=args.no_names,
        name_column=args.name_column,
        use_columns=args.use_columns,
        skip_columns=args.skip_column,
        words=words,
    )


def _kind(args: Namespace) -> Kind:
    path = locate(args.input)[0]
    if args.layout == "choices" and args.values:
        raise InputError("with --layout choices the cells are names, not values; leave out --values")
    ranked = args.layout == "choices" or (path.suffix.lower() in preflib.SUFFIXES and not args.values)
    if ranked and args.maximize:
        raise InputError(f"{path} holds ranks, of which 1 is the best; leave out --maximize")
    return "rank" if ranked or args.ranks else "score" if args.maximize else "cost"


def read_request(args: Namespace, reading: Reading) -> Request:
    ratings = read_ratings(args.input, reading)[0]

    def counts(flag: str, names: Names) -> Counts:
        return read_counts(flag, getattr(args, flag.replace("-", "_")), names, reading)

    def labels(spec: str | None) -> Lookup | None:
        return None if spec is None else read_lookup(spec, ratings.cols, reading, numeric=False)

    row_min, priority, row_budget = (
        counts(flag, ratings.rows) for flag in ("row-min", "priority", "row-budget")
    )
    col_min, col_budget = (counts(flag, ratings.cols) for flag in ("col-min", "col-budget"))
    groups, pools = labels(args.col_groups), labels(args.col_pools)

    all_count = ratings.allows_missing(args.missing)
    rows = with_names_of_limits(ratings.rows, [row_min, priority], [row_budget.file], all_count)
    cols = with_names_of_limits(ratings.cols, [col_min], [col_budget.file, groups, pools], all_count)
    ratings = ratings.with_names(rows, cols)

    forbidden, forced = read_constraints(args.forbid, args.force, ratings, reading)
    limits = Limits(
        low=np.r_[np.maximum(row_min.minimums(rows), priority.minimums(rows)), col_min.minimums(cols)],
        high=np.r_[row_budget.budgets(rows), col_budget.budgets(cols)],
        group=read_groups(groups, cols),
        pools=read_pools(pools, args.pool_budget, cols),
        forced=forced,
        names=[*rows, *cols],
    )
    values = ratings.usable(reading, args.missing, args.worst_value, forced)
    return Request(ratings, values.with_values(forbidden, np.nan), limits)
