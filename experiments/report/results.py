"""A finished run as its readers get it: the records, and the verdicts and tables that follow from them."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from experiments.claims.catalogue import Catalogue, Claim, catalogue
from experiments.claims.evidence import matches
from experiments.claims.verdicts import Judgement, judge_all
from experiments.report.contents import Contents, Studies
from experiments.report.layouts import SideBySide, side_by_side
from experiments.report.ledger import ledger
from experiments.report.overview import Pair, pairs
from experiments.tables import Table, levels


@dataclass(frozen=True)
class Results:
    folder: Path
    contents: Contents
    studies: Studies

    @property
    def book(self) -> Catalogue:
        return catalogue()

    @cached_property
    def judgements(self) -> dict[str, Judgement]:
        judged = judge_all(self.studies, self.contents.preset)
        return {found.claim.name: found for found in judged}

    @property
    def central(self) -> list[Judgement]:
        return [found for found in self.judgements.values() if found.claim.role == "central"]

    @property
    def counts(self) -> dict[str, int]:
        verdicts = [found.verdict for found in self.judgements.values()]
        return {verdict: verdicts.count(verdict) for verdict in self.book.verdicts}  # type: ignore[arg-type]

    @cached_property
    def tables(self) -> dict[str, Table]:
        return self.contents.tables(self.studies)

    @cached_property
    def papers_tables(self) -> dict[str, SideBySide]:
        return {name: made for name, table in self.tables.items() if (made := side_by_side(name, table))}

    @cached_property
    def pairs(self) -> list[Pair]:
        """Each of our values that has a counterpart in the paper's tables."""
        return pairs(self.papers_tables)

    @cached_property
    def ledger(self) -> dict[str, Any]:
        return ledger(self.studies)

    def figures(self, suffix: str) -> list[Path]:
        return [self.folder / "figures" / (name + suffix) for name in self.contents.names("figure")]

    def overview_file(self, suffix: str) -> Path:
        return self.folder / "figures" / f"overview{suffix}"

    @cached_property
    def panels_by_claim(self) -> dict[str, list[tuple[str, int]]]:
        return {name: self.panels_for(found.claim) for name, found in self.judgements.items()}

    def claims_on(self, table: str) -> list[Judgement]:
        """The claims that read this table's values, or whose reported values are in the paper's own."""
        return [
            found
            for name, found in self.judgements.items()
            if table in dict(self.panels_by_claim[name])
            or (table in self.papers_tables and table.startswith(found.claim.reported_in))
        ]

    def panels_for(self, claim: Claim) -> list[tuple[str, int]]:
        """The panels that show values which a claim's rules read, each as its table's name and its number."""
        wanted = [
            {"metric": rule.metric} | where
            for rule in claim.rules
            for _, wheres in claim.cases(rule)
            for where in wheres
        ]
        runs = self.studies.get(claim.study, [])
        read = [run for run in runs if any(matches(run, where) for where in wanted)]
        own = {"dataset": {run.data.name for run in read}, "queries": set(levels(read, "queries"))}
        return [
            (name, number)
            for name, table in self.tables.items()
            if claim.study in self.contents.outputs[name].studies
            for number, panel in enumerate(table.panels)
            if any(_shows(cell.fields, where, own) for cell in panel.cells for where in wanted)
        ]


def _shows(fields: dict[str, Any], where: dict[str, Any], own: dict[str, set[Any]]) -> bool:
    """`own` has the data of the claim's runs. A cell names only the settings that its table varies."""
    is_of_the_runs = all(fields[key] in values for key, values in own.items() if key in fields)
    return is_of_the_runs and all(x is None or fields.get(key, x) == x for key, x in where.items())
