"""The departures from the paper. Run as a module, this prints docs/departures.md."""

from experiments import ROOT
from experiments.claims.catalogue import read_yaml

PREFACE = """\
<!-- Edit data/departures.yaml, then run: python -m experiments.report.departures > docs/departures.md -->

# Departures from the paper

This page lists where we differ from the paper, and where we had to choose because it is silent.
The report shows the same list.
"""


def departures() -> dict[str, list[dict[str, str]]]:
    """By topic: what the `paper` has, what is done `here`, and the page of docs/ that has the `detail`."""
    return read_yaml(ROOT / "data" / "departures.yaml")["topics"]


def as_markdown() -> str:
    lines = [PREFACE]
    for topic, entries in departures().items():
        lines += [f"## {topic}\n", "| The paper | Here |", "| --- | --- |"]
        for entry in entries:
            lines.append(f"| {entry['paper']} | {entry['here']} [Details]({entry['detail']}) |")
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    print(as_markdown(), end="")
