"""What counting alone says about the F1 that a method can reach within the budgets."""

from collections.abc import Callable
from typing import Any

from experiments.proteins.naming import data_name, fact, labelled
from experiments.records import Record
from experiments.tables import Cell, Metric, Panel, levels, select


def places(facts: dict[str, Any]) -> int:
    """The number of pairs that fills the budgets."""
    smaller, larger = sorted((facts["rows"], facts["cols"]))
    return smaller * min(facts["scaled_budget"], larger)


def unscored_rate(facts: dict[str, Any]) -> float:
    return (facts["true"] - facts["scored_true"]) / (facts["rows"] * facts["cols"] - facts["scored"])


def f1_by_lot(facts: dict[str, Any]) -> float:
    """The F1 of every scored pair, with the other places filled by lot: the costs cannot tell those apart."""
    pairs = max(places(facts), facts["scored"])
    found = facts["scored_true"] + (pairs - facts["scored"]) * unscored_rate(facts)
    return 200 * found / (pairs + facts["true"])


def f1_ceiling(facts: dict[str, Any]) -> float:
    """No matching that fills the budgets does better, even if it is shown the annotations."""
    return 200 * facts["true_within_budgets"] / (places(facts) + facts["true"])


def rate_needed(facts: dict[str, Any], f1: float) -> float:
    """The share of the unscored pairs in full budgets that must be true, for this F1."""
    found = f1 / 200 * (places(facts) + facts["true"])
    return (found - facts["scored_true"]) / max(places(facts) - facts["scored"], 1)


def arithmetic(runs: list[Record], paper: list[dict[str, str]]) -> Panel:
    claimed = {
        line["pair"]: float(line["paper"])
        for line in paper
        if (line["method"], line["metric"]) == ("scotm_penalty", "f1")
    }

    def derived(key: str, label: str, formula: Callable[[Any], float], form: str = ".2f") -> Metric:
        return Metric(key, label, form, lambda run: formula(run.details))

    def needed(run: Record) -> float | None:
        f1 = claimed.get(run.config.experiment["pair"]) if run.data.name == "isobase" else None
        return f1 and 100 * rate_needed(run.details, f1)

    metrics = [
        derived("places", "Pairs that fill the budgets", places, ".0f"),
        fact("scored", "Pairs with a score"),
        fact("true", "True pairs"),
        fact("scored_true", "True pairs with a score"),
        derived("unscored_rate", "True among the unscored pairs (%)", lambda f: 100 * unscored_rate(f)),
        Metric("rate_needed", "The same among those chosen, for the paper's F1 (%)", ".2f", needed),
        derived("f1_by_lot", "F1 of all scored pairs and the rest by lot (%)", f1_by_lot),
        derived("f1_ceiling", "Most F1 with full budgets, given the annotations (%)", f1_ceiling),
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
    return Panel("The arithmetic of F1 = 2 x true pairs found / (pairs + true pairs)", [header], rows)
