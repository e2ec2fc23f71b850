import pytest
from hydra.errors import ConfigCompositionException
from omegaconf import OmegaConf

from experiments.config import ConfigError, resolve
from experiments.harness import provenance, studies
from experiments.harness.files import ROOT


def choices(group):
    return sorted(file.stem for file in (studies.CONF / group).glob("*.yaml"))


@pytest.mark.parametrize("group", ["experiment", "method"])
def test_every_choice_meets_its_schema_and_carries_its_own_name(group):
    for name in choices(group):
        assert getattr(resolve(studies.composed(f"{group}={name}")), group)["name"] == name


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("+sede=1", "sede: unknown key"),
        ("+method.sigma=1", "method.sigma: unknown key"),
        ("+experiment.gama=1", "experiment.gama: unknown key"),
        ("experiment.q=1", "experiment.q: .*less than 1"),
        ("experiment.row_budget=2.5", "experiment.row_budget: .*integer"),
        ("method.form=prnted", "method.form: .*'printed'"),
        ("method.solver=absent", "no 'absent' in baselines"),
        ("experiment=priority experiment.h=11", "experiment: .*3 prioritised tasks times h = 11"),
        ("time_limit=0", "time_limit: .*greater than 0"),
    ],
)
def test_a_fault_is_named(override, message):
    with pytest.raises(ConfigError, match=message):
        resolve(studies.composed(*override.split()))


def test_hydra_refuses_a_mistyped_override():
    with pytest.raises(ConfigCompositionException, match="gama"):
        studies.composed("experiment.gama=1")


@pytest.mark.parametrize(
    ("study", "cells", "seeds"),
    [("table02", 21, 5), ("table03", 14, 5), ("table04", 20, 5), ("table05", 36, 1)],
)
def test_the_paper_preset_has_full_grids_at_full_size(study, cells, seeds):
    batches = studies.batches(study, "paper", "generated")
    runs = [run for batch in batches.values() for run in batch]
    assert len({run.identity() for run in runs}) == len(runs) == 2 * cells * seeds
    assert {(run.experiment["courses"], run.experiment["students"]) for run in runs} == {(96, 456)}
    assert all(run.method["name"] == name for name, batch in batches.items() for run in batch)


def test_a_folder_of_grids_is_one_study():
    (runs,) = studies.batches("table12", "quick", "generated").values()
    assert len({run.identity() for run in runs}) == len(runs) == 3 * (3 + 4 * 3)


def test_a_run_depends_on_its_method_and_the_solver_but_not_on_tables_or_the_command_line():
    found = {str(file.relative_to(ROOT)) for file in provenance.run_sources(resolve(studies.composed()))}
    library = {str(file.relative_to(ROOT)) for file in (ROOT / "scotm").rglob("*.py")}
    command_line = ("scotm/_match/", "scotm/_cli.py", "scotm/__main__.py", "scotm/_reproduce.py")
    assert library & found == {name for name in library if not name.startswith(command_line)}
    assert {"baselines/scotm_penalty.py", "experiments/course_allocation/preferences.py"} < found
    assert {"baselines/interface.py", "experiments/scoring.py"} < found
    assert not {"baselines/kmb.py", "experiments/course_allocation/tables.py", "experiments/style.py"} & found


def test_the_cluster_needs_name_real_experiments_and_presets():
    needs = OmegaConf.load(studies.CONF / "needs.yaml")
    assert set(needs) <= {"other", *choices("experiment")}
    for by_preset in needs.values():
        assert set(by_preset) <= {"other", *choices("preset")}
        assert all(set(need) == {"gib", "minutes"} and min(need.values()) > 0 for need in by_preset.values())
