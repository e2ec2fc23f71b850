"""What an `InfeasibleError` gains on its way out: the labels of what it names, and budgets that would do."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from scotm._errors import InfeasibleError
from scotm._inputs.checks import or_no_limit
from scotm._inputs.labels import names_at
from scotm._model.arguments import Arguments
from scotm._model.theory import sufficient_budgets

MOST_NAMED = 8


@contextmanager
def advising(arguments: Arguments) -> Iterator[None]:
    try:
        yield
    except InfeasibleError as error:
        sentences = [str(error), _by_label(arguments, error), _sure_budgets(arguments)]
        error.args = (". ".join(filter(None, sentences)),)
        raise


def _by_label(arguments: Arguments, error: InfeasibleError) -> str | None:
    rows, cols = arguments.labels.rows, arguments.labels.cols
    if rows is None or not (error.rows or error.cols):
        return None
    phrases = [
        f"{side} {position} is {name}"
        for side, labels, positions in [("row", rows, error.rows), ("column", cols, error.cols)]
        for position, name in zip(positions, names_at(labels, positions[:MOST_NAMED]), strict=False)
    ]
    return f"By label, {', '.join(phrases)}"


def _sure_budgets(arguments: Arguments) -> str | None:
    """By the first theorem, which needs every pair to be allowed."""
    if arguments.cost._forbids():
        return None
    # Limits scaled down to one total make a balanced problem, whose plans keep them.
    a, b = (weights[weights > 0] / weights.sum() for weights in (arguments.a, arguments.b))
    rows = min(int(sufficient_budgets(a, b).max()), len(b))
    cols = min(int(sufficient_budgets(b, a).max()), len(a))
    given = arguments.settings
    if np.min(or_no_limit(given.row_budget)) >= rows and np.min(or_no_limit(given.col_budget)) >= cols:
        return None  # the budgets are not the cause
    return f"A plan is sure to exist with row_budget={rows} and col_budget={cols}, or more"
