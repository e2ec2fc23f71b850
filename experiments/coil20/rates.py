"""Intervals and paired tests for recognition rates, in percent, and the name of the data behind them."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from scipy.stats import binomtest, norm

from experiments.coil20 import picks
from experiments.coil20.picks import Name
from experiments.records import Record

CONFIDENCE = 0.95


class Estimate(NamedTuple):
    value: float
    low: float
    high: float


class Comparison(NamedTuple):
    """`wins` counts the queries that only the first method got right, and `losses` the reverse."""

    lead: Estimate
    wins: int
    losses: int
    p: float


def hits(run: Record) -> dict[Name, bool]:
    return picks.hits(picks.read(run.details))


def rate(right: Collection[bool]) -> Estimate:
    """With Wilson's interval."""
    test = binomtest(sum(right), len(right))
    low, high = test.proportion_ci(CONFIDENCE, "wilson")
    return Estimate(100 * test.statistic, 100 * low, 100 * high)


def compare(first: Mapping[Name, bool], second: Mapping[Name, bool]) -> Comparison:
    """McNemar's exact test. The interval is Wald's, with half a query added to each of the four outcomes."""
    wins = sum(first[query] and not second[query] for query in first)
    losses = sum(second[query] and not first[query] for query in first)
    total = len(first) + 2
    centre = (wins - losses) / total
    margin = norm.ppf((1 + CONFIDENCE) / 2) * (((wins + losses + 1) / total - centre**2) / total) ** 0.5
    lead = (wins - losses) / len(first), max(centre - margin, -1), min(centre + margin, 1)
    p = binomtest(wins, wins + losses).pvalue if wins + losses else 1.0
    return Comparison(Estimate(*(100 * float(share) for share in lead)), wins, losses, float(p))


def data_name(run: Record) -> str:
    return "COIL-20 (real)" if run.data.origin == "real" else "GENERATED STAND-IN for COIL-20"


def possible_queries(run: Record) -> int:
    settings = run.config.experiment
    return settings["objects"] * settings["views"] // 2


def source(run: Record) -> str:
    """For a caption: the data, and how much of it a run used."""
    settings = run.config.experiment
    queries, views = settings["queries"], possible_queries(run)
    share = f"all {views} queries" if queries == views else f"a random {queries} of the {views} queries"
    return f"{data_name(run)}, {settings['objects']} objects in {settings['views']} views, {share}"
