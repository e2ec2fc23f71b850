"""The library and the `scotm` command keep what f963b1b released. These tests need only the library."""

import csv
import dataclasses
import json
import pickle

import numpy as np
import pytest

import scotm
from tests.release.surface import FIXTURES, describe, flags, lost, released, run

COST = np.loadtxt(FIXTURES / "pickles/cost.txt")
BUDGETS = {"row_budget": 4, "col_budget": 3}
LIBRARY = released("library")


def unpickled(name):
    return pickle.loads((FIXTURES / f"pickles/{name}.pickle").read_bytes())


@pytest.mark.parametrize("name", LIBRARY)
def test_a_public_name_keeps_its_surface(name):
    assert name in scotm.__all__
    assert lost(LIBRARY[name], describe(f"scotm.{name}"), name) == []


@pytest.mark.parametrize(
    ("now", "allowed"),
    [
        ("positional a, positional b=1, positional c=2, keyword d=3", True),
        ("positional a=0, positional b=1", True),
        ("positional a", False),
        ("positional a, positional b", False),
        ("positional a, positional b=2", False),
        ("positional a, keyword b=1", False),
        ("positional a, positional c=2, positional b=1", False),
        ("positional a, positional b=1, keyword c", False),
    ],
)
def test_only_additions_are_allowed(now, allowed):
    faults = lost({"arguments": ["positional a", "positional b=1"]}, {"arguments": now.split(", ")})
    assert (not faults) == allowed


def read_every_field(thing):
    """Pickle skips `__init__`, so a field added later is missing unless the class supplies it."""
    if dataclasses.is_dataclass(thing):
        for field in dataclasses.fields(thing):
            read_every_field(getattr(thing, field.name))
    elif isinstance(thing, tuple):
        for item in thing:
            read_every_field(item)


@pytest.mark.parametrize(
    ("name", "public"),
    {
        "certified": "Result",
        "penalty": "Result",
        "bound": "Bound",
        "matching": "Matching",
        "verification": "Verification",
        "settings": "Penalty",
        "point_cost": "PointCost",
        "sparse_cost": "SparseCost",
        "infeasible": "InfeasibleError",
        "cutoff": "CutoffError",
    }.items(),
)
def test_a_pickle_opens_whole(name, public):
    thing = unpickled(name)
    assert type(thing) is getattr(scotm, public)
    read_every_field(thing)
    for member in LIBRARY[public].get("members", []):
        getattr(thing, member)
    assert public in repr(thing)
    assert type(pickle.loads(pickle.dumps(thing))) is type(thing)


@pytest.mark.parametrize("method", ["certified", "penalty"])
def test_a_pickled_result_verifies(method):
    result = unpickled(method)
    check = scotm.verify(COST, result, **BUDGETS)
    assert check.ok
    assert check.objective == pytest.approx(result.objective)
    assert check.lower_bound == pytest.approx(result.lower_bound)
    assert result.history and len(result.pairs) == result.plan.nnz
    assert method == "certified" or result.iterates.T.shape == COST.shape


def test_pickles_start_a_solve():
    result, bound = unpickled("certified"), unpickled("bound")
    assert scotm.solve(COST, **BUDGETS, warm_start=result).objective <= result.objective + 1e-12
    for start in (bound, result.certificate):
        again = scotm.solve(COST, **BUDGETS, warm_start=start)
        assert scotm.verify(COST, again, **BUDGETS) and again.objective >= bound.lower_bound - 1e-9


def test_pickled_settings_solve():
    settings = unpickled("settings")
    assert settings == scotm.Penalty(sigma0=5.0, max_stages=10)
    assert scotm.verify(COST, scotm.solve(COST, **BUDGETS, method=settings), **BUDGETS)


@pytest.mark.parametrize(
    ("name", "dense"), [("point_cost", COST), ("sparse_cost", np.where(COST < 0.5, COST, 2))]
)
def test_a_pickled_cost_solves(name, dense):
    cost = unpickled(name)
    assert cost.shape == dense.shape
    assert cost.rows(0, 5) == pytest.approx(dense)
    assert cost.at([0, 4], [1, 6]) == pytest.approx(dense[[0, 4], [1, 6]])
    assert scotm.verify(dense, scotm.solve(cost, **BUDGETS), **BUDGETS)


def test_the_other_pickles_keep_their_content():
    matching, check, error = map(unpickled, ["matching", "verification", "infeasible"])
    assert matching.cost == pytest.approx(scotm.exact_matching(COST, **BUDGETS).cost)
    assert np.array_equal(matching.pairs, np.argwhere(matching.plan.toarray()))
    assert check and check.gap == pytest.approx(unpickled("certified").gap, abs=1e-9)
    assert (str(error), error.proven, error.rows, error.cols) == ("no plan", True, (0,), (1, 2))
    assert unpickled("cutoff").bound.lower_bound == unpickled("bound").lower_bound


def test_the_commands_keep_their_flags():
    assert lost(released("command"), flags("scotm")) == []


@pytest.fixture
def match(monkeypatch):
    monkeypatch.chdir(FIXTURES / "match")
    return lambda line: run("scotm", "match", *line.split())


@pytest.mark.parametrize("name", ["scores", "ranks"])
def test_match_keeps_its_json_and_csv(match, name, tmp_path):
    stored = json.loads((FIXTURES / f"match/{name}.json").read_text())
    earlier = tmp_path / "earlier.csv"  # a lottery breaks ties, unless they were settled before
    earlier.write_text("".join(f"{pair['row']},{pair['column']}\n" for pair in stored["output"]["matches"]))
    stored["command"] += f" --keep {earlier}"
    code, text = match(stored["command"] + " --json")
    old, new = stored["output"], json.loads(text)
    assert code == 0
    assert old.pop("notes") and {type(note) for note in new["notes"]} <= {str}  # their wording is free
    assert lost(old | {"total": pytest.approx(old["total"])}, new) == []

    code, text = match(stored["command"])
    header, *lines = csv.reader(text.splitlines())
    assert code == 0 and header[:4] == ["row", "column", "value", "weight"]
    assert [line[:2] for line in lines] == [[pair["row"], pair["column"]] for pair in old["matches"]]


@pytest.mark.parametrize(
    ("line", "code"),
    [
        ("ratings.csv --row-budget 2 --row-min 2 --col-budget 1", 1),
        ("ratings.csv", 2),
        ("absent.csv --row-budget 1", 2),
        ("ratings.csv --row-budget 1 --no-such-flag", 2),
        ("ratings.csv --row-budget 1 --maximize --ranks", 2),
    ],
)
def test_match_keeps_its_exit_codes(match, line, code):
    assert match(line) == (code, "")


def test_an_interrupted_match_exits_with_130(match, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(json, "dumps", interrupt)
    assert match("ratings.csv --row-budget 1 --json")[0] == 130


def test_reproduce_refuses_a_file_for_its_folder():
    assert run("scotm", "reproduce", __file__, "--dry-run")[0] == 2
