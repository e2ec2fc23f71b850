"""The benchmark's ranking, and the tables and figures that go into a paper."""

import csv
import shutil
import subprocess

import pytest

from experiments import composition, records, style
from experiments.config import ConfigError, resolve
from experiments.priority.tables import table12_priority
from experiments.ranking import page, standings
from experiments.report import latex
from experiments.tables import labels

RUN = resolve(composition.composed("experiment=priority", "method=kmb"))
KEPT = {"row_marginal_error": 0, "col_marginal_error": 0, "feasible": True}
BROKEN = {"row_budget_excess": 3, "feasible": False}
ODD = r"50% & <b>_\x"


def record(name, seed=0, seconds=1.0, label=None, status="ok", **metrics):
    return records.Record(
        config=RUN.model_copy(update={"method": RUN.method | {"name": name, "label": label or name}}),
        seed=seed,
        data={"name": "uniform_costs", "origin": "generated"},
        versions={"code": "", "commit": None, "packages": {}},
        machine={},
        status=status,
        seconds=seconds,
        metrics=KEPT | {"objective": None} | metrics,
    )


RUNS = [
    record("cheat", psmbpp=133, objective=-9.0, seconds=0.1, **BROKEN),
    record("good", psmbpp=90, objective=1.5, label=ODD),
    record("prover", psmbpp=80, objective=1.1, lower_bound=1.0, seconds=2.0),
    record("matching", psmbpp=70, seconds=0.2),
    record("flaky", psmbpp=99, objective=1.0),
    record("flaky", seed=1, status="timeout"),
]


def for_a_paper(runs=RUNS, **changes):
    book = latex.choices()
    choice = book.tables["table12_priority"].model_copy(update={"metrics": ["psmbpp"]} | changes)
    book = book.model_copy(update={"tables": {"table12_priority": choice}})
    return latex.as_latex("table12_priority", table12_priority(runs), labels(runs), book)


def test_only_the_best_valid_value_is_bold():
    text = for_a_paper()
    assert r"\textit{133.0}" in text and "99.0 (1 of 2)" in text
    assert text.count(r"\bfseries") == 1 and r"{\bfseries\boldmath 90.0}" in text
    assert r"{\bfseries\boldmath 80.0}" in for_a_paper(methods=["prover", "cheat"])


def test_no_time_is_bold_because_the_published_ones_are_left_out():
    assert r"{\bfseries\boldmath 0.200}" in for_a_paper(RUNS[2:4], metrics=["seconds"])
    text = for_a_paper([RUNS[2], RUNS[3].model_copy(update={"published": True})], metrics=["seconds"])
    assert "& 2.000" in text and "& --" in text and r"\bfseries" not in text and "another machine" in text


def test_a_label_is_text_unless_its_config_gives_it_as_latex(monkeypatch):
    assert r"50\% \& $<$b$>$\_\textbackslash{}x" in for_a_paper()
    monkeypatch.setattr(composition, "declared", lambda name, key: r"$\ell_1$" if key == "latex" else None)
    assert r"$\ell_1$ &" in for_a_paper()


@pytest.mark.parametrize("changes", [{"methods": ["absent"]}, {"metrics": ["absent"]}])
def test_a_choice_that_the_table_lacks_is_named(changes):
    with pytest.raises(ConfigError, match=r"has no \w+ absent"):
        for_a_paper(**changes)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs TeX")
def test_the_table_compiles(tmp_path):
    start = r"\documentclass{article}\usepackage{booktabs,graphicx}\begin{document}"
    (tmp_path / "paper.tex").write_text(f"{start}\n{for_a_paper()}\\end{{document}}")
    done = subprocess.run(["pdflatex", "-halt-on-error", "paper.tex"], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stdout


def test_the_benchmark_ranks_by_validity_and_gap_and_draws_only_valid_plans(tmp_path):
    (panel,) = standings.table(RUNS).panels
    assert [(row[0], row[1], row[2].text) for row in panel.rows] == [
        ("1", "prover", "100"),
        ("2", ODD, "100"),
        ("3", "flaky", "50"),
        ("none", "matching", "100"),
        ("none", "cheat", "0"),
    ]
    assert [line.get_label() for line in page.figure(RUNS).axes[0].lines] == ["prover", ODD]
    records.write(tmp_path / "runs.jsonl", RUNS)
    page.from_files([tmp_path / "runs.jsonl"], tmp_path / "benchmark.html")
    assert "50% &amp; &lt;b&gt;" in (tmp_path / "benchmark.html").read_text()
    lines = csv.DictReader((tmp_path / "benchmark.csv").read_text().splitlines())
    assert [float(line["mean"]) for line in lines if line["method"] == "good"] == [100, 0.5, 1]


@pytest.mark.parametrize(("origin", "left"), [("real", ""), ("generated stand-in", "GENERATED STAND-IN")])
def test_a_figure_without_its_footnote_still_names_a_stand_in(tmp_path, origin, left):
    run = RUNS[0].model_copy(update={"data": records.DataUsed(name="x", origin=origin)})
    made = style.figure(2, 2, [run], "A note.")
    made.subplots().set_title(style.label(RUNS[:1]))
    style.write(made, tmp_path / "figure.pdf", footnote=False)
    caption = (tmp_path / "figure.txt").read_text()
    assert made.get_supxlabel() == left and "A note." in caption and "A † means" in caption


def test_no_line_joins_plans_that_break_what_their_method_should_keep():
    assert style.line("cheat", RUNS[:1])["linestyle"] == "" and "linestyle" not in style.line(
        "good", RUNS[1:2]
    )
