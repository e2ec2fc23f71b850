import itertools
import re
from collections import Counter

import numpy as np
import pytest

COURSES = "ratings.csv --maximize"
SEATS = {"Algebra A": 1, "Algebra B": 2, "Biology": 3, "Drawing": 4, "Écologie": 0}
LINES = "".join(f"{name},{count}\n" for name, count in reversed(SEATS.items()))


@pytest.mark.parametrize(
    ("spec", "text"),
    [
        ("s.csv", LINES),
        ("s.csv", "Seats\n\ncourse;seats\n" + LINES.upper().replace(",", " ; ").replace("\n", ",0\n")),
        ("s.csv", "".join(f"{count},{name}\n" for name, count in SEATS.items())),
        ("s.csv", "seats\n1\n2\n3\n4\n0\n"),
        (
            "'s.csv:all seats'",
            "All seats,2025\nroom,course,All Seats\n" + "".join(f"x,{line}\n" for line in LINES.splitlines()),
        ),
        ("s.csv --ignore-unknown", LINES + "Latin,9\n"),
        ("s.npy", ""),
    ],
)
def test_each_form_of_a_limit(summary, spec, text):
    np.save("s.npy", list(SEATS.values()))
    assert summary(f"{COURSES} --col-budget {spec}", {"s.csv": text})["columns"]["loads"] == SEATS


def test_a_remark_beside_one_conflict_hides_no_other(summary):
    found = summary(
        f"{COURSES} --row-budget 5 --forbid f.csv", {"f.csv": "Amara,Biology\nChen,Drawing,tutor\n"}
    )
    assert found["pairs"] == 34 and not {("Amara", "Biology"), ("Chen", "Drawing")} & set(found["chosen"])


NUMBERED = {"in.csv": "reviewer,1,2,3\n1,1,1,1\n2,1,1,1\n3,1,1,1\n"}


@pytest.mark.parametrize("text", ["1,2", "reviewer,paper\n1,2", "paper,Reviewer\n2,1", "column,row\n2,1"])
def test_headings_show_the_order_of_numbered_conflicts(summary, text):
    found = summary("in.csv --row-budget 3 --forbid f.csv", NUMBERED | {"f.csv": text})
    assert found["pairs"] == 8 and ("1", "2") not in found["chosen"]


def test_conflicts_with_the_column_first_are_not_skipped_as_unknown(summary):
    found = summary(f"{COURSES} --row-budget 5 --forbid f.csv --ignore-unknown", {"f.csv": "Biology,Amara"})
    assert found["pairs"] == 35 and ("Amara", "Biology") not in found["chosen"]


def test_line_numbers_are_not_taken_for_names(refusal):
    files = NUMBERED | {"s.csv": "no,id,load\n1,3,0\n2,1,1\n3,2,2\n"}
    assert "under A or under B" in refusal("in.csv --row-budget s.csv:load", files)


def test_a_dash_is_no_group_and_a_remark_hides_no_header(summary):
    files = NUMBERED | {"g.csv": "paper,track\n1,-\n2,-,late\n3,-\n"}
    assert summary("in.csv --row-budget 3 --col-groups g.csv:track", files)["pairs"] == 9


def test_a_repeated_limit_is_refused(match, capsys):
    with pytest.raises(SystemExit, match="2"):
        match(f"{COURSES} --row-budget 2 --priority priority.csv --priority other.csv")
    assert "only once" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--row-budget 0 --row-min 1", "1 pair, but its budget is 0"),
        ("--row-budget 9 --row-min 4", "3 pairs allowed"),
    ],
)
def test_a_short_row_is_told_its_cause(refusal, flags, words):
    assert words in refusal(f"in.csv {flags}", NUMBERED, code=1)


def test_two_columns_may_spell_a_name(summary):
    files = {
        "in.csv": "who,101-01,101-02,102-01\nAnn,1,2,3\nBo,1,2,3\n",
        "c.csv": "Course,Seats,Section\n102,0,1\n101,2,2\n101,1,1\n",
    }
    found = summary("in.csv --col-budget c.csv:Seats --col-groups c.csv:Course", files)
    assert found["columns"]["loads"] == {"101-01": 1, "101-02": 1, "102-01": 0}


