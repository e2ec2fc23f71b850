"""Small made-up files in the shapes that forms and conference systems export, with their right answers."""

import re
import shutil
from pathlib import Path

import pytest

CASES = Path(__file__).parent / "cases"
ONE_EACH, TWO_SEATS = "--row-budget 1 --col-budget 1", "--row-budget 1 --col-budget 2"
NO_BIDS = "bids.csv --maximize --row-budget 2 --col-budget papers.csv --col-min papers.csv"
HOTCRP, CLUBS = "bruno@example.org-2 carla@example.org-1", "Asha-Pottery Bruno-Drama Carla-Chess"
SEATS, CHOICES = "--row-budget 1 --col-budget seats.csv", f"--layout choices {ONE_EACH}"
EASYCHAIR = "--use-columns 'member name,submission #,bid' --values yes=2,maybe=1 --maximize"
POOLS = "--col-budget projects.csv:places --col-pools projects.csv:supervisor --pool-budget supervisors.csv"


def enter(case):
    shutil.copytree(CASES / case, ".", dirs_exist_ok=True)


def check(found, pairs, total):
    """`pairs` are spelled out, or only counted where there are ties."""
    spelled = " ".join(sorted(f"{row}-{column}" for row, column in found["chosen"]))
    assert (spelled if isinstance(pairs, str) else found["pairs"]) == pairs
    assert found["total"] == pytest.approx(total, rel=1e-14)


@pytest.mark.parametrize(
    ("case", "line", "pairs", "total"),
    [
        ("cat-conflict-category", f"bids.cat {ONE_EACH}", 3, 4 / 3),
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
        ("list-column-order", f"remarks.csv --maximize {ONE_EACH}", "Asha-Chess Bruno-Pottery", 7),
        ("swapped-forbid", f"scores.csv --maximize --forbid conflicts.csv {ONE_EACH}", 2, 4),
        ("merged-conflict", f"bids.xlsx --maximize --missing 0 {ONE_EACH}", "Ann-P3 Bo-P1", 4),
        ("one-name-two-spellings", f"bids.csv --maximize {ONE_EACH}", "Ann-008 Bo-007", 2),
        ("swapped-budget", f"scores.csv --maximize {SEATS}", 3, 7),
        ("limit-in-matrix", "ratings.csv --maximize --row-budget ratings.csv:Max --col-budget 1", 3, 12),
        ("top-choice", f"choices.csv {CHOICES}", "Ann-Art Bo-Drama", 0),
        ("from-pandas", f"indexed.csv --maximize {ONE_EACH}", "1001-Art 1002-Bio", 9),
        (
            "choices-other-language",
            f"antworten.csv {CHOICES}",
            "Asha-Töpfern Bruno-Theater Carla-Schach",
            0.5,
        ),
        ("choices-zero-padding", f"ballots.csv {CHOICES} --values 0=missing", 3, 0),
        ("big-m-unavoidable", f"costs.csv {ONE_EACH}", "Asha-T3 Bruno-T1 Carla-T2", 1e12 + 2),
        ("big-m-unavoidable", f"scores.csv --maximize {ONE_EACH}", "Asha-P3 Bruno-P1 Carla-P2", 1.82 - 1e9),
        ("looks-binary", f"ratings.csv --maximize {SEATS}", 2, 9),
        ("unchosen-option", f"choices.csv --layout choices {SEATS}", 2, 0.5),
        ("qualtrics-export", f"survey.csv --ranks --name-column Q1 {ONE_EACH}", CLUBS, 0.5),
        ("qualtrics-export", f"one-header.csv --maximize --use-columns H:J {ONE_EACH}", 3, 18),
        (
            "pairwise-clashes",
            "points.csv --maximize --row-budget 2 --col-budget 2 --col-groups clashes.csv",
            "Asha-Early Asha-Late Bruno-Early Bruno-Late",
            12,
        ),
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
        ("limit-in-matrix", f"ratings.csv --maximize {ONE_EACH}", 3, 12),
        ("from-pandas", f"margins.csv --maximize {ONE_EACH}", "Ann-Art Bo-Bio", 9),
        ("hidden-row", f"ratings.xlsx --maximize {ONE_EACH}", "Ann-Art Bo-Bio", 7),
        ("namesakes", f"bidding.csv {EASYCHAIR} {ONE_EACH}", "1-11 2-12 3-13", 6),
        ("forms-resubmission", f"responses.xlsx {CHOICES}", "2-Pottery 3-Chess", 0),
        ("choices-numbered-headings", f"ballots.csv --ranks {TWO_SEATS}", "1-14 2-14 3-27 4-8 5-31", 0),
        ("choices-commas-in-cell", f"colon.csv {CHOICES}", 3, 1),
        ("choices-commas-in-cell", f"choices.csv {CHOICES}", 3, 1),
        ("choices-commas-in-cell", f"words.csv {CHOICES}", 3, 1),
        (
            "choices-other-language",
            f"antworten.csv {ONE_EACH}",
            "Asha-Töpfern Bruno-Theater Carla-Schach",
            0.5,
        ),
        ("choices-zero-padding", f"one-zero.csv {CHOICES}", 2, 0),
        ("ranking-in-a-cell", "choices.csv --layout choices --row-budget 1 --col-budget 8", 30, 0.5),
        ("qualtrics-export", f"one-header.csv --maximize {ONE_EACH}", 3, 18),
    ],
)
def test_a_refusal_prints_the_flags_that_give_the_right_answer(advised, case, line, pairs, total):
    enter(case)
    check(advised(line), pairs, total)


