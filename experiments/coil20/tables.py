"""Tables 10 and 11, from stored runs."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from experiments.coil20 import picks
from experiments.coil20.rates import Estimate, compare, hits, possible_queries, rate, source
from experiments.records import Record
from experiments.tables import (
    CERTIFIED,
    MARGINAL_ERROR,
    MASS_OFF_PAIRS,
    OFF_PAIRS,
    PENALTY,
    ROUNDED,
    Cell,
    Metric,
    Panel,
    Table,
    cell,
    declared,
    describe,
    for_both_solvers,
    labels,
    levels,
    method_notes,
    paper_figures,
    reported_by,
    select,
)

OURS = PENALTY, ROUNDED, CERTIFIED
WITHOUT_BUDGETS = ("transport_cost", "g_without_budgets")
Rows = list[list[str | Cell]]

NOTES = [
    "A query is one view of an object, and a method picks the most similar view in a database. The "
    "recognition rate is the percentage of queries for which that view shows the same object. Its 95% "
    "interval (Wilson's) follows in parentheses, and the paper's value in brackets. The paper's values for "
    "SCOTM stand beside each of our solvers. A run that failed is named in its cell.",
    "Each method ranks the views by its own objective. For Algorithm 1 that is G at its last plan, and for "
    "sparsity-constrained transport it is the semi-dual value. Each view is reduced to a skeleton of points "
    "by our own procedure, since the paper does not say how it extracts or scales them.",
    "The intervals and tests treat the queries as independent. Views of one object are not independent, so "
    "the results describe these objects and no others.",
    "If two skeletons differ too much in size, no plan between them keeps the budgets. None of our solvers "
    "can then pick that view.",
]
PAIRED = (
    "A lead is the difference of two rates on the same queries, in percentage points. 'Wins' and 'Losses' "
    "count the queries that only one of the two methods got right. The p-value is from McNemar's exact "
    "test, and is not corrected for the number of tests. The paper reports no leads, so we computed the "
    "value in brackets from its two rates."
)
SEARCH = (
    "To save time, the search skips a view when a lower bound on its objective shows that it cannot win. "
    "'Below bound' counts the solved problems whose objective fell below that bound, which would make the "
    "skipping unsafe. The last plan of Algorithm 1 is only nearly feasible, so we lower its bounds by a "
    "safety margin. That margin is not proved. It is checked by this count, and by a search that skips "
    "nothing."
)

NO_PLAN = Metric("no_plan", "Problems with no plan", ".0f", marked=False)
BELOW_BOUND = Metric("below_bound", "Below bound", ".0f", marked=False)
SOLVES = Metric("solves", "Solves", ".0f", marked=False)
PROBLEMS = Metric("problems", "Problems", ".0f", marked=False)


def table10_recognition(runs: list[Record]) -> Table:
    bounded, exhaustive = select(runs, search="bounded"), select(runs, search="exhaustive")
    full, subset = _by_queries(bounded)
    panels = [_rates(full)]
    panels += [_leads(full, method) for method in labels(full) if method in OURS]
    if subset:
        panels.append(_subset(subset, full))
    panels += [_effort(bounded), _agreement(exhaustive, full)]
    notes = [*NOTES, PAIRED, SEARCH, OFF_PAIRS, *method_notes(runs)]
    return Table("how often each method recognises an object", panels, notes, "10", runs[0].config.preset)


def table11_recognition_sensitivity(runs: list[Record]) -> Table:
    full, subset = _by_queries(runs)
    panels = [_sensitivity(full, _rate, [NO_PLAN])]
    if subset:
        size = min(levels(subset, "queries"))
        beside = select(full, method=CERTIFIED)
        panels.append(_sensitivity(subset + beside, partial(_first_rate, size), [], queries=size))
    scaling = "Multiplying gamma by a factor picks the same views as dividing the costs by it."
    subject = "how the budget and gamma affect object recognition"
    return Table(subject, panels, [*NOTES, scaling, *method_notes(runs)], "11", runs[0].config.preset)


def _by_queries(runs: list[Record]) -> tuple[list[Record], list[Record]]:
    """The runs with the most queries, and the others."""
    full = select(runs, queries=max(levels(runs, "queries")))
    return full, [run for run in runs if run not in full]


def _sensitivity(
    runs: list[Record], read: Callable[[Record], Estimate], counts: list[Metric], **fields: int
) -> Panel:
    """`counts` are over all of a run's queries, and the same at every gamma."""
    gammas, paper = levels(runs, "gamma"), for_both_solvers(paper_figures("table11"))
    rows: Rows = []
    for method, label in labels(runs).items():
        for budget in levels(select(runs, method=method), "budget"):
            where = {"method": method, "budget": budget}
            limited = declared(method, "minimises") not in WITHOUT_BUDGETS
            cells = [_estimate(runs, "rate", read, paper, **where, gamma=gamma) for gamma in gammas]
            cells = [made.with_fields(**fields) for made in cells]
            cells += [cell(runs, count, [], **where, gamma=gammas[0]) for count in counts]
            rows.append([label, str(budget) if limited else "none", *cells])
    fixed = describe(runs, removal="{:.0%} of the points removed", q="q = {:g}", scale="costs up to {:g}")
    header = ["Method", "Budget rho", *(f"gamma = {gamma:g}" for gamma in gammas)]
    header += [count.label for count in counts]
    return Panel(f"Recognition rate (%). {source(runs[0])}: {fixed}", [header], rows)


