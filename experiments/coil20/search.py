"""Find the view with the least value, solving only where a lower bound leaves it a chance."""

from collections.abc import Callable

import numpy as np

from baselines.internals import Floats, Ints
from experiments.coil20.bounds import STAGES

# Before the first solve, so many views with the least bounds have them tightened for so many stages.
SIFTING = ((48, 1), (4, STAGES))

Bounds = Callable[[Ints, int, float], Floats]  # from the views, the stages and a cutoff


def bounded(
    views: Ints,
    bounds: Bounds,
    value: Callable[[int], float],
    slack: float,
    exceeds: Callable[[int, float], bool] = lambda view, cutoff: False,
) -> dict[int, float]:
    """The values of some views. The others' exceed the least of these, if no bound is `slack` too high.

    `exceeds` is a last, dearer attempt to prove that a view's value is above a cutoff.
    """
    if not len(views):
        return {}
    lower = bounds(views, 0, np.inf)
    leaders = np.arange(len(views))
    for count, stages in SIFTING:
        leaders = leaders[np.argsort(lower[leaders], kind="stable")[:count]]
        lower[leaders] = bounds(views[leaders], stages, np.inf)
    first = int(views[leaders[lower[leaders].argmin()]])
    values = {first: value(first)}
    best = values[first]

    rivals = views[(lower <= best + slack) & (views != first)]
    for bound, view in sorted(zip(bounds(rivals, STAGES, best + slack), rivals.tolist(), strict=True)):
        if bound > best + slack:
            break
        if not exceeds(view, best + slack):
            values[view] = value(view)
            best = min(best, values[view])
    return values


def winner(values: dict[int, float]) -> int | None:
    """The view with the least finite value, and of equals the first."""
    return min(
        (view for view in sorted(values) if values[view] < np.inf), key=values.__getitem__, default=None
    )
