import os
import re
import shlex
import signal
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from scipy.sparse import csr_array

from scotm._command.cli import methods

DOCS = Path(__file__).parents[3] / "docs" / "match.md"
COURSES = "ratings.csv --maximize --row-budget 2 --col-budget seats.csv"
SMALL = {"in.csv": "who,A,B,C\nAnn,9,8,\nBo,7,1,\nCy,2,,\n"}


def test_the_json_of_a_matching_worked_by_hand(summary):
    seats = {"s.csv": "seats,item\n1,A\n1,B\n1,C\n"}
    found = summary("in.csv --maximize --row-budget 1 --col-budget s.csv --missing forbid", SMALL | seats)
    del found["chosen"]
    assert found == {
        "format_version": 1,
        "method": "flow",
        "values": "score",
        "pairs": 2,
        "most_pairs": 2,
        "total": 15,
        "gap": 0,
        "first_choice": {"rows": 1, "share": 1 / 3},
        "rows": {"loads": {"Ann": 1, "Bo": 1, "Cy": 0}, "empty_places": 1, "unmatched": ["Cy"]},
        "columns": {"loads": {"A": 1, "B": 1, "C": 0}, "empty_places": 1, "unmatched": ["C"]},
        "read": {
            "file": "in.csv",
            "layout": "matrix",
            "rows": {"count": 3, "first": ["Ann", "Bo", "Cy"]},
            "columns": {"count": 3, "first": ["A", "B", "C"]},
            "limits": [
                {"flag": "--col-budget", "file": "s.csv", "columns": ["A (seats)"], "names": ["B (item)"]}
            ],
        },
        "by_value": [{"label": str(value), "low": value, "high": value, "pairs": 1} for value in (8, 7)],
        "notes": ["Columns with no values: D (C)."],
        "matches": [
            {"row": "Ann", "column": "B", "value": 8, "weight": 1},
            {"row": "Bo", "column": "A", "value": 7, "weight": 1},
        ],
    }


def test_many_values_are_counted_in_bands(summary):
    np.save("in.npy", np.arange(100.0)[None])
    bands = summary("in.npy --row-budget 100")["by_value"]
    assert [(band["low"], band["pairs"]) for band in bands] == [(low, 20) for low in range(0, 100, 20)]


def test_a_method_that_leaves_places_empty_says_so_or_gives_way_to_a_minimum(match, monkeypatch):
    class Diagonal:
        plan = csr_array(np.eye(2) / 2)

    monkeypatch.setattr(methods, "solve", lambda *args, **kwargs: Diagonal)
    line, files = "in.csv --row-budget 2 --method penalty", {"in.csv": ",A,B\nAnn,5,1\nBo,2,5\n"}
    text = match(line, files).err
    assert "2 fewer than --method flow" in text and re.search("Proved gap: +7:", text)
    text = match(f"{line} --row-min 2").err
    assert re.search("Pairs: +4", text) and "the exact matching was used instead" in text


def test_the_manual_shows_what_its_commands_print(match):
    examples = re.findall(r"```console\n\$ scotm match (.*?[^\\])\n(.*?)```", DOCS.read_text(), re.DOTALL)
    assert len(examples) >= 3
    for line, shown in examples:
        result = match(shlex.join(line.replace("\\\n", "").split()))
        pattern = "(.*\n)+".join(map(re.escape, shown.split("...\n")))  # dots stand for lines left out
        assert re.fullmatch(pattern, result.out + result.err), result.out + result.err


def test_names_stay_text(match):
    files = {"in.csv": 'who,007,"=1+1"\n"Lee, Ann",1.5,2\n'}
    assert match("in.csv --row-budget 2 -o out.csv", files).code == 0
    expected = 'row,column,value,weight\n"Lee, Ann",007,1.5,1\n"Lee, Ann",\'=1+1,2,1\n'
    assert Path("out.csv").read_text() == match("in.csv --row-budget 2").out == expected
    match("in.csv --row-budget 2 -o out.xlsx")
    tab = openpyxl.load_workbook("out.xlsx").active
    assert [(cell.value, cell.data_type) for cell in tab["B"]] == [
        ("column", "s"),
        ("007", "s"),
        ("=1+1", "s"),
    ]
    assert tab["C2"].value == 1.5


