"""The committed results: they rebuild and support what we say of them, and their report works in Chromium."""

import json
import os
import re
import shutil
import subprocess
from collections import Counter
from dataclasses import replace
from html import unescape

import pytest

from experiments import ROOT
from experiments.report import manual, publish
from experiments.report.conclusions import Prose, Sentence, declared
from experiments.report.contents import FORMAT, Contents
from experiments.tables import paper_figures
from tests.experiments.conftest import pdf_text

COMMITTED = ROOT / "results/published"
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
QUIET = "gpu quic background-networking component-update sync extensions"


@pytest.fixture(scope="module")
def rebuilt(tmp_path_factory):
    made = shutil.ignore_patterns("tables", "report.html", "article.pdf")
    return publish.rebuild(
        shutil.copytree(COMMITTED, tmp_path_factory.mktemp("copy") / "published", ignore=made)
    )


by_todays_rules = pytest.mark.skipif(
    Contents.model_validate_json((COMMITTED / "contents.json").read_bytes()).is_earlier,
    reason="an earlier release made the published results",
)


@by_todays_rules
def test_the_records_give_the_committed_verdicts_and_tables(rebuilt):
    for file in [*COMMITTED.glob("*.csv"), *COMMITTED.glob("tables/*.md")]:
        assert (rebuilt.folder / file.relative_to(COMMITTED)).read_text() == file.read_text()


def test_the_readme_and_the_manual_hold_the_published_numbers(rebuilt):
    assert [page.name for page, _ in manual.outdated(ROOT, rebuilt)] == []


@pytest.mark.parametrize("version", [2, FORMAT])
def test_only_results_of_this_release_fill_the_manual(rebuilt, tmp_path, version):
    (tmp_path / "README.md").write_text("In all <!-- fill ledger.runs -->0<!-- end --> runs.")
    manual.fill(tmp_path, replace(rebuilt, contents=rebuilt.contents.model_copy(update={"format": version})))
    assert (
        f"-->{rebuilt.ledger['runs'] if version == FORMAT else 0}<!--" in (tmp_path / "README.md").read_text()
    )


@by_todays_rules
def test_the_published_runs_support_every_conclusion(rebuilt):
    book, prose = declared(), Prose(rebuilt)
    passages = [
        *book.overall.values(),
        *book.claims.values(),
        *book.findings.values(),
        *book.figures.values(),
    ]
    fallen = [sentence for passage in passages for sentence in passage.sentences if not prose.say(sentence)]
    assert fallen == []
    assert book.claims.keys() == {found.claim.name for found in rebuilt.central}


def test_a_sentence_goes_with_its_verdict_its_condition_and_its_values(rebuilt):
    def said(says="{{ ours('clouds_simplex') | each }}", **keys):
        return Prose(rebuilt).say(Sentence(says=says, **keys))

    assert said(rests_on={"clouds_simplex": "passes", "example_conditions": "refuted"}) == "3.3"
    assert said(rests_on={"clouds_simplex": "fails"}) == ""
    assert said(rests_on={"clouds_simplex/no_such_reading": "passes"}) == ""
    assert said(provided=["ours('clouds_simplex')[0] > 4"]) == ""
    assert said("{{ cells('table01', 'nonzero', method='absent') | each }}") == ""


def test_every_figure_has_a_caption_and_a_number_of_its_own(rebuilt):
    captions = [Prose(rebuilt).caption(name) for name in rebuilt.contents.names("figure")]
    assert all(caption.sentences for caption in captions)
    assert len({caption.title.partition(":")[0] for caption in captions}) == len(captions)
    assert set(rebuilt.contents.names("figure")) <= declared().figures.keys()


@by_todays_rules
def test_the_papers_layouts_show_each_of_its_values_under_one_of_ours(rebuilt):
    assert len(rebuilt.papers_tables) == 12
    for name, table in rebuilt.papers_tables.items():
        reported = paper_figures(name[:7])
        if name.startswith("table07"):  # It files the paper's SCOTM under both of our solvers.
            reported = [row for row in reported if row["method"] != "scotm_certified"]
        if name.startswith("table05"):  # Its other values come from the paper's text.
            reported = [row for row in reported if row["metric"] == "seconds"]
        shown = [value for line in table.lines if line.whose == "paper" for value in line.values]
        assert Counter(shown) == Counter(row["paper"] for row in reported), name
        widths = {sum(heading.span for heading in row) for row in table.header}
        assert widths == {len(line.values) for line in table.lines}


