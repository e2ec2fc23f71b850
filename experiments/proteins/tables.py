"""Tables 6 to 9, from stored runs."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from experiments.proteins import SPECIES
from experiments.proteins.arithmetic import arithmetic, by_budget
from experiments.proteins.naming import SPREAD, SUBSTITUTE, data_name, fact, labelled, sample_name, sizes
from experiments.records import Record
from experiments.tables import (
    ENDINGS,
    GAP,
    MARGINAL_ERROR,
    MASS_OFF_PAIRS,
    OFF_PAIRS,
    PAIRS,
    SECONDS,
    STOP,
    Cell,
    Metric,
    Panel,
    Table,
    for_both_solvers,
    gap,
    labels,
    levels,
    method_notes,
    paper_figures,
    select,
    worse_side,
)

QUALITY = [
    Metric("recall", "Recall (%)", ".2f"),
    Metric("precision", "Precision (%)", ".2f"),
    Metric("f1", "F1 (%)", ".2f"),
]
LEGEND = "A cell gives the result of one run. The paper's value, if it has one, follows in brackets."
TRUTH = (
    "A pair is true if its two proteins share an annotation at level five of the Gene Ontology. Recall is "
    "the share of true pairs that a method finds, precision is the share of its pairs that are true, and F1 "
    "is their harmonic mean. A pair costs 1 minus its similarity score divided by the largest score, so "
    "every pair without a score costs 1."
)
METHODS = (
    "PrimAlign and NetCoffee2 are our reconstructions of the paper's baselines. We add two trivial methods "
    "for comparison. 'Every scored pair' returns all pairs that have a similarity score, and 'Random pairs' "
    "fills the budgets at random. 'Over budget' is the most pairs by which any protein exceeds its budget. "
    "The words 'marginals missed' say that an optimiser ended before the plan had the required row and "
    "column sums."
)
ROUNDING = (
    "Most costs are equal here, which makes the exact search of our rounding slow. It gives up after a "
    "fixed amount of work, and then rounds approximately, with seeded noise."
)
ORDERED = (
    "Ordered costs only break the ties among the pairs without a score. We sort each species' proteins by "
    "the sum of their scores, and favour two proteins that have similar places. This shows how far ties "
    "alone can move F1. We added it after we had seen the results."
)
COST_NAMES = {"sequence": "", "ordered": ", ordered costs (ties only)"}
TIMES = (
    "The paper's times are from its own code and machine, and its HS-MM is far larger than the substitute."
)


def table06_networks(runs: list[Record]) -> Table:
    counted = [run for run in runs if run.status == "ok"] or runs
    paper = paper_figures("table06")
    datasets = levels(runs, "dataset")
    panels = [
        _networks(select(counted, dataset=name) or select(runs, dataset=name), paper * (name == "isobase"))
        for name in datasets
    ]
    notes = [
        "The species are worm (CE), fly (DM), human (HS), mouse (MM) and yeast (SC). Every run counts the "
        "whole files, and the paper's value follows in brackets. An edge that is listed in both directions "
        "counts once, and self-loops count.",
        "The paper counts all of a species' proteins, which these files do not list. We count the proteins "
        "that are on an edge, so the two numbers differ by definition.",
        "When two species are matched, each takes part with the proteins that are on an edge or have a "
        "similarity score. The base rate is the share of all pairs that are true.",
        SUBSTITUTE,
    ]
    return _table(6, "the sizes of the protein networks", runs, [*panels, _pairs(counted)], notes)


def table07_protein_matching(runs: list[Record]) -> Table:
    paper = paper_figures("table07")
    panels = [_methods(select(runs, pair=pair), paper) for pair in levels(runs, "pair")]
    panels.append(arithmetic(select(runs, cost="sequence"), paper))
    notes = [
        LEGEND,
        TRUTH,
        ROUNDING,
        METHODS,
        ORDERED * bool(select(runs, cost="ordered")),
        _spread(runs),
        SUBSTITUTE,
        GAP,
        OFF_PAIRS,
        ENDINGS,
        _limits(runs),
    ]
    return _table(7, "how well each method matches the proteins of two species", runs, panels, notes)


def table07_protein_subsample(runs: list[Record]) -> Table:
    thinned = "A sample keeps few edges and scores, which leaves PrimAlign and NetCoffee2 little to go on."
    notes = [LEGEND, TRUTH, ROUNDING, METHODS, thinned, GAP, OFF_PAIRS, ENDINGS]
    return _table(
        "7a", "every method on one sample of the proteins", runs, [_methods(runs, [], SECONDS)], notes
    )


def table07_protein_tuning(runs: list[Record]) -> Table:
    method = runs[0].config.method["name"]
    metrics = [*QUALITY, PAIRS, STOP]
    rows: list[list[str | Cell]] = [
        [
            str(steps),
            f"{power:g}",
            *(labelled(runs, m, [], method=method, spread_steps=steps, spread_power=power) for m in metrics),
        ]
        for steps in levels(runs, "spread_steps")
        for power in levels(runs, "spread_power")
    ]
    caption = f"{data_name(runs[0])}: {sizes(runs)}; {labels(runs)[method]}"
    panel = Panel(caption, [["Steps", "Power", *(metric.label for metric in metrics)]], rows)
    notes = [SPREAD, "The other tables use the settings that do best here at full size."]
    return _table("7b", "how we chose the settings of our spread costs", runs, [panel], notes)


def table08_protein_runtime(runs: list[Record]) -> Table:
    paper, methods = paper_figures("table08"), labels(runs)
    rows: list[list[str | Cell]] = []
    for pair in levels(runs, "pair"):
        part = select(runs, pair=pair)
        cells = (labelled(part, SECONDS, paper, pair=pair, method=method) for method in methods)
        rows.append([data_name(part[0]), *cells])
    panel = Panel(f"Running time in seconds, {sample_name(runs)}", [["Pair", *methods.values()]], rows)
    notes = [
        LEGEND,
        "PrimAlign and NetCoffee2 are our reconstructions, whose times say nothing of the original "
        "programs. A short time need not mean that a method converged, and Table 7 says how each run ended.",
        TIMES,
        SUBSTITUTE,
        _limits(runs),
    ]
    return _table(8, "how long each method takes to match the proteins", runs, [panel], notes)


def table09_protein_budget(runs: list[Record]) -> Table:
    paper, budgets = paper_figures("table09"), levels(runs, "budget")
    sampled = runs[0].config.experiment["share"] < 1
    rows: list[list[str | Cell]] = []
    for label, where in series(runs).items():
        metrics = [*QUALITY, PAIRS, *[MARGINAL_ERROR, MASS_OFF_PAIRS] * (where["method"] == "scotm_penalty")]
        metrics += [fact("scaled_budget", "Budget in the sample")] * sampled
        for metric in metrics:
            cells = (
                labelled(runs, metric, for_both_solvers(paper), **where, budget=budget) for budget in budgets
            )
            rows.append([label if metric is metrics[0] else "", metric.label, *cells])
    header = ["Method", "Metric", *(f"rho = {budget}" for budget in budgets)]
    panel = Panel(f"{data_name(runs[0])}: {sizes(runs, budget=False)}", [header], rows)
    notes = [LEGEND + " The paper's values are of its own algorithm.", TRUTH, _spread(runs), OFF_PAIRS]
    counts, count_notes = by_budget(runs, paper)
    return _table(
        9, "how the budget affects the matching of proteins", runs, [panel, *counts], notes + count_notes
    )


def series(runs: Sequence[Record]) -> dict[str, dict[str, str]]:
    """The label and the settings of each method under each cost that it ran with."""
    return {
        label + COST_NAMES.get(cost, f", {cost} costs (extension)"): {
            "method": method,
            "cost": cost,
        }
        for cost in levels(runs, "cost")
        for method, label in labels(select(runs, cost=cost)).items()
    }


def _table(number: int | str, title: str, runs: list[Record], panels: list[Panel], notes: list[str]) -> Table:
    about_methods = method_notes(runs) if number != 6 else []
    return Table(title, panels, notes + about_methods, str(number), runs[0].config.preset)


def _methods(runs: list[Record], paper: list[dict[str, str]], *extra: Metric) -> Panel:
    metrics = [
        *QUALITY,
        PAIRS,
        *extra,
        Metric("budget_excess", "Over budget", ".0f", worse_side("budget_excess")),
        gap(runs),
        MARGINAL_ERROR,
        MASS_OFF_PAIRS,
        STOP,
    ]
    pair = runs[0].config.experiment["pair"]
    rows: list[list[str | Cell]] = [
        [
            label,
            *(labelled(runs, m, paper * (where["cost"] == "sequence"), pair=pair, **where) for m in metrics),
        ]
        for label, where in series(runs).items()
    ]
    return Panel(f"{data_name(runs[0])}: {sizes(runs)}", [["Method", *(m.label for m in metrics)]], rows)


def _networks(runs: list[Record], paper: list[dict[str, str]]) -> Panel:
    """Every run of a data set holds the same counts, so the first one speaks for all."""
    species = SPECIES[runs[0].data.name]

    def row(key: str, label: str, stored: str) -> list[str | Cell]:
        return [label, *(count(key, f"{name}_{stored}", name) for name in species)]

    def count(key: str, stored: str, name: str) -> Cell:
        figures = [line | {"species": ""} for line in paper if line["species"] == name]
        made = labelled(runs[:1], replace(fact(stored, ""), key=key), figures)
        return replace(made, fields={"species": name, **made.fields})

    rows = [
        row("nodes", "Connected proteins" + " [whole proteome]" * bool(paper), "connected"),
        row("edges", "Edges", "edges"),
    ]
    return Panel(data_name(runs[0], with_pair=False), [["", *species]], rows)


def _pairs(runs: list[Record]) -> Panel:
    def base_rate(run: Record) -> float:
        counts: Any = run.details
        return 100 * counts["all_true"] / (counts["all_rows"] * counts["all_cols"])

    metrics = [
        fact("all_rows", "Rows"),
        fact("all_cols", "Columns"),
        fact("all_true", "True pairs"),
        Metric("base_rate", "Base rate (%)", ".2f", base_rate, marked=False),
        fact("all_scored", "Scored pairs"),
        fact("all_scored_true", "Scored and true"),
    ]
    rows: list[list[str | Cell]] = []
    for pair in levels(runs, "pair"):
        first = select(runs, pair=pair)[:1]
        rows.append([data_name(first[0]), *(labelled(first, metric, [], pair=pair) for metric in metrics)])
    return Panel("The pairs of species", [["Pair", *(metric.label for metric in metrics)]], rows)


def _spread(runs: list[Record]) -> str:
    settings = select(runs, cost="spread")[0].config.experiment
    steps, power = settings["spread_steps"], settings["spread_power"]
    return f"{SPREAD} The walks have {steps} steps and the power is {power:g}, as chosen in Table 7b."


def _limits(runs: list[Record]) -> str:
    def stated(limit: float | None) -> str:
        return "no time limit" if limit is None else f"a time limit of {limit:g} s"

    usual = runs[0].config.time_limit
    limits = dict.fromkeys((run.config.method["label"], run.config.time_limit) for run in runs)
    limit_counts = Counter(label for label, _ in limits)
    exceptions = []
    for label, limit in limits:
        if limit != usual:
            where = " on some pairs" if limit_counts[label] > 1 else ""
            exceptions.append(f"'{label}' has {stated(limit)}{where}.")
    return " ".join([f"A run and its scoring have {stated(usual)}.", *exceptions])
