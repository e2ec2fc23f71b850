"""Matching the proteins of the worm with those of yeast (CE-SC). Scores are in percent."""

import math
from functools import partial

from experiments.report.facts.sources import (
    CERTIFIED,
    SCOTM,
    derived,
    measured,
    one,
    only,
    reported,
    runs,
    span,
    tenths,
    two_digits,
    whole,
)
from experiments.report.results import Results

_ours = partial(measured, "table07", pair="CE-SC", method=CERTIFIED)
_arithmetic = partial(derived, "table07_protein_matching", pair="CE-SC")
_counting = partial(derived, "table09_protein_budget")
_by_budget = partial(measured, "table09", method=CERTIFIED, cost="sequence")
_scotms_f1 = _ours("f1", method=SCOTM)
_papers_f1 = reported("table07", "f1", method=SCOTM, pair="CE-SC")

worm_proteins = one(_ours("rows"), whole)
yeast_proteins = one(_ours("cols"), whole)

f1 = one(_ours("f1"))
reported_f1 = one(_papers_f1)
reported_f1_roughly = one(_papers_f1, whole)
gap = one(_ours("gap"), two_digits)
scotm_f1 = one(_scotms_f1)
scotm_f1_roughly = one(_scotms_f1, whole)
random_f1 = one(_ours("f1", method="random_pairs"))
q_dot_f1 = one(_ours("f1", method="q_dot"))
spread_f1 = one(measured("proteins_spread", "f1", pair="CE-SC", method=CERTIFIED))
ordered_f1 = one(measured("proteins_ties", "f1", pair="CE-SC", method=CERTIFIED))
mass_off_pairs = one(_ours("mass_off_pairs", method=SCOTM), whole)

places = one(_arithmetic("places"), whole)
scored = one(_arithmetic("scored"), whole)
true_among_unscored = one(_arithmetic("unscored_rate"), whole)
true_among_unscored_needed = one(_arithmetic("rate_needed"), whole)

ceiling_at_512 = one(_counting("recall_ceiling", budget=512))
recall_at_512 = one(_by_budget("recall", budget=512))
reported_recall_at_512 = one(reported("table09", "recall", budget=512))
f1_at_32 = one(_by_budget("f1", budget=32))
f1_at_128 = one(_by_budget("f1", budget=128))
reported_f1_at_32 = one(reported("table09", "f1", budget=32))
reported_f1_at_64 = one(reported("table09", "f1", budget=64))


def _shares_of_ceiling(results: Results) -> list[float]:
    """Of the paper's four columns that we do not reproduce."""
    return [only(_counting("share_of_ceiling", budget=budget), results) for budget in (128, 256, 512, 1024)]


reported_share_of_ceiling = span(_shares_of_ceiling, whole)


def unscored(results: Results) -> str:
    """The percentage of all pairs that have no similarity score."""
    scored, rows, cols = (only(_ours(key), results) for key in ("scored", "rows", "cols"))
    return tenths(100 - 100 * scored / (rows * cols))


def excess_over_full_budgets(results: Results) -> str:
    return whole(math.ceil(max(map(abs, _counting("ratio_excess")(results)))))


def are_all_used(results: Results) -> bool:
    """The runs use all of the proteins, and not a sample."""
    return only(_ours("share"), results) == 1


def are_solved_closely(results: Results) -> bool:
    """The certified solver's objective is within 0.001 of its bound, on costs of at most 1."""
    return only(_ours("gap"), results) < 1e-3


def solver_adds_little(results: Results) -> bool:
    """The certified solver's F1 is above SCOTM's, by less than one percentage point."""
    return 0 < only(_ours("f1"), results) - only(_scotms_f1, results) < 1


def scotm_converges(results: Results) -> bool:
    """SCOTM meets the paper's tolerance on CE-SC."""
    return all(run.stop == "converged" for run in runs(results, "table07", method=SCOTM, pair="CE-SC"))


def ties_decide_against_q_dot(results: Results) -> bool:
    """The certified solver's F1 is below q-DOT's, and above it once the ties are ordered."""
    ordered = only(measured("proteins_ties", "f1", pair="CE-SC", method=CERTIFIED), results)
    return only(_ours("f1"), results) < only(_ours("f1", method="q_dot"), results) < ordered


def columns_look_exchanged(results: Results) -> bool:
    """In the paper's Table 9, the columns for 64 and 128 each imply the other's number of pairs."""
    return _counting("nearest_budget")(results) == [32, 128, 64, 256, 512, 1024]


def two_columns_agree(results: Results) -> bool:
    """Our F1 at budgets 32 and 128 is within 10% of the paper's in its columns for 32 and 64."""
    ours = [only(_by_budget("f1", budget=budget), results) for budget in (32, 128)]
    papers = [only(reported("table09", "f1", budget=budget), results) for budget in (32, 64)]
    return all(math.isclose(x, y, rel_tol=0.1) for x, y in zip(ours, papers, strict=True))


def precision_falls_short(results: Results) -> bool:
    """At each budget from 128 up, the certified solver's precision is under half of the paper's."""
    return all(
        only(_by_budget("precision", budget=budget), results)
        < only(reported("table09", "precision", budget=budget), results) / 2
        for budget in (128, 256, 512, 1024)
    )
