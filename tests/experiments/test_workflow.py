"""Snakemake, end to end on the smoke preset."""

import json
import re

import pandas as pd
import pytest
from matplotlib.text import Text
from omegaconf import OmegaConf

from experiments import ROOT, build, records
from experiments.harness import download, studies
from experiments.report.contents import Contents
from tests.experiments.conftest import Project, serving

MANUAL = (ROOT / "docs/own-method.md").read_text()
LABEL = r"My $\oops$ [method](x)"  # neither mathematics nor a link
TABLE3 = "results/smoke/tables/table03_q.md"


def snakemake(project, *arguments, data="auto", fails=False):
    return project.run("snakemake", *arguments, "--config", "preset=smoke", f"data={data}", fails=fails)


@pytest.fixture(scope="module")
def finished(tmp_path_factory, survey_files):
    """A project after `snakemake all`, with two methods of a user's own and no edit to any of its files.

    `mine` is the manual's example. `everywhere` joins each grid that the manual offers.
    """
    solver, config, *_ = re.findall(r"```\w+\n(.*?)```", MANUAL, re.DOTALL)
    offered = re.findall(r"`((?:table|figure|proteins)[\w/]+)`", "".join(re.findall(r"\n\|.*", MANUAL)))
    joined = [grid for grid in offered if grid not in ("table01/1_simplex", "table12/1_plain")]
    everywhere = {"name": "everywhere", "label": LABEL, "solver": "network_simplex", "studies": joined}
    with serving(survey_files) as server:
        project = Project(tmp_path_factory.mktemp("all") / "a project", server.sources)
        (project.root / "baselines/my_method.py").write_text(solver)
        (project.root / "conf/method/mine.yaml").write_text(
            config.replace("table02, table12/2_prioritised", "table03")
        )
        (project.root / "conf/method/everywhere.yaml").write_text(json.dumps(everywhere))
        project.log = snakemake(project, "all")  # downloads the invented survey, and must then use it as real
        project.server, project.results = server, project.root / "results/smoke"
        project.joined = {grid.partition("/")[0] for grid in joined}
        project.contents = Contents.model_validate_json((project.results / "contents.json").read_text())
        yield project


def stored_runs(project, *names):
    return records.read(*(project.results / "runs" / name / "all.jsonl" for name in names))


def test_all_builds_every_output(finished):
    project = finished
    assert len(project.server.requests) == 3 + 3  # It lacks the three other data sets, which are asked once.
    stored = records.read(*project.root.glob("results/smoke/runs/*/*.jsonl"))
    assert {record.status for record in stored} == {"ok"}
    solvers = [
        record for record in stored if record.config.method["name"] in ("scotm_rounded", "scotm_certified")
    ]
    assert all(record.metrics["feasible"] for record in solvers)
    # Each reported value appears once in each panel. The smoke preset has one of Table 12's sizes.
    for number, figures in [(1, 2 * 20), (2, 2 * 27), (3, 2 * 14), (4, 2 * 20), (5, 108), (12, 15)]:
        paths = sorted(project.root.glob(f"results/smoke/tables/table{number:02}_*"))
        for_a_paper = [".paper.tex"] * (number != 5)
        assert ["".join(path.suffixes) for path in paths] == [".csv", ".md", *for_a_paper, ".tex"]
        assert all("smoke" in path.read_text() for path in paths)
        table = pd.read_csv(paths[0]).query("method not in ['mine', 'everywhere']")
        always = table.query("metric not in ['gap', 'mass_off_pairs']")  # A matching has neither.
        assert (always["counted"] == 1).all()
        assert table["paper"].count() == figures
        assert set(table["origin"]) == ({"generated"} if number in (1, 5, 12) else {"real", "generated"})
    for number, figures in [(6, 10), (7, 63), (8, 18), (9, 36), (10, 56), (11, 30)]:
        paths = sorted(project.root.glob(f"results/smoke/tables/table{number:02}_*"))
        assert all("generated stand-in" in path.read_text().lower() for path in paths)
        assert pd.read_csv(paths[0])["paper"].count() == figures
    claims = pd.read_csv(project.root / "results/smoke/claims.csv")
    assert set(claims.query("origin == 'generated stand-in'")["verdict"]) == {"not testable"}
    readings = pd.read_csv(project.results / "readings.csv", index_col=["claim", "reading"])["verdict"]
    assert readings["theorem_priority", "zero_weights"] == "not reproduced"  # from a run made for it
    report = (project.root / "results/smoke/report.html").read_text()
    assert "It fails with: <span>weights of zero</span>" in report
    assert (project.results / "article.pdf").read_bytes().startswith(b"%PDF")
    assert all(f"Table {number}:" in report for number in range(1, 14))
    drawn = {path.name: path.read_bytes() for path in project.root.glob("results/smoke/figures/*")}
    assert drawn.pop("overview.png") and drawn.pop("overview.pdf")
    assert {(name[:7], name[-3:]) for name in drawn} == {
        (f"figure{number}", form) for number in range(1, 9) for form in ("pdf", "png")
    }


