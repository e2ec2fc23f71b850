"""Snakemake, end to end on the smoke preset."""

import re

import pandas as pd
from omegaconf import OmegaConf

from experiments import records

TABLE3 = "results/smoke/tables/table03_q.md"


def snakemake(project, *arguments, data="auto", fails=False):
    return project.run("snakemake", *arguments, "--config", "preset=smoke", f"data={data}", fails=fails)


def test_all_builds_every_output_and_reruns_only_what_changed(project, server):
    snakemake(project, "all")  # downloads the invented survey, and must then use it as real
    assert len(server.requests) == 3 + 3  # The server lacks the three other data sets, which are asked once.
    stored = records.read(*project.root.glob("results/smoke/runs/*/*.jsonl"))
    assert {record.status for record in stored} == {"ok"}
    promised = [
        record for record in stored if record.config.method["name"] in ("scotm_penalty", "scotm_certified")
    ]
    assert all(record.metrics["feasible"] for record in promised)
    # Each of the paper's figures appears once in each panel. The smoke preset has one of Table 12's sizes.
    for number, figures in [(1, 2 * 20), (2, 2 * 27), (3, 2 * 14), (4, 2 * 20), (5, 2 * 108), (12, 15)]:
        paths = sorted(project.root.glob(f"results/smoke/tables/table{number:02}_*"))
        assert [path.suffix for path in paths] == [".csv", ".md", ".tex"]
        assert all("smoke" in path.read_text() for path in paths)
        table = pd.read_csv(paths[0])
        assert (table.query("metric != 'gap'")["counted"] == 1).all()
        assert table["paper"].count() == figures
        assert set(table["origin"]) == ({"generated"} if number in (1, 12) else {"real", "generated"})
    for number, figures in [(6, 10), (7, 63), (8, 18), (9, 18), (10, 28), (11, 15)]:
        paths = sorted(project.root.glob(f"results/smoke/tables/table{number:02}_*"))
        assert all("generated stand-in" in path.read_text().lower() for path in paths)
        assert pd.read_csv(paths[0])["paper"].count() == figures
    claims = pd.read_csv(project.root / "results/smoke/claims.csv")
    assert set(claims.query("origin == 'generated stand-in'")["verdict"]) == {"not testable"}
    report = (project.root / "results/smoke/report.html").read_text()
    assert all(f"Table {number}:" in report for number in range(1, 13))
    drawn = {path.name: path.read_bytes() for path in project.root.glob("results/smoke/figures/*")}
    assert {(name[:7], name[-3:]) for name in drawn} == {
        (f"figure{number}", form) for number in range(1, 9) for form in ("pdf", "png")
    }
    maker, runs = "experiments.clouds.figures", "results/smoke/runs/figure1/all.jsonl"
    project.run("experiments.harness.build", maker, "again/figure1_matched_points.pdf", runs)
    for name in ("figure1_matched_points.pdf", "figure1_matched_points.png"):
        assert (project.root / "again" / name).read_bytes() == drawn[name]

    snakemake(project, TABLE3, "--dry-run", data="generated")
    assert "Nothing to be done" in snakemake(project, "all")
    project.edit("baselines/kmb.py", "\ndef solve", "\n# edited\ndef solve")
    project.edit("conf/study/table04.yaml", "0.01,", "0.015,")
    project.edit("experiments/course_allocation/tables.py", "course allocation by q", "by q")
    planned = snakemake(project, "course_allocation", "--dry-run")
    assert set(re.findall(r"Running (\w+)", planned)) == {"table02", "table04"}


def test_a_stand_in_is_labelled_and_gives_way_to_real_data(project, server):
    project.edit("conf/study/table03.yaml", "scotm_penalty,scotm_certified", "scotm_certified")
    sources = project.root / "data/sources.yaml"
    OmegaConf.save({"umass": OmegaConf.load(sources).umass}, sources)  # The server has only the survey.
    server.behaviour = "down"
    assert "stand-in replaces umass" in snakemake(project, TABLE3)
    for suffix in (".csv", ".md", ".tex"):
        assert "generated stand-in" in (project.root / TABLE3).with_suffix(suffix).read_text().lower()
    assert "Nothing to be done" in snakemake(project, TABLE3)
    assert len(server.requests) == 1
    assert "503" in snakemake(project, TABLE3, data="real", fails=True)
    server.behaviour = "up"
    snakemake(project, "fetch")
    snakemake(project, TABLE3)
    assert "UMass survey (real)" in (project.root / TABLE3).read_text()
    assert "STAND-IN" not in (project.root / TABLE3).read_text()


def test_a_mistyped_option_fails_at_once(project):
    assert "not presets" in project.run("snakemake", "all", "--config", "presets=paper", fails=True)
