"""A method joins the grids that it names. test_workflow.py follows it into the tables and figures."""

import shutil
from functools import cache

import pytest

from experiments.config import ConfigError
from experiments.harness import grids, studies


@pytest.fixture
def planned(tmp_path, monkeypatch):
    """A study's runs, once conf/method/mine.yaml holds a given text."""

    def plan(study, config):
        (studies.CONF / "method/mine.yaml").write_text(config)
        return studies.batches.__wrapped__(study, "smoke", "generated")["all"]

    conf = shutil.copytree(studies.CONF, tmp_path / "conf")
    for module in (grids, studies):
        monkeypatch.setattr(module, "CONF", conf)
    for cached in ("_joiners", "_methods"):
        monkeypatch.setattr(studies, cached, cache(getattr(studies, cached).__wrapped__))
    return plan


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
