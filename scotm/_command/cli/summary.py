"""What the user is told. The text and the plot are both made from the record that `--json` prints."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from scotm._command.cli.methods import Outcome
from scotm._command.cli.request import Request
from scotm._command.costs import costs
from scotm._command.reading.options import Kind, Reading
from scotm._command.reading.pair_files import Previous
from scotm._command.reading.ratings import Ratings
from scotm._command.reading.values import plain
from scotm._inputs.messages import counted, listed
from scotm._kernels.types import Floats, Ints
from scotm._matching.limits import NO_LIMIT
from scotm._matching.pairs import loads

Summary = dict[str, Any]
FORMAT_VERSION = 1
_MOST_BARS, _NAMES_SHOWN, _CHANGES_SHOWN = 10, 3, 20


def summarise(request: Request, reading: Reading, outcome: Outcome) -> Summary:
    (ratings, values, limits, previous), kind, pairs = request, reading.kind, outcome.pairs
    m, n = values.shape
    rows, cols = np.divmod(pairs, n)
    given, used, load = ratings.given.at(pairs), values.at(pairs), loads(pairs, values.shape)
    first = _first_choices(request, kind, pairs)
    sides = {
        "rows": _side(ratings.rows, load[:m], limits.high[:m]),
        "columns": _side(ratings.cols, load[m:], limits.high[m:]),
    }
    if pools := limits.pools.names:
        sides["pools"] = _side(pools, limits.pools.totals(load[m:]), limits.pools.budget)
    return {
        "format_version": FORMAT_VERSION,
        "method": outcome.method,
        "values": kind,
        "pairs": len(pairs),
        "most_pairs": outcome.most_pairs,
        "total": plain(math.fsum(costs(used, kind) if kind == "rank" else used)),
        "gap": plain(outcome.gap),
        "first_choice": {"rows": first, "share": first / m},
        **sides,
        "read": _what_was_read(ratings, reading),
        **({"changes": _changes(ratings, previous, pairs)} if previous else {}),
        "by_value": _by_value(given, kind, ratings.labels),
        "notes": reading.told(),
        "matches": [
            {
                "row": ratings.rows[i],
                "column": ratings.cols[j],
                "value": None if math.isnan(value) else plain(value),
                "weight": plain(float(f"{weight:.6g}")),
            }
            for i, j, value, weight in zip(rows, cols, given, outcome.weights, strict=True)
        ],
    }


def _what_was_read(ratings: Ratings, reading: Reading) -> Summary:
    sides = {"rows": ratings.rows, "columns": ratings.cols}
    return {
        "file": ratings.source,
        "layout": ratings.layout,
        **{side: {"count": len(names), "first": names[:_NAMES_SHOWN]} for side, names in sides.items()},
        "limits": reading.sources,
    }


def _changes(ratings: Ratings, previous: Previous, pairs: Ints) -> list[Summary]:
    """What each row lost and gained, for the rows whose pairs changed."""
    changes: dict[str, Summary] = defaultdict(lambda: {"lost": [], "gained": []})
    for change, keys in (
        ("lost", np.setdiff1d(previous.pairs, pairs)),
        ("gained", np.setdiff1d(pairs, previous.pairs)),
    ):
        for i, j in zip(*np.divmod(keys, len(ratings.cols)), strict=True):
            changes[ratings.rows[i]][change].append(ratings.cols[j])
    for (row, column), i in zip(
        previous.gone, ratings.rows.find([row for row, _ in previous.gone]), strict=True
    ):
        changes[ratings.rows[i] if i >= 0 else row]["lost"].append(column)
    return [{"row": row, **changes[row]} for row in sorted(changes)]


def _first_choices(request: Request, kind: Kind, pairs: Ints) -> int:
    """The rows that got rank 1; or their best value, if they prefer it to the cells that they left empty."""
    given = request.ratings.given
    m, n = given.shape
    rows, cost = pairs // n, costs(given.at(pairs), kind)
    if kind == "rank":
        return len(np.unique(rows[cost == 0]))
    best = np.full(m, np.inf)
    np.minimum.at(best, given.keys // n, costs(given.values, kind))
    empty_cost = costs(np.array(request.values.default), kind)
    has_empty = loads(given.keys, given.shape)[:m] < n
    best[has_empty & (best >= empty_cost) & (best > best.min())] = np.inf
    return len(np.unique(rows[(cost == best[rows]) & (cost < np.inf)]))


def _side(names: Sequence[object], load: Ints, budget: Ints) -> Summary:
    return {
        "loads": dict(zip(names, load.tolist(), strict=True)),
        "empty_places": None if (budget == NO_LIMIT).any() else int((budget - load).sum()),
        "unmatched": [names[k] for k in np.flatnonzero(load == 0).tolist()],
    }


def _by_value(given: Floats, kind: Kind, labels: dict[float, str]) -> list[Summary]:
    """The pairs by value, best first; in bands of equal width if there are many values."""
    rated = np.sort(given[~np.isnan(given)])
    edges = np.unique(rated)
    if len(edges) > _MOST_BARS:
        edges = np.linspace(rated[0], rated[-1], _MOST_BARS // 2, endpoint=False)
    bands: list[Summary] = []
    for band in np.split(rated, np.searchsorted(rated, edges[1:])):
        if len(band):
            low, high = band[0], band[-1]
            label = (
                f"{low:.10g}" if low == high else " to ".join(dict.fromkeys([f"{low:.5g}", f"{high:.5g}"]))
            )
            label += f" ({labels[low]})" if low == high and low in labels else ""
            bands.append({"label": label, "low": plain(low), "high": plain(high), "pairs": len(band)})
    if kind == "score":
        bands.reverse()
    if unrated := len(given) - len(rated):
        bands.append({"label": "no value", "low": None, "high": None, "pairs": unrated})
    return bands


def as_text(summary: Summary) -> str:
    kind, pairs, first = summary["values"], summary["pairs"], summary["first_choice"]
    left, gap = summary["most_pairs"] - pairs, summary["gap"]
    total = {
        "score": "score (higher is better)",
        "cost": "cost (lower is better)",
        "rank": "cost (1 - 1/rank a pair)",
    }
    method = "the exact matching" if summary["method"] == "flow" else "weights derived from the limits"
    fewer = "the limits may allow" if summary["method"] == "flow" else "--method flow makes"
    lines = {
        "Pairs": f"{pairs}, " + (f"{left} fewer than {fewer}" if left else "the most that the limits allow"),
        "Method": f"{summary['method']} ({method})",
        "Total": f"{summary['total']:.8g} {total[kind]}",
        "Proved gap": f"{gap:.6g}: no matching of {pairs} pairs is better" + (" by more" if gap else ""),
        "Got a first choice": f"{first['rows']} of the rows ({first['share']:.1%})",
        f"Pairs by {kind}": ", ".join(f"{band['label']}: {band['pairs']}" for band in summary["by_value"])
        or "none",
    }
    for side in ("rows", "columns", "pools"):
        if side in summary:
            unmatched = summary[side]["unmatched"]
            lines[side.title()] = _loads_as_text(summary[side])
            lines[f"{side.title()} with nothing"] = (
                f"{len(unmatched)}: {listed(unmatched)}" if unmatched else "none"
            )
    titled = [*_reading_as_text(summary["read"]), *lines.items(), *_changes_as_text(summary.get("changes"))]
    table = [f"{title + ':' * bool(title):<22}{text}" for title, text in titled]
    return "\n".join(table + [f"Note: {note}" for note in summary["notes"]])


def _reading_as_text(read: Summary) -> Iterator[tuple[str, str]]:
    yield "Input", f"{read['file']} ({read['layout']})"
    for source in read["limits"]:
        columns = " and ".join(source["columns"])
        names = f", with the names in {' and '.join(source['names'])}" * bool(source["names"])
        yield (
            source["flag"],
            source["file"]
            + f", column{'s' * (len(source['columns']) > 1)} {columns}" * bool(columns)
            + names,
        )


def _changes_as_text(changes: list[Summary] | None) -> Iterator[tuple[str, str]]:
    if changes is not None:
        yield "Changes", counted(len(changes), "row")
        for change in changes[:_CHANGES_SHOWN]:
            lost, gained = (listed(change[what]) or "nothing" for what in ("lost", "gained"))
            yield "", f"{change['row']}: {lost} -> {gained}"
        if len(changes) > _CHANGES_SHOWN:
            yield "", f"and {len(changes) - _CHANGES_SHOWN} more, which --json lists"


def _loads_as_text(side: Summary) -> str:
    load, empty = side["loads"].values(), side["empty_places"]
    text = f"{len(load)} ({listed(list(side['loads']), _NAMES_SHOWN)}), with a load of {min(load)}"
    if max(load) > min(load):
        text += f" to {max(load)} (mean {sum(load) / len(load):.3g})"
    return f"{text}; unused budget: {empty}" if empty else text