@pytest.mark.parametrize("target", ["ratings.csv", "./seats.csv", "link.csv", "no/out.csv", "out.doc"])
def test_a_bad_target_is_refused_and_nothing_changes(refusal, target):
    Path("link.csv").symlink_to("seats.csv")
    before = {file: file.read_bytes() for file in Path().iterdir()}
    assert Path(target).name in refusal(f"{COURSES} -o {target}")
    assert {file: file.read_bytes() for file in Path().iterdir()} == before


def test_a_failed_write_keeps_the_old_output(refusal, monkeypatch):
    def fill_the_disk(descriptor):
        raise OSError("No space left on device")

    Path("out.csv").write_text("old")
    before = set(Path().iterdir())
    monkeypatch.setattr("os.fsync", fill_the_disk)
    assert "cannot write out.csv: No space left" in refusal(f"{COURSES} -o out.csv")
    assert Path("out.csv").read_text() == "old" and set(Path().iterdir()) == before


def test_the_plot_is_drawn_or_names_its_extra(match, refusal, monkeypatch):
    assert match(f"{COURSES} --plot out.svg").code == 0
    assert "16 of 16 possible pairs" in Path("out.svg").read_text()
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert "scotm[plot]" in refusal(f"{COURSES} --plot out.png")


@pytest.mark.parametrize("target", ["absent/../seats.csv", "bids.csv/../seats.csv", "loop.csv"])
def test_a_path_that_exists_only_once_resolved_is_checked_too(refusal, target):
    before = Path("seats.csv").read_bytes()
    Path("loop.csv").symlink_to("loop.csv")
    assert target in refusal(f"ratings.csv --col-budget seats.csv -o {target}")
    assert Path("seats.csv").read_bytes() == before


def test_a_name_with_another_separator_is_quoted(match):
    assert '"a;=1+1"' in match("in.csv --row-budget 1", {"in.csv": 'who,A\n"a;=1+1",1\n'}).out


def test_a_failed_plot_keeps_the_old_table(refusal, monkeypatch):
    def fail_on_plots(path, content):
        if path.suffix == ".svg":
            raise OSError("No space left on device")
        path.write_bytes(content)

    Path("out.csv").write_text("old")
    monkeypatch.setattr("scotm._command.cli.match.write_atomically", fail_on_plots)
    monkeypatch.setattr("scotm._command.cli.plot.picture", lambda summary, suffix: b"")
    assert "No space left" in refusal(f"{COURSES} -o out.csv --plot out.svg")
    assert Path("out.csv").read_text() == "old"


def test_dollars_in_the_plot_stay_text(match):
    text = "# NUMBER ALTERNATIVES: 1\n# CATEGORY NAME 1: $5 \\or^ $6\n1: 1\n"
    assert match("in.cat --row-budget 1 --plot out.svg", {"in.cat": text}).code == 0
    assert "$5 \\or^ $6" in Path("out.svg").read_text()


def test_an_unexpected_failure_is_not_taken_for_a_clash(refusal, monkeypatch):
    def fail(*args):
        raise EOFError("ran out of input")

    monkeypatch.setattr(methods, "best_matching", fail)
    assert "unexpected failure: EOFError: ran out of input" in refusal(COURSES, code=3)


def test_the_solvers_neither_print_nor_hold_up_ctrl_c(capfd):
    with methods._in_compiled_code():
        os.write(1, b"a line from HiGHS")
        assert signal.getsignal(signal.SIGINT) is not signal.default_int_handler
    os.write(1, b"the table")
    assert capfd.readouterr().out == "the table"
