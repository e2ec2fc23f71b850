"""What counting alone says about the values that a method can reach within the budgets."""

import math
from collections.abc import Callable
from typing import Any

from experiments.proteins.naming import data_name, fact, labelled
from experiments.records import Record
from experiments.tables import Cell, Metric, Panel, levels, reported_by, select

CEILING = (
    "The highest possible recall is that of the best matching within both budgets, chosen by someone who "
    "knows which pairs are true. We compute it as a maximum flow."
)
RATIOS = (
    "Recall divided by precision equals the number of matched pairs divided by the number of true pairs. "
    "Each of the paper's columns therefore tells how many pairs it made, and we compare that with filling "
    "every budget on our data. Where another column's budget fits better, the paper's columns may have been "
    "exchanged, but only the authors can say. Their proteins, annotations and costs may differ from ours, "
    "and we do not know why their recalls do."
)


def full_budgets(facts: dict[str, Any]) -> int:
    """The number of pairs that fills the budgets."""
    smaller, larger = sorted((facts["rows"], facts["cols"]))
    return smaller * min(facts["scaled_budget"], larger)


def unscored_rate(facts: dict[str, Any]) -> float:
    return (facts["true"] - facts["scored_true"]) / (facts["rows"] * facts["cols"] - facts["scored"])


def f1_at_random(facts: dict[str, Any]) -> float:
    """The F1 of every scored pair, and random others up to the budgets: the costs cannot tell those apart."""
    pairs = max(full_budgets(facts), facts["scored"])
    found = facts["scored_true"] + (pairs - facts["scored"]) * unscored_rate(facts)
    return 200 * found / (pairs + facts["true"])


def f1_ceiling(facts: dict[str, Any]) -> float | None:
    """No matching that fills the budgets does better, even if it is shown the annotations."""
    most = facts.get("true_ceiling")
    return most and 200 * most / (full_budgets(facts) + facts["true"])


def rate_needed(facts: dict[str, Any], f1: float) -> float:
    """The share of the unscored pairs in full budgets that must be true, for this F1."""
    found = f1 / 200 * (full_budgets(facts) + facts["true"])
    return (found - facts["scored_true"]) / max(full_budgets(facts) - facts["scored"], 1)


def _derived(key: str, label: str, formula: Callable[[Any], object], form: str = ".2f") -> Metric:
    return Metric(key, label, form, lambda run: formula(run.details), marked=False)


def arithmetic(runs: list[Record], paper: list[dict[str, str]]) -> Panel:
    claimed = reported_by(paper, "pair", method="scotm_penalty", metric="f1")

    def needed(run: Record) -> float | None:
        f1 = claimed.get(run.config.experiment["pair"]) if run.data.name == "isobase" else None
        return f1 and 100 * rate_needed(run.details, f1)

    metrics = [
        _derived("places", "Pairs that fill the budgets", full_budgets, ".0f"),
        fact("scored", "Pairs with a score"),
        fact("true", "True pairs"),
        fact("scored_true", "True pairs with a score"),
        _derived("unscored_rate", "True among the unscored pairs (%)", lambda f: 100 * unscored_rate(f)),
        Metric(
            "rate_needed",
            "True among the chosen unscored pairs, to reach the paper's F1 (%)",
            ".2f",
            needed,
            marked=False,
        ),
        _derived("f1_by_lot", "F1 of all scored pairs and the rest at random (%)", f1_at_random),
        _derived("f1_ceiling", "Highest possible F1 with full budgets (%)", f1_ceiling),
    ]
    # All runs of a pair hold the same counts, unless they failed.
    first = {
        pair: sorted(select(runs, pair=pair), key=lambda run: run.status != "ok")[:1]
        for pair in levels(runs, "pair")
    }
    rows: list[list[str | Cell]] = [
        [metric.label, *(labelled(run, metric, [], pair=pair) for pair, run in first.items())]
        for metric in metrics
    ]
    header = ["", *(data_name(run) for (run,) in first.values())]
    return Panel("Which F1 is possible, as F1 = 2 x true pairs found / (pairs + true pairs)", [header], rows)


def by_budget(runs: list[Record], paper: list[dict[str, str]]) -> tuple[list[Panel], list[str]]:
    """Table 9's panel of counts and its notes, if the records hold the ceiling.

    The paper's columns are set beside the counts only for the whole of the real data.
    """
    counted = {run.config.experiment["budget"]: run for run in runs if run.details.get("true_ceiling")}
    if not counted:
        return [], []
    facts: dict[int, Any] = {budget: run.details for budget, run in counted.items()}
    lines: list[tuple[str, str, str, dict[int, float]]] = [
        ("recall_ceiling", "Highest possible recall (%)", ".1f", _recall_ceilings(facts))
    ]
    whole = runs[0].config.experiment["share"] == 1 and runs[0].data.origin == "real"
    if whole:
        lines += _beside_the_paper(facts, paper)

    def row(key: str, label: str, form: str, values: dict[int, float]) -> list[str | Cell]:
        metric = Metric(
            key, label, form, lambda run: values.get(run.config.experiment["budget"]), marked=False
        )
        return [label, *(labelled([run], metric, [], budget=budget) for budget, run in counted.items())]

    header = ["", *(f"rho = {budget}" for budget in counted)]
    panel = Panel(
        f"Which recall is possible within each budget. {data_name(runs[0])}",
        [header],
        [row(*line) for line in lines],
    )
    return [panel], [CEILING, RATIOS] if whole else [CEILING]


def _recall_ceilings(facts: dict[int, Any]) -> dict[int, float]:
    return {budget: 100 * own["true_ceiling"] / own["true"] for budget, own in facts.items()}


def _beside_the_paper(
    facts: dict[int, Any], paper: list[dict[str, str]]
) -> list[tuple[str, str, str, dict[int, float]]]:
    """Each line's key, label and format, and its value in each of the paper's columns."""
    recall, precision = (
        {int(budget): value for budget, value in reported_by(paper, "budget", metric=key).items()}
        for key in ("recall", "precision")
    )
    ours = {budget: full_budgets(own) / own["true"] for budget, own in facts.items()}
    theirs = {column: recall[column] / precision[column] for column in recall}

    def nearest_to(ratio: float) -> int:
        return min(ours, key=lambda budget: abs(math.log(ours[budget] / ratio)))

    nearest, ceiling = (
        {column: nearest_to(ratio) for column, ratio in theirs.items()},
        _recall_ceilings(facts),
    )
    excess = {column: 100 * (theirs[column] / ours[budget] - 1) for column, budget in nearest.items()}
    share = {column: 100 * recall[column] / ceiling[budget] for column, budget in nearest.items()}
    return [
        ("full_ratio", "Pairs in full budgets / true pairs", ".3f", ours),
        ("paper_ratio", "The paper's recall / its precision (derived by us)", ".3f", theirs),
        ("nearest_budget", "The budget whose ratio is nearest to the paper's", ".0f", dict(nearest)),
        ("ratio_excess", "The paper's ratio against that budget's (%)", "+.1f", excess),
        (
            "share_of_ceiling",
            "The paper's recall, as a share of the highest possible there (%)",
            ".0f",
            share,
        ),
    ]
