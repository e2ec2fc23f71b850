"""The percentage of COIL-20's images that each method recognises, whole or with 30% of the points removed."""

from functools import partial

from experiments.report.facts.sources import (
    CERTIFIED,
    ROUNDED,
    SCOTM,
    measured,
    one,
    only,
    reported,
    span,
    whole,
)
from experiments.report.results import Results

PLAIN = "network_simplex"
_ours = partial(measured, "table10", "rate")
_papers = partial(reported, "table10", "rate")
_by_gamma = partial(measured, "table11", "rate")

queries = one(measured("table10", "queries", method=CERTIFIED, removal=0), whole)

certified_whole = one(_ours(method=CERTIFIED, removal=0))
plain_whole = one(_ours(method=PLAIN, removal=0))
scotm_whole = one(_ours(method=SCOTM, removal=0))
certified_damaged = one(_ours(method=CERTIFIED, removal=0.3))
plain_damaged = one(_ours(method=PLAIN, removal=0.3))
scotm_damaged = one(_ours(method=SCOTM, removal=0.3))
rounded_damaged = one(_ours(method=ROUNDED, removal=0.3))
reported_damaged = one(_papers(method=CERTIFIED, removal=0.3))
reported_plain_damaged = one(_papers(method=PLAIN, removal=0.3))

q_dot = one(_by_gamma(method="q_dot", gamma=0.01))
q_dot_at_tenfold_gamma = one(_by_gamma(method="q_dot", gamma=0.1))
reported_q_dot = one(_papers(method="q_dot", removal=0.3))

over_settings = span(_by_gamma(method=CERTIFIED))
over_settings_at_larger_costs = span(_by_gamma(method=CERTIFIED, reading="scale_64"))
reported_over_settings = span(reported("table11", "rate"))


def show_no_lead(results: Results) -> bool:
    """With 30% of the points removed, the certified solver recognises no more than plain transport."""
    certified, plain = (only(_ours(method=name, removal=0.3), results) for name in (CERTIFIED, PLAIN))
    return certified <= plain


def gamma_matters_to_q_dot(results: Results) -> bool:
    """At ten times the gamma, q-DOT recognises under half as many images."""
    small, large = (only(_by_gamma(method="q_dot", gamma=gamma), results) for gamma in (0.01, 0.1))
    return large < small / 2


def most_methods_lie_close(results: Results) -> bool:
    """The certified solver and the three baselines all lie within 15 points."""
    methods = CERTIFIED, PLAIN, "sparsity_constrained", "q_dot"
    rates = [rate for method in methods for rate in _ours(method=method)(results)]
    return max(rates) - min(rates) < 15


def scotm_trails(results: Results) -> bool:
    """With 30% of the points removed, SCOTM recognises fewer images than the certified solver."""
    scotm, certified = (only(_ours(method=name, removal=0.3), results) for name in (SCOTM, CERTIFIED))
    return scotm < certified


def settings_matter_less_at_larger_costs(results: Results) -> bool:
    """With costs 16 times larger, the certified solver's rates span under half the range."""
    usual, larger = (_by_gamma(method=CERTIFIED, reading=name)(results) for name in (None, "scale_64"))
    return max(larger) - min(larger) < (max(usual) - min(usual)) / 2
