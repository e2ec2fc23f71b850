"""Each kind of rule can pass and fail, and weak or absent evidence never yields more than it should."""

import numpy as np
import pytest
from scipy import stats

from experiments.claims import forms
from experiments.claims.catalogue import catalogue
from experiments.claims.intervals import decide, interval
from experiments.claims.rules import Flat, Lead
from experiments.claims.verdicts import judge, judge_all
from experiments.claims.wording import in_words
from experiments.coil20 import picks
from tests.experiments.invented import BOUND, FIGURE, LEAD, ORDER, SEATS, claim, record, runs, verdict

KINDS = [
    (FIGURE, [24, 30, 50], [24.4, 30, 50]),
    (BOUND | {"at_least": 10}, [10, 20, 30], [9.9, 20, 30]),
    (BOUND | {"at_most": 30}, [10, 20, 30], [10, 20, 30.1]),
    (LEAD, [21, 21, 21], [21, 20, 21]),
    (LEAD | {"by": -2}, [18.5, 20, 30], [17.5, 20, 30]),
    (LEAD | {"times": 2}, [41, 50, 60], [39, 50, 60]),
    (LEAD | {"lower": True, "times": 10}, [1, 1.5, 1.9], [1, 1.5, 2.1]),
    (LEAD | {"each": {"row_budget": [40]}, "minus": {"row_budget": 10}}, [1, 0, 2], [31, 0, 30]),
    (LEAD | {"each": {}, "pool": True}, [0, 20, 43], [0, 20, 37]),
    (ORDER, [1, 2, 2], [1, 3, 2]),
    (ORDER | {"lower": True}, [3, 2, 1], [2, 2, 2]),
    ({"kind": "flat", "along": SEATS, "within": 2}, [5, 7, 6], [5, 7.1, 6]),
]


@pytest.mark.parametrize(("rule", "passing", "failing"), KINDS)
def test_each_kind_of_rule_passes_and_fails(rule, passing, failing):
    assert verdict(claim(rule), runs(passing)) == "reproduced"
    assert verdict(claim(rule), runs(failing)) == "not reproduced"
    for values, expected in (passing, "reproduced"), (failing, "not reproduced"):
        assert verdict(claim(rule, paired=True), runs(values) + runs(values, seed=1)) == expected


def test_a_comparison_names_its_own_rival_and_margin_on_each_side():
    rule = Lead(kind="lead", metric="seconds", over=[{"method": "kmb"}, {"method": "lbf"}], lower=True)
    assert in_words(rule, [[1.869, 0.05, 1.2]], ".3f") == "1.869 against 0.050 for KMB (ratio 37)"
    assert in_words(rule, [[27.6, 29355.4, 11919.9]], ".1f", "our ").endswith("for LBF (our ratio 0.0023)")
    rule = rule.model_copy(update={"metric": "top1", "lower": False})
    assert in_words(rule, [[5, 6, 1], [9, 2, 7]], ".0f") == (
        "5 / 9 against 6 / 7 for the best of KMB and LBF (difference -1 to +2)"
    )


def test_a_worst_run_and_a_value_that_we_derived_are_marked():
    def deciding(rule):
        return judge(claim(rule), runs([10, 20, 30]), "paper").primary.deciding

    assert deciding(BOUND | {"at_least": 10, "every_run": True}).ours().endswith("(worst run)")
    assert "worst" not in deciding(BOUND | {"at_least": 10}).ours()
    assert (
        deciding(BOUND | {"at_least": 0, "each": {}, "pool": True})
        .paper()
        .endswith("(our mean of its values)")
    )


def test_the_papers_values_keep_their_rivals_name_under_a_reading_that_runs_another():
    found = judge(next(c for c in catalogue().claims if c.name == "courses_speed"), [], "paper")
    (check,) = next(f for f in found.findings[1:] if f.reading.name == "optimised_lbf").checks
    assert "LBF" in check.needs and "6,259.8 for KMB" in check.paper()


def test_a_comparison_of_two_settings_names_both():
    check = judge(
        next(c for c in catalogue().claims if c.name == "courses_gamma_small"), [], "paper"
    ).primary.deciding
    assert check.title.endswith("gamma = 0.1") and check.needs.endswith("gamma = 0.01.")


def test_a_size_that_the_paper_lacks_shows_none_of_its_values():
    found = judge(next(c for c in catalogue().claims if c.name == "priority_speed"), [], "paper")
    check = found.primary.checks[1]
    assert {case.label: check.paper(case) for case in check.cases} == {
        "32 tasks": "1.0 against 1.5 for KMB (implied ratio 0.67)",
        "64 tasks": "not reported",
    }


