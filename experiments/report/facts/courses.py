"""Course allocation. Top-5 is the percentage of students who get one of their five favourite courses."""

import math
from functools import partial
from itertools import product

from experiments.report.facts.sources import (
    SCOTM,
    Source,
    measured,
    one,
    only,
    reported,
    tenths,
    whole,
)
from experiments.report.results import Results

_fitted = partial(measured, dataset="calibrated")
_umass = partial(measured, "table02", dataset="umass")
_top5 = partial(_fitted, "table02", "top5")
_papers_top5 = partial(reported, "table02", "top5")


def _better_rival(seats: int) -> Source:
    rivals = [_top5(method=method, row_budget=seats) for method in ("kmb", "lbf")]
    return lambda results: [max(only(rival, results) for rival in rivals)]


students = one(_fitted("table02", "students", method=SCOTM, row_budget=10), whole)
top5_at_10 = one(_top5(method=SCOTM, row_budget=10))
top5_at_40 = one(_top5(method=SCOTM, row_budget=40))
rival_at_10 = one(_better_rival(10))
rival_at_40 = one(_better_rival(40))
reported_at_40 = one(_papers_top5(method=SCOTM, row_budget=40))
reported_rival_at_40 = one(_papers_top5(method="kmb", row_budget=40))

umass_top1 = one(_umass("top1", method="kmb", row_budget=10))
reported_top1 = one(reported("table02", "top1", method="kmb", row_budget=10))

worst_ties = one(_top5(method="ties_against_top5", row_budget=10))
best_ties = one(_top5(method="ties_for_top5", row_budget=10))

top5_at_q_0 = one(_fitted("table03", "top5", method=SCOTM, q=0))
top5_at_defaults = one(_fitted("table03", "top5", method=SCOTM, q=0.9))
top5_at_gamma_10 = one(_fitted("table04", "top5", method=SCOTM, gamma=10))
reported_at_q_0 = one(reported("table03", "top5", q=0))
reported_at_defaults = one(reported("table03", "top5", q=0.9))
reported_at_gamma_10 = one(reported("table04", "top5", gamma=10))


def _reported_lead(results: Results) -> float:
    scotm, kmb = (only(_papers_top5(method=method, row_budget=10), results) for method in (SCOTM, "kmb"))
    return scotm - kmb


def reported_lead(results: Results) -> str:
    return tenths(_reported_lead(results))


def ties_span_the_reported_lead(results: Results) -> bool:
    """At 10 seats, equally good matchings differ in top-5 by at least the paper's lead over KMB."""
    best = only(_top5(method="ties_for_top5", row_budget=10), results)
    worst = only(_top5(method="ties_against_top5", row_budget=10), results)
    return best - worst >= _reported_lead(results)


def umass_is_less_contested(results: Results) -> bool:
    """On the UMass survey, KMB's top-1 at 10 seats is over twice the paper's."""
    ours = only(_umass("top1", method="kmb", row_budget=10), results)
    return ours > 2 * only(reported("table02", "top1", method="kmb", row_budget=10), results)


def rivals_are_optimal(results: Results) -> bool:
    """On the UMass survey, KMB and LBF reach the exact matching's total score at every number of seats."""

    def score(method: str, seats: int) -> float:
        return only(_umass("preference", method=method, row_budget=seats), results)

    cases = product(("kmb", "lbf"), (10, 20, 40))
    return all(math.isclose(score(rival, seats), score("exact", seats)) for rival, seats in cases)
