"""Runs as a user starts them, with a method of the user's own that can misbehave."""

import re
import signal
import subprocess
import sys

import pytest

from experiments import records
from experiments.composition import composed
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
        if fault == "peak":
            np.ones(2**26)
        if fault == "hang":
            time.sleep(600)
        if fault == "crash":
            os._exit(3)
        if fault == "raise":
            raise KeyError("oops")
        if fault == "infeasible":
            raise scotm.InfeasibleError("too few seats")
        if fault == "interrupt" and not Path("armed").exists():
            Path("armed").touch()
            os.killpg(0, signal.SIGINT)  # as Ctrl-C does
            time.sleep(600)
        if fault == "kill_job" and not Path("fired").exists():
            Path("fired").touch()
            os.kill(os.getppid(), signal.SIGKILL)
            time.sleep(600)
    return Solution(csr_array(np.eye(*problem.cost.shape)), "matching", details={"pid": os.getpid()})
"""
STUDY = """# @package _global_
hydra:
  sweeper:
    params:
      method: mine
      method.fault: none,raise,interrupt,kill_job
"""
SMOKE = ("preset=smoke", "data=generated")
FAULTS = ["hang", "crash", "raise", "infeasible", "peak", "none", "hoard"]


@pytest.fixture
def project(project):
    (project.root / "baselines/mine.py").write_text(METHOD)
    for name, fault in [("mine", "none"), *((fault, fault) for fault in FAULTS)]:
        config = f"{{name: {name}, label: Mine, solver: mine, fault: {fault}}}"
        (project.root / f"conf/method/{name}.yaml").write_text(config)
    (project.root / "conf/study/mine.yaml").write_text(STUDY)
    return project


def sweep(project, *overrides):
    project.run("experiments", "-m", *SMOKE, *overrides, "hydra.sweep.dir=out")
    return records.read(
        *sorted(project.root.glob("out/*/record.json"), key=lambda path: int(path.parent.name))
    )


@pytest.mark.parametrize("launcher", [(), ("hydra/launcher=joblib", "hydra.launcher.n_jobs=2")])
def test_every_failure_becomes_a_record_and_the_sweep_goes_on(project, launcher):
    found = sweep(project, f"method={','.join(FAULTS)}", "time_limit=2", *launcher)
    assert [record.status for record in found] == ["timeout", "error", "error", "infeasible", *["ok"] * 3]
    for record, text in zip(
        found, ["time_limit of 2 s", "worker died", "oops", "too few seats"], strict=False
    ):
        assert text in record.message
        assert record.metrics == {}
    # The worker is reused, even after it has grown while it prepared the last run.
    assert launcher or found[4].details["pid"] == found[6].details["pid"]
    assert launcher or found[4].machine["peak_gib"] - found[5].machine["peak_gib"] > 0.4  # each its own
    assert 'raise KeyError("oops")' in found[2].details["traceback"]


def test_a_sweep_makes_the_runs_that_snakemake_does(project):
    project.edit("conf/method/mine.yaml", "}", ", studies: [table03]}")
    *ours, joined, _ = sweep(project, "study=table03", "experiment.dataset=calibrated", "experiment.q=0,0.9")
    planned = studies.batches("table03", "smoke", "generated")["all"]
    wanted = [run for run in planned if run.experiment["dataset"] == "calibrated"]
    assert [record.config for record in ours] == [run for run in wanted if run.experiment["q"] in (0, 0.9)]
    assert joined.config.method == {"name": "mine", "label": "Mine", "solver": "mine", "fault": "none"}


def test_one_run_leaves_a_full_record(command, tmp_path):
    overrides = (*SMOKE, "experiment=course_allocation", "method=scotm_rounded", "seed=3", "keep_plan=true")
    assert command(*overrides) == 0
    (path,) = tmp_path.glob("results/single/*/record.json")
    (record,) = records.read(path)
    assert (record.format, record.status, record.seed) == (2, "ok", 3)
    assert record.config == resolve(composed(*overrides))
    assert record.data.origin == "generated stand-in"
    assert record.metrics["feasible"]
    assert record.metrics["pairs"] == len(record.plan.values)
    assert record.seconds > 0
    assert {"python", "numpy", "numba"} <= record.versions.packages.keys()
    assert record.machine["processor"]
    assert record.machine["wall_seconds"] > record.seconds and 0.05 < record.machine["peak_gib"] < 5
    assert "baselines." not in path.read_text()


def test_a_batch_resumes_after_ctrl_c_and_after_a_kill(project):
    def snakemake():
        """Returns only once the worker has let go of the pipes too."""
        line = [sys.executable, "-m", "snakemake", batch, "--config", *SMOKE]
        options = {"capture_output": True, "text": True, "timeout": 300, "start_new_session": True}
        return subprocess.run(line, cwd=project.root, env=project.env, **options)

    batch = "results/smoke/runs/mine/all.jsonl"
    interrupted = snakemake()
    assert interrupted.returncode == 1 and "3/4" not in interrupted.stdout
    assert snakemake().returncode == -signal.SIGKILL
    assert not (project.root / batch).exists()
    assert re.findall(r"(\d)/4, stored", snakemake().stdout) == ["1", "3"]  # An error is tried again.
    found = records.read(project.root / batch)
    assert [record.status for record in found] == ["ok", "error", "ok", "ok"]
    assert len({record.details.get("pid") for record in found}) == 4
    assert [path.name for path in (project.root / batch).parent.iterdir()] == ["all.jsonl"]
