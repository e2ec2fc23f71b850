"""Parallel sweeps, and collecting their folders."""

import re
import shlex
import shutil
import time
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest
from joblib import cpu_count
from omegaconf import OmegaConf

from experiments import records
from experiments.collect import plot, sweep
from experiments.config import resolve
from experiments.harness import fetch, provenance, studies
from experiments.harness.files import ROOT

RECORD = records.read(ROOT / "tests/experiments/records/format1.json")[0]


def test_the_readme_examples_run_as_written(project):
    lines = (ROOT / "README.md").read_text().replace("\\\n", " ").splitlines()
    commands = [
        shlex.split(line, comments=True) for line in lines if line.startswith("python -m experiments")
    ]
    for command in commands:
        project.run(*command[2:])
    (folder,) = (project.root / command[3] for command in commands if command[2] == "experiments.collect")
    table = pd.read_csv(folder / "sweep.csv")
    keys = [f"experiment.{key}" for key in ("gamma", "q", "row_budget", "col_budget")]
    assert list(table.columns[1:5]) == keys
    assert len(table) == table[keys].nunique().prod()
    assert set(table["origin"]) == {"user-supplied"}
    assert table["feasible"].all() and set(table["status"]) == {"ok"}
    for line in table.to_dict("records"):
        (record,) = records.read(folder / str(line["job"]) / "record.json")
        assert [line[key] for key in keys] == [record.config.experiment[key[11:]] for key in keys]
        assert line["objective"] == pytest.approx(record.metrics["objective"])
    assert (folder / "sweep_transport_cost.png").read_bytes().startswith(b"\x89PNG")


def test_joblib_runs_every_experiment_on_its_share_of_the_cores(project):
    names = sorted(file.stem for file in (studies.CONF / "experiment").glob("*.yaml"))
    project.env.pop("NUMBA_NUM_THREADS", None)
    project.run(
        *("experiments", "-m", f"experiment={','.join(names)}", "method=scotm_certified", "preset=smoke"),
        *("data=generated", "hydra/launcher=joblib", "hydra.launcher.n_jobs=2", "hydra.sweep.dir=out"),
    )
    found = sweep.read(project.root / "out")
    assert dict(found.table[["experiment", "status"]].values) == dict.fromkeys(names, "ok")
    assert {record.machine["threads"] for record in found.records} == {max(cpu_count() // 2, 1)}
    plot.draw(found, plot.headline(found))


def test_jobs_that_start_together_try_the_network_once(tmp_path, monkeypatch):
    def refuse(url):
        asked.append(url)
        time.sleep(0.2)
        raise fetch.DownloadError("down")

    asked, run = [], resolve(studies.composed())
    monkeypatch.setattr(fetch, "CACHE", tmp_path)
    monkeypatch.setattr(fetch, "_download", refuse)
    with ThreadPoolExecutor(2) as pool:
        assert {data.origin for data in pool.map(provenance.data, [run, run])} == {"generated stand-in"}
    assert len(asked) == 1


@pytest.fixture
def folder(tmp_path):
    """A sweep of two methods, two values of q and two seeds, whose metric is the job's number."""
    hydra = {"sweeper": {"params": {"method": "kmb,mine"}}}
    hydra["overrides"] = {"task": ["experiment.q=0.5,0.9", "seed=range(2)", "preset=smoke"]}
    OmegaConf.save({"hydra": hydra}, tmp_path / "multirun.yaml")
    points = [(method, q, seed) for method in ("kmb", "mine") for q in (0.5, 0.9) for seed in (0, 1)]
    for job, (method, q, seed) in enumerate(points):
        task = [f"method={method}", f"experiment.q={q}", f"seed={seed}", "preset=smoke"]
        store(tmp_path / str(job), metrics={"nonzero": job})
        (tmp_path / f"{job}/.hydra").mkdir()
        hydra = {"job": {"num": job}, "overrides": {"task": task}}
        OmegaConf.save({"hydra": hydra}, tmp_path / f"{job}/.hydra/hydra.yaml")
    return tmp_path


def store(job, **changes):
    records.write(job / "record.json", [RECORD.model_copy(update=changes)])


def test_a_plot_averages_seeds_and_shows_what_failed(folder):
    store(folder / "2", status="timeout", metrics={})
    shutil.rmtree(folder / "7")
    found = sweep.read(folder)
    assert found.keys == ["method", "experiment.q", "seed"]
    assert found.table["status"].tolist() == ["ok", "ok", "timeout", *["ok"] * 4, "not run"]
    figure = plot.draw(found, plot.headline(found))
    (axes,) = figure.axes
    assert [bars.lines[0].get_xydata().tolist() for bars in axes.containers] == [
        [[0.5, 0.5], [0.9, 3]],
        [[0.5, 4.5], [0.9, 6]],
    ]
    assert [text.get_text() for text in figure.legends[0].texts] == ["kmb", "mine", "timeout", "not run"]
    assert "two_gaussians (generated)" in figure.get_supxlabel()


def test_runs_on_other_data_get_a_panel_of_their_own(folder):
    store(folder / "3", data=RECORD.data.model_copy(update={"origin": "real"}))
    titles = [axes.get_title() for axes in plot.draw(sweep.read(folder), "nonzero").axes]
    assert titles == ["input = generated", "input = real"]


def test_runs_left_by_an_earlier_sweep_are_not_collected(folder):
    plan = folder / "multirun.yaml"
    plan.write_text(plan.read_text().replace("kmb,mine", "kmb").replace("0.5,0.9", "0.5,0.7"))
    assert sweep.read(folder).table["status"].tolist() == ["ok", "ok", "not run", "not run"]


def test_a_fault_in_the_request_is_named(folder):
    found = sweep.read(folder)
    for call, message in [
        (lambda: sweep.read(folder / "0"), "has no multirun.yaml"),
        (lambda: plot.draw(found, "top1"), "the metrics are seconds, nonzero, not top1"),
        (lambda: plot.draw(found, "nonzero", "gamma"), "method, experiment.q, seed"),
    ]:
        with pytest.raises(sweep.SweepError, match=re.escape(message)):
            call()


@pytest.mark.parametrize(
    ("place", "kept"),
    [("hydra.run.dir=out/0", "record.json"), ("-m hydra.sweep.dir=out", "record.earlier.json")],
)
def test_a_bad_setting_loses_no_earlier_record(project, place, kept):
    store(project.root / "out/0")
    project.run("experiments", *place.split(), "experiment.q=2", "data=generated", fails=True)
    assert [path.name for path in project.root.glob("out/0/*.json")] == [kept]
    assert records.read(project.root / "out/0" / kept) == [RECORD]
