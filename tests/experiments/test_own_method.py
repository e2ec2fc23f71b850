"""A method and a grid in the user's own folder. test_workflow.py follows a method into the tables."""

from functools import cache

import pytest

from experiments.config import ConfigError
from experiments.harness import code, studies


@pytest.fixture
def planned(tmp_path, monkeypatch):
    """A study's runs, once a file of the user's own configs holds a given text."""

    def plan(study, config, file="method/mine.yaml"):
        (tmp_path / file).parent.mkdir(exist_ok=True)
        (tmp_path / file).write_text(config)
        for cached in (studies._joiners, studies._configs):
            cached.cache_clear()
        return studies.batches.__wrapped__(study, "smoke", "generated")["all"]

    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SCOTM_CONF", str(tmp_path))
    for cached in ("_joiners", "_configs"):
        monkeypatch.setattr(studies, cached, cache(getattr(studies, cached).__wrapped__))
    return plan


def grid(axes):
    return f"# @package _global_\nhydra: {{sweeper: {{params: {{{axes}}}}}}}"


def test_a_grid_that_hydra_would_refuse_is_refused(planned):
    with pytest.raises(ConfigError, match=r"preset.time_limt: unknown key; did you mean preset.time_limit"):
        planned("own", grid("preset.time_limt: '5,7'"), "study/own.yaml")


def test_a_mistyped_folder_of_configs_is_refused(command, monkeypatch):
    monkeypatch.setenv("SCOTM_CONF", "absent")
    assert "SCOTM_CONF is 'absent', which is not a folder" in command("data=generated")


def test_a_plan_is_kept_until_a_config_or_a_variable_in_one_changes(planned, monkeypatch):
    def seeds(values):
        return [run.seed for run in planned("own", grid(f"seed: '{values}'"), "study/own.yaml")]

    assert seeds("1,2") == [1, 2]
    for value in (3, 4):
        monkeypatch.setenv("SEED", str(value))
        assert seeds("${oc.env:SEED}") == [value]
    monkeypatch.setattr(studies, "composed", None)
    assert seeds("1,2") == [1, 2]


def test_a_method_in_a_package_depends_on_all_of_it_and_on_what_it_borrows(tmp_path, monkeypatch):
    texts = {"lab/__init__.py": "", "lab/unused.py": "", "lab_tools.py": "from baselines import lbf"}
    texts["lab/method.py"] = "import lab_tools\ndef solve(problem, *, seed):\n    import yaml"
    (tmp_path / "lab").mkdir()
    for name, text in (texts | {"unrelated.py": ""}).items():
        (tmp_path / name).write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    files = code.of_run("priority", "lab.method")
    assert {file for file in files if tmp_path in file.parents} == {tmp_path / name for name in texts}
    assert "lbf.py" in [file.name for file in files] and "PyYAML" in code.packages(solver="lab.method")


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
