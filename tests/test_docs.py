"""The library's examples in the manual run, and its links lead somewhere."""

import re
from pathlib import Path

import pytest

import scotm

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.mark.parametrize(
    "page", ["README.md", *(f"docs/{name}.md" for name in ("api", "method", "penalty", "pot", "tutorial"))]
)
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


def test_the_reference_and_the_gallery_are_whole():
    listed = re.findall(r"^::: scotm\.(\w+)", (ROOT / "docs/reference.md").read_text(), re.MULTILINE)
    assert sorted(listed) == sorted(scotm.__all__)
    shown = re.findall(r"\]\(examples/(.*?)\)", (ROOT / "docs/gallery.md").read_text())
    assert sorted(shown) == sorted(script.name for script in ROOT.glob("docs/examples/*.py"))
