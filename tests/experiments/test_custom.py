"""`experiment=custom`: reading a researcher's files, and telling them apart."""

import hashlib

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linear_sum_assignment

from experiments import worker
from experiments.composition import composed
from experiments.config import ConfigError, resolve
from experiments.custom import Settings
from experiments.custom.readers import read
from experiments.harness import provenance

COST = pd.DataFrame(
    [[0.5, 1.25, np.inf, 2], [-1.5, 0.75, 3, 0.125], [4, 2.5, 1, 0.25]], ["x", "y", "z"], list("ABCD")
)
NUMBERED = pd.DataFrame(COST.values).rename_axis(index="i", columns="j")
WRITERS = {
    "matrix.csv": COST.to_csv,
    "numbers.csv": lambda path: COST.to_csv(path, header=False, index=False),
    "header.csv": lambda path: COST.to_csv(path, index=False),
    "index.tsv": lambda path: COST.to_csv(path, header=False, sep="\t"),
    "unnamed.csv": pd.DataFrame(COST.values).to_csv,
    "european.csv": lambda path: COST.to_csv(path, sep=";", decimal=",", encoding="utf-8-sig"),
    "list.csv": COST.stack().rename("cost").to_csv,
    "numbered_list.csv": NUMBERED.stack().drop((0, 2))[::-1].rename("cost").to_csv,
    "savetxt.txt": lambda path: np.savetxt(path, COST, header="my costs"),
    "book.xlsx": COST.to_excel,
    "array.npy": lambda path: np.save(path, np.asfortranarray(COST, np.float32)),
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    COST.to_csv("cost.csv")
    return tmp_path


def custom(*overrides):
    base = "experiment=custom", "experiment.cost=cost.csv", "method=scotm_certified", "keep_plan=true"
    return resolve(composed(*base, *overrides))


def perform(run):
    worker.prepare(run, None)
    return worker.execute()


@pytest.mark.parametrize("name", WRITERS)
def test_costs_are_read_as_common_tools_write_them(name):
    WRITERS[name](name)
    np.testing.assert_array_equal(read(name, None, None, "auto", "auto").cost, COST)


@pytest.mark.parametrize("text", ["1\n2\n5", "w\n1\n2\n5", "1,2,5", "1 2 5", "name,w\nz,5\nx,1\ny,2"])
def test_weights_follow_names_or_positions_and_sum_to_one(folder, text):
    (folder / "a.csv").write_text(text)
    np.save("b.npy", [0, 1, 1, 2])
    _, a, b, _ = read("cost.csv", "a.csv", "b.npy", "auto", "auto")
    np.testing.assert_allclose(np.r_[a, b], [1 / 8, 2 / 8, 5 / 8, 0, 1 / 4, 1 / 4, 1 / 2])


@pytest.mark.parametrize(
    ("text", "layout", "shape"),
    [
        ("0,1\n0.5,0.25\n1.5,2", "header", (2, 2)),
        ("0,1\n0.5,0.25\n1.5,2", "numbers", (3, 2)),
        ("id,A,B\n7,0.5,2\n9,1.5,2", "matrix", (2, 2)),
        ("0,0,0.5\n0,1,2\n1,0,1.5\n1,1,3", "list", (2, 2)),
    ],
)
def test_numbers_that_may_be_names_need_a_layout(folder, text, layout, shape):
    (folder / "cost.csv").write_text(text)
    with pytest.raises(ConfigError, match=r"experiment\.layout"):
        read("cost.csv", None, None, "auto", "auto")
    assert read("cost.csv", None, None, layout, "auto").cost.shape == shape


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("cost.csv", "", "is empty"),
        ("cost.csv", "0.5,1.5\n2.5,oops", "line 2, cell B2: 'oops' is not a number"),
        ("cost.csv", "0.5,1.5\n2.5,nan", "row 1, column 1 has no cost"),
        ("cost.csv", "0.5,1.5\n2.5", "row 1, column 1 has no cost"),
        ("cost.csv", "0.5 1.5\n2.5", "row 1, column 1 has no cost"),
        ("cost.csv", "0.5,1.5\n2.5,-inf", "-inf"),
        ("cost.csv", "1,250;3,000\n2,500;1,000", "experiment.decimal=comma"),
        ("a.csv", "1\n2", "2 entries for 3 rows"),
        ("a.csv", "1\n-2\n3", "'-2' is not a weight"),
        ("a.csv", "0\n0\n0", "all 0"),
        ("a.csv", "x,1\ny,2", "no weight for z"),
        ("a.csv", "x,1\ny,2\nzz,3", "no row is called 'zz'"),
    ],
)
def test_a_fault_in_a_file_is_named(folder, name, text, message):
    (folder / "a.csv").write_text("1\n1\n1")
    (folder / name).write_text(text)
    with pytest.raises(ConfigError, match=message):
        read("cost.csv", "a.csv", None, "auto", "auto")


