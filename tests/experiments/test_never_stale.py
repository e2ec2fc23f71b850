"""Sequences of steps that could leave a stale result or repeat work, through Snakemake itself.

Starting it takes seconds, so the sequences share its commands, and each has a method of its own.
"""

import gzip
import os
import re
import shutil
from types import SimpleNamespace

import pytest

from experiments import records
from tests.experiments.conftest import Project, serving

METHOD = """
from pathlib import Path
import numpy as np
from scipy.sparse import csr_array
from baselines.interface import Solution
{imports}

def solve(problem, *, seed):
    {body}
    return Solution(csr_array(np.eye(*problem.cost.shape)), "matching", details={{"value": {value}}})
"""
SAVES_AN_EDIT = """file, old = Path(__file__), ": " + "1"
    if old in file.read_text():
        file.write_text(file.read_text().replace(old, ": 2"))"""
METHODS = {
    "restored": {"value": 424},
    "edited_meanwhile": {"body": SAVES_AN_EDIT},
    "borrower": {"imports": "from baselines._borrowed import VALUE", "value": "VALUE"},
    "upgraded": {"imports": "import third_party"},
    "bystander": {},
}
STUDY = """# @package _global_
defaults: [{{override /experiment: {}}}]
hydra: {{sweeper: {{params: {{method: "{}"}}}}}}
"""
TABLES = """
from experiments.composition import declared
from experiments.tables import Cell, Panel, Table

def table99_values(runs):
    rows = [[run.config.method["name"], Cell(str(run.details["value"]), {"mean": 0})] for run in runs]
    return Table(f"Minimises {declared('bystander', 'minimises')}", [Panel("", [["a", "b"]], rows)], [])
"""
TABLE = "results/smoke/tables/table99_values.md"
FORCED = "results/smoke/runs/forced/all.jsonl"


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def add_method(root, name, imports="", body="pass", value=1):
    write(root / f"baselines/{name}.py", METHOD.format(imports=imports, body=body, value=value))
    write(root / f"conf/method/{name}.yaml", f"{{name: {name}, label: X, solver: {name}, studies: [values]}}")


def rewrite_keeping_date(path, old, new):
    """As restoring a backup does. Neither the date nor the size shows it, to Snakemake or to Python."""
    before = path.stat()
    path.write_text(path.read_text().replace(old, new))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


@pytest.fixture(scope="module")
def steps(tmp_path_factory, survey_files):
    """What each of four commands performed, and the table that it left."""

    def snakemake(*arguments):
        options = "--cores", "1", "--config", "preset=smoke", "data=generated"  # Each worker costs seconds.
        log = project.run("snakemake", *arguments, *options)
        table = (root / TABLE).read_text()
        performed = set(re.findall(r"\[\w+ \d+/\d+\] (\w+)", log))
        values = dict(re.findall(r"\| ([\w\\]+) +\| (\d+)", table.replace("\\", "")))
        return SimpleNamespace(log=log, performed=performed, table=table, values=values)

    with serving(survey_files) as server:
        project = Project(tmp_path_factory.mktemp("stale") / "project", server.sources)
    root, site = project.root, project.root / "site-packages"
    project.env |= {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPATH": f"{project.env['PYTHONPATH']}:{site}"}
    for name, parts in METHODS.items():
        add_method(root, name, **parts)
    write(root / "baselines/_borrowed.py", "VALUE = 1")
    write(site / "third_party.py", "")
    write(site / "third_party-1.dist-info/METADATA", "Name: third_party\nVersion: 1\n")
    write(site / "third_party-1.dist-info/top_level.txt", "third_party\n")
    write(root / "conf/study/values.yaml", STUDY.format("priority", "bystander"))
    write(root / "conf/study/forced.yaml", STUDY.format("priority", "bystander"))  # which shares its run
    write(root / "conf/study/ontology.yaml", STUDY.format("proteins", "random_pairs"))
    write(root / "experiments/values/tables.py", TABLES)
    write(root / "experiments/values/rules.smk", 'declare("values", table99_values=["values"])')
    targets = TABLE, "results/smoke/runs/ontology/all.jsonl", FORCED
    first = snakemake(*targets)

    rewrite_keeping_date(root / "baselines/restored.py", "424", "242")
    write(root / "baselines/_borrowed.py", "VALUE = 3")
    write(site / "third_party-1.dist-info/METADATA", "Name: third_party\nVersion: 2\n")
    edges = root / "data/go/edges.tsv.gz"
    edges.write_bytes(gzip.compress(gzip.decompress(edges.read_bytes()).rsplit(b"\n", 2)[0], 1))
    add_method(root, "added")
    for name in ("style", "priority/tables", "proteins/figures", "harness/download", "report/page"):
        project.edit(f"experiments/{name}.py", '"""', '"""Edited. ')
    second = snakemake(*targets)

    rewrite_keeping_date(root / "conf/method/bystander.yaml", "label", "minimises: g, label")
    third = snakemake(*targets, "--forcerun", FORCED)

    shutil.rmtree(root / ".snakemake")
    for file in [*root.glob("baselines/*.py"), *root.glob("conf/**/*.yaml")]:
        file.touch()  # as a checkout does
    return SimpleNamespace(first=first, second=second, third=third, last=snakemake(*targets), root=root)


def test_an_edit_saved_during_a_run_is_in_its_result(steps):
    assert steps.first.values["edited_meanwhile"] == "2"
    assert "edited_meanwhile" not in steps.second.performed


def test_a_restored_backup_is_seen_whatever_its_date(steps):
    assert (steps.first.values["restored"], steps.second.values["restored"]) == ("424", "242")


def test_so_is_an_edit_to_what_a_method_borrows(steps):
    assert (steps.first.values["borrower"], steps.second.values["borrower"]) == ("1", "3")


def test_only_what_an_edit_an_upgrade_or_a_data_file_reaches_is_performed(steps):
    assert steps.first.performed == {*METHODS, "random_pairs"}
    assert steps.second.performed == {"restored", "borrower", "upgraded", "random_pairs", "added"}


def test_a_trait_in_a_config_rebuilds_the_table(steps):
    assert "Minimises None" in steps.second.table and "Minimises g" in steps.third.table


def test_a_forced_batch_really_runs_and_has_a_log(steps):
    assert steps.third.performed == {"bystander"}
    assert "[forced 1/1] bystander" in (steps.root / "results/smoke/logs/forced/all.log").read_text()


def test_new_dates_and_a_lost_snakemake_folder_cause_no_work(steps):
    assert "Nothing to be done" in steps.last.log
    stored = records.read(*steps.root.glob("results/store/runs/*/*.json"))
    assert len(stored) == len(steps.first.performed) + len(steps.second.performed)
