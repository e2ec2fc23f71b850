"""The prioritised tasks. A share is the percentage of all pairs that goes to them."""

import statistics
from functools import partial

from experiments.report.facts.sources import (
    CERTIFIED,
    ROUNDED,
    SCOTM,
    measured,
    most,
    only,
    reported,
    runs,
    span,
    two_digits,
    whole,
)
from experiments.report.results import Results

_share = partial(measured, "table12", "pppm")
_pair_cost = partial(measured, "table12", "mean_cost", n=128)

share = span(_share(method=SCOTM), whole)
share_when_rounded = span(_share(method=ROUNDED), whole)
share_with_kmb = span(_share(method="kmb"), whole)
reported_share = span(reported("table12", "pppm", method=SCOTM), whole)
mass_off_pairs = most(measured("table12", "mass_off_pairs", method=SCOTM), whole)

exact_pair_cost = span(_pair_cost(method="exact_minimum"), two_digits)
certified_pair_cost = span(_pair_cost(method=CERTIFIED), two_digits)


def share_is_inflated(results: Results) -> bool:
    """In every cell, SCOTM's share is above the paper's, and the other tasks gain pairs by our rounding."""

    def pairs_of_the_others(**where: object) -> float:
        pairs = only(measured("table12", "pairs", **where), results)
        return pairs * (1 - only(_share(**where), results) / 100)

    def is_inflated(n: int, h: int) -> bool:
        papers = only(reported("table12", "pppm", method=SCOTM, n=n, h=h), results)
        bare, rounded = (pairs_of_the_others(method=name, n=n, h=h) for name in (SCOTM, ROUNDED))
        return only(_share(method=SCOTM, n=n, h=h), results) > papers and bare < rounded

    settings = [run.config.experiment for run in runs(results, "table12", method=SCOTM)]
    return all(is_inflated(n, h) for n, h in {(each["n"], each["h"]) for each in settings})


def _stalled(results: Results) -> float:
    return 100 * statistics.fmean(run.stop == "stalled" for run in runs(results, "table12", method=SCOTM))


def stalled(results: Results) -> str:
    return whole(_stalled(results))


def often_stalls(results: Results) -> bool:
    """SCOTM stalls in over a quarter of its runs."""
    return _stalled(results) > 25
