"""Put the conclusions that the published runs support into the README and the manual.

A page has `<!-- fill NAME -->`, then that passage of data/conclusions.yaml, then `<!-- end -->`.
"""

import re
from collections.abc import Iterator
from pathlib import Path

from baselines.internals import write_atomically
from experiments.report.conclusions import Prose
from experiments.report.results import Results

PLACE = re.compile(r"<!-- fill (?P<name>.*?) -->.*?<!-- end -->", re.DOTALL)


def outdated(root: Path, results: Results) -> Iterator[tuple[Path, str]]:
    """Each page that does not hold its passages as these results give them, with the text that would."""
    prose = Prose(results)
    passages = prose.overall | prose.findings

    def filled(place: re.Match[str]) -> str:
        name = place["name"]
        if name not in passages:
            raise ValueError(f"a page asks for the passage {name}, which data/conclusions.yaml lacks")
        paragraphs = (f"**{lead}** {text}" if lead else text for lead, text in passages[name].paragraphs)
        return "\n\n".join([f"<!-- fill {name} -->", *paragraphs, "<!-- end -->"])

    for page in [*root.glob("README.md"), *sorted(root.glob("docs/*.md"))]:
        text = page.read_text(encoding="utf-8")
        if (fresh := PLACE.sub(filled, text)) != text:
            yield page, fresh


def fill(root: Path, results: Results) -> None:
    for page, text in list(outdated(root, results)):  # A wrong name changes no page.
        write_atomically(page, text)
