"""PrefLib's files of orders and of categories, with voters as rows."""

import re
from pathlib import Path

import numpy as np

from scotm._io import InputError, refuse_if_too_large
from scotm._io.files import read_text
from scotm._io.names import Names, gather
from scotm._io.ratings import Ratings

SUFFIXES = (".soc", ".soi", ".toc", ".toi", ".cat")
_GROUP = r"(?:\d{1,9}|\{(?:\d{1,9}(?:,\d{1,9})*)?\})"
_VOTE = re.compile(rf"(\d{{1,15}}):({_GROUP}(?:,{_GROUP})*)?")


def read_preflib(path: Path, notes: list[str]) -> Ratings:
    """The k-th group of a line has rank k, whether it is one alternative, a tie or an empty category."""
    header, votes = {}, []
    for number, line in enumerate(read_text(path, notes).splitlines(), 1):
        if line.lstrip().startswith("#"):
            name, _, value = line.lstrip()[1:].partition(":")
            header[" ".join(name.upper().split())] = value.strip()
        elif vote := _VOTE.fullmatch(re.sub(r"\s*([:,{}])\s*", r"\1", line.strip())):
            votes.append((number, int(vote[1]), vote[2] or ""))
        elif line.strip():
            raise InputError(f"{path}, line {number}: expected 'count: 1,{{2,3}},4', not {line[:60]!r}")
    if not re.fullmatch(r"[1-9]\d{0,14}", header.get("NUMBER ALTERNATIVES", "")):
        raise InputError(f"{path} has no line '# NUMBER ALTERNATIVES: n', which a PrefLib file needs")
    counts = [count for _, count, _ in votes]
    m, n = sum(counts), int(header["NUMBER ALTERNATIVES"])
    refuse_if_too_large(str(path), max(m, len(votes)), n)
    if not m:
        raise InputError(f"{path} has no voters")
    if header.get("NUMBER VOTERS", str(m)) != str(m):
        raise InputError(
            f"{path} has {m} voters, but its header says NUMBER VOTERS: {header['NUMBER VOTERS']}"
        )

    absent = np.inf if path.suffix.lower() == ".cat" else np.nan
    ranks = np.full((len(votes), n), absent)
    for row, (number, _, order) in zip(ranks, votes, strict=True):
        for rank, group in enumerate(re.findall(_GROUP, order), 1):
            for item in map(int, re.findall(r"\d+", group)):
                if not 1 <= item <= n or np.isfinite(row[item - 1]):
                    fault = "appears twice" if 1 <= item <= n else f"is not in 1..{n}"
                    raise InputError(f"{path}, line {number}: alternative {item} {fault}")
                row[item - 1] = rank
    names = np.array([header.get(f"ALTERNATIVE NAME {j}") or str(j) for j in range(1, n + 1)], dtype=object)
    cols = gather("column", names, lambda j: f"{path}, ALTERNATIVE NAME {j + 1}", repeats=False)[0]
    labels = {
        int(found[1]): header[k] for k in header if (found := re.fullmatch(r"CATEGORY NAME (\d{1,9})", k))
    }
    return Ratings(np.repeat(ranks, counts, axis=0), Names("row", range(1, m + 1)), cols, labels)
