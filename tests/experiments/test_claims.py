"""Each kind of rule can pass and fail, and weak or absent evidence never yields more than it should."""

import pytest
from pydantic import ValidationError

from experiments import records
from experiments.claims import evidence, forms
from experiments.claims.catalogue import Claim, catalogue
from experiments.claims.verdicts import judge, judge_all
from experiments.config import resolve
from experiments.harness import studies

RUN = resolve(studies.composed())
SEATS = {"row_budget": [10, 20, 40]}
# Table 2 has SCOTM's top-1 at 22.1, 32.7 and 49.3.
FIGURE = {"kind": "figure", "each": SEATS, "within": 0.1}
ORDER = {"kind": "order", "along": SEATS}
LEAD = {"kind": "lead", "each": SEATS, "over": [{"method": "exact"}]}
BOUND = {"kind": "bound", "each": SEATS}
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


def record(value, seats, method="scotm_penalty", origin="real", seed=0, feasible=True, **outcome):
    config = {"method": RUN.method | {"name": method}, "experiment": RUN.experiment | {"row_budget": seats}}
    return records.Record(
        config=RUN.model_copy(update=config),
        seed=seed,
        data={"name": "umass", "origin": origin},
        versions={"code": "", "commit": None, "packages": {}},
        machine={},
        metrics={"top1": value, "feasible": feasible},
        **outcome,
    )


def runs(values, rival="exact", **changes):
    """SCOTM's top-1 at each number of seats, and a rival's that is always 20."""
    own = [record(value, seats, **changes) for value, seats in zip(values, SEATS["row_budget"], strict=True)]
    return own + [record(20, seats, rival) for seats in SEATS["row_budget"]]


def claim(*rules, **changes):
    keys = {"name": "x", "topic": "", "place": "", "says": "", "about": "algorithm", "study": "table02"}
    rules = [{"metric": "top1"} | rule for rule in rules]
    return Claim(**keys | {"where": {"method": "scotm_penalty"}, "rules": rules} | changes)


def verdict(claim, runs, preset="paper"):
    return judge(claim, runs, preset).verdict


@pytest.mark.parametrize(("rule", "passing", "failing"), KINDS)
def test_each_kind_of_rule_passes_and_fails(rule, passing, failing):
    assert verdict(claim(rule), runs(passing)) == "reproduced"
    assert verdict(claim(rule), runs(failing)) == "not reproduced"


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
        ({"feasible": False}, "verifier"),
        ({"origin": "generated stand-in"}, "stand-in"),
        ({"value": None}, "has no top1"),
        ({"value": float("nan")}, "has no top1"),
    ],
)
def test_one_unsound_run_among_good_ones_prevents_a_pass(rule, passing, spoil, reason):
    stored = [*runs(passing), record(**{"value": passing[0], "seats": 10, "seed": 1} | spoil)]
    found = judge(claim(rule), stored, "paper")
    assert found.verdict == "not testable" and reason in found.reason


def test_missing_or_mixed_runs_prevent_a_pass_but_not_a_failure():
    assert verdict(claim(LEAD), runs([21, 21, 21])[:-1]) == "not testable"
    assert verdict(claim(LEAD), runs([19, 21, 21])[:-1]) == "not reproduced"
    assert verdict(claim(ORDER), runs([1, 2, 3])[1:]) == "not testable"
    assert "more than their seed" in judge(claim(LEAD | {"each": {}}), runs([21, 21, 21]), "paper").reason
    assert {found.verdict for found in judge_all({}, "paper")} == {"not testable"}


def test_weaker_evidence_supports_a_trend_at_most_and_no_printed_figure():
    stored = runs([24, 30, 50], rival="kmb")
    for changes, preset in [({}, "quick"), ({"limited_by": "other data"}, "paper")]:
        assert verdict(claim(ORDER, **changes), stored, preset) == "trend reproduced"
        assert verdict(claim(FIGURE, **changes), stored, preset) == "not testable"
    assert verdict(claim(FIGURE, full_in=["quick"]), stored, "quick") == "reproduced"
    assert verdict(claim(LEAD | {"over": [{"method": "kmb"}]}), stored) == "trend reproduced"
    assert verdict(claim(ORDER, FIGURE), runs([1, 2, 3])) == "trend reproduced"


def test_what_stands_beside_a_claim_does_not_decide_it():
    statement = claim(ORDER, about="formulation", beside={"the rival": {"method": "exact"}})
    found = judge(statement, runs([1, 2, 3]), "paper")
    assert (found.verdict, found.beside["the rival"].verdict) == ("reproduced", "not reproduced")


@pytest.mark.parametrize("about", ["algorithm", "speed"])
def test_the_certified_solver_cannot_speak_for_the_algorithm(about):
    with pytest.raises(ValidationError, match="only the penalty method"):
        claim(ORDER, about=about, where={"method": "scotm_certified"})


def test_the_csv_has_both_figures_the_solver_the_origin_and_the_command(tmp_path):
    path = tmp_path / "claims.csv"
    path.write_text(forms.as_csv([judge(claim(FIGURE), runs([24, 30, 50]), "paper")]))
    assert list(forms.read_csv(path)["x"].values())[:7] == [
        "x",
        "reproduced",
        "top-1 (%): 22.1 / 32.7 / 49.3",
        "top-1 (%): 24.0 / 30.0 / 50.0",
        "penalty method, working form",
        "real",
        "snakemake claim_x --config preset=paper data=real",
    ]
    path.write_text("claim,verdict,format\nx,reproduced,2\n")
    with pytest.raises(ValueError, match="format 1"):
        forms.read_csv(path)


@pytest.mark.parametrize("found", judge_all({}, "paper"), ids=lambda found: found.claim.name)
def test_the_papers_own_figures_meet_the_rule(found):
    """Otherwise the rule would ask for more than the paper claims."""
    for check in found.checks:
        for case in check.cases:
            assert check.rule.paper or None not in case.paper
            assert None in case.paper or not check.rule.broken(case.paper, case.paper)


def test_the_paper_preset_has_the_runs_that_each_rule_asks_for():
    blank = record(0, 0)
    planned = {
        study: [
            blank.model_copy(update={"config": run})
            for batch in studies.batches(study, "paper", "generated").values()
            for run in batch
            if run.seed == 0
        ]
        for study in {statement.study for statement in catalogue().claims}
    }
    for statement in catalogue().claims:
        for variant in map(statement.under, [{}, *statement.beside.values()]):
            for rule in variant.rules:
                for where in (where for _, figures in variant.cases(rule) for where in figures):
                    count = len(evidence.matching(planned[variant.study], where))
                    assert count > 1 if rule.pool else count == 1, (variant.name, where)
