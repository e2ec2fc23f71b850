"""Readings make the runs that Hydra would, and a verdict weighs them all."""

import csv
import io

import pytest

from experiments import ROOT, records
from experiments.claims import ask, derive, forms
from experiments.claims.catalogue import catalogue
from experiments.claims.evidence import Evidence
from experiments.claims.forecast import forecast
from experiments.claims.readings import Reading
from experiments.claims.verdicts import judge
from experiments.composition import composed
from experiments.config import ConfigError, resolve
from experiments.report.page import template
from tests.experiments.invented import ORDER, claim, record, runs

CLAIMS = {statement.name: statement for statement in catalogue().claims}
RISES, FALLS = [1, 2, 3], [3, 2, 1]
OTHER = Reading(
    name="other",
    label="other data",
    reason="",
    choice="the data",
    overrides={"experiment.dataset": "contested"},
)
CONTROL = Reading(
    name="control",
    label="chance",
    reason="",
    kind="control",
    if_passed="Chance passes.",
    by_method={"scotm_penalty": {"method": "random_pairs"}},
)


def judged(primary, other, control=FALLS, **changes):
    stored = runs(primary) + runs(control, method="random_pairs", reading="control")
    stored += runs(other, dataset="contested", reading="other") if other else []
    return judge(claim(ORDER, **{"readings": (OTHER, CONTROL)} | changes), stored, "paper")


@pytest.mark.parametrize(
    ("primary", "other", "changes", "verdict", "words", "counts"),
    [
        (RISES, RISES, {}, "reproduced", "The claim holds.", (2, 2)),
        (RISES, FALLS, {}, "reproduced", "It fails with: other data.", (1, 2)),
        (RISES, None, {}, "reproduced", "The claim holds.", (1, 1)),
        (RISES, RISES, {"control": RISES}, "reproduced", "Chance passes.", (2, 2)),
        (FALLS, FALLS, {}, "not reproduced", "fails under all 2 readings", (2, 2)),
        (FALLS, FALLS, {"control": RISES}, "not reproduced", "fails under all 2 readings", (2, 2)),
        (FALLS, RISES, {}, "inconclusive", "gives a different outcome", (1, 2)),
        (FALLS, None, {}, "inconclusive", "do not test every reading", (1, 1)),
        (FALLS, None, {"readings": ()}, "inconclusive", "One reading is too few", (1, 1)),
        (FALLS, FALLS, {"smaller": "Ours are small."}, "inconclusive", "Ours are small.", (2, 2)),
        (FALLS, FALLS, {"full_in": ()}, "inconclusive", "Too few failures are at full size", (2, 2)),
        (FALLS, FALLS, {"hinges_on": "what we lack"}, "inconclusive", "depends on what we lack.", (2, 2)),
    ],
)
def test_a_verdict_weighs_every_reading(primary, other, changes, verdict, words, counts):
    found = judged(primary, other, **changes)
    (line,) = csv.DictReader(io.StringIO(forms.as_csv([found])))
    assert line["verdict"] == verdict and words in line["reason"] and words in forms.as_text(found)
    assert (int(line["readings_agreeing"]), int(line["readings_tried"])) == counts
    assert bool(line["depends_on"]) == (verdict == "inconclusive")


@pytest.mark.parametrize(
    ("primary", "other", "tally", "named"),
    [
        (FALLS, RISES, "1 reading passes, 1 fails", "It holds with: other data."),
        (RISES, FALLS, "1 reading passes, 1 fails", "It fails with: other data."),
        (FALLS, FALLS, "2 readings fail", ""),
    ],
)
def test_a_verdict_counts_the_readings_that_pass_and_fail_and_names_the_exceptions(
    primary, other, tally, named
):
    found = judged(primary, other)
    assert template("macros.html").module.tally(found).striptags() == tally
    assert named in forms.as_csv([found]) and bool(found.exceptions) == bool(named)


def test_a_reading_within_the_noise_keeps_a_failure_from_standing():
    stored = runs(FALLS) + runs(FALLS, seed=1)
    for seed, values in enumerate([RISES, FALLS]):
        stored += runs(values, seed=seed, dataset="contested", reading="other")
    found = judge(claim(ORDER, readings=(OTHER,), paired=True), stored, "paper")
    assert (found.primary.verdict, found.verdict) == ("not reproduced", "inconclusive")
    assert found.depends_on == ["the data"]


