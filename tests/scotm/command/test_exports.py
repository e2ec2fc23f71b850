"""Exports that lack names, or that declare conflicts in other words."""

import pytest

ONE_EACH = "in.csv --row-budget 1 --col-budget 1"
SCORES = "reviewer,paper,score,{}\nAnn,P1,9,{}\nAnn,P2,1,{no}\nBob,P1,1,{no}\nBob,P2,2,{no}\n"


@pytest.mark.parametrize("heading", ["hasConflict", "Conflict-of-interest", "ConflictOfInterest"])
def test_a_conflict_heading_may_be_one_word(summary, heading):
    files = {"in.csv": SCORES.format(heading, 1, no=0)}
    assert set(summary(f"{ONE_EACH} --maximize", files)["chosen"]) == {("Ann", "P2"), ("Bob", "P1")}


@pytest.mark.parametrize(("heading", "yes", "no"), [("conflicttype", "advisor", ""), ("status", "COI", "ok")])
def test_an_unread_column_that_may_declare_conflicts_stops_the_command(refusal, heading, yes, no):
    files = {"in.csv": SCORES.format(heading, yes, no=no)}
    assert f"--skip-column {heading}" in refusal(f"{ONE_EACH} --maximize", files)


def test_a_line_that_says_conflict_is_not_forced(refusal):
    files = {"in.csv": "who,A,B\nAnn,1,2\nBob,2,1\n", "pairs.csv": "who,what,action\nAnn,A,conflict\n"}
    assert "go to --forbid" in refusal(f"{ONE_EACH} --force pairs.csv", files)


def test_a_matrix_without_names_is_numbered_by_its_lines_and_columns(summary, refusal):
    assert "--no-header --no-names" in refusal(f"{ONE_EACH} --ranks", {"in.csv": "1,,2,\n,1,,2\n"})
    files = {"in.csv": ",1,,2\n,,,\n,2,,1\n"}
    chosen = summary(f"{ONE_EACH} --ranks --no-header --no-names", files)["chosen"]
    assert chosen == {("1", "2"): 1, ("3", "4"): 1}


def test_a_column_that_nobody_ranked_does_not_shift_the_conflicts(summary):
    files = {"in.csv": "Ann,1,,2,3\nBob,3,,1,2\n", "conflicts.csv": "Bob,3\n"}
    chosen = summary(f"{ONE_EACH} --ranks --no-header --forbid conflicts.csv", files)["chosen"]
    assert chosen == {("Ann", "1"): 1, ("Bob", "4"): 2}


def test_numbers_may_be_names_or_first_choices(summary, refusal):
    files = {"in.csv": "4,2,3\n2,4,1\n"}
    line = f"{ONE_EACH} --layout choices --no-header"
    assert "--no-names" in refusal(line, files)
    assert set(summary(f"{line} --no-names")["chosen"]) == {("1", "4"), ("2", "2")}


def test_first_choices_are_not_taken_for_names(advised):
    files = {"in.csv": "1st choice,2nd choice\nA,B\nB,C\n"}
    assert set(advised(f"{ONE_EACH} --layout choices", files)["chosen"]) == {("1", "A"), ("2", "B")}


def test_the_times_of_a_form_are_no_choices(summary):
    text = "ID,Start time,Completion time,Name,Rank them\n1,9:00,9:01,Ann,A;B;C;\n2,9:02,9:03,Bob,C;A;\n"
    files = {"in.csv": text}
    assert set(summary(f"{ONE_EACH} --layout choices", files)["chosen"]) == {("1", "A"), ("2", "C")}


def test_semicolons_among_many_commas_are_pointed_out(advised):
    files = {"in.csv": "Name, first;Art, old;Bio, new\nLee, Ann;1,5;2,5\nKim, Bob;2,5;1,5\n"}
    assert advised(ONE_EACH, files)["chosen"] == {
        ("Lee, Ann", "Art, old"): 1.5,
        ("Kim, Bob", "Bio, new"): 1.5,
    }
