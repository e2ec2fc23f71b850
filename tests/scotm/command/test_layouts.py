"""Choices, forms, words as values, and the flags that pick columns."""

import random
import re

import pytest

ALL = "--row-budget 99"  # matches every allowed pair, and so shows what was read
RANKS = {("Ann", "A"): 1, ("Ann", "B"): 2, ("Bo", "B"): 1, ("Bo", "A"): 2}


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("who,1st choice,2nd choice\nAnn,A,B\nBo,B,A\n", "--layout choices"),
        (
            "Choice 2,Choice 1,who,Why\nB,A,Ann,fun\nA,B,Bo,\n",
            "--layout choices --use-columns 2,1 --name-column who",
        ),
        ("Second choice,First choice,who,Why\nB,A,Ann,fun\nA,B,Bo,\n", "--layout choices"),
        ("who,x,y,z,Comments\nAnn,A,B,a,late\nBo,B,A,-,\n", "--layout choices"),
        ("Ann,A,B\nBo,B,A\n", "--layout choices --no-header"),
        ("who,Ranking\nAnn,A;B;\nBo,B;A;\n", "--layout choices"),
        ("who,Year,A,B\nAnn,3,1,2\nBo,4,2,1\n", "--ranks --skip-column year"),
        ("n,who,A,B\n3,Ann,1,2\n4,Bo,2,1\n", "--ranks --name-column who"),
        ("Q [B],Q [A],who,Why\nsecond,1st,Ann,fun\n1st,2nd Choice,Bo,\n", "--ranks"),
        ("who,Q [A],Q [B],Q [C]\nAnn,1,2,3\nBo,2,1,3\n", "--ranks --use-columns A,B"),
        ("1,A,Ann\n2,B,Ann\n1,B,Bo\n2,A,Bo\n", "--ranks --no-header --use-columns C,B,A"),
        ('"a, b",c,d\nA,Ann,1\nB,Ann,2\nB,Bo,1\nA,Bo,2\n', "--use-columns 'c,\"a, b\",d'"),
        ("x\nwho,A,B,C\nnote,1,1,1\nAnn,1,2,3\nBo,2,1,3\n", "--ranks --skip-lines 1,3 --use-columns 2:3"),
        ("who,A,B\nAnn,1,2\nBo,2,1\nCy,1,2\n", "--ranks --use-lines 2-3"),
        ("who,A,B,C\nAnn,1,2,0\nBo,2,1,0\n", "--ranks --values 0=missing"),
        (
            'who,A,B,C\nAnn,Yes,"So, so",none\nBo,"so, so",YES,conflict\n',
            "--values 'yes=1,so, so=2,none=forbid'",
        ),
    ],
)
def test_one_ranking_in_many_shapes(summary, text, flags):
    assert summary(f"in.csv {ALL} {flags}", {"in.csv": text})["chosen"] == RANKS


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("who,Choice 1,Choice 2\nAnn,A,B\nBo,B,A\n", ""),
        ("Name,Year,Best,2nd choice\nAnn,3,A,B\nBo,4,B,A\n", "--layout choices"),
        ("who,1st choice,Backup\nAnn,A,B\nBo,B,A\n", "--layout choices"),
        ("who,A,B,Max\nAnn,1,2,1\nBo,2,1,2\nCapacity,1,1,\n\nSent on 3 May: 2 answers\n", "--ranks"),
        ("who,1st choice,2nd choice\nAnn,B,A\nBo,B,A\nAnn,A,B\n", "--layout choices"),
        ("who,A,B,C\nAnn,1,2,99\nBo,2,1,\n", "--ranks"),
        ("Ann,A,B\nBo,B,A\n", "--layout choices"),
        ("B,A,C,depot\n2,1,,Ann\n1,2,,Bo\n", ""),
        ("Name,First,Email,Troop,A,B\nAnn,x,a,T 1,First Choice,2nd\nBo,y,b,T 1,2nd,First Choice\n", ""),
        ("who,A,B,C\nAnn,1,2,0\nBo,2,1,0\n", "--ranks"),
        ("who,Q [A],Q [B]\nAnn,1st,2nd\nBo,2nd,1st\n", ""),
        ("who,what,n,x\nAnn,A,1,\nAnn,B,2,\nBo,B,1,\nBo,A,2,\n", ""),
    ],
)
def test_the_advice_of_a_refusal_reads_the_ranking(advised, text, flags):
    assert advised(f"in.csv {ALL} {flags}", {"in.csv": text})["chosen"] == RANKS


@pytest.mark.parametrize("header", ["who,1,2,3", "student,3,1,2", "crew,12,7,9"])
def test_numbers_name_the_columns_where_nothing_else_makes_sense(summary, header):
    found = summary(f"in.csv {ALL} --ranks", {"in.csv": f"{header}\nAnn,3,1,2\nBo,1,2,3\n"})
    assert list(found["columns"]["loads"]) == header.split(",")[1:]