def test_a_failure_on_substitute_data_alone_is_inconclusive():
    stored = runs(FALLS, data="calibrated") + runs(FALLS, data="umass", dataset="contested", reading="other")
    found = judge(claim(ORDER, readings=(OTHER,)), stored, "paper")
    assert (found.verdict, found.depends_on) == ("inconclusive", ["our substitutes for the paper's data"])


def test_a_pass_that_a_control_gets_or_that_needs_our_rounding_is_no_evidence_for_the_algorithm():
    assert judged(RISES, RISES).evidence_for == "algorithm"
    assert judged(RISES, RISES, control=RISES).evidence_for == "formulation"
    rounding = catalogue().readings.by_name()["our_rounding"]
    stored = runs(FALLS) + runs(FALLS, dataset="contested", reading="other")
    stored += runs(RISES, method="scotm_rounded")
    found = judge(claim(ORDER, readings=(OTHER, rounding)), stored, "paper")
    assert (found.verdict, found.evidence_for) == ("not reproduced", "")
    assert found.caveats == [rounding.if_passed]


def test_no_reading_changes_the_defaults_of_the_claim_about_them():
    schedule = {"method", "method.sigma0", "method.theta", "method.epsilon", "method.epsilon_decay"}
    for reading in CLAIMS["algorithm_own_stop"].readings:
        assert not schedule & reading.changes("scotm_printed").keys()


def test_a_verdict_says_what_marks_the_primary_reading_s_runs_bear():
    stalled, clean = (runs(RISES, details={"ended_by": ending}) for ending in ("stall", "tolerance"))
    assert "without meeting the paper's tolerance" in forms.as_text(judge(claim(ORDER), stalled, "paper"))
    assert "In some runs" not in forms.as_text(judge(claim(ORDER), clean, "paper"))


def test_the_working_form_alone_cannot_make_a_claim_not_reproduced():
    printed = {"scotm_printed", "scotm_printed_08"}
    for statement in CLAIMS.values():
        can_fail = not (statement.limited_by and all(rule.absolute for rule in statement.rules))
        if can_fail and "scotm_penalty" in statement.subjects():
            is_substitute = statement.where.get("dataset") in catalogue().substitutes
            assert statement.hinges_on or is_substitute or printed & statement.needed_methods(), (
                statement.name
            )


def test_readings_csv_has_a_line_for_each_reading_and_control():
    lines = list(csv.DictReader(io.StringIO(forms.readings_csv([judged(FALLS, RISES)]))))
    assert [(line["reading"], line["kind"], line["verdict"], line["ours"]) for line in lines] == [
        ("primary", "primary", "not reproduced", "top-1 (%): 3.0 / 2.0 / 1.0"),
        ("other", "reading", "reproduced", "top-1 (%): 1.0 / 2.0 / 3.0"),
        ("control", "control", "not reproduced", "top-1 (%): 3.0 / 2.0 / 1.0"),
    ]
    assert lines[1]["overrides"] == "experiment.dataset=contested"


def test_the_last_line_says_whether_the_published_verdict_agrees():
    found = judged(RISES, RISES)
    for verdict, words in (
        ("reproduced", "This agrees"),
        ("refuted", "differs from the published verdict, refuted"),
    ):
        assert words in forms.agreement(found, "paper", {"x": {"verdict": verdict, "format": "2"}})
    assert "No verdict" in forms.agreement(found, "paper", {})


@pytest.mark.parametrize(
    ("name", "reading", "overrides"),
    [
        ("coil_lead", "rounding_alone", "experiment=coil20 method=scotm_finish experiment.queries=20"),
        ("priority_lead", "pairs_from_v", "experiment=priority method=scotm_printed_08 method.pairs_from=V"),
        (
            "courses_schedule_quality",
            "rounding_alone",
            "method=scotm_finish method.sigma0=100 experiment.dataset=calibrated",
        ),
    ],
)
def test_a_reading_s_run_is_the_one_that_hydra_composes(name, reading, overrides):
    statement, planned = CLAIMS[name], derive.study_runs(CLAIMS[name].study, "paper", "generated")
    (chosen,) = (one for one in statement.readings if one.name == reading)
    expected = resolve(composed("preset=paper", *overrides.split()))
    made = [(run.experiment, run.method) for run in derive.runs_under(statement, chosen, planned)]
    assert (expected.experiment, expected.method) in made


