"""Comparing results, on the second release's runs of Table 3 and changed copies of them."""

import shutil

import pytest

from experiments import records
from experiments.claims import forms
from experiments.claims.verdicts import judge_all
from experiments.harness import fetch
from experiments.report.compare import compare
from experiments.report.contents import ResultsError
from tests.release.surface import SECOND_RELEASE

PUBLISHED = SECOND_RELEASE / "published"
SURVEY = "survey_data.csv"


def as_claims_read_it(run):
    method = run.config.method | {"name": run.config.method["name"].replace("rounded", "penalty")}
    sections = {"method": method, "experiment": run.config.experiment | {"dataset": "calibrated"}}
    return run.model_copy(update={"history": {}, "config": run.config.model_copy(update=sections)})


STORED = records.read(*sorted(PUBLISHED.glob("runs/table03/*.gz")))
RUNS = [as_claims_read_it(run) for run in STORED if run.data.origin == "real"]


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reference")
    records.write(folder / "runs/table03/all.jsonl", RUNS)
    forms.write(folder / "claims.csv", judge_all({"table03": RUNS}, "paper"))
    (folder / "tables").mkdir()
    shutil.copy(PUBLISHED / "tables/table03_q.csv", folder / "tables")
    return folder


@pytest.fixture
def fresh(tmp_path):
    def write(runs):
        records.write(tmp_path / "fresh/runs/table03/any.jsonl", runs)
        return tmp_path / "fresh"

    return write


def changed(run, **metrics):
    return run.model_copy(update={"metrics": run.metrics | metrics})


def with_survey(run, digest):
    data = run.data.model_copy(update={"files": run.data.files | {SURVEY: digest}})
    return run.model_copy(update={"data": data})


def test_a_published_record_that_stood_in_is_not_compared_with_itself(fresh, reference):
    stand_ins = [run.model_copy(update={"published": True}) for run in RUNS[1:]]
    assert len(compare(fresh([RUNS[0], *stand_ins]), reference).pairing.pairs) == 1


def test_every_accepted_copy_of_a_file_is_the_same_data(fresh, reference):
    (downloaded,) = {*fetch.manifest()["umass"][SURVEY]["sha256"]} - {RUNS[0].data.files[SURVEY]}
    found = compare(fresh([with_survey(run, downloaded) for run in RUNS]), reference)
    assert len(found.pairing.pairs) == 70 and "courses_q" in [claim.claim for claim in found.verdicts]
    assert found.text().startswith("Over 70 of the reference's 70 runs, the results agree: none of 42 cells")

    found = compare(fresh([RUNS[0], *(with_survey(run, "other") for run in RUNS[1:])]), reference)
    assert "69 runs read other data" in found.summary() and not found.verdicts


def test_noise_moves_runs_but_no_cell_and_the_exit_code_follows_either(fresh, reference, command):
    folder = fresh([changed(run, top1=run.metrics["top1"] + (-1) ** run.seed) for run in RUNS])
    found = compare(folder, reference)
    assert (len(found.moved_runs), found.moved_cells, found.moved_verdicts) == (70, [], [])
    line = "compare", folder, reference
    assert command(*line, module="experiments.report") == 1
    assert command(*line, "--by", "cells", module="experiments.report") == 0


def test_a_real_change_moves_cells_and_a_verdict(fresh, reference, command):
    folder = fresh([changed(run, top1=50 * run.config.experiment["q"]) for run in RUNS])
    found = compare(folder, reference)
    assert len(found.moved_cells) == 14 and "table03: scotm_certified q=0.0: top1 " in found.moved_cells[0]
    assert any(line.startswith("claim courses_q: ") for line in found.moved_verdicts)
    assert "the results differ: 14 of 42 cells" in found.summary()
    assert command("compare", folder, reference, "--by", "cells", module="experiments.report") == 1


def test_a_cell_of_one_seed_takes_the_spread_of_its_kind(fresh, reference):
    top1 = RUNS[0].metrics["top1"]
    assert compare(fresh([changed(RUNS[0], top1=top1 + 0.8)]), reference).moved_cells == []  # over 1%
    assert len(compare(fresh([changed(RUNS[0], top1=top1 + 9)]), reference).moved_cells) == 1


SECOND = RUNS[1]
STAND_IN = SECOND.data.model_copy(update={"origin": "generated stand-in"})


@pytest.mark.parametrize(
    ("changes", "moved", "words"),
    [
        ({"metrics": SECOND.metrics | {"top1": SECOND.metrics["top1"] + 1e-7}, "seconds": 9.0}, 0, "2 runs"),
        ({"config": SECOND.config.model_copy(update={"preset": "quick"})}, 0, "Compared 2 runs"),
        ({"metrics": SECOND.metrics | {"new": 1}, "history": {"new": []}}, 0, "Compared 2 runs"),
        ({"metrics": SECOND.metrics | {"top1": 3.31}}, 1, "table03: scotm_certified q=0.0 seed=1: top1 "),
        ({"metrics": {}}, 1, "feasible True -> None"),
        ({"stop": "other"}, 1, " -> other"),
        ({"status": "error", "metrics": {}}, 1, "status ok -> error"),
        ({"status": "timeout"}, 0, "time limit on either side, so not compared: table03 (1)"),
        ({"stop": "time_limit", "metrics": {}}, 0, "time limit on either side"),
        ({"data": STAND_IN, "metrics": {}}, 0, "other data, so not compared: table03 (1)"),
        ({"seed": 9}, 0, "Missing from the fresh results, so not compared: table03 (69)"),
    ],
)
def test_runs_that_moved_or_were_left_out_are_listed(fresh, reference, changes, moved, words):
    found = compare(fresh([SECOND.model_copy(update=changes), RUNS[0]]), reference)
    assert len(found.moved_runs) == moved and words in found.text()


def test_times_are_ignored_and_the_tolerance_is_the_users(fresh, tmp_path):
    before = changed(SECOND, top1=3.3, step_seconds=1.0)
    records.write(tmp_path / "runs/table03/all.jsonl", [before])
    assert compare(fresh([changed(before, top1=3.31, step_seconds=9.0)]), tmp_path, 0.01).moved_runs == []


@pytest.mark.parametrize("stored", [True, False])
def test_a_verdict_that_a_time_limit_decided_is_not_compared(fresh, reference, stored):
    runs = [run.model_copy(update={"stop": "time_limit"}) for run in RUNS]
    folder = fresh(runs)
    if stored:
        forms.write(folder / "claims.csv", judge_all({"table03": runs}, "paper"))
    assert "courses_q" not in [found.claim for found in compare(folder, reference).verdicts]


def test_stored_verdicts_are_compared_where_the_runs_are_the_same(fresh, reference):
    folder, verdicts = fresh(RUNS), (reference / "claims.csv").read_text()
    (folder / "claims.csv").write_text(verdicts.replace("remark_l1,", "remark_l1,not "))
    assert compare(folder, reference).moved_verdicts == ["claim remark_l1: reproduced -> not reproduced"]
    with pytest.raises(ResultsError, match="no finished batches"):
        compare(folder / "nowhere", reference)