def _rates(runs: list[Record]) -> Panel:
    removals, paper = levels(runs, "removal"), for_both_solvers(paper_figures("table10"))
    rows: Rows = [
        [label, *(_estimate(runs, "rate", _rate, paper, method=method, removal=share) for share in removals)]
        for method, label in labels(runs).items()
    ]
    fixed = describe(runs, budget="rho = {}", gamma="gamma = {:g}", q="q = {:g}", scale="costs up to {:g}")
    return Panel(f"Recognition rate (%). {source(runs[0])}: {fixed}", _by_removal(removals), rows)


def _leads(runs: list[Record], leader: str) -> Panel:
    """The paper has one SCOTM, so it reports no lead of one of our solvers over the other."""
    rates = paper_figures("table10")
    leading = reported_by(rates, "removal", method=CERTIFIED)
    paper = [
        row | {"metric": "lead", "paper": f"{leading[row['removal']] - float(row['paper']):+.1f}"}
        for row in rates
        if row["method"] != CERTIFIED
    ]

    def part(name: str) -> Callable[[Record], Any]:
        def read(rival: Record) -> Any:
            ours = _counterpart(rival, runs, leader)
            return getattr(compare(hits(ours), hits(rival)), name) if ours else None

        return read

    metrics = [
        Metric("wins", "Wins", ".0f", part("wins"), marked=False),
        Metric("losses", "Losses", ".0f", part("losses"), marked=False),
        Metric("p", "p", ".2g", part("p"), marked=False),
    ]
    # Two of our solvers meet once, in the panel of the first.
    rivals = [run for run in runs if run.config.method["name"] not in OURS[: OURS.index(leader) + 1]]
    rows: Rows = []
    for names, where in _each_run(rivals):
        cells = [_estimate(runs, "lead", part("lead"), paper, "+.1f", **where)]
        cells += [cell(runs, metric, [], **where) for metric in metrics]
        rows.append([*names, *(made.with_fields(leader=leader) for made in cells)])
    header = ["Over", "Removed", "Lead [derived by us]", *(metric.label for metric in metrics)]
    return Panel(
        f"How far '{labels(runs)[leader]}' leads the other methods. {source(runs[0])}", [header], rows
    )


def _subset(subset: list[Record], full: list[Record]) -> Panel:
    """Every method's rate on the queries of those that ran on fewer."""
    runs, removals, size = subset + full, levels(subset, "removal"), min(levels(subset, "queries"))

    def first_rate(method: str, share: float) -> Cell:
        made = _estimate(runs, "subset_rate", partial(_first_rate, size), [], method=method, removal=share)
        return made.with_fields(queries=size)

    same = Metric("same_view", "", ".0f", lambda run: _same_views(run, _counterpart(run, full, CERTIFIED)))
    rows: Rows = [
        [label, *(first_rate(method, share) for share in removals)] for method, label in labels(runs).items()
    ]
    for method, label in labels(subset).items():
        agreeing = (cell(runs, same, [], method=method, removal=share) for share in removals)
        rows.append([f"Queries where {label} and Certified pick the same view", *agreeing])
    return Panel(
        f"Recognition rate (%) on fewer queries, which the slower methods can afford. {source(subset[0])}",
        _by_removal(removals),
        rows,
    )