def test_a_claim_names_the_panels_that_judged_it(rebuilt):
    def titles(claim):
        panels = rebuilt.panels_for(rebuilt.judgements[claim].claim)
        return [rebuilt.tables[name].panels[number].title for name, number in panels]

    (clouds,) = titles("clouds_simplex")
    assert "divided by the largest" in clouds
    assert [title[:5] for title in titles("proteins_lead")] == ["CE-SC", "CE-DM"]


@pytest.fixture
def chromium(tmp_path):
    if not CHROMIUM:
        pytest.skip("needs Chromium")

    def run(address, *flags):
        quiet = [f"--disable-{name}" for name in QUIET.split()]
        fresh = ["--headless", "--no-first-run", f"--user-data-dir={tmp_path / 'profile'}"]
        if os.geteuid() == 0:  # Chromium's sandbox refuses root.
            fresh.append("--no-sandbox")
        done = subprocess.run([CHROMIUM, *fresh, *quiet, *flags, address], capture_output=True, timeout=300)
        if b"No usable sandbox" in done.stderr:
            pytest.skip("Chromium's sandbox cannot start here")
        assert done.returncode == 0, done.stderr
        return done.stdout.decode()

    return run


def test_printing_loses_nothing_that_is_folded_filtered_or_wide(rebuilt, chromium, tmp_path):
    page = tmp_path / "report.html"
    text = (rebuilt.folder / "report.html").read_text()
    page.write_text(text.replace('id="only-refuted"', 'id="only-refuted" checked'))
    chromium(page.as_uri(), f"--print-to-pdf={tmp_path / 'report.pdf'}", "--no-pdf-header-footer")
    printed = pdf_text(tmp_path / "report.pdf")
    shown = unescape(re.sub(r"<[^>]*>", " ", text.partition("<main>")[2]))
    numbers = [Counter(re.findall(r"\d+\.\d+", text)) for text in (shown, printed)]
    assert numbers[0].total() > 3000 and not numbers[0] - numbers[1]
    assert printed.count("Rerun it") == len(rebuilt.judgements)


READER = """<script>
const seen = (element) => element.checkVisibility();
const claims = () => [...document.querySelectorAll(".claim")].filter(seen);
document.getElementById("only-refuted").click();
const notes = {filtered: claims().length, state: document.querySelector(".filtered").innerText.trim()};
location.hash = "clouds_simplex";
const claim = document.getElementById("clouds_simplex").closest("details");
notes.claim = claim.open && seen(claim);
location.hash = claim.querySelector("a[href^='#table']").hash;
const panel = document.querySelector(":target").closest("details");
notes.panel = panel.open && panel.closest("article").id;
document.querySelector("[type=reset]").click();
notes.cleared = claims().length;

const scroller = panel.querySelector(".scroll"), label = panel.querySelector("tbody th");
scroller.scrollLeft = scroller.scrollWidth;
notes.label = scroller.scrollLeft > 0 && label.getBoundingClientRect().left >= 0;
const tops = (part) => [...part.getClientRects()].map((box) => box.top);
const lines = (cell) => new Set([...cell.children].flatMap(tops));
notes.broken = [...panel.querySelectorAll("td")].filter((cell) => lines(cell).size > 1).length;
notes.sideways = document.documentElement.scrollWidth > innerWidth;
document.title = JSON.stringify(notes);
</script>"""


def test_links_the_filter_and_wide_tables_work_on_a_narrow_screen(rebuilt, chromium, tmp_path):
    page = tmp_path / "report.html"
    text = (rebuilt.folder / "report.html").read_text()
    page.write_text(text.replace("default-src 'none'", "default-src 'unsafe-inline'") + READER)
    title = re.search(r"<title>(.*?)</title>", chromium(page.as_uri(), "--dump-dom", "--window-size=500,800"))
    assert json.loads(unescape(title[1])) == {
        "filtered": rebuilt.counts["refuted"],
        "state": "Showing only: refuted",
        "claim": True,
        "panel": "table01_sparsity",
        "cleared": len(rebuilt.judgements),
        "label": True,
        "broken": 0,
        "sideways": False,
    }
