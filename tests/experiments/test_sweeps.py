"""Parallel sweeps, and collecting their folders."""

import json
import re
import shlex
import shutil
import sys

import numpy as np
import pandas as pd
import pytest
from joblib import cpu_count
from omegaconf import OmegaConf

from experiments import ROOT, records
from experiments.collect import heatmap, plot, sweep
from experiments.composition import CONF
from experiments.harness import grids, runner
from experiments.harness.files import lock

RECORD = records.read(ROOT / "tests/experiments/records/format1.json")[0]
LABELS = {"kmb": "KMB", "mine": "$5 a $pair"}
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
    names = sorted(file.stem for file in (CONF / "experiment").glob("*.yaml"))
    project.env.pop("NUMBA_NUM_THREADS", None)
    project.run(
        *("experiments", "-m", f"experiment={','.join(names)}", "method=scotm_certified", "preset=smoke"),
        *("data=generated", "hydra/launcher=joblib", "hydra.launcher.n_jobs=2", "hydra.sweep.dir=out"),
        "timed=true",
    )
    found = sweep.read(project.root / "out")
    assert dict(found.table[["experiment", "status"]].values) == dict.fromkeys(names, "ok")
    assert {record.machine["threads"] for record in found.records} == {max(cpu_count() // 2, 1)}
    assert not any(record.config.timed for record in found.records)  # They shared the machine.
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
    assert performed == [1, 2, 0, 2]
    assert command(*SWEEP, "seed=0", "reuse=none") == command(*SWEEP[1:3], "seed=1") == 0
    assert performed[4:] == [0, 1]


def test_a_sweep_that_is_stopped_collects_no_run_of_an_earlier_default(
    command, performed, tmp_path, monkeypatch
):
    def sweep_with(budget):
        (tmp_path / "conf/experiment").mkdir(parents=True, exist_ok=True)
        own = f"{{defaults: [priority, _self_], row_budget: {budget}}}"
        (tmp_path / "conf/experiment/own.yaml").write_text(own)
        return command(*SWEEP, "experiment=own", "seed=0,1,2")

    monkeypatch.setenv("SCOTM_CONF", str(tmp_path / "conf"))
    assert sweep_with(9) == 0
    outcome = runner._outcome
    monkeypatch.setattr(runner, "_outcome", lambda run, *_: sys.exit("stop") if run.seed else outcome(run))
    assert sweep_with(10) == "stop"
    found = sweep.read(tmp_path / "out")
    assert found.table["status"].tolist() == ["ok", "not run", "not run"]
    assert [record.config.experiment["row_budget"] for record in found.records] == [10]
    assert len(records.read(*tmp_path.glob("out/earlier/*.json"))) == 3


def test_sweeps_never_share_a_folder(command, performed, tmp_path):
    with lock(tmp_path / "out/.lock"):
        assert "another command is writing out" in command(*SWEEP)
    assert performed == []
    assert "%f" in OmegaConf.to_container(OmegaConf.load(CONF / "config.yaml"))["hydra"]["sweep"]["dir"]


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ("experiment.q=0.5,2", "experiment.q: .*less than 1 .*experiment.q=2"),
        ("experiment.gama=1,2", r"experiment.gama: unknown key; did you mean experiment.gamma\?"),
        ("gamma=1", r"gamma: unknown key; did you mean experiment.gamma\?"),
        ("method=kmb,scotm_certfied", r"not scotm_certfied; did you mean scotm_certified\?"),
        ("experiment.cost=coûts.csv", "Quote a file's name twice: \"experiment.cost='coûts.csv'\""),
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


def stored_sweep(folder, *overrides):
    """The folder of a sweep whose metric is the job's number."""
    folder.mkdir(exist_ok=True)
    hydra = {"sweeper": {"params": {"method": "kmb,mine"}}, "overrides": {"task": list(overrides)}}
    OmegaConf.save({"hydra": hydra}, folder / "multirun.yaml")
    for job, task in enumerate(grids.jobs(["method=kmb,mine", *overrides])):
        method = RECORD.config.method | {"name": task[0][7:], "label": LABELS[task[0][7:]]}
        config = RECORD.config.model_copy(update={"method": method})
        store(folder / str(job), config=config, metrics={"nonzero": job})
        (folder / f"{job}/.hydra").mkdir()
        hydra = {"job": {"num": job}, "overrides": {"task": list(task)}}
        (folder / f"{job}/.hydra/hydra.yaml").write_text(json.dumps({"hydra": hydra}))
    return folder


@pytest.fixture
def folder(tmp_path):
    return stored_sweep(tmp_path / "first", "experiment.q=0.5,0.9", "seed=range(2)", "preset=smoke")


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
    legend = [text.get_text() for text in figure.legends[0].texts]
    assert legend == ["KMB", r"\$5 a \$pair", "timeout", "not run"]
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("Entropy's shape $q$", "Non-zero entries (%)")
    assert "two_gaussians (generated)" in figure.get_supxlabel()


def graded(folder, job, seconds=1.0, **metrics):
    (record,) = records.read(folder / f"{job}/record.json")
    metrics = {"feasible": True, "objective": None, "lower_bound": None, "gap": None} | metrics
    store(folder / str(job), config=record.config, seed=job % 2, seconds=seconds, metrics=metrics)


def test_an_invalid_plan_is_counted_marked_and_never_joined_to_a_line(tmp_path):
    stored_sweep(tmp_path, "experiment.q=0.1,0.5,0.9")
    for job in range(6):  # KMB has no objective, and the other's last plan breaks a budget.
        graded(tmp_path, job, objective=-job if job > 2 else None, row_budget_excess=int(job == 5))
    found = sweep.read(tmp_path)
    assert found.table["valid"].tolist() == [True] * 5 + [False]
    assert found.table["faults"][5] == "breaks a row's budget"
    figure = plot.draw(found, "objective")
    joined = [line for line in figure.axes[0].lines if line.get_linestyle() != "None"]
    assert [y for line in joined for y in line.get_ydata() if np.isfinite(y)] == [-3, -4]
    assert [text.get_text() for text in figure.legends[0].texts] == [r"\$5 a \$pair", "invalid plan"]
    assert "5 ok, 1 with an invalid plan" in figure.get_supxlabel()
    assert [patch.get_xy() for patch in heatmap.draw(found, "objective", "q", "method").axes[0].patches] == [
        (1.5, 0.5)
    ]


def test_gaps_are_to_the_bound_of_the_same_instance_and_can_be_drawn_against_time(tmp_path):
    stored_sweep(tmp_path, "seed=0,1")
    for job, (objective, bound) in enumerate([(2, 1), (12, 10), (5, None), (16, None)]):
        graded(tmp_path, job, seconds=job + 1, objective=objective, lower_bound=bound)
    found = sweep.read(tmp_path)
    assert found.table["gap"].tolist() == [1, 2, 4, 6]
    (axes,) = plot.draw(found, "gap", "seconds").axes
    assert [bars.lines[0].get_xydata().tolist() for bars in axes.containers] == [[[1.5, 1.5]], [[3.5, 5]]]


def test_times_of_two_machines_never_share_a_panel(folder):
    store(folder / "0", machine={"processor": "another"}, metrics={"nonzero": 0})
    store(folder / "1", machine={"processor": "a third"}, metrics={"nonzero": 1}, published=True)
    for job in range(2, 8):
        store(folder / str(job), machine={"processor": "ours"}, metrics={"nonzero": job})
    found = sweep.read(folder)
    assert found.table["seconds"].isna().tolist() == [job == 1 for job in range(8)]
    assert len(plot.draw(found, "nonzero").axes) == 1
    titles = [axes.get_title() for axes in plot.draw(found, "nonzero", "seconds").axes]
    assert titles == ["processor = another", "processor = ours"]


def test_the_lines_can_be_chosen(folder):
    figure = plot.draw(sweep.read(folder), "nonzero", x="seed", lines="q")
    assert [text.get_text() for text in figure.legends[0].texts] == ["$q$ = 0.5", "$q$ = 0.9"]
    assert figure.axes[0].get_title() == "KMB"


@pytest.mark.parametrize(
    ("values", "scale"), [("0.01,0.1,1", "log"), ("0,0.01,0.1,1", "symlog"), ("1,20,40", "linear")]
)
def test_an_axis_is_logarithmic_where_that_suits(tmp_path, values, scale):
    found = sweep.read(stored_sweep(tmp_path, f"experiment.gamma={values}"))
    assert plot.draw(found, "nonzero").axes[0].get_xscale() == scale


def test_a_heat_map_has_the_mean_of_each_cell(folder, command):
    for job in ("2", "3"):
        shutil.rmtree(folder / job)
    axes, _ = heatmap.draw(sweep.read(folder), "nonzero", "q", "method").axes
    assert axes.images[0].get_array().tolist() == [[0.5, None], [4.5, 6.5]]
    assert [text.get_text() for text in axes.texts] == ["0.5", "not run", "4.5", "6.5"]
    assert command(folder, "--heatmap", "method", module="experiments.collect") == 0
    assert (folder / "sweep_nonzero_heatmap.pdf").is_file()


def test_several_folders_make_one_table(folder, tmp_path):
    wider = stored_sweep(tmp_path / "wider", "experiment.q=0.9", "seed=0", "experiment.gamma=0.1,1")
    table = sweep.read(folder, wider).table
    assert table["experiment.gamma"].tolist() == [0.1] * 8 + [1, 1]  # The runs of both count once.
    assert table["folder"].tolist() == [str(folder)] * 8 + [str(wider)] * 2
    store(wider / "0", versions=RECORD.versions.model_copy(update={"code": "edited"}))
    assert sweep.read(folder, wider).keys == ["method", "experiment.q", "seed", "experiment.gamma", "folder"]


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