@pytest.mark.parametrize(
    ("flags", "text", "words"),
    [
        ("--col-budget s.csv", LINES.replace("Biology", "Biolgy"), ["A3", "nearest is 'Biology'"]),
        ("--col-budget s.csv", LINES.replace("Biology,3\n", ""), ["none for Biology"]),
        ("--col-budget s.csv", LINES.replace("3", "2.5"), ["B3", "whole number"]),
        ("--col-budget s.csv", LINES + "biology,9\n", ["B6", "on line 3"]),
        ("--col-budget s.csv", "1\n2\n", ["2 entries for 5 columns"]),
        ("--col-budget courses.csv", "", ["courses.csv:COLUMN"]),
        ("--col-budget courses.csv:seat", "", ["nearest is 'seats'"]),
        ("--col-budget nowhere.csv", "", ["no file"]),
        ("--col-budget -1", "", ["whole number"]),
        ("--row-budget 1 --forbid s.csv", "Amarra,Biology\n", ["A1", "nearest is 'Amara'"]),
        ("--row-budget 1 --col-groups s.csv", "Algebr A,x\nAlgebra B,X\n", ["nearest is 'Algebra A'"]),
        ("--row-budget 1 --priority s.csv", "Hana\n", ["(name, number)"]),
        ("--row-budget 1 --forbid s.csv", "Amara,Biology,Drawing\n", ["C1", "further pair"]),
        ("--row-budget 1 --col-groups s.csv", "\n".join(SEATS), ["has only names"]),
        ("", "", ["--row-budget"]),
    ],
)
def test_a_faulty_limit_is_refused(refusal, flags, text, words):
    message = refusal(f"{COURSES} {flags}", {"s.csv": text})
    assert all(word in message for word in words), message


def test_a_clash_gives_names_and_numbers_and_writes_nothing(refusal, tmp_path):
    line = f"{COURSES} --col-budget 1 --priority p.csv --worst-value 4.5 -o out.csv"
    message = refusal(line, {"p.csv": "Amara,2\nChen,1\n"}, code=1)
    for words in ["Amara, Chen add up to 3", "room for 2", "Algebra A (1)", "assumed forbidden"]:
        assert words in message
    assert not (tmp_path / "out.csv").exists()


@pytest.mark.parametrize(
    ("flag", "total"), [("--maximize", 2 + 3 + 2), ("", 2 + 3 + 3), ("--ranks", 1 / 2 + 2 / 3 + 3 / 4)]
)
def test_an_empty_cell_is_forbidden_or_worst(summary, flag, total):
    line = f"in.csv {flag} --row-budget 3"
    assumed = summary(line, {"in.csv": "who,A,B,C\nAnn,2,3,\n"})
    assert assumed["pairs"] == 2 and "assumed forbidden" in assumed["notes"][1]
    assert summary(f"{line} --missing forbid")["notes"] == ["Columns with no values: D (C)."]
    assert summary(f"{line} --missing worst")["total"] == pytest.approx(total)


