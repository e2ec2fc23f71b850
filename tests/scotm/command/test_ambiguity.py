"""Files that allow more than one reading are refused, and their neighbours that allow one are not."""

from itertools import permutations

import pytest

ONE_EACH = "--row-budget 1 --col-budget 1"
RATINGS = "Student,Art,Bio,Chem\nAnn,5,3,1\nBo,4,2,1\nCy,1,2,5\n"
PAIRS = [(1, 11), (1, 12), (2, 11), (2, 12), (3, 13), (3, 11)]


def listing(lines, order=(0, 1, 2), header=("Gutachter", "Beitrag", "Punkte")):
    return {"in.csv": "".join(";".join(str(line[k]) for k in order) + "\n" for line in [header, *lines])}


@pytest.mark.parametrize("scores", [(5, 1, 1, 5, 5, 1), (87, 65, 61, 90, 72, 58)])
@pytest.mark.parametrize("order", [(2, 0, 1), (0, 2, 1)])
def test_a_list_whose_values_may_be_elsewhere_is_refused_with_the_right_flags(refusal, scores, order):
    files = listing([(*pair, score) for pair, score in zip(PAIRS, scores, strict=True)], order)
    assert "--use-columns Gutachter,Beitrag,Punkte\n" in refusal(f"in.csv --maximize {ONE_EACH}", files)


def test_a_heading_of_names_never_gives_a_list_its_values(advised):
    lines = [(*pair, score) for pair, score in zip(PAIRS, (5, 1, 1, 5, 5, 1), strict=True)]
    found = advised(
        f"in.csv --maximize {ONE_EACH}", listing(lines, (2, 0, 1), ("reviewer", "paper", "stars"))
    )
    assert set(found["chosen"]) == {("1", "11"), ("2", "12"), ("3", "13")}


@pytest.mark.parametrize(
    ("flag", "values", "total"),
    [
        ("--maximize", (5, 1, 5, 5, 5, 5), 15),
        ("--maximize", (87, 65, 61, 90, 72, 58), 249),
        ("--ranks", (1, 2, 2, 1, 1, 2), 0),
    ],
)
def test_a_list_with_one_sensible_order_needs_no_flag(summary, flag, values, total):
    lines = [(1000 + i, j, value) for (i, j), value in zip(PAIRS, values, strict=True)]
    assert summary(f"in.csv {flag} {ONE_EACH}", listing(lines))["total"] == total


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_row_column_and_value_may_stand_in_any_order(summary, order):
    files = listing([(*pair, 9 - k) for k, pair in enumerate(PAIRS)], order, ("row", "column", "value"))
    assert summary(f"in.csv --maximize {ONE_EACH}", files)["total"] == 20


@pytest.mark.parametrize(
    ("flag", "text", "cause"),
    [
        ("--forbid", "Anne,Arts\nBo,Bio\n", "no row is called 'Anne'"),
        ("--keep", "Student,Course 1,Course 2\nAnn,Art,Bio\n", "'Bio' may be a further pair"),
        ("--col-groups", 'course,slot\nArt,"Mon 9, Tue 9"\nBio,Mon 9\n', "may be several groups"),
    ],
)
def test_no_part_of_a_side_file_is_dropped_in_silence(refusal, flag, text, cause):
    assert cause in refusal(f"in.csv {ONE_EACH} {flag} side.csv", {"in.csv": RATINGS, "side.csv": text})


@pytest.mark.parametrize("header", ["Course 1,Course 2\n", "kurs1,kurs2\n", "Kurs A,Kurs B\n", ""])
def test_the_usual_headers_of_clashes(summary, header):
    files = {"in.csv": RATINGS, "clashes.csv": f"{header}Art,Bio\nBio,Chem\n"}
    assert summary("in.csv --maximize --row-budget 2 --clashes clashes.csv", files)["total"] == 17


@pytest.mark.parametrize("seed", range(4))
def test_the_lottery_does_not_depend_on_which_spelling_comes_first(summary, seed):
    lines = [("Ann", "Art", 1), ("ann", "Bio", 1), ("Bo", "Art", 1), ("Bo", "Bio", 1)]
    files = (listing(order, header=("row", "column", "value")) for order in (lines, lines[::-1]))
    one, other = (summary(f"in.csv {ONE_EACH} --seed {seed}", file)["chosen"] for file in files)
    assert one == other
