"""What the benchmark prints and draws."""

import io
import platform
import re
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from baselines.internals import write_atomically
from experiments import style
from experiments.harness import provenance

COLOURS = {"certified": style.COLOURS["scotm_certified"], "ot.emd": style.COLOURS["network_simplex"]}


def _table(rows: list[dict[str, str]]) -> str:
    return pd.DataFrame(rows).to_markdown(index=False, disable_numparse=True)


@dataclass
class Report:
    """Rows for three tables: the targets, the runs behind them, and growth with size."""

    seeds: list[int] = field(default_factory=list)
    part: str = ""  # the one that is adding rows
    targets: list[dict[str, str]] = field(default_factory=list)
    runs: list[dict[str, str]] = field(default_factory=list)
    growth: list[dict[str, float | str]] = field(default_factory=list)

    def at_most(self, what: str, measured: float, limit: float) -> None:
        self._add(what, f"<= {limit:g}", f"{measured:.3g}", "met" if measured <= limit else "MISSED")

    def at_least(self, what: str, measured: float, limit: float) -> None:
        self._add(what, f">= {limit:g}", f"{measured:.3g}", "met" if measured >= limit else "MISSED")

    def note(self, what: str, measured: str) -> None:
        self._add(what, "", measured, "")

    def _add(self, what: str, target: str, measured: str, verdict: str) -> None:
        row = {"Part": self.part, "What": what, "Target": target, "Measured": measured, "Verdict": verdict}
        self.targets.append(row)
        print(f"{what}: {measured} {verdict}", flush=True)

    def markdown(self) -> str:
        tables = [_table(rows) for rows in (self.targets, self.runs) if rows]
        return "\n\n".join([self._conditions(), *tables]) + "\n"

    def filled_in(self, page: str) -> str:
        """Put each measured part's rows between the page's `<!-- bench PART -->` and `<!-- end -->`."""
        for part in dict.fromkeys(row["Part"] for row in self.targets):
            rows = [
                {key: row[key] for key in ("What", "Measured")} for row in self.targets if row["Part"] == part
            ]
            block = re.search(rf"<!-- bench {part} -->\n(.*?)<!-- end -->", page, re.DOTALL)
            if block is None:
                raise ValueError(f"the page has no place marked <!-- bench {part} -->")
            table = f"{_table(rows)}\n\n<sub>{self._conditions()}</sub>\n"
            page = page[: block.start(1)] + table + page[block.end(1) :]
        return page

    def _conditions(self) -> str:
        machine = provenance.machine()
        processor = str(machine["processor"]).partition(" ")[0]
        seeds = ", ".join(map(str, self.seeds))
        cores = f"{machine['cores']} cores of {processor}"
        return f"Generated data; seeds {seeds}; {cores}; Python {platform.python_version()}."

    def draw(self, path: Path) -> None:
        figure = Figure(figsize=(style.PAGE, 2.6), layout="constrained")
        frame = pd.DataFrame(self.growth)
        panels = [("seconds", "Time (s)"), ("mebibytes", "Peak memory of the solve (MiB)")]
        for axes, (column, label) in zip(figure.subplots(1, 2), panels, strict=True):
            for method, rows in frame.dropna(subset=column).groupby("method", sort=False):
                axes.loglog(
                    rows["size"],
                    rows[column],
                    marker="o",
                    markersize=3,
                    color=COLOURS[str(method)],
                    label=method,
                )
            axes.set(xlabel="Points a side", ylabel=label)
        figure.axes[0].legend(loc="upper left")
        figure.suptitle("Generated points in a cube, budgets 16")
        image = io.BytesIO()
        figure.savefig(image, format="png")
        write_atomically(path, image.getvalue())
