"""Read the budgets, minimums, groups and pools, and the names that only they hold."""

import re
from collections.abc import Sequence
from itertools import compress

import numpy as np

from scotm._command.reading import InputError
from scotm._command.reading.lookups import Lookup, read_lookup
from scotm._command.reading.names import EMPTY, Names, gather
from scotm._command.reading.options import Reading
from scotm._command.reading.sheets import Sheet
from scotm._command.reading.values import is_number, read_values
from scotm._command.reading.words import is_total
from scotm._inputs.messages import listed
from scotm._kernels.types import Floats, Ints
from scotm._matching.limits import NO_LIMIT, NO_POOL, Pools

_TYPO_SIMILARITY, _TYPOS_SOUGHT = 0.85, 20


class Counts:
    """What one flag gives: a number for all, a file, or a file of exceptions to a number."""

    def __init__(self, flag: str, specs: Sequence[str], names: Names, reading: Reading) -> None:
        self.flag, self.default = flag, np.nan
        self.file: Lookup | None = None
        for spec in specs:
            if not is_number(spec):
                self.file = read_lookup(flag, spec, names, reading, numeric=True)
            elif spec.strip().removesuffix(".0").isdecimal():
                self.default = min(float(spec), NO_LIMIT)
            else:
                raise InputError(f"{flag} must be a whole number of 0 or more, or a file, not {spec}")

    def minimums(self, names: Names) -> Ints:
        return np.nan_to_num(self._given(names)).astype(np.int64)

    def budgets(self, names: Names) -> Ints:
        counts = self._given(names)
        if self.file and len(absent := np.flatnonzero(np.isnan(counts))):
            fault = f"{self.file.cells.source} has none for {listed([names[k] for k in absent])}"
            raise InputError(f"{self.flag} needs a number for each {names.side}, or a default, but {fault}")
        return np.nan_to_num(counts, nan=NO_LIMIT).astype(np.int64)

    def _given(self, names: Names) -> Floats:
        counts = np.full(len(names), self.default, dtype=float)
        if self.file:
            sheet, index = self.file.matched_to(names)
            given = read_values(sheet, only_numbers=True)[:, 0]
            for k in np.flatnonzero((given < 0) | (given > np.floor(given))).tolist():
                raise InputError(f"{sheet.where(k)}: {sheet.cells[k, 0]} is not a whole number of 0 or more")
            filled = ~np.isnan(given)
            counts[index[filled]] = np.minimum(given[filled], NO_LIMIT)
        return counts


def with_names_of_limits(
    names: Names, minimums: Sequence[Counts], others: Sequence[Lookup | None], all_count: bool, unlisted: bool
) -> Names:
    """With the names that are only in these files: all, or else those that a minimum applies to.

    `unlisted` says that the input lacks names without values. They count if a file also has all its names.
    """
    files = [file for file in (*(counts.file for counts in minimums), *others) if file]
    every, certain = names, list[str]()
    for column in (file.names for file in files if file.names):
        every = every.extended(_unknown_names(column, every))
        if unlisted and len(set(names.find(column.cells[:, 0])) - {-1}) == len(names):
            certain += column.cells[:, 0].tolist()
    counting = all_count | np.isin(np.arange(len(every)), every.find(certain))
    for counts in minimums if len(every) > len(names) else ():
        counting |= counts.minimums(every) > 0
    if added := [every[k] for k in range(len(names), len(every)) if counting[k]]:
        files[0].cells.reading.notes.append(f"These {names.side}s are only in the limits: {listed(added)}.")
    return names.extended(added) if added else names


def _unknown_names(column: Sheet, names: Names) -> list[str]:
    """Without totals, and those that look like a misspelling of a name that the file lacks."""
    spellings = column.cells[:, 0]
    index = names.find(spellings)
    lines = [k for k in np.flatnonzero(index < 0).tolist() if spellings[k] and not is_total(spellings[k])]
    unknown = gather(names.side, spellings[lines], column.part(lines).where, repeats=True)[0]
    lacking = Names(names.side, [names[k] for k in np.setdiff1d(np.arange(len(names)), index)])
    sought = 0 if column.reading.ignore_unknown else _TYPOS_SOUGHT
    typos = {name for name in unknown[:sought] if _is_typo(name, lacking)}
    return [name for name in unknown if name not in typos]


def _is_typo(name: str, names: Names) -> bool:
    """Names that differ in their digits, like Paper 12 and Paper 13, are meant to."""
    digits = re.findall(r"\d+", name)
    alike = Names(names.side, [other for other in names if re.findall(r"\d+", other) == digits])
    return alike.nearest(name, _TYPO_SIMILARITY) is not None


def read_groups(file: Lookup, cols: Names) -> list[list[int]]:
    """The columns of each group."""
    names, members, label = _labels(file, cols, "group")
    ends = np.cumsum(np.bincount(label, minlength=len(names)))
    return [group.tolist() for group in np.split(members[np.argsort(label)], ends)]


def read_pools(file: Lookup | None, budget: Sequence[str], cols: Names) -> Pools:
    if file is None:
        return Pools.none(len(cols))
    names, members, label = _labels(file, cols, "pool")
    of_column = np.full(len(cols), NO_POOL)
    of_column[members] = label
    counts = Counts("--pool-budget", budget, names, file.cells.reading)
    # A pool may have a budget though none of its columns is in the input.
    every = [cell for cell in dict.fromkeys(file.cells.cells[:, 0]) if cell.lower() not in EMPTY]
    names = names.extended(compress(every, names.find(every) < 0))
    return Pools(of_column, counts.budgets(names), names)


def _labels(file: Lookup, cols: Names, noun: str) -> tuple[Names, Ints, Ints]:
    """The labels, the columns that have one, and the position of each one's label."""
    sheet, index = file.matched_to(cols, repeats=noun == "group")
    labelled = np.array([cell.lower() not in EMPTY for cell in sheet.cells[:, 0]], dtype=bool)
    for cell in filter(None, sheet.cells[~labelled, 0]):
        sheet.reading.notes.append(f"In {sheet.source}, {cell!r} was taken to mean no {noun}.")
    sheet = sheet.part(labelled)
    names, label = gather(noun, sheet.cells[:, 0], sheet.where, repeats=True)
    for k, cell in enumerate(sheet.cells[:, 0]):
        if not {-1, label[k]}.issuperset(names.find(re.split("[,;]", cell))):
            raise InputError(f"{sheet.where(k)}: {cell!r} may be several {noun}s; give each line only one")
    return names, index[labelled], label