def test_the_same_records_give_a_figure_the_same_bytes(finished, tmp_path):
    name, runs = "figure1_matched_points", [finished.results / "runs/figure1/all.jsonl"]
    build.from_files("experiments.clouds.figures", tmp_path / name, runs)
    for file in (f"{name}.pdf", f"{name}.png"):
        assert (tmp_path / file).read_bytes() == (finished.results / "figures" / file).read_bytes()


def test_only_timed_runs_have_the_machine_and_only_their_times_are_reported(finished):
    for name in finished.contents.names("table"):
        cells = pd.read_csv(finished.results / f"tables/{name}.csv")
        if "metric" in cells and cells["metric"].str.contains("seconds").any():
            assert all(
                run.config.timed for run in stored_runs(finished, *finished.contents.outputs[name].studies)
            )
    assert not any(run.config.timed for run in stored_runs(finished, "table01", "table03"))
    assert re.search(r"\[table03 \d+/\d+, stored\]", finished.log)  # with Table 2


def test_the_manuals_method_joins_a_table_and_leaves_the_other_runs_alone(finished):
    cells = pd.read_csv(finished.results / "tables/table03_q.csv").query(
        "method == 'mine' and metric == 'pairs'"
    )
    assert len(cells) == 2 * 7 and cells["mean"].between(38, 8 + 38 - 1).all()  # a vertex of the polytope
    others = [run.config for run in stored_runs(finished, "table03") if "scotm" in run.config.method["name"]]
    assert others == studies.batches("table03", "smoke", "auto")["all"]


def test_a_label_appears_as_text_in_every_table_and_figure_that_the_manual_offers(finished):
    shown = {}
    for name, output in finished.contents.outputs.items():
        if name.startswith("table") and finished.joined & {*output.studies}:
            text = (finished.results / f"tables/{name}.md").read_text()
            shown[name] = r"My \$\\oops\$ [method]\(x)" in text
        elif finished.joined & {*output.studies}:
            texts = build.make(output.module, name, stored_runs(finished, *output.studies)).findobj(Text)
            shown[name] = any(r"My \$\oops\$ [method](x)" in text.get_text() for text in texts)
    assert {name for name in shown if not shown[name]} == {"table06_networks", "figure4_convergence"}
    assert {int(name[5:7]) for name in shown if name.startswith("table")} == set(range(1, 13)) - {5}


def test_a_second_command_has_nothing_to_do(finished):
    assert "Nothing to be done" in snakemake(finished, "all", "--jobs", "1")


def test_a_stand_in_is_labelled_and_gives_way_to_real_data(project, server):
    project.edit("conf/study/table03.yaml", "scotm_penalty,scotm_rounded,scotm_certified", "scotm_certified")
    sources = project.root / "data/sources.yaml"
    OmegaConf.save({"umass": OmegaConf.load(sources).umass}, sources)  # The server has only the survey.
    project.edit("conf/study/table03.yaml", "0,0.1,0.5,0.8,0.9,0.99,0.999", "0.9")
    server.behaviour = 503
    assert "stand-in replaces umass" in snakemake(project, "table03")
    for suffix in (".csv", ".md", ".tex"):
        assert "generated stand-in" in (project.root / TABLE3).with_suffix(suffix).read_text().lower()
    # The server was busy, so the next command asks again. That changes nothing, and reruns nothing.
    server.behaviour = 403
    assert "Running" not in snakemake(project, TABLE3)
    assert "Nothing to be done" in snakemake(project, TABLE3)
    assert len(server.requests) == download.TRIES + 1
    assert "403" in snakemake(project, TABLE3, data="real", fails=True)
    server.behaviour = "up"
    snakemake(project, "fetch")
    snakemake(project, TABLE3)
    assert "UMass survey (a real SUBSTITUTE" in (project.root / TABLE3).read_text()
    assert "STAND-IN" not in (project.root / TABLE3).read_text()


def test_a_mistyped_option_fails_at_once(project):
    assert "not presets" in project.run("snakemake", "all", "--config", "presets=paper", fails=True)
