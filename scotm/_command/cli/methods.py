"""Make the matching. The exact one comes first: it explains impossible limits, and measures the others."""

import math
import os
import signal
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from threading import current_thread, main_thread
from typing import Literal

import numpy as np

from scotm._command.cli.request import Request
from scotm._command.costs import pair_costs
from scotm._command.reading import MAX_CELLS, InputError
from scotm._command.reading.options import Reading
from scotm._errors import ConvergenceWarning, InfeasibleError
from scotm._kernels.types import Floats, Ints
from scotm._matching.limits import NO_POOL, Limits, set_forced_aside
from scotm._matching.lottery import Lottery
from scotm._matching.pairs import NO_PAIRS, PairValues, loads
from scotm._matching.search import best_matching
from scotm._model.scale import is_huge
from scotm._solve import solve

Method = Literal["flow", "certified", "penalty"]
_STDOUT = 1


@dataclass(frozen=True, eq=False)
class Outcome:
    """
    Attributes:
        pairs, weights: the matched pairs, and their masses. A whole pair weighs 1.
        most_pairs: no matching within the limits is larger.
        gap: no matching of this size costs less by more than this.
    """

    method: Method
    pairs: Ints
    weights: Floats
    most_pairs: int
    gap: float


def make_matching(request: Request, reading: Reading, method: Method, seed: int, seconds: float) -> Outcome:
    ratings, shape = request.ratings, request.values.shape
    if method != "flow" and math.prod(shape) > MAX_CELLS:
        raise InputError(
            f"--method {method} takes at most {MAX_CELLS:,} for rows times columns; use --method flow"
        )
    lottery = Lottery(ratings.rows.keys, ratings.cols.keys, seed)
    costs, limits = lottery.costs(pair_costs(request.values, reading.kind)), lottery.limits(request.limits)
    keep = lottery.pairs(request.previous.pairs if request.previous else NO_PAIRS)
    with _in_compiled_code():
        exact = best_matching(costs, limits, keep, seconds)
    if exact.out_of_time:
        reading.notes.append(f"{exact.caveat} A higher --time-limit may find a better matching.")
    outcome = Outcome("flow", exact.pairs, np.ones(len(exact.pairs)), exact.most_pairs, exact.gap)
    if method != "flow" and len(exact.pairs) > len(limits.forced):
        try:
            plan = _transport(costs, limits, exact.pairs, method, reading.notes)
        except InfeasibleError as error:
            reading.notes.append(f"The {method} method {error}, so the exact matching was used instead.")
        except MemoryError as error:
            raise InputError(f"{error}; use --method flow") from None
        else:
            pairs, best = np.flatnonzero(plan > 0), exact
            if len(pairs) != len(exact.pairs):
                with _in_compiled_code():
                    best = best_matching(costs, limits, NO_PAIRS, seconds, size=len(pairs))
            gap = max(costs.difference(pairs, best.pairs) + best.gap, 0.0)
            outcome = Outcome(method, pairs, plan.flat[pairs], exact.most_pairs, gap)
    pairs = lottery.undone(outcome.pairs)
    order = np.argsort(pairs)
    return replace(outcome, pairs=pairs[order], weights=outcome.weights[order])


@contextmanager
def _in_compiled_code() -> Iterator[None]:
    """Ctrl-C ends the process at once, since the solvers never look for it and nothing is written yet.

    HiGHS sometimes prints a line of its own, which must not get into the table on standard output.
    """
    with ExitStack() as restore, open(os.devnull, "wb") as nowhere:  # noqa: PTH123
        if (
            current_thread() is main_thread()
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        ):
            restore.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.SIG_DFL))
        stdout = os.dup(_STDOUT)
        restore.callback(os.close, stdout)
        restore.callback(os.dup2, stdout, _STDOUT)
        os.dup2(nowhere.fileno(), _STDOUT)
        yield


def _transport(
    costs: PairValues, limits: Limits, exact: Ints, method: Literal["certified", "penalty"], notes: list[str]
) -> Floats:
    """A plan whose marginals are the loads of `exact`, which is thus one feasible plan itself.

    Transport knows no forced pairs, groups or pools. Forced pairs are added afterwards, a row is offered only
    columns that do not clash, and a pooled column's budget is its load in `exact`.
    """
    m, shape = costs.shape[0], costs.shape
    exact = np.setdiff1d(exact, limits.forced)
    cost = set_forced_aside(costs, limits)[0].dense()
    _set_huge_costs_aside(cost, exact, notes)
    allowed = cost < np.inf
    halves = cost[allowed] / 2  # so that the range cannot overflow
    cost[allowed] = (halves - halves.min()) / (np.ptp(halves) or 1)
    if limits.cliques.members:
        offered = np.flatnonzero(allowed)
        offered = offered[np.lexsort((cost.flat[offered], ~np.isin(offered, exact)))]
        cost.flat[offered[~limits.cliques.first_come(offered)]] = np.inf

    load = loads(exact, shape)
    budget = limits.high - limits.forced_loads
    row_budget, col_budget = budget[:m], np.where(limits.pools.of_column == NO_POOL, budget[m:], load[m:])
    a, b = load[:m] / len(exact), load[m:] / len(exact)
    try:
        # The summary compares the pairs with the exact matching, which says more than the solver's gap.
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            result = solve(cost, a, b, row_budget=row_budget, col_budget=col_budget, method=method)
    except InfeasibleError:
        raise InfeasibleError("found no plan") from None
    plan = result.plan.toarray() * len(exact)
    plan.flat[limits.forced] = 1
    if short := int((loads(np.flatnonzero(plan > 0), shape) < limits.low).sum()):
        raise InfeasibleError(f"missed the minimum of {short} of the rows and columns")
    return plan


def _set_huge_costs_aside(cost: Floats, exact: Ints, notes: list[str]) -> None:
    """A huge cost stands for "not unless needed", and would scale all the others to nearly 0.

    Such pairs are forbidden, but for those of `exact`, which get the highest ordinary cost.
    """
    distinct = np.unique(cost[cost < np.inf])
    lower, upper = distinct[1:-1], distinct[2:]
    typical = np.quantile(cost.flat[exact], 0.5, method="lower")
    jumps = is_huge(upper - distinct[0], lower - distinct[0]) & (upper > typical)
    if jumps.any():
        ceiling = lower[jumps.argmax()]
        needed = np.minimum(cost.flat[exact], ceiling)
        huge = (cost > ceiling) & (cost < np.inf)
        cost[huge] = np.inf
        cost.flat[exact] = needed
        notes.append(
            f"Pairs far worse than all others ({huge.sum()}) were used only where the exact matching does."
        )
