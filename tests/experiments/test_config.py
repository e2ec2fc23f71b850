import random

import grimp
import pytest
from hydra.errors import ConfigCompositionException
from omegaconf import OmegaConf

from experiments import ROOT, composition
from experiments.composition import CONF, choices, composed
from experiments.config import ConfigError, resolve
from experiments.harness import code, grids, studies


def test_every_experiment_meets_its_schema_and_carries_its_own_name():
    for name in choices("experiment"):
        assert resolve(composed(f"experiment={name}")).experiment["name"] == name


def test_so_does_every_method():
    base = OmegaConf.to_container(composed())
    for name in choices("method"):
        assert (
            resolve(OmegaConf.merge(base | {"method": {}}, {"method": composition._methods()[name]})).method[
                "name"
            ]
            == name
        )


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
        ("method.solver=json", "json has no function `solve`"),
        ("experiment=priority experiment.h=11", "experiment: .*3 prioritised tasks times h = 11"),
        ("time_limit=0", "time_limit: .*greater than 0"),
    ],
)
def test_a_fault_is_named(override, message):
    with pytest.raises(ConfigError, match=message):
        resolve(composed(*override.split()))


def test_hydra_refuses_a_mistyped_override():
    with pytest.raises(ConfigCompositionException, match="gama"):
        composed("experiment.gama=1")


@pytest.mark.parametrize("study", ["table03", "table04"])
def test_the_paper_preset_has_full_grids_at_full_size_in_a_batch_for_each_method(study):
    for name, runs in studies.batches(study, "paper", "generated").items():
        assert {run.method["name"] for run in runs} - {"scotm_rounded"} == {name}
        assert {(run.experiment["courses"], run.experiment["students"]) for run in runs} == {(96, 456)}
        assert [run.seed for run in runs] == [0, 1, 2, 3, 4] * (len(runs) // 5)


def test_jobs_expand_to_what_hydra_composes_for_each():
    """Every kind of override, with values that others refer to."""
    axes = ["method=sparsity_constrained", "experiment=coil20", "preset.time_limit=5,7", "+reading=a"]
    axes += ["method.reg_factor=1,'${time_limit}'", "experiment.preprocessing={points:8},{threshold:9}"]
    jobs = grids.jobs(axes)
    expected = [OmegaConf.to_container(composed(*job), resolve=True) for job in jobs]
    assert list(grids.configs(jobs)) == expected and len(set(map(repr, expected))) == 8


@pytest.mark.parametrize(
    "grid", random.Random(0).sample(sorted((CONF / "study").rglob("*.yaml")), 3), ids=lambda file: file.stem
)
def test_a_study_has_the_runs_that_hydra_composes(grid):
    name = grid.relative_to(CONF / "study").with_suffix("").as_posix()
    base = f"study={name}", "preset=smoke", "data=generated"
    axes = composed(*base, with_hydra=True).hydra.sweeper.params
    jobs = grids.jobs(f"{key}={values}" for key, values in axes.items())
    pairs = list(zip(jobs, studies.batches(name, "smoke", "generated")["all"], strict=True))
    for job, run in random.Random(0).sample(pairs, min(len(pairs), 3)):
        assert run == resolve(composed(*base, *job))


def test_a_folder_of_grids_is_one_study():
    parts = [studies.batches(f"table12/{grid}", "smoke", "generated") for grid in choices("study/table12")]
    assert studies.batches("table12", "smoke", "generated") == {
        "all": [run for x in parts for run in x["all"]]
    }


def test_the_declared_code_of_a_run_holds_all_that_it_imports():
    graph = grimp.build_graph("scotm", "baselines", "experiments", cache_dir=None)
    for module in ("scotm._plot", "experiments.migration"):  # which are imported, and no run calls
        graph.remove_module(module)
    solvers = sorted({composition.declared(name, "solver") for name in choices("method")})
    cases = [(name, "kmb") for name in choices("experiment")] + [("priority", name) for name in solvers]
    for experiment, solver in cases:
        files = [file.relative_to(ROOT).with_suffix("") for file in code.of_run(experiment, solver)]
        declared = {".".join(file.parts).removesuffix(".__init__") for file in files}
        for module in (f"experiments.{experiment}", f"experiments.{experiment}.run", f"baselines.{solver}"):
            assert graph.find_upstream_modules(module) - declared == set(), module


def test_and_nothing_of_plots_tables_downloads_the_command_or_other_methods():
    found = " ".join(str(file.relative_to(ROOT)) for file in code.of_run("coil20", "kmb_textbook"))
    assert "baselines/kmb.py" in found
    for word in ("plot", "style", "tables", "figures", "report", "fetch", "download", "_command", "lbf"):
        assert word not in found


def test_a_data_file_in_an_experiments_folder_is_part_of_its_runs(tmp_path, monkeypatch):
    monkeypatch.setattr(code, "SUITE", tmp_path)
    (tmp_path / "priority").mkdir()
    for name in ("weights.csv", "rules.smk"):
        (tmp_path / "priority" / name).touch()
    found = code.of_run("priority", "kmb")
    assert [file.name for file in found if file.parent.name == "priority"] == ["weights.csv"]


def test_the_cluster_needs_name_real_experiments_and_presets():
    needs = OmegaConf.load(CONF / "needs.yaml")
    assert set(needs) <= {"other", *choices("experiment")}
    for by_preset in needs.values():
        assert set(by_preset) <= {"other", *choices("preset")}
        for need in by_preset.values():
            assert set(need) == {"gib", "minutes"} and min(need.values()) > 0
