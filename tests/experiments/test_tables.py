import csv
import io

import pytest
from pydantic import ValidationError

from experiments import records, render, validity
from experiments.composition import composed
from experiments.config import resolve
from experiments.tables import SECONDS, STOP, Metric, Panel, Table, cell, gap, paper_figures

RUN = resolve(composed())
TOP1 = Metric("top1", "top-1")


def record(top1=None, seed=0, metrics=None, **outcome):
    return records.Record(
        config=RUN,
        seed=seed,
        data={"name": "umass", "origin": "generated stand-in"},
        versions={"code": "", "commit": None, "packages": {}},
        machine={},
        metrics=metrics or {"top1": top1},
        **outcome,
    )


@pytest.mark.parametrize(
    ("runs", "metric", "text"),
    [
        ([record(10), record(20), record(30)], TOP1, "20.0 ± 10.0 [32.7]"),
        ([record(10), record(status="timeout")], TOP1, "10.0 (time-out in 1 of 2) [32.7]"),
        ([record(status="infeasible")], TOP1, "infeasible [32.7]"),
        (
            [record(details={"ended_by": "max_stages"}), record(status="error")],
            STOP,
            "stage limit in 1 of 2 (error in 1 of 2)",
        ),
        ([record(10), record(30)], Metric("top1", "", worst=True), "30.0 [32.7]"),
        ([record()], TOP1, "n/a [32.7]"),
    ],
)
def test_a_cell_shows_mean_spread_failures_and_the_paper(runs, metric, text):
    assert cell(runs, metric, paper_figures("table02"), method="scotm_penalty", row_budget=20).text == text


def test_a_cell_takes_only_its_own_runs_and_figure():
    assert (
        cell([record(10)], TOP1, paper_figures("table02"), method="kmb", row_budget=10).text
        == "not run [20.8]"
    )


def test_a_gap_needs_a_feasible_plan_and_a_bound_for_the_same_problem():
    metric = gap([record(seed=seed, metrics={"lower_bound": x}) for seed, x in [(0, 1), (1, 2), (0, -5)]])
    for seed, feasible, expected in [(0, True, 4), (1, True, 3), (2, True, None), (0, False, None)]:
        assert metric.of(record(seed=seed, metrics={"objective": 5, "feasible": feasible})) == expected


def test_the_three_forms_agree_and_escape_their_text():
    entry = cell([record(10), record(20)], TOP1, [], method="scotm_penalty")
    table = Table("50% & up", [Panel("a_b", [["", "x"]], [["[p|q]", entry]])], ["\\input{x}"])
    assert "| [p\\|q] | 15.0 ± 7.1 |" in render.as_markdown(table)
    for text in (r"50\% \& up. a\_b", r"{[}p$|$q{]} & 15.0 $\pm$ 7.1 \\", r"\textbackslash{}input\{x\}"):
        assert text in render.as_latex(table)
    symbols = Table("", table.panels, ["sigma0, 'rho' and it's 2.5e-04"])
    assert r"$\sigma_0$, `$\rho$' and it's $2.5{\cdot}10^{-4}$" in render.as_latex(symbols)
    (line,) = csv.DictReader(io.StringIO(render.as_csv(table)))
    assert (line["mean"], line["runs"], line["origin"]) == ("15.0", "2", "generated stand-in")


def test_records_round_trip_and_another_format_is_refused(tmp_path):
    path, stored = tmp_path / "runs.jsonl", [record(1.5), record(status="error", message="two\nlines")]
    records.write(path, stored)
    assert records.read(path) == stored
    assert list(tmp_path.iterdir()) == [path]
    path.write_text(path.read_text().replace('"format":2', '"format":3'))
    with pytest.raises(ValidationError, match="format"):
        records.read(path)


@pytest.mark.parametrize(
    ("outcome", "sign", "words"),
    [
        ({"metrics": {"top1": 10, "col_budget_excess": 1}}, "†", "the plan breaks a"),
        ({"details": {"ended_by": "max_stages"}}, "‡", "without meeting the paper's tolerance"),
        ({"details": {"ended_by": "stall"}}, "‡", "without meeting the paper's tolerance"),
        ({"published": True}, "§", "from the published runs"),
    ],
)
def test_a_value_bears_the_marks_of_its_runs_and_the_table_explains_them(outcome, sign, words):
    ending = {"restarts": 1, "ended_by": "tolerance", "capped_stages": 1}
    plain = record(metrics={"top1": 10, "misses_marginals": True}, details=ending)
    for runs, mark in ([plain, plain], ""), ([plain, record(10, **outcome)], sign):
        entry = cell(runs, TOP1, [])
        notes = Table("", [Panel("", [[""]], [[entry]])], []).notes
        assert entry.text == f"10.0 ± 0.0{mark}"
        assert (words in entry.fields["note"]) == (words in "".join(notes)) == bool(mark)


def test_what_a_method_is_not_meant_to_keep_is_said_once_and_its_plan_is_still_not_valid():
    missing = record(metrics={"top1": 10, "misses_marginals": True})
    assert (cell([missing, record(10)], TOP1, []).fields["valid"], validity.faults(missing)) == (1, [])
    assert validity.relaxations([missing, missing]) == "'SCOTM' is not meant to keep the marginals exactly."
    assert not validity.is_valid(record(metrics={"rate": 80, "feasible": False}))
    certified = missing.model_copy(update={"config": resolve(composed("method=scotm_certified"))})
    assert validity.faults(certified) == ["misses its marginals"]


def test_a_published_time_is_not_shown_beside_a_fresh_one():
    old, new = record(seconds=1.0, published=True), record(seconds=2.0, seed=1)
    assert cell([old], SECONDS, []).text == "1.000§"
    mixed = cell([old, new], SECONDS, [])
    assert mixed.text.startswith("timed elsewhere") and mixed.fields["mean"] is None