@pytest.mark.parametrize(
    ("rule", "needs"),
    [
        (
            LEAD | {"by": -2},
            "may be below the value of Exact matching, but only by less than 2 percentage points.",
        ),
        (LEAD | {"by": 20}, "must be more than 20 percentage points above the value of Exact matching."),
        (LEAD | {"lower": True, "times": 50}, "must be below 1/50 of the value of Exact matching."),
        (LEAD | {"lower": True, "times": 0.2}, "must be below 5 times the value of Exact matching."),
        (LEAD | {"times": 2, "over": [{"row_budget": 10}]}, "must be above 2 times the value at 10 seats."),
        (ORDER | {"lower": True}, "must fall across 10 / 20 / 40 seats, and never rise on the way."),
    ],
)
def test_a_rule_says_what_it_needs_with_its_direction_and_unit(rule, needs):
    assert judge(claim(rule), [], "paper").primary.deciding.needs == f"Our value {needs}"


def paired_lead(own, rival):
    stored = [record(x, 10, seed=seed) for seed, x in enumerate(own)]
    stored += [record(x, 10, "exact", seed=seed) for seed, x in enumerate(rival)]
    return judge(claim(LEAD | {"each": {}}, paired=True), stored, "paper").primary


def test_a_lead_is_judged_by_the_paired_t_interval():
    rival = np.array([10.0, 50, 90, 30])
    own = rival + np.array([1.0, 1.5, 0.8, 1.2])  # far smaller than the spread between seeds
    found = paired_lead(own, rival)
    assert found.verdict == "reproduced"
    assert found.checks[0].cases[0].margin[1:] == pytest.approx(
        stats.ttest_rel(own, rival).confidence_interval()
    )
    assert paired_lead(rival, own).verdict == "not reproduced"
    assert paired_lead(rival + np.array([3, -2, 2, -1]), rival).verdict == "inconclusive"
    assert paired_lead(rival - np.array([3, -2, 2, -1]), rival).verdict == "inconclusive"
    assert paired_lead([90], [10]).verdict == "inconclusive"
    assert interval(np.array([1.0]), 0.95) == (1, -np.inf, np.inf)


def test_noise_alone_seldom_decides_a_rule_however_many_comparisons_it_has():
    rng = np.random.default_rng(0)
    lead = Lead(kind="lead", metric="x", over=[{}] * 5)
    flat = Flat(kind="flat", metric="x", along={"x": [*range(6)]}, within=0)
    for rule in lead, flat:
        draws = ([dict(enumerate(row)) for row in rng.normal(size=(6, 5))] for _ in range(60))
        assert sum(decide(rule, samples, 0.95, 1)[0] is not None for samples in draws) <= 6


def test_recognition_is_paired_over_objects_and_not_over_queries():
    def run(method, right):
        chosen = {(k, view): (k if view < right[k - 1] else 0, 0) for k in (1, 2, 3, 4) for view in range(50)}
        made = record(0, 10, method, details=picks.stored(chosen))
        return made.model_copy(update={"metrics": {"rate": sum(right) / 2}})

    statement = claim(LEAD | {"metric": "rate", "each": {}}, paired=True)
    rival = run("exact", [10, 10, 10, 10])
    # Both gain 40 queries and lose none. The second owes them all to one object.
    assert verdict(statement, [run("scotm_penalty", [19, 21, 20, 20]), rival]) == "reproduced"
    assert verdict(statement, [run("scotm_penalty", [50, 10, 10, 10]), rival]) == "inconclusive"


def test_a_bound_can_ask_it_of_every_run():
    stored = [record(9, 10), record(30, 10, seed=1)]
    assert verdict(claim({"kind": "bound", "at_least": 10}), stored) == "reproduced"
    assert verdict(claim({"kind": "bound", "at_least": 10, "every_run": True}), stored) == "not reproduced"


def test_a_counterexample_refutes_at_any_size_and_must_be_computed():
    statement = claim({"kind": "counterexample"})
    assert verdict(statement, [record(1, 10)], "smoke") == "refuted"
    assert verdict(statement, [record(0, 10)]) == "reproduced"
    assert verdict(statement, [record(1, 10, status="error")]) == "not testable"


@pytest.mark.parametrize(("rule", "passing"), [kind[:2] for kind in KINDS])
@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        ({"status": "timeout"}, "time limit"),
        ({"stop": "time_limit"}, "time limit"),
        ({"status": "error"}, "failed"),
        ({"status": "infeasible"}, "no plan"),
        ({"origin": "generated stand-in"}, "stand-in"),
        ({"value": None}, "has no top1"),
        ({"value": float("nan")}, "has no top1"),
    ],
)
def test_one_unsound_run_among_good_ones_prevents_a_pass(rule, passing, spoil, reason):
    stored = [*runs(passing), record(**{"value": passing[0], "seats": 10, "seed": 1} | spoil)]
    found = judge(claim(rule), stored, "paper")
    assert found.verdict == "not testable" and reason in found.reason
    assert found.timed_out == (reason == "time limit")


