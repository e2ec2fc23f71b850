"""What the user is told. The text and the plot are both made from the record that `--json` prints."""

import math
from typing import Any

import numpy as np

from scotm._cli.methods import Outcome
from scotm._io.limits import NO_LIMIT
from scotm._io.names import Names
from scotm._io.numbers import plain
from scotm._io.ratings import Kind, Ratings, costs
from scotm._kernels.types import Floats, Ints
from scotm._matching import Limits, listed

Summary = dict[str, Any]
FORMAT_VERSION = 1
_MOST_BARS = 10


def summarise(
    ratings: Ratings, values: Floats, kind: Kind, limits: Limits, outcome: Outcome, notes: list[str]
) -> Summary:
    """`values` are those that the method used, in which empty cells may be filled."""
    chosen, m = outcome.weight > 0, len(values)
    rows, cols = np.nonzero(chosen)
    given, cost = ratings.values[chosen], costs(ratings.values, kind)
    best = 0 if kind == "rank" else cost.min(1, keepdims=True)
    first = int((chosen & (cost == best) & np.isfinite(cost)).any(1).sum())
    return {
        "format_version": FORMAT_VERSION,
        "method": outcome.method,
        "values": kind,
        "pairs": len(rows),
        "most_pairs": outcome.most_pairs,
        "total": plain(math.fsum(costs(values[chosen], kind) if kind == "rank" else values[chosen])),
        "gap": plain(outcome.gap),
        "first_choice": {"rows": first, "share": first / m},
        "rows": _side(ratings.rows, chosen.sum(1), limits.high[:m]),
        "columns": _side(ratings.cols, chosen.sum(0), limits.high[m:]),
        "by_value": _by_value(given, kind, ratings.labels),
        "notes": list(dict.fromkeys(notes)),
        "matches": [
            {
                "row": ratings.rows[i],
                "column": ratings.cols[j],
                "value": None if math.isnan(value) else plain(value),
                "weight": plain(float(f"{weight:.6g}")),
            }
            for i, j, value, weight in zip(rows, cols, given, outcome.weight[chosen], strict=True)
        ],
    }


def _side(names: Names, load: Ints, budget: Ints) -> Summary:
    return {
        "loads": dict(zip(names, load.tolist(), strict=True)),
        "empty_places": None if (budget == NO_LIMIT).any() else int((budget - load).sum()),
        "unmatched": [names[k] for k in np.flatnonzero(load == 0)],
    }


def _by_value(given: Floats, kind: Kind, labels: dict[int, str]) -> list[Summary]:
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
    lines = {
        "Pairs": f"{pairs}, "
        + (
            f"leaving {left} places empty that --method flow fills"
            if left
            else "the most that the limits allow"
        ),
        "Method": f"{summary['method']} ({method})",
        "Total": f"{summary['total']:.8g} {total[kind]}",
        "Proved gap": f"{gap:.6g}: no matching of {pairs} pairs is better" + (" by more" if gap else ""),
        "Got a first choice": f"{first['rows']} of the rows ({first['share']:.1%})",
        f"Pairs by {kind}": ", ".join(f"{band['label']}: {band['pairs']}" for band in summary["by_value"])
        or "none",
    }
    for title in ("Rows", "Columns"):
        side = summary[title.lower()]
        load, empty, unmatched = side["loads"].values(), side["empty_places"], side["unmatched"]
        spread = (
            f"{min(load)} to {max(load)} (mean {pairs / len(load):.3g})" if len(set(load)) > 1 else max(load)
        )
        lines[title] = f"{len(load)}, with a load of {spread}" + (f"; empty places: {empty}" if empty else "")
        lines[f"{title} with nothing"] = f"{len(unmatched)}: {listed(unmatched)}" if unmatched else "none"
    table = [f"{title + ':':<22}{text}" for title, text in lines.items()]
    return "\n".join(table + [f"Note: {note}" for note in summary["notes"]])
