"""How the tables and the figure name their data, so that no number appears without its origin."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from experiments.records import Record
from experiments.tables import Cell, Metric, cell

SUBSTITUTE = (
    "We could not obtain the paper's similarity scores for human and mouse (HS-MM). Our HS-MM is a "
    "substitute from the HINT database, with other proteins, edges and scores, so its values cannot be "
    "compared with the paper's."
)
SPREAD = (
    "Spread costs are our own extension. Random walks on both networks carry each similarity score to the "
    "neighbouring pairs, and the result is raised to a power. No cost uses the annotations that decide "
    "which pairs are true."
)


def data_name(run: Record, with_pair: bool = True) -> str:
    source = {"isobase": "IsoBase", "hint": "HINT"}[run.data.name]
    if run.data.origin != "real":
        source = f"GENERATED STAND-IN for {source}"
    elif run.data.name == "hint":
        source += ", a SUBSTITUTE"
    return f"{run.config.experiment['pair']} ({source})" if with_pair else source


def sample_name(runs: Sequence[Record]) -> str:
    share = runs[0].config.experiment["share"]
    return "full size" if share == 1 else f"a random SAMPLE of {share:.1%} of the proteins"


def sizes(runs: Sequence[Record], budget: bool = True) -> str:
    settings, parts = runs[0].config.experiment, [sample_name(runs)]
    if run := next((run for run in runs if run.status == "ok"), None):
        parts.append(f"{run.details['rows']:,} x {run.details['cols']:,} proteins")
        parts.append(f"{run.metrics['base_rate']:.2f}% of all pairs true")
        parts += [f"budget {run.details['scaled_budget']}"] * budget
    return ", ".join([*parts, f"gamma = {settings['gamma']:g}", f"q = {settings['q']:g}"])


def fact(key: str, label: str) -> Metric:
    return Metric(key, label, ".0f", lambda record: record.details[key], marked=False)


def labelled(runs: Sequence[Record], metric: Metric, paper: Sequence[dict[str, str]], **where: Any) -> Cell:
    """A cell whose line in the CSV file also names a substitute or a sample."""
    made = cell(runs, metric, paper, **where)
    share = runs[0].config.experiment["share"]
    return replace(made, sampled=share < 1).with_fields(data=data_name(runs[0], with_pair=False), share=share)
