import datetime
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from scotm._command.reading import files

ALL = "--row-budget 99"  # matches every allowed pair, and so shows what was read
MATRIX = "who,Café,7,C\nAnn,1.5,2,\nZoë,3,-4.25,5\n"
LIST = "who,what,points\nAnn,Café,1.5\nAnn,7,2\nZoë,Café,3\nZoë,7,-4.25\nZoë,C,5\n"
VALUES = {("Ann", "Café"): 1.5, ("Ann", "7"): 2, ("Zoë", "Café"): 3, ("Zoë", "7"): -4.25, ("Zoë", "C"): 5}
SAVED = {
    "clean": lambda text: text,
    "tabs": lambda text: text.replace(",", "\t"),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "quoted decimal commas": lambda text: text.replace("1.5", '"1,5"'),
    "separator hint": lambda text: "sep=;\n" + text.replace(",", ";"),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "Windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "title": lambda text: "Survey,,\n\n" + text,
    "title and date": lambda text: "Survey,," + "," * text.startswith("who,C") + "May\n" + text,
    "title with a comma": lambda text: "Survey, autumn\n" + text.replace(",", ";"),
    "empty rows and columns": lambda text: "\n," + text.replace("\n", ",\n\n,,,\n,"),
    "spaces": lambda text: text.replace(",", " ,\xa0"),
    "7.0": lambda text: text.replace("7", "7.0", 1),
    "exponent": lambda text: text.replace("7", "7.00E+00", 1),
    "minus sign": lambda text: text.replace("-", "\u2212"),
}


@pytest.mark.parametrize("text", [MATRIX, LIST], ids=["matrix", "list"])
@pytest.mark.parametrize("form", SAVED)
def test_a_file_as_people_save_it_gives_the_clean_values(summary, text, form):
    assert summary(f"in.csv {ALL}", {"in.csv": SAVED[form](text)})["chosen"] == VALUES


@pytest.mark.parametrize(
    "text",
    [
        LIST.split("\n", 1)[1],
        LIST.replace("Zoë,C,", "ZOË,C,"),
        LIST + "Ann,7,2\n",
        "," + LIST.replace("\n", "\n0,", 5),
        LIST.replace("\n", ",a remark\n"),
        "Value,Row,Column\n" + "".join(f"{v},{row},{col}\n" for (row, col), v in VALUES.items()),
    ],
)
def test_forms_of_a_list(summary, text):
    assert summary(f"in.csv {ALL}", {"in.csv": text})["chosen"] == VALUES


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (MATRIX.replace("3", "three"), ["B3", "'three' is not a number"]),
        (MATRIX.replace("Zoë", "ANN"), ["A3", "also at", "A2"]),
        (MATRIX.replace("Zoë", "#REF!"), ["A3", "expected a row's name"]),
        (MATRIX.replace(",C\n", "\n"), ["D1", "expected a column's name"]),
        (MATRIX + "Total,4.5,-2.25,5\n", ["A4", "totals"]),
        (MATRIX.replace("Ann", '"Ann'), ["line 2", "quotation mark"]),
        (MATRIX.replace("3", "-inf"), ["row Zoë, column Café", "too large"]),
        (LIST + "ann,7,9\n", ["C3", "Ann, 7", "line 7"]),
        ("who;A;B\nAnn;1.234;2\n", ["B2", "--decimal"]),
        ("who,A,B\na,1,2\nb,1,2\nc,1,2\na,3,4\n", ["--layout"]),
        ("id,tutor,A,B\n1,Ann,1,2\n2,Bo,3,4\n", ["B2", "holds text"]),
        ("1,2,3,4\n5,6,7,8\n", ["line 1", "may be data"]),
        ("who,A,B,C\n", ["no values"]),
        ("paper,reviewer,confidence,score\n1,10,3,1\n2,11,4,1\n", ["D (score)", "suggests a list"]),
        (LIST.replace(".", ","), ["D2", "decimal comma"]),
        (LIST.split("\n", 1)[1].replace("1.5", "l.5"), ["C1", "not a number"]),
        ("Lee, Ann;Mon 9:00;2,85\nLee, Ann;Tue 9:00;5,76\nKim, Bo;Mon 9:00;1,84", ["--delimiter ';'"]),
        ("\n", ["is empty"]),
        (MATRIX.replace("Ann", "A\0nn"), ["not a text file"]),
        (b"PK\x03\x04\0\0", ["not a text file"]),
    ],
)
def test_a_doubtful_file_is_refused_with_its_cause_and_cell(refusal, text, words):
    message = refusal(f"in.csv {ALL}", {"in.csv": text})
    assert all(word in message for word in words), message


