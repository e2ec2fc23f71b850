"""Table 12, from stored runs."""

from experiments.priority import Settings
from experiments.records import Record
from experiments.tables import (
    ENDINGS,
    GAP,
    LEGEND,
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
    cell,
    describe,
    gap,
    labels,
    levels,
    method_notes,
    paper_figures,
    select,
)

NOTES = [
    LEGEND,
    "PPPM is the prioritised tasks' share of all pairs, and PSMBPP is the share of their budgets that is "
    "filled. SCOTM is asked to give each prioritised task at least h agents, and 'Fewest' is the least that "
    "any of them gets. 'Mean cost' counts all pairs alike, whatever their mass.",
    "PPPM also rises when the other tasks lose pairs. Each panel's title gives the most that PPPM can be if "
    "every agent's budget is filled, so a method can exceed that value only by making fewer pairs.",
    "KMB and LBF are our reconstructions of the paper's baselines, and 'Exact matching' is the optimum of "
    "the problem that they solve. None of the three is told of the priorities. 'Exact, at least h' is a "
    "fairer rival, which solves the same problem with at least h pairs for each prioritised task.",
    GAP,
    OFF_PAIRS,
    ENDINGS,
    "The paper's times are from its own code and machine.",
]


def table12_priority(runs: list[Record]) -> Table:
    panels = [_panel(select(runs, n=n)) for n in levels(runs, "n")]
    subject = "how many agents the prioritised tasks get"
    return Table(subject, panels, NOTES + method_notes(runs), "12", runs[0].config.preset)


def _panel(runs: list[Record]) -> Panel:
    settings, paper = Settings(**runs[0].config.experiment), paper_figures("table12")
    metrics = [
        Metric("pppm", "PPPM (%)"),
        Metric("psmbpp", "PSMBPP (%)"),
        SECONDS,
        PAIRS,
        Metric("mean_cost", "Mean cost", ".4f"),
        Metric("fewest", "Fewest"),
        gap(runs),
        MARGINAL_ERROR,
        MASS_OFF_PAIRS,
        STOP,
    ]
    rows: list[list[str | Cell]] = []
    for method, label in labels(runs).items():
        values = levels(select(runs, method=method), "h")
        for h in values:
            where = {"h": h} if len(values) > 1 else {}
            cells = (cell(runs, metric, paper, n=settings.n, method=method, **where) for metric in metrics)
            rows.append([label if h == values[0] else "", str(where.get("h", "")), *cells])
    share = 100 * settings.prioritised * settings.row_budget / (settings.n * settings.col_budget)
    fixed = describe(
        runs,
        row_budget="{} agents per task",
        col_budget="{} tasks per agent",
        gamma="gamma = {:g}",
        q="q = {:g}",
    )
    caption = (
        f"Generated costs, {settings.n} tasks of which {settings.prioritised} are prioritised: {fixed}. "
        f"A PPPM above {share:.1f}% means that some agents' budgets are not filled"
    )
    return Panel(caption, [["Method", "h", *(metric.label for metric in metrics)]], rows)
