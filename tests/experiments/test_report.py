"""The report, publishing, and comparing, on a small invented results folder."""

import gzip
import shutil
import sys
from html.parser import HTMLParser
from types import SimpleNamespace

import pytest

from experiments import ROOT, records, style
from experiments.claims import forms
from experiments.composition import composed
from experiments.config import resolve
from experiments.report import departures, publish
from experiments.report.contents import Contents, ResultsError
from experiments.report.ledger import ledger
from experiments.tables import Metric, Panel, Table, cell, labels, paper_figures
from tests.experiments.conftest import pdf_text

RUN = resolve(composed("experiment=clouds", "method=network_simplex", "preset=paper"))
MARKUP = '<img src="http://127.0.0.1/x">&'
BATCH = "runs/table01/all.jsonl"
CONTENTS = Contents(
    preset="paper",
    outputs={
        "table01_tiny": {"module": "experiments.tiny.tables", "studies": ["table01"]},
        "figure1_tiny": {"module": "experiments.tiny.figures", "studies": ["table01"]},
    },
    batches={"table01": ["all"]},
)


def table01_tiny(runs):
    entry = cell(runs, Metric("nonzero", ""), paper_figures("table01"), method="network_simplex")
    (label,) = labels(runs).values()
    return Table(label, [Panel(label, [[label, "x"]], [[label, entry]])], [label], "1")


def figure1_tiny(runs):
    return style.figure(1, 1, runs, "")


def record(seed, nonzero=3.3, preset="paper", origin="generated", **outcome):
    return records.Record(
        config=RUN.model_copy(update={"preset": preset, "method": RUN.method | {"label": MARKUP}}),
        seed=seed,
        data={"name": MARKUP, "origin": origin, "files": {MARKUP: MARKUP}},
        versions={"code": "", "commit": MARKUP, "packages": {MARKUP: MARKUP}},
        machine={"platform": MARKUP},
        **{"seconds": 1.0, "metrics": {"nonzero": nonzero, "step_seconds": 1.0}} | outcome,
    )


@pytest.fixture
def source(tmp_path, monkeypatch):
    makers = SimpleNamespace(table01_tiny=table01_tiny, figure1_tiny=figure1_tiny)
    for output in CONTENTS.outputs.values():
        monkeypatch.setitem(sys.modules, output.module, makers)
    records.write(tmp_path / "paper" / BATCH, [record(0), record(1)])
    return tmp_path / "paper"


@pytest.fixture
def published(source):
    publish.publish(CONTENTS, source, source.parent / "published")
    return source.parent / "published"