@pytest.mark.parametrize(
    ("case", "line", "words"),
    [
        ("typo-as-header", "ratings.csv --maximize --col-pools pools.csv --pool-budget 1", ["'Arts'"]),
        (
            "typo-as-header",
            f"bids.csv --maximize --layout list --values yes=2,maybe=1 {ONE_EACH}",
            ["in a pinch"],
        ),
        ("forms-resubmission", f"responses.xlsx {CHOICES}", ["line 2", "line 4"]),
        ("thousands", f"costs.tsv {ONE_EACH}", ["'1.200'", "--decimal comma"]),
        ("hidden-row", f"ratings.xlsx {ONE_EACH}", ["line 3", "--hidden read"]),
        ("legacy-preflib", f"old.soi {ONE_EACH}", ["PrefLib's old format"]),
    ],
)
def test_a_case_is_refused_with_its_cause(refusal, case, line, words):
    enter(case)
    message = refusal(line)
    assert all(word in message for word in words), message


def test_thousands_are_read_once_the_mark_is_known(summary):
    enter("thousands")
    check(summary(f"costs.tsv --decimal comma {ONE_EACH}"), "x-C y-A", 1500)


def test_no_advice_loses_the_first_choices(refusal):
    enter("ranking-in-a-cell")
    assert re.findall("pass (.*)", refusal(f"choices.csv {CHOICES}")) == ["--delimiter ,"]


def test_an_option_that_nobody_chose_keeps_its_seats(summary):
    enter("unchosen-option")
    columns = summary(f"choices.csv --layout choices {SEATS}")["columns"]
    assert (columns["unmatched"], columns["empty_places"]) == (["Lab 3"], 4)


def test_ties_go_by_the_seed_and_the_names_and_not_by_the_order(summary):
    enter("ties-follow-order")
    header, *lines = Path("choices.csv").read_text().splitlines(keepends=True)
    line, files = (
        "--layout choices --row-budget 1 --col-budget 5",
        {"back.csv": header + "".join(lines[::-1])},
    )
    first, back = summary(f"choices.csv {line}"), summary(f"back.csv {line}", files)
    assert first["total"] == 2.5 and first["chosen"] == back["chosen"]
    assert summary(f"choices.csv {line} --seed 1")["chosen"] != first["chosen"]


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
