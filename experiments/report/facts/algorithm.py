"""Algorithm 1 with and without its restart rule, and our rounding, on the point clouds."""

import statistics
from functools import partial

from experiments.report.facts.sources import (
    CERTIFIED,
    ROUNDED,
    SCOTM,
    derived,
    mean,
    measured,
    most,
    only,
    runs,
    span,
    two_digits,
    whole,
)
from experiments.report.results import Results

_own_stop = partial(measured, "table01", "own_stop", scaling="max")
_gap = partial(derived, "table01_sparsity", "gap", scaling="max", q=0.9)

converged_as_printed = mean(_own_stop(method="scotm_printed"), whole)
converged_with_longer_stages = mean(_own_stop(method="scotm_printed_08"), whole)
converged_without_restarts = mean(_own_stop(method=SCOTM), whole)

gap_when_rounded = span(_gap(method=ROUNDED), two_digits)
gap_of_rounding_alone = span(_gap(method="scotm_finish"), two_digits)
gap_when_certified = most(_gap(method=CERTIFIED), two_digits)


def _restarted(results: Results) -> float:
    printed = runs(results, "table01", method="scotm_printed", scaling="max")
    return 100 * statistics.fmean(bool(run.details.get("restarts")) for run in printed)


def restarted(results: Results) -> str:
    return whole(_restarted(results))


def usually_restarts(results: Results) -> bool:
    """The restart rule fires in most runs at the paper's default settings."""
    return _restarted(results) > 50


def restarts_worsen_the_answer(results: Results) -> bool:
    """At q = 0.9 and every budget, the printed algorithm's plan costs over twice the certified solver's."""
    cost = partial(measured, "table01", "transport_cost", scaling="max", q=0.9)
    return all(
        only(cost(method="scotm_printed", budget=budget), results)
        > 2 * only(cost(method=CERTIFIED, budget=budget), results)
        for budget in (2, 4, 6)
    )


def rounding_alone_is_as_good(results: Results) -> bool:
    """At every budget, the rounding alone ends no further from the bound than SCOTM with our rounding."""
    return all(
        only(_gap(method="scotm_finish", budget=budget), results)
        <= only(_gap(method=ROUNDED, budget=budget), results)
        for budget in (2, 4, 6)
    )


def converges_without_restarts(results: Results) -> bool:
    """Without the restart rule, over 90% of the runs meet the paper's tolerance."""
    return statistics.fmean(_own_stop(method=SCOTM)(results)) > 90