def files(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.addresses, self.ids, self.text = [], [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.addresses += [value for key, value in attributes if key in ("src", "href")]
        self.ids += [value for key, value in attributes if key == "id"]

    def handle_data(self, data):
        self.text += data


def test_the_report_is_self_contained_escaped_and_starts_with_the_conclusions(published):
    page = Page(published / "report.html")
    outside = {x for x in page.addresses if not (x.startswith("data:") or x[1:] in page.ids)}
    assert {"https://arxiv.org/abs/2503.24204", "article.pdf", "../../docs/index.md"} <= outside
    local = (x.partition("#")[0] for x in outside if not x.startswith("https://arxiv.org/"))
    assert all((ROOT / "results/published" / path).is_file() for path in local)
    assert any(address.startswith("data:image/webp") for address in page.addresses)
    assert MARKUP in page.text and "url(" not in page.text and "3.3 ± 0.0 [3.3]" in page.text
    sections = ["conclusions", "verdicts", "clouds_simplex", "matrix", "table01_tiny", "figure1_tiny"]
    assert [name for name in page.ids if name in sections] == sections


def test_a_quick_report_shows_the_published_verdict_or_says_that_there_is_none(source, published):
    records.write(source / BATCH, [record(0, 9.0, "quick")])
    shutil.copytree(published / "figures", source / "figures")
    quick = CONTENTS.model_copy(update={"preset": "quick"})
    publish.write_report(quick, source, published)
    text = " ".join(Page(source / "report.html").text.split())
    line = forms.read_csv(published / "claims.csv")["clouds_simplex"]
    assert f"published: {line['verdict']}" in text and line["verdict"] == "reproduced"
    records.write(source / BATCH, [record(0, origin="generated stand-in")])
    publish.write_report(quick, source, source / "nowhere")
    text = Page(source / "report.html").text
    assert "no published results" in text and "stand-ins replaced real data" in text


def test_an_article_on_other_runs_says_so_and_keeps_no_paragraph_that_they_do_not_support(source, published):
    records.write(source / BATCH, [record(0, origin="generated stand-in")])
    shutil.copytree(published / "figures", source / "figures")
    publish.write_report(CONTENTS.model_copy(update={"preset": "quick"}), source, published)
    text = pdf_text(source / "article.pdf")
    assert "This is not our full study" in text and "have not been asked" in text
    assert MARKUP.replace(" ", "") in text.replace(" ", "")
    assert "three theorems hold" not in text and "has a counterexample" not in text


def test_publishing_and_rebuilding_give_the_same_bytes(source, published):
    first = files(published)
    assert gzip.decompress(first[BATCH + ".gz"]) == (source / BATCH).read_bytes()
    assert first[BATCH + ".gz"][4:8] == bytes(4)  # gzip's time stamp
    (published / "stale.txt").touch()
    publish.publish(CONTENTS, source, published)
    assert files(published) == first
    shutil.rmtree(source)
    shutil.rmtree(published / "tables")
    for name in ("claims.csv", "report.html", "article.pdf", "figures/overview.png", "figures/overview.pdf"):
        (published / name).unlink()
    publish.rebuild(published)
    assert files(published) == first
    with pytest.raises(ResultsError, match="no published results"):
        publish.rebuild(source)


def test_an_earlier_release_s_verdicts_stand_and_the_report_says_whose_rules_it_shows(published):
    (published / "contents.json").write_text(CONTENTS.model_copy(update={"format": 2}).model_dump_json())
    stored = "claim,verdict,format\nclouds_simplex,refuted,2\n"
    (published / "claims.csv").write_text(stored)
    publish.rebuild(published)
    text = " ".join(Page(published / "report.html").text.split())
    assert (published / "claims.csv").read_text() == stored and "published: refuted" in text
    assert all(
        "today's rules judge" in words.replace("\N{RIGHT SINGLE QUOTATION MARK}", "'")
        for words in (text, pdf_text(published / "article.pdf"))
    )


def test_the_effort_counts_overlapping_runs_once_and_no_pause():
    def ran(started, minutes, gib):
        machine = {"started": f"2025-{started}+00:00", "wall_seconds": 60 * minutes, "peak_gib": gib}
        return record(0).model_copy(update={"machine": machine})

    runs = [
        ran("05-01T10:00", 10, 1),
        ran("05-01T10:02", 3, 7),
        ran("05-01T10:08", 4, None),
        ran("05-02T09:00", 5, 2),
    ]
    found = ledger({"study": runs})
    assert (found["minutes"], found["peak_gib"], found["dates"]) == (17, 7, "2025-05-01 to 2025-05-02")


def test_unfit_results_are_refused_and_the_published_ones_stay(source, published, monkeypatch):
    def refused(message, contents=CONTENTS, target=published):
        before = files(source.parent)
        with pytest.raises(ResultsError, match=message):
            publish.publish(contents, source, target)
        assert files(source.parent) == before

    refused("lacks 1 of 2 batches", CONTENTS.model_copy(update={"batches": {"table01": ["all", "more"]}}))
    refused("not replaced", target=source)
    monkeypatch.setattr(publish, "MOST_BYTES", 1000)
    refused("at most 1,000")
    records.write(source / BATCH, [record(0), record(1, preset="quick")])
    refused("preset quick")
    records.write(source / BATCH, [record(0), record(1, origin="generated stand-in")])
    refused("data=real")


def test_the_targets_judge_one_claim_and_explain_absent_results(project):
    options = "--config", "preset=smoke", "data=generated"
    printed = project.run("snakemake", "claim_example_conditions", *options)
    assert "example_conditions: REFUTED" in printed
    assert [path.parent.name for path in project.root.glob("results/smoke/runs/*/*.jsonl")] == ["theory"]
    assert "no published results" in project.run("snakemake", "published_report", fails=True)


def test_the_page_of_departures_is_made_from_the_reports_list():
    assert (ROOT / "docs/departures.md").read_text(encoding="utf-8") == departures.as_markdown()