def test_a_missing_file_is_a_fault_of_the_config():
    with pytest.raises(ConfigError, match=r"there is no file 'b\.csv'"):
        custom("experiment.col_weights=b.csv")


def test_an_edited_file_is_never_taken_for_the_old_one(folder):
    old = custom()
    data = provenance.data(old)
    assert data.origin == "user-supplied"
    assert data.files == {"cost.csv": hashlib.sha256((folder / "cost.csv").read_bytes()).hexdigest()}
    (COST + 1).to_csv("cost.csv")
    assert custom().identity() != old.identity()
    assert provenance.data(custom()).files != data.files
    for step in (provenance.data, perform):
        with pytest.raises(ConfigError, match=r"cost\.csv has changed"):
            step(old)


def test_budgets_of_one_give_the_best_assignment():
    cost = np.random.default_rng(0).random((6, 6))
    np.savetxt("cost.csv", cost)
    plan = perform(custom("experiment.row_budget=1", "experiment.col_budget=1")).plan
    assert plan.cols == linear_sum_assignment(cost)[1].tolist()


def test_gamma_scales_with_the_costs_and_ignores_a_shift():
    cost = np.random.default_rng(0).random((4, 5))

    def masses(matrix, gamma):
        np.savetxt("cost.csv", matrix)
        plan = perform(
            custom("experiment.row_budget=5", "experiment.col_budget=4", f"experiment.gamma={gamma}")
        ).plan
        dense = np.zeros(plan.shape)
        dense[plan.rows, plan.cols] = plan.values
        return dense

    plain = masses(cost, 0.1)
    assert np.abs(masses(1000 * cost + 7, 100) - plain).max() < 1e-4
    assert np.abs(masses(1000 * cost, "null") - masses(cost, "auto")).max() < 1e-4
    assert np.abs(masses(1000 * cost, 0.1) - plain).max() > 1e-2


def test_a_list_with_a_fourth_column_is_read_as_the_command_reads_it(folder):
    (folder / "cost.csv").write_text("from,to,cost,conflict\nx,A,1,\nx,B,2,yes\ny,A,3,\ny,B,4,\n")
    np.testing.assert_array_equal(read("cost.csv", None, None, "auto", "auto").cost, [[1, np.inf], [3, 4]])


def test_a_separator_and_an_encoding_can_be_named(folder):
    (folder / "cost.csv").write_bytes("из:A:B\nЮ:0.5:2\nЯ:3:4.5\n".encode("cp1251"))
    (folder / "a.csv").write_bytes("Я:3\nЮ:1\n".encode("cp1251"))
    run = custom("experiment.row_weights=a.csv", "experiment.delimiter=':'", "experiment.encoding=cp1251")
    np.testing.assert_allclose(Settings(**run.experiment).read().a, [0.25, 0.75])


@pytest.mark.parametrize("fmt", ["%.18e", "%8.3f", "%g"])
def test_columns_may_be_aligned_with_spaces(fmt):
    np.savetxt("cost.txt", COST, fmt, header="costs, in euros")
    np.testing.assert_array_equal(read("cost.txt", None, None, "auto", "auto").cost, COST)
