"""The two tutorials of the suite, run as they are written but at small sizes."""

import gzip
import os
import re
import shlex
import shutil
from pathlib import Path

import pandas as pd
import pytest

from experiments import ROOT, build, records
from experiments.report import cell

PUBLISHED = ROOT / "results/published"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)


def commands(page):
    return [
        shlex.split(line) for block in blocks(page, "sh") for line in block.replace("\\\n", " ").splitlines()
    ]


def test_a_method_of_ones_own_is_swept_and_joins_the_published_ones(project, command, monkeypatch):
    page, root = "own-method.md", project.root
    names = re.findall(r"Save this as `(.*?)`", (ROOT / "docs" / page).read_text())
    for name, text in zip(names, blocks(page, "python") + blocks(page, "yaml"), strict=True):
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    shutil.copytree(PUBLISHED / "runs/table12", root / "results/published/runs/table12")
    project.edit(
        "conf/preset/paper.yaml",
        'priority: {sizes: "32,128,512", seeds: 5',
        'priority: {sizes: "32", seeds: 1',
    )

    export, sweep, collect, snakemake = commands(page)
    own = dict(word.replace("$PWD", str(root)).split("=", 1) for word in export[1:])
    project.env |= own | {"PYTHONPATH": project.env["PYTHONPATH"] + os.pathsep + own["PYTHONPATH"]}
    project.run(*sweep[2:], "preset=smoke")
    monkeypatch.chdir(root)
    assert command(*collect[3:], module=collect[2]) == 0
    gaps = pd.read_csv(root / "results/sweeps/mine/sweep.csv").groupby("method")["gap"].min()
    assert gaps["mine"] > gaps["scotm_certified"] >= 0
    assert (root / "results/sweeps/mine/sweep_gap_by_time.png").is_file()

    log = project.run(*snakemake, "--cores", "1")  # A second worker takes longer to start than all runs.
    assert re.findall(r"\[table12 \d+/\d+\] (\w+)", log) == ["mine"] * 3  # one for each h
    assert "[table12 1/1, published] kmb" in log
    table = (root / "results/paper/tables/table12_priority.md").read_text()
    assert re.search(r"\| KMB .*§", table) and re.search(r"\| My method [^§\n]*\n", table)


@pytest.fixture
def report(command, tmp_path):
    """`python -m experiments.report`, beside the published records of Table 12."""
    shutil.copytree(PUBLISHED / "runs/table12", tmp_path / "results/published/runs/table12")
    shutil.copy(PUBLISHED / "contents.json", tmp_path / "results/published")
    return lambda *arguments: command(*arguments, module="experiments.report")


def test_one_number_is_made_again_and_judged(report, capsys):
    dry_run, real = (words[3:] for words in commands("one-number.md"))
    assert report(*dry_run) == 0
    assert re.fullmatch(r"This takes 5 runs: about \d s.*\n", capsys.readouterr().out)
    assert report(*real) == 0
    said = capsys.readouterr().out
    assert said.endswith(*blocks("one-number.md", "text")) and len(re.findall(r"\d/5\]", said)) == 5

    file = Path("results/published/runs/table12/kmb.jsonl.gz")
    file.write_bytes(gzip.compress(gzip.decompress(file.read_bytes()).replace(b'"pppm":', b'"pppm":-')))
    assert report(*real) == 1
    assert "they DIFFER" in capsys.readouterr().out

    # A published cell of that name, made with other settings, neither agrees nor differs.
    file.write_bytes(gzip.compress(gzip.decompress(file.read_bytes()).replace(b'"q":0.9', b'"q":0.5')))
    assert report(*real) == 0
    assert "No published value has these settings" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("table99 n=128", "the tables are"),
        ("table12 methd=kmb", "did you mean method"),
        ("table12 n=128 metric=top1", "the metrics are"),
        ("table12 n=129", "has no run with n=129"),
    ],
)
def test_a_cell_that_is_not_there_is_refused_before_any_run(report, capsys, words, message):
    assert report("cell", *words.split()) == 2
    assert message in capsys.readouterr().err and not Path("results/store/runs").exists()


def test_the_report_has_one_command_for_the_cells_of_the_same_runs():
    runs = records.read(PUBLISHED / "runs/table12/kmb.jsonl.gz")
    table = build.make("experiments.priority.tables", "table12_priority", runs)
    found = cell.commands("table12", table, runs)
    assert [text.split()[-2:] for text in found] == [[f"n={n}", "method=kmb"] for n in (32, 128, 512)]
    assert all(cost.startswith("5 runs, about") for cost in found.values())


def test_a_sweep_is_compared_with_the_published_runs(command, report, capsys):
    assert command("-m", "experiment=priority", "method=kmb", "seed=0,99", "hydra.sweep.dir=out") == 0
    assert report("compare", "out") == 0
    said = capsys.readouterr().out
    assert (
        "Compared 1 runs one by one: none moved" in said and "reference, so not compared: sweep (1)" in said
    )
