"""Runs as a user starts them, with a method of the user's own that can misbehave."""

import pytest

from experiments import records
from experiments.config import resolve
from experiments.harness import studies

METHOD = """
import os, signal, time
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array

import scotm
from baselines.interface import Solution


hoard = []


def solve(problem, *, seed, fault: str = "none"):
    if fault == "hoard" and not hoard:
        hoard.append(np.ones(50_000_000))
        time.sleep(1.1)  # Loky looks at a worker's memory once a second.
    if problem.cost.shape == (8, 38):  # not the warm-up
        if fault == "hang":
            time.sleep(600)
        if fault == "crash":
            os._exit(3)
        if fault == "raise":
            raise KeyError("oops")
        if fault == "infeasible":
            raise scotm.InfeasibleError("too few seats")
        if fault == "kill_job" and Path("armed").exists():
            os.kill(os.getppid(), signal.SIGKILL)
            time.sleep(600)
    return Solution(csr_array(np.eye(*problem.cost.shape)), "matching", details={"pid": os.getpid()})
"""
STUDY = """# @package _global_
hydra:
  sweeper:
    params:
      method: mine
      method.fault: none,raise,kill_job
"""
SMOKE = ("preset=smoke", "data=generated")


@pytest.fixture(autouse=True)
def own_method(project):
    (project.root / "baselines/mine.py").write_text(METHOD)
    (project.root / "conf/method/mine.yaml").write_text(
        "{name: mine, label: Mine, solver: mine, fault: none}"
    )
    (project.root / "conf/study/mine.yaml").write_text(STUDY)


def sweep(project, *overrides):
    project.run("experiments", "-m", *SMOKE, *overrides, "hydra.sweep.dir=out")
    return records.read(
        *sorted(project.root.glob("out/*/record.json"), key=lambda path: int(path.parent.name))
    )


@pytest.mark.parametrize("launcher", [(), ("hydra/launcher=joblib", "hydra.launcher.n_jobs=2")])
def test_every_failure_becomes_a_record_and_the_sweep_goes_on(project, launcher):
    faults = "method.fault=hang,crash,raise,infeasible,none,none"
    found = sweep(project, "method=mine", faults, "time_limit=2", *launcher)
    assert [record.status for record in found] == ["timeout", "error", "error", "infeasible", "ok", "ok"]
    for record, text in zip(
        found, ["time_limit of 2 s", "worker died", "oops", "too few seats"], strict=False
    ):
        assert text in record.message
        assert record.metrics == {}
    assert launcher or found[4].details["pid"] == found[5].details["pid"]


def test_a_worker_that_grows_while_it_prepares_still_performs_the_run(project):
    project.edit("conf/method/mine.yaml", "fault: none", "fault: hoard")
    found = sweep(project, "method=exact,mine")
    assert [record.status for record in found] == ["ok", "ok"]


def test_a_sweep_makes_the_runs_that_snakemake_does(project):
    project.edit("conf/method/mine.yaml", "}", ", studies: [table03]}")
    *ours, joined, _ = sweep(project, "study=table03", "experiment.dataset=contested", "experiment.q=0,0.9")
    planned = studies.batches("table03", "smoke", "generated")["all"]
    wanted = [run for run in planned if run.experiment["dataset"] == "contested"]
    assert [record.config for record in ours] == [run for run in wanted if run.experiment["q"] in (0, 0.9)]
    assert joined.config.method == {"name": "mine", "label": "Mine", "solver": "mine", "fault": "none"}


def test_one_run_leaves_a_full_record(project):
    overrides = (*SMOKE, "experiment=course_allocation", "method=scotm_penalty", "seed=3", "keep_plan=true")
    project.run("experiments", *overrides)
    (path,) = project.root.glob("results/single/*/record.json")
    (record,) = records.read(path)
    assert (record.format, record.status, record.seed) == (1, "ok", 3)
    assert record.config == resolve(studies.composed(*overrides))
    assert record.data.origin == "generated stand-in"
    assert record.metrics["feasible"]
    assert record.metrics["pairs"] == len(record.plan.values)
    assert record.seconds > 0
    assert {"python", "numpy", "numba"} <= record.versions.packages.keys()
    assert "baselines." not in path.read_text()


def test_a_killed_batch_resumes_unless_its_code_changed(project):
    job = ("experiments.harness.batch", "mine", "smoke", "generated", "all", "runs/all.jsonl")
    (project.root / "armed").touch()
    project.run(*job, fails=True)  # returns only once the worker has let go of the pipes too
    project.edit("baselines/mine.py", "oops", "whoops")
    assert "resumed" not in project.run(*job, fails=True)
    assert not (project.root / job[-1]).exists()
    (project.root / "armed").unlink()
    assert project.run(*job).count("resumed") == 2
    first, second, third = records.read(project.root / job[-1])
    assert "whoops" in second.message
    assert first.details["pid"] != third.details["pid"]
    assert [path.name for path in (project.root / "runs").iterdir()] == ["all.jsonl"]