@pytest.mark.parametrize(
    ("other", "flag", "value"),
    [("2,5", "", 1234), ("2.5", "", 1.234), ("2", "--decimal comma", 1234), ("2", "--decimal point", 1.234)],
)
def test_other_cells_or_a_flag_settle_a_doubtful_number(summary, other, flag, value):
    found = summary(f"in.csv {ALL} {flag}", {"in.csv": f"who;A;B\nAnn;1.234;{other}\n"})
    assert found["chosen"]["Ann", "A"] == value


def test_a_workbook_gives_its_sheets_by_name(summary, refusal):
    book = openpyxl.Workbook()
    for row in [["A title"], [], ["who", "Café", 7.0, "C"], ["Ann", "1,5", 2], ["Zoë", 3, -4.25, 5]]:
        book.active.append(row)
    seats = book.create_sheet("Seats")
    for row in [["course", "room", "seats"], ["c", "x", 0], [7, "y", 2], ["CAFÉ", "z", 0]]:
        seats.append(row)
    book.save("in.xlsx")
    found = summary(f"in.xlsx {ALL}")
    assert found["chosen"] == VALUES and "in.xlsx:Seats" in found["notes"][0]
    assert list(summary("in.xlsx:Sheet --col-budget in.xlsx:seats:seats")["chosen"]) == [
        ("Ann", "7"),
        ("Zoë", "7"),
    ]
    book.active["C5"] = "=1+1"
    book.save("in.xlsx")
    assert "C5: the formula has no stored result" in refusal(f"in.xlsx {ALL}")
    assert "not a readable xlsx" in refusal(f"in.xlsx {ALL}", {"in.xlsx": MATRIX})


def workbook(name, rows, merged=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for area in merged:
        book.active.merge_cells(area)
    book.save(name)
    return book


def test_a_merged_cell_counts_for_all_that_it_spans(summary):
    rows = [[2025], [None, "Maths", None, "Art"], ["who", "A", "B", "C"], ["Ann", 2, None, 1]]
    workbook("in.xlsx", rows, ["A1:D1", "B2:C2", "B4:C4"])
    assert list(summary(f"in.xlsx {ALL}")["chosen"].values()) == [2, 2, 1]
    workbook("groups.xlsx", [["section", "course"], ["A", "Maths"], ["B"], ["C", "Art"]], ["B2:B3"])
    assert summary(f"in.xlsx {ALL} --col-groups groups.xlsx")["pairs"] == 2


def test_dates_and_padded_numbers_are_named_as_shown(summary):
    slots = [datetime.date(2025, 1, 5), datetime.datetime(2025, 1, 6, 9, 30), datetime.time(9)]
    book = workbook("in.xlsx", [["who", *slots], [7, 1, 2, 3]])
    book.active["A2"].number_format = "000"
    book.save("in.xlsx")
    names = ["2025-01-05", "2025-01-06 09:30", "09:00"]
    assert list(summary(f"in.xlsx {ALL}")["chosen"]) == [("007", name) for name in names]


def test_an_array_is_numbered_from_zero_and_never_unpickled(summary, refusal):
    np.save("in.npy", [[1, np.nan], [np.inf, 4]])
    assert summary(f"in.npy {ALL}")["chosen"] == {("0", "0"): 1, ("1", "1"): 4}
    assert "leave out --layout" in refusal(f"in.npy {ALL} --layout list")
    np.save("in.npy", np.array([[None]]))
    assert "not a NumPy array of numbers" in refusal(f"in.npy {ALL}")


HEADER = "# NUMBER ALTERNATIVES: 3\n" + "".join(
    f"# ALTERNATIVE NAME {k}: {c}\n" for k, c in enumerate("abc", 1)
)


@pytest.mark.parametrize(
    ("name", "lines", "flag", "ranks"),
    [
        ("in.soc", "2: 3,1,2\n1: 1,2,3", "", "1a2 1b3 1c1 2a2 2b3 2c1 3a1 3b2 3c3"),
        ("in.soi", "1: 2", "", "1b1"),
        ("in.soi", "1: 2", "--missing worst", "1aNone 1b1 1cNone"),
        ("in.toc", "1: {1, 3}, 2", "", "1a1 1b2 1c1"),
        ("in.toi", "1: {2,3}", "", "1b1 1c1"),
        ("in.cat", "1: {},2,{3}", "--missing worst", "1b2 1c3"),
    ],
)
def test_preflib(summary, name, lines, flag, ranks):
    found = summary(f"{name} {ALL} {flag}", {name: HEADER + lines})
    assert [f"{row}{col}{rank}" for (row, col), rank in found["chosen"].items()] == ranks.split()
    assert found["values"] == "rank"
    assert ("in no category" in str(found["notes"])) == name.endswith("cat")


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("1: 1,4", "line 5: alternative 4"),
        ("1: 1,1", "appears twice"),
        ("1: {1,2", "line 5: expected"),
        ("# NUMBER VOTERS: 2\n1: 1", "has 1 voters"),
        ("999999999999: 1", "the limits are"),
    ],
)
def test_a_faulty_preflib_file_is_refused(refusal, lines, words):
    assert words in refusal(f"in.soi {ALL}", {"in.soi": HEADER + lines})


