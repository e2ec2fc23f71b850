"""PrefLib's files of orders and of categories, with voters as rows."""

import re
from collections import Counter
from pathlib import Path

import numpy as np

from scotm._command.reading import InputError, refuse_if_too_large
from scotm._command.reading.files import read_text
from scotm._command.reading.names import Names, key, tidy
from scotm._command.reading.options import Reading
from scotm._command.reading.ratings import Ratings
from scotm._command.reading.words import is_conflict
from scotm._kernels.types import Floats, Ints
from scotm._matching.pairs import PairValues, pair_keys

SUFFIXES = (".soc", ".soi", ".toc", ".toi", ".cat")
_GROUP = r"(?:\d{1,9}|\{(?:\d{1,9}(?:,\d{1,9})*)?\})"
_VOTE = re.compile(rf"(\d{{1,15}}):({_GROUP}(?:,{_GROUP})*)?")


def read_preflib(path: Path, reading: Reading) -> Ratings:
    """The k-th group of a line has rank k, whether it is one alternative, a tie or an empty category."""
    header, votes = _read_lines(path, reading)
    if not re.fullmatch(r"[1-9]\d{0,14}", header.get("NUMBER ALTERNATIVES", "")):
        raise InputError(f"{path} has no line '# NUMBER ALTERNATIVES: n', which a PrefLib file needs")
    m, n = sum(voters for _, voters, _ in votes), int(header["NUMBER ALTERNATIVES"])
    ranked = sum(voters * len(re.findall(r"\d+", order)) for _, voters, order in votes)
    refuse_if_too_large(str(path), max(m, len(votes)), n, ranked)
    if not m:
        raise InputError(f"{path} has no voters")
    if header.get("NUMBER VOTERS", str(m)) != str(m):
        raise InputError(f"{path} has {m} voters, but its header says {header['NUMBER VOTERS']}")

    by_voter = [one for place, voters, order in votes for one in [_ranking(place, order, n)] * voters]
    keys = np.concatenate([pair_keys(i, items, (m, n)) for i, (items, _) in enumerate(by_voter)])
    ranks = np.concatenate([ranks for _, ranks in by_voter])
    values, labels = _categories(header, ranks, reading)
    rows, cols = Names("row", range(1, m + 1)), _alternatives(header, n)
    given = PairValues((m, n), keys, values, reading.forbidding if path.suffix.lower() == ".cat" else np.nan)
    if given.unlisted and np.isinf(given.default):
        reading.notes.append(f"The pairs in no category ({given.unlisted}) are conflicts, and are forbidden.")
    return Ratings(given, rows, cols, str(path), "PrefLib", labels)


def _read_lines(path: Path, reading: Reading) -> tuple[dict[str, str], list[tuple[str, int, str]]]:
    """The header; and each vote's place in the file, number of voters and order."""
    header, votes = {}, []
    for number, line in enumerate(read_text(path, reading).splitlines(), 1):
        if line.lstrip().startswith("#"):
            name, _, value = line.lstrip()[1:].partition(":")
            header[" ".join(name.upper().split())] = value.strip()
        elif vote := _VOTE.fullmatch(re.sub(r"\s*([:,{}])\s*", r"\1", line.strip())):
            votes.append((f"{path}, line {number}", int(vote[1]), vote[2] or ""))
        elif line.strip().isdecimal() and not (header or votes):
            raise InputError(f"{path} is in PrefLib's old format, which is not read; get its current version")
        elif line.strip():
            raise InputError(f"{path}, line {number}: expected 'count: 1,{{2,3}},4', not {line[:60]!r}")
    return header, votes


def _ranking(place: str, order: str, n: int) -> tuple[Ints, Floats]:
    """The columns that a line ranks, in order, and their ranks."""
    ranks: dict[int, int] = {}
    for rank, group in enumerate(re.findall(_GROUP, order), 1):
        for item in map(int, re.findall(r"\d+", group)):
            if not 1 <= item <= n or item in ranks:
                fault = "appears twice" if item in ranks else f"is not in 1..{n}"
                raise InputError(f"{place}: alternative {item} {fault}")
            ranks[item] = rank
    items = sorted(ranks)
    return np.array(items, np.int64) - 1, np.array([ranks[item] for item in items], float)


def _categories(header: dict[str, str], ranks: Floats, reading: Reading) -> tuple[Floats, dict[float, str]]:
    """A category's value is its rank, unless it is a conflict or the user gives values; and their labels."""
    values, labels = ranks.copy(), dict[float, str]()
    for rank in np.unique(ranks).astype(int).tolist():
        name, pairs = header.get(f"CATEGORY NAME {rank}", ""), ranks == rank
        usual = reading.forbidding if is_conflict(name) else np.nan if reading.words else rank
        values[pairs] = value = reading.words.get(key(name), usual)
        if np.isnan(value):
            raise InputError(f"--values must give the category {name or rank!r} a number or forbid it")
        if np.isinf(value):
            reading.notes.append(f"The pairs in the category {name!r} ({pairs.sum()}) are forbidden.")
        elif name:
            labels[value] = f"{labels[value]}, {name}" if value in labels else name
    return values, labels


def _alternatives(header: dict[str, str], n: int) -> Names:
    """They are numbered, so names that differ only in case are different alternatives."""
    names = {j: tidy(header.get(f"ALTERNATIVE NAME {j}", "")) or str(j) for j in range(1, n + 1)}
    counts = Counter(names.values())
    return Names("column", [name if counts[name] == 1 else f"{name} ({j})" for j, name in names.items()])
