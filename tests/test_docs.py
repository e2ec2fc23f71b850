"""The library's examples in the manual run, and its links lead somewhere."""

import csv
import re
from collections import Counter
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.mark.parametrize("page", ["README.md", "docs/api.md", "docs/method.md"])
def test_the_examples_run(page):
    examples = re.findall(r"```python\n(import .*?)```", (ROOT / page).read_text(), re.DOTALL)
    assert examples
    for example in examples:
        exec(example, {})


def anchors(page):
    """Those that GitHub gives to a page's headings."""
    prose = re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)
    headings = re.findall(r"^#+ (.*)", prose, re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    broken = []
    for link in re.findall(r"\]\((?!http)([^)]+)", page.read_text()):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []


def test_the_readme_counts_the_published_verdicts():
    with (ROOT / "results/published/claims.csv").open(encoding="utf-8") as file:
        published = Counter(line["verdict"] for line in csv.DictReader(file))
    stated = re.search(r"claims: \*\*(.*?)\*\*", " ".join((ROOT / "README.md").read_text().split()))[1]
    assert {verdict: int(count) for count, verdict in re.findall(r"(\d+) ([a-z ]+)", stated)} == published
