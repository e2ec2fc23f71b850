"""The share of all possible pairs that each method matches between two point clouds, in percent."""

from functools import partial

from experiments.claims.findings import Finding
from experiments.report.facts.sources import (
    CERTIFIED,
    ROUNDED,
    SCOTM,
    judged,
    measured,
    one,
    only,
    reported,
    runs,
    span,
    whole,
)
from experiments.report.results import Results

_ours = partial(measured, "table01", "nonzero", scaling="max")
_papers = partial(reported, "table01", "nonzero")

filled_at_2 = one(_ours(method=SCOTM, q=0.9, budget=2))
filled_at_6 = one(_ours(method=SCOTM, q=0.9, budget=6))
reported_at_2 = one(_papers(method=SCOTM, q=0.9, budget=2))
reported_at_6 = one(_papers(method=SCOTM, q=0.9, budget=6))
printed_at_6 = one(_ours(method="scotm_printed", q=0.9, budget=6))
certified_at_6 = one(_ours(method=CERTIFIED, q=0.9, budget=6))
unscaled_at_6 = one(_ours(method=CERTIFIED, q=0.9, budget=6, scaling="raw"))

q_dot_scaled = one(_ours(method="q_dot", q=0.9))
q_dot_unscaled = one(_ours(method="q_dot", q=0.9, scaling="raw"))
q_dot_reported = one(_papers(method="q_dot", q=0.9))

_SMALL_Q = {"q": 0.1, "budget": 6}
filled_at_small_q = one(_ours(method=SCOTM, **_SMALL_Q))
rounded_at_small_q = one(_ours(method=ROUNDED, **_SMALL_Q))
reported_at_small_q = one(_papers(method=SCOTM, **_SMALL_Q))

structured = span(_ours(method="structured"), whole)
structured_stopped_early = span(_ours(method="structured", reading="mirror_prox"), whole)
structured_reported = span(_papers(method="structured"), whole)


def _values_met(finding: Finding) -> str:
    """The first rule of `clouds_figures` compares SCOTM's nine values with the paper's."""
    return whole(sum(bool(case.holds) for case in finding.checks[0].cases))


def values_met(results: Results) -> str:
    return _values_met(results.judgements["clouds_figures"].primary)


def values_met_by_closest_variant(results: Results) -> str:
    runs(results, "table01", "closest_to_table01", method=SCOTM)
    closest = judged(results, "clouds_figures/closest_to_table01")
    assert isinstance(closest, Finding)
    return _values_met(closest)


def rounding_moves_towards_the_paper(results: Results) -> bool:
    """At q = 0.1 and a budget of 6, SCOTM is nearer to the paper's value with our rounding than without."""
    papers = only(_papers(method=SCOTM, **_SMALL_Q), results)
    bare, rounded = (only(_ours(method=method, **_SMALL_Q), results) for method in (SCOTM, ROUNDED))
    return abs(rounded - papers) < abs(bare - papers)


def scale_matters(results: Results) -> bool:
    """q-DOT is over 80% dense with scaled costs, and under 20% with unscaled ones."""
    scaled, raw = (only(_ours(method="q_dot", q=0.9, scaling=how), results) for how in ("max", "raw"))
    return scaled > 80 and raw < 20
