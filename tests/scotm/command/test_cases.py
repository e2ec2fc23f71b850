"""Small made-up files in the shapes that forms and conference systems export, with their right answers."""

import shutil
from pathlib import Path

import pytest

CASES = Path(__file__).parent / "cases"
ONE_EACH, TWO_SEATS = "--row-budget 1 --col-budget 1", "--row-budget 1 --col-budget 2"
NO_BIDS = "bids.csv --maximize --row-budget 2 --col-budget papers.csv --col-min papers.csv"
HOTCRP, CLUBS = "bruno@example.org-2 carla@example.org-1", "Asha-Pottery Bruno-Drama Carla-Chess"
POOLS = "--col-budget projects.csv:places --col-pools projects.csv:supervisor --pool-budget supervisors.csv"


def enter(case):
    shutil.copytree(CASES / case, ".", dirs_exist_ok=True)


def check(found, pairs, total):
    """`pairs` are spelled out, or only counted where there are ties."""
    spelled = " ".join(sorted(f"{row}-{column}" for row, column in found["chosen"]))
    assert (spelled if isinstance(pairs, str) else found["pairs"]) == pairs
    assert found["total"] == pytest.approx(total)


@pytest.mark.parametrize(
    ("case", "line", "pairs", "total"),
    [
        ("cat-conflict-category", f"bids.cat {ONE_EACH}", "1-Paper A 2-Paper C 3-Paper B", 4 / 3),
        ("cat-conflict-category", f"bids.cat --maximize --values yes=5,maybe=1,no=0 {ONE_EACH}", 3, 5),
        ("hotcrp-allprefs", f"renamed.csv --maximize --missing 0 {ONE_EACH}", HOTCRP, 10),
        (
            "openreview-constraints",
            f"scores.csv --maximize --forbid constraints.csv {TWO_SEATS}",
            "p1-~Asha_Rao1 p2-~Bruno_Diaz1",
            1.7,
        ),
        (
            "openreview-constraints",
            "scores.csv --maximize --col-budget max_papers.csv --col-budget 2",
            4,
            2.4,
        ),
        ("id-column-in-matrix", f"ranks.csv --ranks --use-columns Pottery,Chess,Drama {TWO_SEATS}", 4, 1),
        ("no-bids-absent", f"{NO_BIDS} --missing worst", 3, 5),
        ("no-bids-absent", f"{NO_BIDS} --missing worst --ignore-unknown", 3, 5),
        (
            "missing-means-neutral",
            f"prefs.csv --maximize --missing 0 {ONE_EACH}",
            "Asha-P1 Bruno-P2 Carla-P3",
            7,
        ),
        ("wrong-sheet-size", f"scores.xlsx --maximize {ONE_EACH}", "Ann-B Bob-A", 18),
        ("big-m-cost", f"costs.csv --method certified {ONE_EACH}", 3, 3),
        ("big-m-cost", f"costs.csv --method penalty {ONE_EACH}", 3, 3),
        ("choice-columns-named", f"repeated-choice.csv --ranks {ONE_EACH}", "Asha-P2 Bruno-P1", 0.5),
        ("form-rank-grid", "responses.csv --ranks --row-budget 1 --col-budget places.csv", CLUBS, 0.5),
        ("form-rank-grid", "numbers-only.csv --ranks --row-budget 1 --col-budget places.csv", CLUBS, 0.5),
        ("form-rank-grid", "no-timestamp.csv --ranks --row-budget 1 --col-budget places.csv", CLUBS, 0.5),
        ("multi-line-comment", f"ratings.csv --maximize {ONE_EACH}", "Ann-A Bob-B", 9),
        ("supervisor-capacity", f"ranks.csv --ranks --row-budget 1 {POOLS}", 2, 0.5),
    ],
)
def test_a_case_gets_its_right_answer(summary, case, line, pairs, total):
    enter(case)
    check(summary(line), pairs, total)


@pytest.mark.parametrize(
    ("case", "line", "pairs", "total"),
    [
        ("hotcrp-allprefs", f"allprefs.csv --maximize --missing 0 {ONE_EACH}", HOTCRP, 10),
        (
            "choice-columns-numbered",
            f"choices.csv --ranks {TWO_SEATS}",
            "Asha-4 Bruno-4 Carla-2 Dev-3 Elif-5",
            0,
        ),
        ("id-column-in-matrix", f"ranks.csv --ranks {TWO_SEATS}", 4, 1),
        ("headerless-ranks", f"ranks.csv --ranks {TWO_SEATS}", 4, 0),
        ("choice-columns-named", f"responses.csv {ONE_EACH}", f"{CLUBS} Dev-Robots", 1),
        ("word-bids", f"bids.csv {ONE_EACH}", "pc-1-11 pc-2-13 pc-3-12", 5),
        ("word-bids", f"easychair.csv {ONE_EACH}", "Asha Rao-11 Bruno Diaz-13 Carla Ek-12", 5),
        ("list-column-order", f"bids.csv --ranks {ONE_EACH}", "Asha-102 Bruno-101", 0.5),
        ("list-column-order", f"remarks.csv --maximize {ONE_EACH}", "Asha-Chess Bruno-Pottery", 7),
    ],
)
def test_a_refusal_prints_the_flags_that_give_the_right_answer(advised, case, line, pairs, total):
    enter(case)
    check(advised(line), pairs, total)


def test_a_paper_without_bids_gets_its_minimum_or_there_is_no_matching(summary, refusal):
    enter("no-bids-absent")
    assert summary(f"{NO_BIDS} --missing worst")["columns"]["loads"] == {"P1": 1, "P2": 1, "P3": 1}
    for flag in "", "--ignore-unknown":
        assert "column P3 needs 1 pair" in refusal(f"{NO_BIDS} {flag}", code=1)


def test_a_veto_that_ties_with_the_empty_cells_is_no_first_choice(summary):
    enter("missing-means-neutral")
    found = summary("prefs.csv --maximize --missing worst --row-budget 3")
    assert found["first_choice"]["rows"] == 2 and "--missing 0" in found["notes"][0]


def test_a_formula_that_was_never_computed_is_refused(refusal):
    enter("uncomputed-formulas")
    assert "cell C2: the formula was never computed" in refusal(f"scores.xlsx --maximize {ONE_EACH}")


def test_equal_scores_give_equal_loads(summary):
    enter("equal-scores-load")
    found = summary("scores.csv --maximize --row-budget 6 --col-budget 2")
    assert (found["total"], set(found["rows"]["loads"].values())) == (12, {2})


@pytest.mark.parametrize("name", ["Conflict", "CONFLICT", "Conflict of interest", "COI"])
def test_a_conflict_category_is_known_in_any_spelling(summary, name):
    text = (CASES / "cat-conflict-category/bids.cat").read_text().replace("conflict", name)
    found = summary("bids.cat --row-budget 3 --missing worst", {"bids.cat": text})
    assert found["pairs"] == 8 and ("3", "Paper C") not in found["chosen"]