def _effort(runs: list[Record]) -> Panel:
    def endings(run: Record) -> str:
        stops = {key[5:]: count for key, count in run.details.items() if key.startswith("stop_")}
        return ", ".join(f"{stop.replace('_', ' ')} {count}" for stop, count in stops.items())

    metrics = [
        PROBLEMS,
        NO_PLAN,
        SOLVES,
        BELOW_BOUND,
        replace(MASS_OFF_PAIRS, label="Mass off pairs, mean (%)", marked=False),
        replace(MARGINAL_ERROR, read=_marginal_error, marked=False),
        Metric("stops", "Solves ended by", read=endings, marked=False),
    ]
    rows: Rows = [
        [*names, *(cell(runs, metric, [], **where, search="bounded") for metric in metrics)]
        for names, where in _each_run(runs)
    ]
    return Panel(
        "How much work the searches took",
        [["Method", "Removed", *(metric.label for metric in metrics)]],
        rows,
    )


def _marginal_error(run: Record) -> Any:
    return MARGINAL_ERROR.of(run) if "row_marginal_error" in run.metrics else None


def _agreement(runs: list[Record], full: list[Record]) -> Panel:
    def same(run: Record) -> int | None:
        return _same_views(run, _counterpart(run, full, run.config.method["name"]))

    queries = Metric("queries", "Queries", ".0f", lambda run: run.config.experiment["queries"])
    metrics = [
        queries,
        Metric("same_view", "Same view as with skipping", ".0f", same),
        SOLVES,
        BELOW_BOUND,
    ]
    rows: Rows = [
        [*names, *(cell(runs, metric, [], **where, search="exhaustive") for metric in metrics)]
        for names, where in _each_run(runs)
    ]
    header = ["Method", "Removed", *(metric.label for metric in metrics)]
    return Panel("A check by a search that skips no view, on a few of the queries", [header], rows)


def _rate(run: Record) -> Estimate:
    return rate(hits(run).values())


def _first_rate(size: int, run: Record) -> Estimate:
    return rate(list(hits(run).values())[:size])


def _estimate(
    runs: list[Record],
    key: str,
    read: Callable[[Record], Estimate | None],
    paper: Sequence[dict[str, str]],
    form: str = ".1f",
    **where: Any,
) -> Cell:
    """A cell with its interval. Several seeds have a standard deviation in its place."""
    made = cell(runs, Metric(key, "", form, lambda run: (found := read(run)) and found.value), paper, **where)
    matching = select(runs, **where)
    first = (matching or runs)[0]
    queries = first.config.experiment["queries"]
    made = replace(made, sampled=queries < possible_queries(first)).with_fields(queries=queries)
    if len(matching) != 1 or matching[0].status != "ok" or not (estimate := read(matching[0])):
        return made
    interval = f"{estimate.low:{form}} to {estimate.high:{form}}"
    note = "; ".join(filter(None, [f"95% interval {interval}", made.fields["note"]]))
    return replace(made, remark=interval).with_fields(note=note)


def _counterpart(run: Record, runs: list[Record], method: str) -> Record | None:
    """The finished run of `method` whose queries lost the same points."""
    alike = select(runs, method=method, removal=run.config.experiment["removal"])
    return next((other for other in alike if other.status == "ok" and other.seed == run.seed), None)


def _same_views(run: Record, other: Record | None) -> int | None:
    return len(picks.read(run.details).items() & picks.read(other.details).items()) if other else None


def _each_run(runs: list[Record]) -> list[tuple[list[str], dict[str, Any]]]:
    """The first two entries of each row, and the settings of its run."""
    return [
        (["" if number else label, f"{share:.0%}"], {"method": method, "removal": share})
        for method, label in labels(runs).items()
        for number, share in enumerate(levels(select(runs, method=method), "removal"))
    ]


def _by_removal(removals: list[float]) -> list[list[str]]:
    return [["Method", *(f"{share:.0%} removed" for share in removals)]]
