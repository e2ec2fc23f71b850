"""The manual's example method joins the tables and figures, with no edit to a file of the project."""

import json
import re
import shutil
from pathlib import Path

import pandas as pd
import pytest

from experiments import records
from experiments.config import ConfigError
from experiments.harness import studies
from experiments.harness.files import ROOT

MANUAL = (ROOT / "docs/sweeps.md").read_text().partition("## Your own method")[2]
SOLVER, CONFIG = re.findall(r"```\w+\n(.*?)```", MANUAL, re.DOTALL)


@pytest.fixture
def project(project):
    (project.root / "baselines/mine.py").write_text(SOLVER)
    (project.root / "conf/method/mine.yaml").write_text(CONFIG)
    return project


@pytest.fixture
def planned(tmp_path, monkeypatch):
    """A study's runs, once conf/method/mine.yaml holds a given text."""

    def plan(study, config):
        (studies.CONF / "method/mine.yaml").write_text(config)
        return studies.batches.__wrapped__(study, "smoke", "generated")["all"]

    monkeypatch.setattr(studies, "CONF", shutil.copytree(studies.CONF, tmp_path / "conf"))
    monkeypatch.setattr(studies, "_joiners", studies._joiners.__wrapped__)
    return plan


def test_snakemake_adds_it_to_a_table_and_leaves_the_other_runs_alone(project):
    project.edit("conf/method/mine.yaml", "table02, table12/1_plain", "table03")
    table = "results/smoke/tables/table03_q.csv"
    project.run("snakemake", table, "--config", "preset=smoke", "data=generated")
    cells = pd.read_csv(project.root / table).query("method == 'mine' and metric == 'pairs'")
    assert len(cells) == 2 * 7 and cells["mean"].between(38, 8 + 38 - 1).all()  # a vertex of the polytope
    stored = records.read(project.root / "results/smoke/runs/table03/all.jsonl")
    others = [record.config for record in stored if record.config.method["name"] != "mine"]
    assert others == studies.batches("table03", "smoke", "generated")["all"]


def test_it_appears_in_every_table_and_figure_that_the_manual_offers(project):
    offered = re.findall(r"`((?:table|figure|proteins)[\w/]+)`", "".join(re.findall(r"\n\|.*", MANUAL)))
    grids = [grid for grid in offered if grid not in ("table01/1_simplex", "table12/1_plain")]
    project.edit("conf/method/mine.yaml", "table02, table12/1_plain", ", ".join(grids))
    (project.root / "baselines/mine.py").unlink()
    project.edit("conf/method/mine.yaml", "solver: mine\npower: 2.0", "solver: network_simplex")
    shutil.copy(Path(__file__).with_name("join_all.py"), project.root)
    shown = json.loads(project.run("join_all", "My method", *grids).partition("\n")[0])
    assert {name for name in shown if not shown[name]} == {"table06_networks", "figure4_convergence"}
    assert {int(name[5:7]) for name in shown if name.startswith("table")} == set(range(1, 13)) - {5}


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ("{name: mine, studies: table05}", "studies must be a list"),
        ("{name: kmb, studies: [table05]}", "name must be mine"),
        ("{name: mine, studies: [table5]}", "no grid 'table5'"),
        ("{name: mine, studies: [table12]}", "name one of table12/1_plain, table12/2_prioritised"),
        ("{name: mine, studies: [table05]}", "mine cannot join table05"),
    ],
)
def test_a_fault_in_its_studies_is_named(planned, config, message):
    with pytest.raises(ConfigError, match=message):
        planned("table05", config)


def test_grids_that_overlap_give_it_each_run_once(planned):
    config = "{name: mine, label: Mine, solver: kmb, studies: [table12/1_plain, table12/2_prioritised]}"
    runs = planned("table12", config)
    assert [run.experiment["h"] for run in runs if run.method["name"] == "mine"] == [6, 8, 7]