@pytest.mark.parametrize("flags", ["", "--ranks"])
def test_numbers_under_numbered_choices_may_be_options_or_ranks(refusal, summary, flags):
    files = {"in.csv": "who,Choice 1,Choice 2,Choice 3\nAnn,3,1,2\n"}
    message = refusal(f"in.csv --row-budget 1 {flags}", files)
    for layout, best in [("choices", "3"), ("matrix", "Choice 2")]:
        assert f"--layout {layout}" in message
        assert list(summary(f"in.csv --row-budget 1 {flags} --layout {layout}")["chosen"]) == [("Ann", best)]


def numbered_table(heading, draw):
    lines = [[f"P{i}", *draw()] for i in range(100)]
    header = ["who", *map(heading.format, (1, 2, 3)), "Online"][: len(lines[0])]
    return "".join(",".join(map(str, line)) + "\n" for line in [header, *lines])


@pytest.mark.parametrize("heading", ["Wahl {}", "{}. Wunsch", "Vœu n°{}", "第{}希望"])
def test_numbered_options_are_not_taken_for_a_matrix_in_any_language(refusal, summary, heading):
    rng = random.Random(0)
    text = numbered_table(heading, lambda: rng.sample(range(101, 113), 3))
    assert "--layout choices" in refusal("in.csv --row-budget 1", {"in.csv": text})
    firsts = {tuple(line.split(",")[:2]) for line in text.splitlines()[1:]}
    assert set(summary("in.csv --row-budget 1 --layout choices")["chosen"]) == firsts


@pytest.mark.parametrize(
    "line", ["Zed,101,101,102", "Zed,101.0,102.0,", "Zed,101.00,102.00,", "Zed,,101,102"]
)
def test_one_odd_line_does_not_hide_numbered_options(refusal, line):
    rng = random.Random(0)
    text = numbered_table("Wahl {}", lambda: rng.sample(range(101, 113), 3))
    assert "as lists of choices do" in refusal("in.csv --row-budget 1", {"in.csv": f"{text}{line}\n"})


@pytest.mark.parametrize(
    "draw",
    [
        pytest.param(lambda rng: rng.choices(range(1, 11), k=3), id="ratings"),
        pytest.param(lambda rng: rng.sample([1, 2, 3], 3), id="ranks"),
        pytest.param(lambda rng: rng.sample([1, 2, 3, 4], 4), id="ranks with an unnumbered option"),
        pytest.param(lambda rng: rng.sample([rng.randrange(10), "", ""], 3), id="one value a line"),
        pytest.param(lambda rng: rng.sample([x := rng.randrange(10, 20), 100 - x, ""], 3), id="split points"),
        pytest.param(lambda rng: rng.sample(range(1000, 9999), 3), id="costs"),
        pytest.param(lambda rng: [low + rng.randrange(5) for low in (10, 15, 20)], id="own scales"),
    ],
)
def test_a_matrix_may_have_numbered_options(summary, draw):
    rng = random.Random(0)
    found = summary(
        f"in.csv {ALL} --missing forbid", {"in.csv": numbered_table("Kurs {}", lambda: draw(rng))}
    )
    assert list(found["columns"]["loads"])[:3] == ["Kurs 1", "Kurs 2", "Kurs 3"]


@pytest.mark.parametrize("header", ["dose,1,2,3", "who,CA,ID,NY", "who,Lab [Mon],Lab [Tue],Talk"])
def test_a_refusal_shows_each_reading_and_each_one_works(refusal, summary, header):
    message = refusal(f"in.csv {ALL}", {"in.csv": f"{header}\nAnn,3,1,2\nBo,1,2,3\n"})
    readings = re.findall(r"pass (.*)\n +That reads (\d) rows .* (\d) columns", message)
    assert len({sizes[1:] for sizes in readings}) == 2
    for flags, *sizes in readings:
        read = summary(f"in.csv {ALL} {flags}")["read"]
        assert [str(read[side]["count"]) for side in ("rows", "columns")] == sizes


def test_a_favourite_of_all_is_no_stray_column(summary):
    assert summary(f"in.csv {ALL} --maximize", {"in.csv": "who,A,B\nAnn,12,88\nBo,15,85\n"})["pairs"] == 4


def test_columns_with_one_heading_are_picked_by_their_letters(summary):
    files = {"in.csv": "first,last,Art,Art,Bio\nAnn,Lee,1,2,4\nAnn,Kim,3,1,2\n"}
    found = summary(f"in.csv {ALL} --name-column first --name-column last --use-columns C:E", files)
    assert found["read"]["rows"]["first"] == ["Ann Lee", "Ann Kim"]
    assert found["read"]["columns"]["first"] == ["Art (C)", "Art (D)", "Bio"]


def test_a_limit_may_name_a_forms_column_by_its_whole_heading(summary):
    files = {"in.csv": "who,Q [A],Q [B],Q [C]\nAnn,1,2,3\n", "s.csv": "Q [A],0\nB,1\nq [c],0\n"}
    assert list(summary("in.csv --col-budget s.csv", files)["chosen"]) == [("Ann", "B")]