def test_size_limits(summary, refusal, monkeypatch):
    diagonal = "".join(f"r{k},c{k},1\n" for k in range(5000))
    assert summary(f"in.csv {ALL}", {"in.csv": diagonal})["pairs"] == 5000
    assert "use --method flow" in refusal(f"in.csv {ALL} --method certified")
    monkeypatch.setattr("scotm._command.reading.MAX_NAMES", 4999)
    assert "5,000 rows and 5,000 columns" in refusal(f"in.csv {ALL}")
    with Path("in.csv").open("wb") as file:
        file.truncate(files.MAX_BYTES + 1)
    assert "limit of 200 MB" in refusal(f"in.csv {ALL}")


def test_an_encoding_can_be_named(summary, refusal):
    files = {"in.csv": MATRIX.replace("Café", "A").replace("Zoë", "Зоя").encode("cp1251")}
    assert "Windows-1252" in summary(f"in.csv {ALL}", files)["notes"][0]
    assert ("Зоя", "A") in summary(f"in.csv {ALL} --encoding cp1251")["chosen"]
    assert "cannot be read as utf-8" in refusal(f"in.csv {ALL} --encoding utf-8")


def test_a_separator_can_be_named(summary, refusal):
    line = f"in.csv {ALL} --delimiter :"
    assert summary(line, {"in.csv": MATRIX.replace(",", ":")})["chosen"] == VALUES
    files = {"in.csv": "who;A;B\nLee, Ann;1;2\nKim, Bo;3;4\n", "s.csv": "Lee, Ann;1\nKim, Bo;0\n"}
    assert "--delimiter ';'" in refusal("in.csv --row-budget s.csv", files)
    assert list(summary("in.csv --row-budget s.csv --delimiter ';'")["chosen"]) == [("Lee, Ann", "A")]


def test_a_workbooks_escapes_are_undone_and_a_first_sheet_of_prose_points_to_the_others(summary, refusal):
    book = workbook("in.xlsx", [["Fill in the next sheet."]])
    book.active.title = "Read me"
    scores = book.create_sheet("Scores")
    scores.append(["who", "A_x000D_\nB"])
    scores.append(["Ann", 1])
    book.save("in.xlsx")
    assert "FILE:SHEET reads another: in.xlsx:Scores" in refusal(f"in.xlsx {ALL}")
    assert summary(f"in.xlsx:Scores {ALL}")["chosen"] == {("Ann", "A B"): 1}


def test_preflib_names_may_differ_only_in_case(summary, refusal):
    files = {"in.soc": HEADER.replace(": c", ": A") + "1: 1,2,3", "s.csv": "A,1\na,0\nB,0\n"}
    assert summary("in.soc --col-budget s.csv", files)["chosen"] == {("1", "A"): 3}