@pytest.mark.parametrize("method", ["flow", "certified", "penalty"])
def test_every_method_keeps_every_limit_and_reports_its_true_gap(match, summary, method):
    rng, (m, n), seen = np.random.default_rng(0), (3, 4), Counter()
    every = np.array(list(itertools.product([False, True], repeat=m * n))).reshape(-1, m, n)
    for _ in range(40):
        score = rng.integers(0, 9, (m, n)) * 10.0 ** rng.integers(-6, 7)
        worst, conflict = np.sort(score, None)[1], (rng.integers(m), rng.integers(n))
        vectors = {"col-groups": rng.integers(0, 6, n)}
        ok = ~(every & (score < worst)).any((1, 2)) & ~every[:, *conflict]
        for side, counts in [("row", every.sum(2)), ("col", every.sum(1))]:
            size = counts.shape[1]
            high = vectors[f"{side}-budget"] = rng.integers(0, 4, size)
            low = vectors[f"{side}-min"] = rng.integers(0, high + 1) * (rng.random(size) < 0.4)
            ok &= ((low <= counts) & (counts <= high)).all(1)
        for group in vectors["col-groups"]:
            ok &= (every[:, :, vectors["col-groups"] == group].sum(2) <= 1).all(1)
        for name, array in {"in": score, **vectors}.items():
            np.save(f"{name}.npy", array)
        line = f"in.npy --maximize --method {method} --worst-value {worst} --forbid f.csv "
        line += " ".join(f"--{name} {name}.npy" for name in vectors)
        files = {"f.csv": "{},{}".format(*conflict)}
        if not ok.any():
            assert match(line, files).code == 1
            seen["clash"] += 1
            continue
        found, chosen = summary(line, files), np.zeros((m, n), bool)
        for row, col in found["chosen"]:
            chosen[int(row), int(col)] = True
        valid = every[ok]
        sizes, totals = valid.sum((1, 2)), (valid * score).sum((1, 2))
        assert (valid == chosen).all((1, 2)).any()
        assert found["most_pairs"] == sizes.max()
        assert found["total"] == pytest.approx(score[chosen].sum())
        assert found["total"] + found["gap"] == pytest.approx(totals[sizes == chosen.sum()].max())
        assert found["method"] != "flow" or (found["pairs"], found["gap"]) == (sizes.max(), 0)
        seen[found["method"]] += 1
    assert seen["clash"] >= 5 and seen[method] >= 10


@pytest.mark.parametrize("method", ["flow", "certified", "penalty"])
def test_the_unit_of_the_values_changes_no_pair(summary, method):
    score, pairs = np.random.default_rng(1).random((12, 7)), []
    for scale, offset in [(1, 0), (1e-9, 0), (1e6, -3e7)]:
        np.save("in.npy", score * scale + offset)
        found = summary(f"in.npy --maximize --row-budget 3 --col-budget 6 --method {method}")
        assert found["method"] == method
        pairs.append(list(found["chosen"]))
    assert pairs[0] == pairs[1] == pairs[2]


GRID = {"in.csv": "who,A,B,C\nAnn,1,2,\nBo,4,9,6\n"}


@pytest.mark.parametrize(
    ("text", "pairs", "note"),
    [
        ("Ann,A,1\nBo,B,1\n", 3, "Skipped columns of f.csv: C"),
        ("Ann,A,-1\nBo,B,0\n", 4, "OpenReview"),
        ("who,what,conflict\nAnn,A,1\nBo,B,0\n", 4, "no conflict"),
    ],
)
def test_a_third_column_of_conflicts_is_read_or_named(summary, text, pairs, note):
    found = summary("in.csv --row-budget 3 --forbid f.csv", GRID | {"f.csv": text})
    assert found["pairs"] == pairs and ("Ann", "A") not in found["chosen"]
    assert note in " ".join(found["notes"])


def test_a_third_column_of_ones_and_zeros_is_not_guessed_at(refusal):
    assert "C2: '0' may mean" in refusal(
        "in.csv --row-budget 3 --forbid f.csv", GRID | {"f.csv": "Ann,A,1\nBo,B,0"}
    )


@pytest.mark.parametrize("method", ["flow", "certified", "penalty"])
def test_forced_pairs_and_pools_hold_under_every_method(summary, method):
    files = GRID | {"f.csv": "Bo,B\nAnn,C", "p.csv": "A,lab\nB,lab\n"}
    flags = "--row-budget 2 --worst-value 5 --force f.csv --col-pools p.csv --pool-budget 2"
    found = summary(f"in.csv {flags} --method {method}", files)
    assert found["chosen"] == {("Ann", "A"): 1, ("Ann", "C"): None, ("Bo", "B"): 9}
    assert (found["method"], found["total"], found["pools"]["loads"]) == (method, 19, {"lab": 2})


def test_pools_work_with_groups_and_take_exceptions(summary, refusal):
    files = GRID | {"c.csv": "col,pool,group\nA,x,g\nB,y,g\nC,y,\n", "b.csv": "x,1"}
    line = "in.csv --col-pools c.csv:pool --col-groups c.csv:group --pool-budget b.csv"
    assert "has none for y" in refusal(line, files)
    assert set(summary(f"{line} --pool-budget 2")["chosen"]) == {("Ann", "B"), ("Bo", "A"), ("Bo", "C")}
    assert "go together" in refusal("in.csv --row-budget 1 --col-pools c.csv:pool")