@pytest.mark.parametrize("study", sorted({statement.study for statement in CLAIMS.values()}))
def test_the_paper_preset_has_the_runs_that_each_rule_asks_for_under_each_reading(study):
    blank = record(0, 0)
    planned = [
        blank.model_copy(update={"config": run})
        for name in (study, f"{study}_readings")
        for batch in derive.batches(name, "paper", "generated").values()
        for run in batch
        if run.seed == 0
    ]
    for statement in (statement for statement in CLAIMS.values() if statement.study == study):
        for reading in None, *statement.readings:
            evidence = Evidence(planned, catalogue(), reading)
            narrowed = statement.narrowed(reading.scope.only if reading else {})
            for rule in narrowed.rules:
                for where in (where for _, wheres in narrowed.cases(rule) for where in wheres):
                    count = len(evidence.matching(where))
                    assert count > 1 if rule.pool else count == 1, (statement.name, reading, where)


def test_the_catalogue_keeps_every_released_claim_and_names_no_other():
    assert forms.read_csv(ROOT / "results/published/claims.csv").keys() <= CLAIMS.keys()
    for use in catalogue().readings.uses:
        for pattern in use.claims:
            assert any(map(use.model_copy(update={"claims": [pattern]}).covers, CLAIMS)), pattern


def test_a_reviewer_s_own_readings_each_get_a_verdict(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    question = (
        CLAIMS["clouds_gamma"],
        ["experiment.budget=1,3", "experiment.scaling=raw"],
        "smoke",
        "generated",
    )
    text = ask.own_readings(*question)
    assert "clouds_gamma needs 10 runs" in capsys.readouterr().out.splitlines()[0]
    # With a budget of 1, a plan on 8 x 8 points is a permutation.
    assert "With experiment.budget=1 experiment.scaling=raw: " in text and "ours 12.5 " in text
    assert text.count("With experiment.budget") == 2
    assert ask.own_readings(*question) == text
    assert capsys.readouterr().out.count(", stored]") == 10


@pytest.mark.parametrize(
    ("override", "words"),
    [
        ("experiment.gamma=1", "itself varies gamma"),
        ("experiment.budgte=1", "experiment.budget"),
        ("experiment.q=2", "less than 1"),
        ("method=nothing", "no method nothing"),
        ("seed=1", "not seed"),
        ("gamma", "--with takes overrides"),
    ],
)
def test_a_reading_that_cannot_be_run_is_refused_before_any_run(tmp_path, monkeypatch, override, words):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(ConfigError, match=words):
        ask.own_readings(CLAIMS["clouds_gamma"], [override], "smoke", "generated")
    assert not list(tmp_path.glob("results/*/runs"))


def test_the_certified_solver_is_refused_for_a_claim_about_the_algorithm():
    with pytest.raises(ConfigError, match="only the penalty method"):
        ask.own_readings(CLAIMS["clouds_sparser"], ["method=scotm_certified"], "smoke", "generated")


def test_the_forecast_of_published_runs_is_their_time():
    statement = CLAIMS["priority_floor"].under({"method": "scotm_rounded"})
    planned = derive.read_by(statement, derive.study_runs("table12", "paper", "generated"))
    stored = records.read(ROOT / "results/published/runs/table12/scotm_penalty.jsonl.gz")
    rounded = [record for record in stored if record.config.method["name"] == "scotm_rounded"]
    seconds = sum(max(record.seconds, record.machine["wall_seconds"]) for record in rounded)
    assert f"about {round(seconds / 60)} minutes" in forecast(
        statement, planned, ROOT / "results/published/runs"
    )
    assert "No published run" in forecast(statement, planned, ROOT / "nowhere")
