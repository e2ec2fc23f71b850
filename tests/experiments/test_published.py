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
from experiments.claims.evidence import UnavailableError
from experiments.report import manual, publish
from experiments.report.conclusions import Paragraph, Prose, declared
from experiments.report.contents import Contents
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


def test_the_records_give_the_committed_verdicts_and_tables(rebuilt):
    for file in [*COMMITTED.glob("*.csv"), *COMMITTED.glob("tables/*.md")]:
        assert (rebuilt.folder / file.relative_to(COMMITTED)).read_text() == file.read_text()


def test_the_readme_and_the_manual_hold_the_published_numbers(rebuilt):
    assert [page.name for page, _ in manual.outdated(ROOT, rebuilt)] == []


def test_filling_the_manual_puts_a_passage_in_its_place_and_refuses_a_wrong_name(rebuilt, tmp_path):
    page = tmp_path / "README.md"
    page.write_text("Before\n<!-- fill effort -->stale<!-- end -->\nAfter")
    manual.fill(tmp_path, rebuilt)
    _, mark, effort, end = page.read_text().replace("\n\n", "\n").splitlines()[:4]
    assert (mark, end) == ("<!-- fill effort -->", "<!-- end -->")
    assert f"took {rebuilt.ledger['minutes']} minutes" in effort
    page.write_text("<!-- fill absent --><!-- end -->")
    with pytest.raises(ValueError, match="passage absent"):
        manual.fill(tmp_path, rebuilt)


def test_the_published_runs_support_every_conclusion(rebuilt):
    assert Prose(rebuilt).fallen == []


def test_the_first_screen_is_short_and_uses_no_term_of_our_own(rebuilt):
    book, summary = declared(), Prose(rebuilt).overall["summary"]
    assert book.claims.keys() == {found.claim.name for found in rebuilt.central}
    assert len(summary.paragraphs) == len(book.overall["summary"].paragraphs)
    assert sum(len(f"{lead} {text}".split()) for lead, text in summary.paragraphs) <= 150
    passages = [book.overall[name] for name in ("subject", "summary", "overview", "trust")]
    passages += book.claims.values()
    readme = re.sub(r"\]\(.*?\)", "", (ROOT / "README.md").read_text())
    for text in [readme, *(each.says for passage in passages for each in passage.paragraphs)]:
        assert not re.findall(r"\b(?:reading|base|stage|control|working form)s?\b", text, re.IGNORECASE)


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        ({"rests_on": {"clouds_simplex": "fails"}}, "the verdict is 'reproduced'"),
        ({"rests_on": {"example_conditions": "undecided"}}, "the verdict is 'refuted'"),
        ({"rests_on": {"theorem_priority/zero_weights": "passes"}}, "zero_weights: passes"),
        ({"provided": ["clouds.scale_matters"]}, "are missing"),
        ({"says": "{theory.random_problems} and {clouds.q_dot_scaled}"}, "are missing"),
    ],
)
def test_a_paragraph_falls_whole_with_a_verdict_a_condition_or_a_fact(rebuilt, keys, reason):
    sound = {"says": "On {theory.random_problems} problems.", "rests_on": {"clouds_simplex": "passes"}}
    simplex = [run for run in rebuilt.studies["table01"] if run.config.method["name"] == "network_simplex"]
    results = replace(rebuilt, studies={"table01": simplex, "theory": rebuilt.studies["theory"]})
    assert Paragraph(**sound).filled(results) == "On 100 problems."
    with pytest.raises(UnavailableError, match=reason):
        Paragraph(**sound | keys).filled(results)


def test_a_false_condition_puts_the_other_paragraph_in_place_and_is_listed(rebuilt):
    earlier = Prose(
        replace(rebuilt, studies={}, contents=Contents(format=2, preset="paper", outputs={}, batches={}))
    )
    assert "older than the code" in earlier.overall["published"].paragraphs[0].lead
    assert any(entry.startswith("published:") and "run.is_current" in entry for entry in earlier.fallen)


@pytest.mark.parametrize(
    "keys",
    [
        {"says": "{clouds.filled_at_6:.2f}"},
        {"says": "{clouds.structured[0]}"},
        {"says": "", "provided": ["clouds.absent"]},
        {"says": "", "rests_on": {"clouds_control/absent": "passes"}},
    ],
)
def test_a_paragraph_can_only_name_what_exists(keys):
    with pytest.raises(ValueError, match="nothing named"):
        Paragraph(**keys)


def test_every_figure_has_a_caption_and_a_number_of_its_own(rebuilt):
    captions = list(map(Prose(rebuilt).caption, rebuilt.contents.names("figure")))
    assert all(caption.paragraphs for caption in captions)
    assert len({caption.title.partition(":")[0] for caption in captions}) == len(captions)
    assert set(rebuilt.contents.names("figure")) <= declared().figures.keys()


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


def test_a_table_leads_back_to_its_claims_and_no_claim_shows_a_raw_setting(rebuilt):
    text = (rebuilt.folder / "report.html").read_text()
    table = re.search(r'<article id="table10_recognition">.*?</article>', text, re.DOTALL)[0]
    assert re.findall(r'href="#(\w+)"', table) == [
        "coil_figures",
        "coil_lead",
        "coil_robustness",
        "coil_q_dot",
    ]
    claims = re.search(r'<section id="verdicts">.*?</section>', text, re.DOTALL)[0]
    assert not re.search(r"\b(experiment|method|preset)\.[a-z]", claims)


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
