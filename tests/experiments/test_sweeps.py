"""Parallel sweeps, and collecting their folders."""

import re
import shlex
import shutil

import pandas as pd
import pytest
from joblib import cpu_count
from omegaconf import OmegaConf

from experiments import records
from experiments.collect import plot, sweep
from experiments.harness import grids, runner, studies
from experiments.harness.files import ROOT, lock

RECORD = records.read(ROOT / "tests/experiments/records/format1.json")[0]
SWEEP = ("-m", "preset=smoke", "data=generated", "hydra.sweep.dir=out")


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


@pytest.fixture
def performed(monkeypatch):
    """The seeds of the runs that were performed, by a stub in place of the worker."""

    def outcome(run, *_):
        seeds.append(run.seed)
        return records.Outcome(seconds=len(seeds), metrics={"pairs": run.seed})

    seeds = []
    monkeypatch.setattr(runner, "_outcome", outcome)
    return seeds


def test_a_sweep_resumes_and_a_wider_grid_adds_to_it(command, performed, tmp_path):
    assert command(*SWEEP, "seed=1,2") == command(*SWEEP, "seed=2,0,1") == 0
    assert performed == [1, 2, 0]
    assert sweep.read(tmp_path / "out").table["pairs"].tolist() == [2, 0, 1]
    # Another setting is another run. It takes the first one's number, and loses nothing.
    (tmp_path / "out/1/record.json").write_text("")
    assert command(*SWEEP, "seed=2", "experiment.q=0.5") == command(*SWEEP, "seed=2,0") == 0
    assert performed == [1, 2, 0, 2, 0]


def test_sweeps_never_share_a_folder(command, performed, tmp_path):
    with lock(tmp_path / "out/.lock"):
        assert "another command is writing out" in command(*SWEEP)
    assert performed == []
    assert (
        "%f" in OmegaConf.to_container(OmegaConf.load(studies.CONF / "config.yaml"))["hydra"]["sweep"]["dir"]
    )


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ("experiment.q=0.5,2", "experiment.q: .*less than 1 .*experiment.q=2"),
        ("experiment.gama=1,2", r"experiment.gama: unknown key; did you mean experiment.gamma\?"),
        ("gamma=1", r"gamma: unknown key; did you mean experiment.gamma\?"),
        ("method=kmb,scotm_certfied", r"not scotm_certfied; did you mean scotm_certified\?"),
        ("experiment.gamma=geomspace(0,1,3)", "ends of one sign"),
    ],
)
def test_every_value_is_checked_before_the_first_run(command, performed, tmp_path, overrides, message):
    assert re.search(message, command(*SWEEP, overrides))
    assert performed == [] and not (tmp_path / "out").exists()


def test_log_spaced_values_have_a_short_form(command, performed, tmp_path):
    assert command(*SWEEP, "experiment.gamma=geomspace(0.01, 1, 3)") == 0
    assert sweep.read(tmp_path / "out").table["experiment.gamma"].tolist() == [0.01, 0.1, 1]
    assert grids.jobs(["x=logspace(-5,-4,3)"]) == [("x=1e-05",), ("x=3.16228e-05",), ("x=0.0001",)]


def test_the_help_shows_our_examples(command, capsys):
    assert command("--help") == 0
    assert "python -m experiments.collect" in capsys.readouterr().out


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


@pytest.mark.parametrize("place", ["hydra.run.dir=out/0", "-m hydra.sweep.dir=out"])
def test_a_bad_setting_loses_no_earlier_record(command, tmp_path, place):
    store(tmp_path / "out/0")
    assert "less than 1" in command(*place.split(), "experiment.q=2", "data=generated")
    assert records.read(*tmp_path.glob("out/0/*.json")) == [RECORD]