@pytest.mark.parametrize(
    "text",
    [
        "who,what,score,Conflict\nAnn,A,9,TRUE\nAnn,B,1,FALSE\nBo,A,2,0\n",
        "who,what,score,note,COI\nAnn,A,,,advisor\nAnn,B,1,x,\nBo,A,2,,no\n",
        "who,what,score,flag\nAnn,B,1,\nAnn,A,9,conflict\nBo,A,2,\n",
        "who,what,score\nAnn,A,9\nAnn,B,1\nBo,A,2\nann,A,Conflict\n",
    ],
)
def test_a_conflict_in_a_list_is_never_assigned(summary, refusal, text):
    line = f"in.csv {ALL} --maximize --missing 0"
    assert set(summary(line, {"in.csv": text})["chosen"]) == {("Ann", "B"), ("Bo", "A"), ("Bo", "B")}
    assert "both forced and forbidden" in refusal(f"{line} --force f.csv", {"f.csv": "Ann,A"}, code=1)


def test_percentages_and_truth_values_are_numbers(summary):
    found = summary(f"in.csv {ALL}", {"in.csv": "who;A;B;C;D\nAnn;90%;12,5 %;TRUE;False\n"})
    assert list(found["chosen"].values()) == [0.9, 0.125, 1, 0]


@pytest.mark.parametrize(
    ("text", "flags", "words"),
    [
        ("who,A,B,C\nAnn,90%,85,\n", "", "'85' has no % sign"),
        ("who,what,score,conflict type\nAnn,A,9,advisor\nAnn,B,1,\nBo,A,1,\n", "", "may declare conflicts"),
        ("who,1st choice,2nd choice,Conflicts\nAnn,A,B,C\n", "--layout choices", "may declare conflicts"),
        ("who,1st choice,2nd choice\nAnn,A,B\nann,B,A\n", "--layout choices", "also at"),
        ("who,1st choice\nAnn,A\n", "--layout choices --maximize", "leave out --maximize"),
        ("who,1st choice,2nd choice,1st choice\nAnn,A,B,\nBo,,,A\n", "--layout choices", "more than one"),
        ("who,what,score\nAnn,NaN,1\nAnn,A,2\n", "", "not 'NaN'"),
        ("Nr,Kunst,Bio\nAnn,5,3\nBo,5,4\nSumme,10,7\n", "", "sums or averages"),
        ("wer,Kunst,Bio\nAnn,5,3\nBo,4,4\nCy,1,2\nPlätze,20,25\n", "--maximize", "line 5"),
        ("#,Student,A,B\n1,Ann,5,3\n2,Bo,5,4\n3,Ann,1,2\n", "", "the person 'Ann' is also at"),
        ("value,A,B\n", "", "suggests a list"),
        ("A,who\n1,Ann\n2,Ann\n", "--name-column who", "also at"),
        ("Reviewer,Paper\nAnn,1\nBo,2\n", "", "lack a column of values"),
        ("wer,Kunst,Bio,Jahr\nAnn,5,3,2024\nBo,5,4,2024\n", "--maximize", "far above"),
        ("Timestamp,A,B\n2026-09-01 09:02:11,1,2\n2026-09-01 09:05:40,2,1\n", "--ranks", "--no-names"),
        ("who,A,B\nAnn,1,2\n", "--skip-column Bee", "the nearest is 'B'"),
        ("who,A,B\nAnn,1,2\n", "--use-columns who", "no column of in.csv is left"),
        ("who,A,B\nAnn,1,2\n", "--use-columns A,a", "twice"),
        ("who,A,B\nAnn,1,2\n", "--ranks --missing 0", "no rank"),
        ("a,b,c,d\nAnn,A,1,2\n", "--layout list --use-columns a,b,c,d", "takes three columns"),
    ],
)
def test_a_doubtful_table_is_refused(refusal, text, flags, words):
    assert words in refusal(f"in.csv {ALL} {flags}", {"in.csv": text})


CHOICES = "in.csv --layout choices --row-budget 1 --col-budget 1"


def test_a_ranking_with_commas_is_not_taken_for_one_name(refusal, summary):
    ranking = 'Name,Ranking\nAnn,"Art, Chess"\nBob,"Chess, Art"\n'
    assert "'Art, Chess' may be several choices" in refusal(CHOICES, {"in.csv": ranking})
    names = 'Name,Tutor\nAnn,"Lee, Kim"\nBob,"Lee, Sam"\n'
    assert set(summary(CHOICES, {"in.csv": names})["chosen"]) == {("Ann", "Lee, Kim"), ("Bob", "Lee, Sam")}


def test_a_zero_is_an_option_only_if_another_choice_follows_it(refusal, summary):
    header = "Name,Choice 1,Choice 2,Choice 3\n"
    assert "--values 0=missing" in refusal(CHOICES, {"in.csv": header + "Ann,1,0,0\nBob,1,2,3\n"})
    assert ("Ann", "0") in summary(CHOICES, {"in.csv": header + "Ann,0,1,2\nBob,1,2,0\n"})["chosen"]