def test_only_a_method_that_promises_a_feasible_plan_must_pass_the_verifier():
    assert verdict(claim(ORDER), runs([1, 2, 3], feasible=False)) == "reproduced"
    certified = claim(ORDER, about="formulation", where={"method": "scotm_certified"})
    assert (
        "verifier"
        in judge(certified, runs([1, 2, 3], method="scotm_certified", feasible=False), "paper").reason
    )


def test_a_proof_decides_its_claim_and_runs_that_disagree_are_named():
    found = judge(claim(ORDER, proof="Trivial."), runs([3, 2, 1]), "paper")
    assert found.verdict == "reproduced" and "It fails with: our primary reading." in forms.as_text(found)
    assert judge(claim(proof="Trivial."), [], "smoke").verdict == "reproduced"
    with pytest.raises(ValueError, match="a rule or a proof"):
        claim()


def test_a_published_time_judges_no_claim():
    speed = claim(ORDER | {"metric": "seconds"})
    assert "another machine" in judge(speed, runs([1, 2, 3], seconds=1.0, published=True), "paper").reason


def test_missing_or_mixed_runs_prevent_a_pass_but_not_a_failure():
    assert verdict(claim(LEAD), runs([21, 21, 21])[:-1]) == "not testable"
    assert verdict(claim(LEAD), runs([19, 21, 21])[:-1]) == "not reproduced"
    assert verdict(claim(ORDER), runs([1, 2, 3])[1:]) == "not testable"
    assert "more than their seed" in judge(claim(LEAD | {"each": {}}), runs([21, 21, 21]), "paper").reason
    assert {found.verdict for found in judge_all({}, "paper") if not found.claim.proof} == {"not testable"}


def test_weaker_evidence_supports_a_trend_at_most_and_no_reported_value():
    stored = runs([24, 30, 50], rival="kmb")
    for changes, preset in [({}, "quick"), ({"limited_by": "other data"}, "paper")]:
        assert verdict(claim(ORDER, **changes), stored, preset) == "trend reproduced"
        assert verdict(claim(FIGURE, **changes), stored, preset) == "not testable"
    assert verdict(claim(FIGURE, full_in=["quick"]), stored, "quick") == "reproduced"
    assert verdict(claim(LEAD | {"over": [{"method": "kmb"}]}), stored) == "trend reproduced"
    assert verdict(claim(ORDER, FIGURE), runs([1, 2, 3])) == "trend reproduced"


def test_a_reduced_preset_is_judged_on_the_cases_that_it_has():
    statement = claim(LEAD, reduced_to={"row_budget": [10, 20]})
    stored = [run for run in runs([21, 21, 21]) if run.config.experiment["row_budget"] < 40]
    assert [verdict(statement, stored, name) for name in ("quick", "paper")] == [
        "trend reproduced",
        "not testable",
    ]


def test_what_stands_beside_a_claim_does_not_decide_it():
    statement = claim(ORDER, about="formulation", beside={"the rival": {"method": "exact"}})
    found = judge(statement, runs([1, 2, 3]), "paper")
    assert (found.verdict, found.beside["the rival"].verdict) == ("reproduced", "not reproduced")


@pytest.mark.parametrize("about", ["algorithm", "speed"])
@pytest.mark.parametrize("method", ["scotm_certified", "scotm_rounded"])
def test_nothing_of_ours_can_speak_for_the_algorithm(about, method):
    with pytest.raises(ValueError, match="only the penalty method"):
        catalogue().check_solver(claim(ORDER, about=about, where={"method": method}))


def test_the_csv_has_both_values_the_solver_the_origin_and_the_command(tmp_path):
    path = tmp_path / "claims.csv"
    path.write_text(forms.as_csv([judge(claim(FIGURE), runs([24, 30, 50]), "paper")]))
    assert list(forms.read_csv(path)["x"].values())[:7] == [
        "x",
        "reproduced",
        "top-1 (%): 22.1 / 32.7 / 49.3",
        "top-1 (%): 24.0 / 30.0 / 50.0",
        "Algorithm 1 without its restart rule",
        "real",
        "snakemake claim_x --config preset=paper data=real",
    ]
    path.write_text("claim,verdict,format\nx,reproduced,4\n")
    with pytest.raises(ValueError, match="format 1"):
        forms.read_csv(path)


@pytest.mark.parametrize("found", judge_all({}, "paper"), ids=lambda found: found.claim.name)
def test_the_papers_own_values_meet_the_rule(found):
    """Otherwise the rule would ask for more than the paper claims."""
    for check in found.primary.checks:
        for case in check.cases:
            assert check.rule.paper or None not in case.paper or case.label == "64 tasks"  # our own size
            assert None in case.paper or not check.rule.broken(case.paper, case.paper)
