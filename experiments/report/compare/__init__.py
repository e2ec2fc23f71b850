"""Compare two results folders: by cell and by verdict, which travel between machines, and run by run."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from experiments.report.compare import by_cell, by_run, by_verdict
from experiments.report.compare.by_run import RELATIVE
from experiments.report.compare.pairing import Pairing, pair

__all__ = ["RELATIVE", "Comparison", "compare"]

JUDGED_AGAIN = "An earlier release stored its verdicts here, so today's rules judged both sides."
MOST_LISTED = 10  # cells, and runs, unless all are asked for


@dataclass(frozen=True)
class Comparison:
    pairing: Pairing
    cells: list[by_cell.Shift]
    verdicts: list[by_verdict.Verdicts]
    moved_runs: list[str]
    judged_again: bool  # whether today's rules took the place of an earlier release's verdicts

    @property
    def moved_cells(self) -> list[str]:
        return [str(cell) for cell in self.cells if cell.moved]

    @property
    def moved_verdicts(self) -> list[str]:
        return [str(claim) for claim in self.verdicts if claim.before != claim.after]

    def summary(self) -> str:
        """One sentence, which never hides that runs could not be compared."""
        cells = _share(len(self.moved_cells), len(self.cells), "cells moved beyond the spread over seeds")
        verdicts = _share(len(self.moved_verdicts), len(self.verdicts), "verdicts changed")
        if not self.verdicts:
            verdicts = "no claim has all its runs on both sides"
        outcome = "differ" if self.moved_cells or self.moved_verdicts else "agree"
        lead = f"Over {len(self.pairing.pairs):,} of the reference's {len(self.pairing.old):,} runs"
        if skipped := self.pairing.other_data.total():
            verdicts += f", but {skipped:,} runs read other data and were not compared"
        sentence = f"{lead}, the results {outcome}: {cells}, and {verdicts}."
        return sentence if self.pairing.pairs else "No run can be compared."

    def text(self, most: int | None = MOST_LISTED) -> str:
        pairing = self.pairing
        left_out = {
            "Missing from the fresh results": pairing.missing,
            "Missing from the reference": pairing.extra,
            "Stopped by a time limit on either side": pairing.stopped,
            "Run on other data": pairing.other_data,
        }
        moved = f"{len(self.moved_runs):,} moved" if self.moved_runs else "none moved"
        lines = [
            self.summary(),
            *[JUDGED_AGAIN] * self.judged_again,
            *_listed(self.moved_verdicts, None),
            *_listed(self.moved_cells, most),
            *(f"{why}, so not compared: {_by_study(counts)}." for why, counts in left_out.items() if counts),
            f"Compared {len(pairing.pairs):,} runs one by one: {moved}.",
            *_listed(self.moved_runs, most),
        ]
        if self.moved_runs:
            fresh, reference = pairing.processors()
            lines.append(f"Rounding differs by processor. Fresh: {fresh}. Reference: {reference}.")
        return "\n".join(lines)


def compare(fresh: Path, reference: Path, tolerance: float = RELATIVE) -> Comparison:
    pairing = pair(fresh, reference)
    return Comparison(
        pairing,
        cells=by_cell.shifts(pairing, by_cell.tabled_metrics(fresh, reference)),
        verdicts=by_verdict.verdicts(pairing, fresh, reference),
        moved_runs=by_run.moves(pairing, tolerance),
        judged_again=by_verdict.earlier_rules(fresh, reference),
    )


def _share(count: int, total: int, what: str) -> str:
    return f"{count or 'none'} of {total:,} {what}"


def _by_study(counts: Counter[str]) -> str:
    return ", ".join(f"{study} ({count})" for study, count in sorted(counts.items()))


def _listed(lines: list[str], most: int | None) -> list[str]:
    shown = lines[:most]
    if len(shown) < len(lines):
        shown.append(f"and {len(lines) - len(shown):,} more, which --all lists")
    return [f"  {line}" for line in shown]
