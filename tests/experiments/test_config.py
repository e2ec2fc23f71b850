import pytest
from hydra.errors import ConfigCompositionException
from omegaconf import OmegaConf

from experiments import ROOT
from experiments.config import ConfigError, resolve
from experiments.harness import grids, provenance, studies


def choices(group):
    return sorted(file.stem for file in (studies.CONF / group).glob("*.yaml"))


def test_every_experiment_meets_its_schema_and_carries_its_own_name():
    for name in choices("experiment"):
        assert resolve(studies.composed(f"experiment={name}")).experiment["name"] == name


def test_so_does_every_method():
    for name in choices("method"):
        assert resolve(studies._with_grid("table02", f"method={name}")).method["name"] == name


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("+sed=1", "sed: unknown key; did you mean seed"),
        ("+method.sigma=1", "method.sigma: unknown key"),
        ("+experiment.gama=1", "experiment.gama: unknown key; did you mean experiment.gamma"),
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
    [("table02", 36, 5), ("table03", 21, 5), ("table04", 30, 5), ("table05", 36, 1)],
)
def test_the_paper_preset_has_full_grids_at_full_size(study, cells, seeds):
    batches = studies.batches(study, "paper", "generated")
    runs = [run for batch in batches.values() for run in batch]
    assert len({run.identity() for run in runs}) == len(runs) == 2 * cells * seeds
    assert {(run.experiment["courses"], run.experiment["students"]) for run in runs} == {(96, 456)}
    assert all(run.method["name"] == name for name, batch in batches.items() for run in batch)


@pytest.mark.parametrize("grid", ["table05", "table07/3_penalty", "figure8", "theory/5_convergence"])
def test_a_grid_expands_to_what_hydra_composes(grid):
    last = studies.batches(grid, "smoke", "generated")["all"][-1]
    base = f"study={grid}", "preset=smoke", "data=generated"
    axes = studies.composed(*base, with_hydra=True).hydra.sweeper.params
    job = grids.jobs(f"{key}={values}" for key, values in axes.items())[-1]
    assert last == resolve(studies.composed(*base, *job))


def test_a_swept_value_reaches_the_settings_that_refer_to_it():
    jobs = grids.jobs(["preset.time_limit=5,7", "seed=1,2"])
    found = [(run.time_limit, run.seed) for run in grids.runs(jobs, studies.composed)]
    assert found == [(5, 1), (5, 2), (7, 1), (7, 2)]


def test_a_folder_of_grids_is_one_study():
    (runs,) = studies.batches("table12", "quick", "generated").values()
    assert len({run.identity() for run in runs}) == len(runs) == 3 * (3 * (3 + 6 * 3) + 3)


def test_a_run_depends_on_its_method_and_the_solver_but_not_on_tables_or_the_command_line():
    found = {str(file.relative_to(ROOT)) for file in provenance.run_sources(resolve(studies.composed()))}
    library = {str(file.relative_to(ROOT)) for file in (ROOT / "scotm").rglob("*.py")}
    for_files = ("scotm/_command/cli/", "scotm/_command/reading/", "scotm/_plot.py", "scotm/__main__.py")
    assert {name for name in library if not name.startswith(for_files)} <= found
    assert not any(name.startswith("scotm/_command/cli/") for name in found)
    assert {"baselines/scotm_penalty.py", "experiments/course_allocation/preferences.py"} < found
    assert {"baselines/interface.py", "experiments/scoring.py"} < found
    assert not {"baselines/kmb.py", "experiments/course_allocation/tables.py", "experiments/style.py"} & found


def test_the_cluster_needs_name_real_experiments_and_presets():
    needs = OmegaConf.load(studies.CONF / "needs.yaml")
    assert set(needs) <= {"other", *choices("experiment")}
    for by_preset in needs.values():
        assert set(by_preset) <= {"other", *choices("preset")}
        for need in by_preset.values():
            assert set(need) == {"gib", "minutes"} and min(need.values()) > 0
