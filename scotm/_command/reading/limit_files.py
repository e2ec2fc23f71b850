"""Read the budgets, minimums, groups and pools, and the names that only they hold."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from scotm._command.reading import InputError
from scotm._command.reading.lookups import Lookup, read_lookup
from scotm._command.reading.names import Names, gather, refuse_totals
from scotm._command.reading.numbers import EMPTY, is_number
from scotm._command.reading.options import Reading
from scotm._inputs.messages import listed
from scotm._kernels.types import Floats, Ints
from scotm._matching.limits import NO_LIMIT, NO_POOL, Pools

_TYPO_SIMILARITY, _TYPOS_SOUGHT = 0.85, 20


@dataclass(frozen=True, eq=False)
class Counts:
    """What one flag gives: a number for all, a file, or a file of exceptions to a number."""

    flag: str
    default: int | None
    file: Lookup | None

    def minimums(self, names: Names) -> Ints:
        return np.nan_to_num(self._given(names)).astype(np.int64)

    def budgets(self, names: Names) -> Ints:
        counts = self._given(names)
        if self.file and len(absent := np.flatnonzero(np.isnan(counts))):
            sheet = self.file.cells
            raise InputError(
                f"--{self.flag} needs a number for every {names.side}, but {sheet.source} has none for "
                f"{listed([names[k] for k in absent])}."
                + sheet.reading.advice("As a default beside the file", **{self.flag: "NUMBER"})
            )
        return np.nan_to_num(counts, nan=NO_LIMIT).astype(np.int64)

    def _given(self, names: Names) -> Floats:
        counts = np.full(len(names), np.nan if self.default is None else float(self.default))
        if self.file:
            sheet, index = self.file.matched_to(names)
            given = sheet.numbers()[:, 0]
            for k in np.flatnonzero((given < 0) | (given > np.floor(given))).tolist():
                raise InputError(f"{sheet.where(k)}: {sheet.cells[k, 0]} is not a whole number of 0 or more")
            filled = ~np.isnan(given)
            counts[index[filled]] = np.minimum(given[filled], NO_LIMIT)
        return counts


def read_counts(flag: str, specs: Sequence[str], names: Names, reading: Reading) -> Counts:
    """`specs` hold at most one number and one file."""
    default, file = None, None
    for spec in specs:
        if not is_number(spec):
            file = read_lookup(spec, names, reading, numeric=True)
        elif spec.strip().removesuffix(".0").isdecimal():
            default = int(min(float(spec), NO_LIMIT))
        else:
            raise InputError(f"--{flag} must be a whole number of 0 or more, or a file, not {spec}")
    return Counts(flag, default, file)


def with_names_of_limits(
    names: Names, minimums: Sequence[Counts], others: Sequence[Lookup | None], all_count: bool
) -> Names:
    """With the names that are only in these files: all, or else those that a minimum applies to."""
    files = [file for file in (*(counts.file for counts in minimums), *others) if file]
    if not (all_count or any(counts.file or counts.default for counts in minimums)):
        return names
    every = names
    for file in files:
        every = every.extended(_unknown_names(file, every))
    counting = np.full(len(every), all_count)
    for counts in minimums:
        counting |= counts.minimums(every) > 0
    added = [every[k] for k in range(len(names), len(every)) if counting[k]]
    if not added:
        return names
    files[0].cells.reading.notes.append(
        f"These {names.side}s are only in the limits, and have no values: {listed(added)}."
    )
    return names.extended(added)


def _unknown_names(file: Lookup, names: Names) -> list[str]:
    """Without those that look like a misspelling of a name that the file lacks, which stay unknown."""
    spellings = file.spellings
    index = names.find(spellings)
    lines = np.flatnonzero((index < 0) & (spellings != ""))
    if file.names is None or not len(lines):
        return []
    where = file.names.part(lines).where
    refuse_totals(spellings[lines[-1]], where(-1))
    unknown = gather(names.side, spellings[lines], where, repeats=True)[0]
    if file.names.reading.ignore_unknown:
        return unknown
    lacking = Names(names.side, [names[k] for k in np.setdiff1d(np.arange(len(names)), index)])
    typos = {name for name in unknown[:_TYPOS_SOUGHT] if _is_typo(name, lacking)}
    return [name for name in unknown if name not in typos]


def _is_typo(name: str, names: Names) -> bool:
    """Names that differ in their digits, like Paper 12 and Paper 13, are meant to."""
    digits = re.findall(r"\d+", name)
    alike = Names(names.side, [other for other in names if re.findall(r"\d+", other) == digits])
    return alike.nearest(name, _TYPO_SIMILARITY) is not None


def read_groups(file: Lookup | None, cols: Names) -> Ints:
    """Each column's group, numbered by its first column."""
    group = np.arange(len(cols))
    if file:
        _, members, label = _labels(file, cols, "group")
        first = np.unique(label, return_index=True)[1]
        group[members] = members[first][label]
    return group


def read_pools(file: Lookup | None, budget: Sequence[str], cols: Names) -> Pools:
    if file is None:
        return Pools.none(len(cols))
    names, members, label = _labels(file, cols, "pool")
    of_column = np.full(len(cols), NO_POOL)
    of_column[members] = label
    counts = read_counts("pool-budget", budget, names, file.cells.reading)
    # A pool may have a budget though none of its columns is in the input.
    every = file.cells.cells[:, 0]
    names = names.extended(
        dict.fromkeys(cell for cell in every[names.find(every) < 0] if cell.lower() not in EMPTY)
    )
    return Pools(of_column, counts.budgets(names), names)


def _labels(file: Lookup, cols: Names, noun: str) -> tuple[Names, Ints, Ints]:
    """The labels, the columns that have one, and the position of each one's label."""
    sheet, index = file.matched_to(cols)
    labelled = np.array([cell.lower() not in EMPTY for cell in sheet.cells[:, 0]], dtype=bool)
    for cell in sheet.cells[~labelled, 0]:
        if cell:
            sheet.reading.notes.append(f"In {sheet.source}, {cell!r} was taken to mean no {noun}.")
    sheet = sheet.part(labelled)
    names, label = gather(noun, sheet.cells[:, 0], sheet.where, repeats=True)
    return names, index[labelled], label
