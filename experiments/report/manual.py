"""Fill the README's and the manual's measured numbers from the published runs and the benchmark.

A page has `<!-- fill EXPRESSION -->`, then the text that the expression gave, then `<!-- end -->`.
"""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from baselines.internals import write_atomically
from experiments.report.conclusions import Prose
from experiments.report.results import Results
from experiments.report.values import environment

PLACE = re.compile(r"(?P<mark><!-- fill (?P<expression>.*?) -->).*?(?=<!-- end -->)", re.DOTALL)


def outdated(root: Path, results: Results) -> Iterator[tuple[Path, str]]:
    """Each page that does not hold what its expressions give, with the text that it should have.

    The results of an earlier release fill nothing, since the pages quote them as that release judged them.
    """
    jinja, prose = environment(results), cache(lambda: Prose(results))
    jinja.globals |= {
        "says": lambda name: prose().overall[name].text,
        "findings": lambda *names: _list(
            [text for name in names for text in prose().findings[name].sentences]
        ),
        "central": lambda: _central(prose()),
        "bench": lambda what: _benchmarked(root / "docs" / "performance.md", what),
    }

    def filled(place: re.Match[str]) -> str:
        if results.contents.is_earlier and not place["expression"].startswith("bench("):
            return place[0]
        return place["mark"] + jinja.from_string("{{ " + place["expression"] + " }}").render()

    for page in [*root.glob("README.md"), *sorted(root.glob("docs/*.md"))]:
        text = page.read_text(encoding="utf-8")
        if (fresh := PLACE.sub(filled, text)) != text:
            yield page, fresh


def fill(root: Path, results: Results) -> None:
    for page, text in list(outdated(root, results)):  # An expression that fails changes no page.
        write_atomically(page, text)


def _list(sentences: list[str]) -> str:
    return "\n\n" + "".join(f"- {sentence}\n" for sentence in sentences) + "\n"


def _central(prose: Prose) -> str:
    if not prose.central:
        return ""
    rows = [["The paper claims", "Verdict", "What we found"], ["---"] * 3]
    for claim in prose.central:
        found = f"{claim.because} {claim.caveats}".strip()
        rows.append([f"{claim.topic}: {claim.says}", f"**{claim.verdict}**", found])
    return "\n\n" + "".join(f"| {' | '.join(row)} |\n" for row in rows) + "\n"


def _benchmarked(page: Path, what: str) -> str:
    (measured,) = re.findall(rf"^\| {re.escape(what)} +\| (.*?) +\|$", page.read_text("utf-8"), re.MULTILINE)
    return measured
