"""The paper's layouts and the overview figure, on invented runs of Table 2."""

import pytest

from experiments.report import overview
from experiments.report.layouts import side_by_side
from experiments.tables import SECONDS, Metric, Panel, Table, cell
from tests.experiments.invented import record

NAME = "table02_course_allocation"


def laid_out(*runs):
    methods = dict.fromkeys(run.config.method["name"] for run in runs)
    metrics = Metric("top1", ""), SECONDS
    cells = [cell(runs, metric, [], method=method, row_budget=10) for method in methods for metric in metrics]
    return side_by_side(NAME, Table("", [Panel("", [], [cells])], []))


def points(*runs):
    found = overview.pairs({NAME: laid_out(*runs)})
    return [(pair.panel.title, pair.who, pair.data, pair.paper, pair.ours) for pair in found]


def test_each_of_our_values_meets_the_papers_for_the_same_cell_and_a_failed_run_has_no_point():
    runs = [record(30, 10, seconds=2.0), record(40, 10, seed=1, seconds=4.0), record(25, 10, "kmb")]
    assert points(*runs, record(None, 10, "lbf", status="timeout")) == [
        ("Course allocation", "scotm", "paper", 22.1, 35),
        ("Course allocation", "baseline", "paper", 20.8, 25),
        ("Running times", "scotm", "paper", 12.2, 3),
    ]


def test_the_rounded_plan_is_drawn_only_in_the_absence_of_scotms_own():
    rounded = record(50, 10, "scotm_rounded")
    assert points(rounded) == [("Course allocation", "rounded", "paper", 22.1, 50)]
    assert points(rounded, record(30, 10)) == [("Course allocation", "scotm", "paper", 22.1, 30)]


@pytest.mark.parametrize(
    ("origin", "data", "marker"), [("real", "substitute", "^"), ("generated stand-in", "stand-in", "x")]
)
def test_other_data_than_the_papers_is_drawn_and_named_as_such(origin, data, marker):
    found = overview.pairs({NAME: laid_out(record(30, 10, data="umass", origin=origin))})
    figure = overview.figure(found, "quick")
    drawn = [line for axes in figure.axes for line in axes.lines if list(line.get_xdata()) == [22.1]]
    assert [(line.get_marker(), *line.get_ydata()) for line in drawn] == [(marker, 30)]
    assert overview.DATA[data][0] in [text.get_text() for text in figure.legends[0].get_texts()]


def test_the_papers_layout_has_plain_numbers_and_says_in_a_sentence_what_a_mark_would():
    table = laid_out(record(30, 10, details={"ended_by": "stall"}))
    assert [line.values for line in table.lines[:2]] == [["30.0"], ["22.1"]]
    assert "In some runs of 'SCOTM', Algorithm 1 ended without meeting the paper's tolerance." in table.note


@pytest.mark.parametrize(("metric", "title"), [("pppm", "Priority: pairs"), ("psmbpp", "Priority: budgets")])
def test_each_measure_of_priority_has_a_panel_of_its_own(metric, title):
    assert [panel.title for panel in overview.PANELS if panel.shows("table12_priority", metric)] == [title]
