"""The set of runs as a whole."""

from experiments.report.facts.sources import tenths, whole
from experiments.report.results import Results


def is_current(results: Results) -> bool:
    """This release made the runs."""
    return not results.contents.is_earlier


def minutes(results: Results) -> str:
    return whole(results.ledger["minutes"])


def peak_gib(results: Results) -> str:
    return tenths(results.ledger["peak_gib"] or 0)
