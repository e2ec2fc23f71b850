"""From the flags and the files that they name, to values and limits."""

from argparse import Namespace
from dataclasses import fields, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from scotm._command.reading import InputError, preflib
from scotm._command.reading.advice import advised
from scotm._command.reading.files import locate
from scotm._command.reading.limit_files import Counts, read_groups, read_pools, with_names_of_limits
from scotm._command.reading.lookups import read_lookup
from scotm._command.reading.names import Names
from scotm._command.reading.options import Reading
from scotm._command.reading.pair_files import Previous, read_constraints, read_pairs, read_previous
from scotm._command.reading.ratings import Ratings
from scotm._command.reading.readers import read_ratings
from scotm._command.reading.values import is_number
from scotm._matching.cliques import Cliques
from scotm._matching.limits import Limits
from scotm._matching.pairs import PairValues


class Request(NamedTuple):
    """`values` are those of the pairs that may be matched, with NaN for the others."""

    ratings: Ratings
    values: PairValues
    limits: Limits
    previous: Previous | None


def reading_of(args: Namespace) -> Reading:
    counts = [*args.row_budget, *args.col_budget, *args.pool_budget, *args.row_min, *args.col_min]
    limits = [spec for spec in [*counts, *args.priority] if not is_number(spec)]
    limits += [spec for spec in [*args.col_groups, args.col_pools] if spec is not None]
    flags = {field.name: getattr(args, field.name) for field in fields(Reading) if field.name in args}
    reading = Reading(**flags, limits=limits)
    if locate(args.input)[0].suffix.lower() in preflib.SUFFIXES and not args.values:
        reading = replace(reading, ranks=True)
    if reading.kind == "rank" and isinstance(args.missing, float) and args.missing < 1:
        raise InputError(f"--missing {args.missing:g} is no rank: ranks start at 1")
    if args.no_names and (args.name_column or args.layout == "list"):
        raise InputError("--no-names numbers the rows, so it goes with neither --name-column nor a list")
    if len(reading.words) < len(args.values):
        raise InputError("--values gives a word twice")
    if args.layout == "choices" and any(value != "missing" for _, value in args.values):
        raise InputError("with --layout choices the cells are names, so --values takes only WORD=missing")
    if args.split_choices and args.layout != "choices":
        raise InputError("--split-choices goes with --layout choices")
    return reading


def read_request(args: Namespace, reading: Reading) -> Request:
    request = advised(partial(_read_files, args), reading)
    reading.cache.clear()
    return request


def _read_files(args: Namespace, reading: Reading) -> Request:
    ratings = advised(read_ratings, reading, Ratings.describe)

    def counts(flag: str, names: Names) -> Counts:
        return Counts(flag, getattr(args, flag[2:].replace("-", "_")), names, reading)

    row_min, priority, row_budget = (
        counts(flag, ratings.rows) for flag in ("--row-min", "--priority", "--row-budget")
    )
    col_min, col_budget = (counts(flag, ratings.cols) for flag in ("--col-min", "--col-budget"))
    labels = partial(read_lookup, names=ratings.cols, reading=reading, numeric=False)
    groups = [labels("--col-groups", spec) for spec in args.col_groups]
    pools = None if args.col_pools is None else labels("--col-pools", args.col_pools)

    all_count = ratings.allows_missing(args.missing)
    rows = with_names_of_limits(
        ratings.rows, [row_min, priority], [row_budget.file], all_count, ratings.layout == "list"
    )
    cols = with_names_of_limits(
        ratings.cols,
        [col_min],
        [col_budget.file, *groups, pools],
        all_count,
        ratings.layout in ("list", "choices"),
    )
    ratings = ratings.with_names(rows, cols)

    forbidden, forced = read_constraints(args.forbid, args.force, ratings, reading)
    cliques = [group for file in groups for group in read_groups(file, cols)]
    for spec in args.clashes:
        cliques += read_pairs("--clashes", spec, (cols, cols), reading)[:, :2].tolist()
    limits = Limits(
        low=np.r_[np.maximum(row_min.minimums(rows), priority.minimums(rows)), col_min.minimums(cols)],
        high=np.r_[row_budget.budgets(rows), col_budget.budgets(cols)],
        cliques=Cliques(cliques, len(cols)),
        pools=read_pools(pools, args.pool_budget, cols),
        forced=forced,
        names=[*rows, *cols],
    )
    previous = None if args.keep is None else read_previous(args.keep, ratings, reading)
    values = ratings.usable(reading, args.missing, args.worst_value, forced)
    return Request(ratings, values.with_values(forbidden, np.nan), limits, previous)