def test_a_minimum_file_gives_exceptions_to_a_default(summary):
    line = "in.csv --col-budget 1 --row-min 2 --row-min m.csv"
    assert summary(line, GRID | {"m.csv": "Ann,0"})["rows"]["loads"] == {"Ann": 1, "Bo": 2}


def test_a_name_in_the_limits_counts_only_if_it_can_or_must_be_matched(summary, refusal):
    line, files = "in.csv --row-budget s.csv", GRID | {"s.csv": "Ann,1\nBo,1\nCy,1\n"}
    assert "no row is called 'Cy'" in refusal(line, files)
    assert summary(f"{line} --missing 7")["rows"]["loads"] == {"Ann": 1, "Bo": 1, "Cy": 1}
    assert "row Cy needs 1 pair" in refusal(f"{line} --row-min 1 --ignore-unknown", code=1)


@pytest.mark.parametrize(
    ("text", "words"), [("Amarra,1", "the nearest is 'Amara'"), ("Chen,1\nTotal,1", "called 'Total'")]
)
def test_a_misspelling_or_a_total_does_not_become_a_row(refusal, text, words):
    assert words in refusal(f"{COURSES} --missing worst --col-budget 2 --priority p.csv", {"p.csv": text})


TIMETABLE = {"in.csv": "who,Early,Long,Late\nAnn,5,6,5\nBo,1,6,2\n"}
TIMETABLE |= {
    "c.csv": "course,other\nEarly,Long\nlate,long\n",
    "9.csv": "Early,x\nLong,x",
    "10.csv": "Long,x\nLate,x",
}


@pytest.mark.parametrize("method", ["flow", "certified"])
@pytest.mark.parametrize("flags", ["--clashes c.csv", "--col-groups 9.csv --col-groups 10.csv"])
def test_no_row_gets_two_columns_that_clash(summary, refusal, flags, method):
    line = f"in.csv --maximize --row-budget 2 --col-budget 1 {flags} --method {method}"
    found = summary(line, TIMETABLE)
    assert (set(found["chosen"]), found["gap"]) == ({("Ann", "Early"), ("Ann", "Late"), ("Bo", "Long")}, 0)
    assert "forced to take Early, Long" in refusal(
        f"{line} --force f.csv", {"f.csv": "Bo,Long\nBo,Early"}, code=1
    )


def test_the_time_limit_is_owned_up_to(summary):
    found = summary("in.csv --maximize --row-budget 2 --clashes c.csv --time-limit 1e-9", TIMETABLE)
    assert found["pairs"] < found["most_pairs"] and "--time-limit" in found["notes"][0]


@pytest.mark.parametrize("earlier", ["old.csv", "old.xlsx"])
def test_keep_changes_only_what_a_forced_pair_needs(match, summary, earlier):
    files = {"in.csv": "who,A,B\n" + "".join(f"=S{k},1,2\n" for k in range(20))}
    line = "in.csv --row-budget 1 --col-budget 10"
    assert match(f"{line} -o {earlier}", files).code == 0
    assert summary(f"{line} --keep {earlier} --seed 1")["changes"] == []
    row = next(row for row, column in summary(line)["chosen"] if column == "B")
    changes = summary(f"{line} --keep {earlier} --force f.csv", {"f.csv": f"{row},A"})["changes"]
    assert len(changes) == 2 and {"row": row, "lost": ["B"], "gained": ["A"]} in changes


def test_keep_lists_a_row_that_left_and_is_never_overwritten(match, refusal):
    files = GRID | {"old.csv": "row,column,value,weight\nAnn,A,1,1\nCy,B,1,1\n"}
    line = "in.csv --row-budget 1 --col-budget 1 --keep old.csv"
    assert re.search(
        r"Changes: +3 rows\n +Ann: A -> B\n +Bo: nothing -> A\n +Cy: B -> nothing", match(line, files).err
    )
    assert "is an input" in refusal(f"{line} -o old.csv")
