"""The strict comparison: each run's status, stop and metrics. It suits two results from one machine."""

import math
from collections.abc import Iterator

from experiments.records import Record, Value
from experiments.report.compare.pairing import Pairing

RELATIVE = 1e-6
ABSOLUTE = 1e-8  # the solvers' tolerance on the marginals, below which a residual is noise


def moves(pairing: Pairing, tolerance: float) -> list[str]:
    return [
        f"{pairing.name(pair)}: {changes}"
        for pair in pairing.pairs
        if (changes := "; ".join(_changes(pair.before, pair.after, tolerance)))
    ]


def _changes(before: Record, after: Record, tolerance: float) -> Iterator[str]:
    """A metric that only the fresh run has is no change."""
    if before.status != after.status:
        yield f"status {before.status} -> {after.status}"
        return
    old, new = ({"stop": run.stop, **run.metrics} for run in (before, after))
    for name in old:
        if "seconds" not in name and not _agree(old[name], new.get(name), tolerance):
            yield f"{name} {_shown(old[name])} -> {_shown(new.get(name))}"


def _agree(old: Value, new: Value, tolerance: float) -> bool:
    if isinstance(old, int | float) and isinstance(new, int | float) and not isinstance(old, bool):
        return math.isclose(old, new, rel_tol=tolerance, abs_tol=ABSOLUTE)
    return old == new


def _shown(value: Value) -> str:
    return f"{value:.8g}" if isinstance(value, float) else str(value)
