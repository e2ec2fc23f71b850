"""The experiment suite keeps what f963b1b released, and opens what it and b81283b stored."""

import csv
import gzip
import json
import pkgutil
import re
import shutil

import numpy as np
import pytest

from experiments import priority, records
from experiments.coil20 import picks
from experiments.priority import run as priority_run
from experiments.problems import uniform_problem
from experiments.worker import Trial
from tests.release.surface import (
    FIXTURES,
    SECOND_RELEASE,
    config_keys,
    lost,
    released,
    run,
    snakemake_targets,
)

PUBLISHED = FIXTURES / "published"
MIGRATED = "format|ranked_as|reading|method/(name|label|max_stages|max_steps)"  # see test_records.py
BATCH = "runs/table12/all.jsonl.gz"


def table(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_config_keys_and_studies_remain():
    assert lost(released("config"), config_keys()) == []


def test_reproduce_offers_every_snakemake_target(tmp_path):
    assert lost(released("snakemake"), snakemake_targets(tmp_path)) == []


def test_a_stored_config_runs_as_the_docs_tell_authors():
    (record,) = records.read(FIXTURES / "sweep/1/record.json")
    settings = priority.Settings(**record.config.experiment)
    trial = Trial(record.config)
    outcome = priority_run.run(priority_run.load(settings, record.seed, None), trial)
    assert record.metrics.keys() <= outcome.metrics.keys()

    problem = uniform_problem(np.ones((3, 3)), 2, 2)
    outcome = trial.score(problem, trial.solve(problem), own_metric=7)
    assert isinstance(outcome, records.Outcome)
    assert outcome.metrics["feasible"] and outcome.metrics["own_metric"] == 7


def test_a_bad_config_exits_with_1(tmp_path):
    quiet = ["hydra/job_logging=none", "hydra/hydra_logging=none", f"hydra.run.dir={tmp_path}"]
    assert run("experiments", "data=generated", "seed=-1", *quiet)[0] == 1


@pytest.mark.parametrize(
    "name",
    [
        "coil20.json",
        "sweep/0/record.json",
        "sweep/1/record.json",
        f"published/{BATCH}",
        "second_release/records.jsonl.gz",
    ],
)
def test_records_open_whole(name):
    content = (FIXTURES / name).read_bytes()
    lines = (gzip.decompress(content) if name.endswith(".gz") else content).splitlines()
    opened = records.read(FIXTURES / name)
    changes = lost(list(map(json.loads, lines)), [record.model_dump(mode="json") for record in opened])
    assert [change for change in changes if not re.match(rf"\S*/({MIGRATED}) was", change)] == []
    for record in opened:
        settings = record.config.experiment
        pkgutil.resolve_name(f"experiments.{settings['name']}.Settings")(**settings)


def test_coil20_picks_open():
    (record,) = records.read(FIXTURES / "coil20.json")
    words = ["{}.{}>{}.{}".format(*query, *pick) for query, pick in picks.read(record.details).items()]
    assert words and words == record.details["picks"].split()


def test_a_sweep_is_collected(tmp_path):
    folder = shutil.copytree(FIXTURES / "sweep", tmp_path / "sweep", ignore=shutil.ignore_patterns("*.csv"))
    assert run("experiments.collect", folder, "--metric", "pairs")[0] == 0
    assert lost(table(FIXTURES / "sweep/sweep.csv"), table(folder / "sweep.csv")) == []
    assert (folder / "sweep_pairs.png").is_file() and (folder / "sweep_pairs.pdf").is_file()
    assert run("experiments.collect", tmp_path)[0] == 1


@pytest.mark.parametrize("stored", [PUBLISHED, SECOND_RELEASE / "published"], ids=["first", "second"])
def test_published_results_rebuild(tmp_path, monkeypatch, stored):
    unwanted = shutil.ignore_patterns("*.csv")
    folder = shutil.copytree(stored, tmp_path / "results/published", ignore=unwanted)
    monkeypatch.chdir(tmp_path)
    assert run("experiments.report", "rebuild")[0] == 0
    assert (folder / "report.html").is_file()
    for verdicts in stored.glob("*.csv"):
        old, new = table(verdicts), table(folder / verdicts.name)
        assert old[0].keys() <= new[0].keys()
        assert {line["claim"] for line in old} <= {line["claim"] for line in new}
    (values,) = stored.glob("tables/*.csv")
    old, new = table(values), table(folder / "tables" / values.name)
    assert old[0].keys() <= new[0].keys()
    assert {(line["metric"], line["mean"]) for line in old} <= {
        (line["metric"], line["mean"]) for line in new
    }


def test_the_released_contents_name_functions_that_exist():
    for name, output in json.loads((FIXTURES / "contents.json").read_text())["outputs"].items():
        assert callable(pkgutil.resolve_name(f"{output['module']}.{name}"))


def test_compare_reads_stored_claims_and_keeps_its_exit_codes(tmp_path):
    fresh = shutil.copytree(PUBLISHED, tmp_path / "fresh")
    assert run("experiments.report", "compare", fresh, PUBLISHED, "--tolerance", "1e-3")[0] == 0
    batch = gzip.decompress((fresh / BATCH).read_bytes())
    (fresh / BATCH).write_bytes(gzip.compress(batch.replace(b'"pairs":', b'"pairs":1')))
    code, text = run("experiments.report", "compare", fresh, PUBLISHED)
    assert code == 1 and "today's rules judged both sides" in text
    assert run("experiments.report", "compare", tmp_path, PUBLISHED)[0] == 2


def test_departures_are_printed():
    code, text = run("experiments.report.departures")
    assert code == 0 and "| --- |" in text
