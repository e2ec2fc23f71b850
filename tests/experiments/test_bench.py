"""The benchmark runs and can report a miss. Its timings are not judged here."""

import re
from functools import partial

from baselines.internals import instances
from experiments import ROOT
from experiments.bench import hard, measure, parts, scaling
from experiments.bench.__main__ import PARTS, main

MANUAL = ROOT / "docs/performance.md"


def test_the_benchmark_writes_its_tables_and_figure(tmp_path, monkeypatch):
    monkeypatch.setattr(parts, "MAIN", {"tiny": (partial(instances.clouds, 12, 12, 3), 0)})
    monkeypatch.setattr(parts, "SMALL", {})
    monkeypatch.setattr(parts, "GROWTH_SIZES", (30, 300))
    manual = tmp_path / "manual.md"
    manual.write_text(MANUAL.read_text())
    places = ["--output", str(tmp_path), "--manual", str(manual)]
    main(["--only", "speed", "penalty", "growth", "--seeds", "0", *places])
    lines = (tmp_path / "bench.md").read_text().splitlines()
    assert "MISSED" in next(line for line in lines if "time over ot.emd" in line)
    assert sum("plain NumPy over ours" in line for line in lines) == 1
    assert sum(line.startswith("| tiny ") for line in lines) == 5
    assert "| tiny: time over ot.emd" in manual.read_text()
    _, untouched = MANUAL.read_text().split("<!-- bench time_limit")
    assert manual.read_text().endswith(untouched)
    assert (tmp_path / "growth.png").read_bytes().startswith(b"\x89PNG")


def test_the_manual_has_a_place_for_each_part():
    assert sorted(re.findall(r"<!-- bench (\w+) -->", MANUAL.read_text())) == sorted(PARTS)


def test_the_parts_on_scaling_run(tmp_path, monkeypatch):
    sizes = {
        "LISTED_SIZES": (30, 60),
        "EMBEDDINGS": 40,
        "LIMITED_POINTS": 100,
        "LIMITED_SIDE": 40,
        "POINTS": 60,
    }
    for name, size in sizes.items():
        monkeypatch.setattr(scaling, name, size)
    for name, size in {
        "THIN_SIZES": (30, 60),
        "SMALL_BUDGETS": {(20, 14, 3): (1, 1)},
        "WEAK_SIDE": 20,
        "BATCH": 3,
    }.items():
        monkeypatch.setattr(hard, name, size)
    monkeypatch.setattr(measure, "MOST_REPEATS", 1)
    monkeypatch.setattr(measure, "in_new_process", lambda function, *args: function(*args))
    names = [
        "listed",
        "points",
        "embeddings",
        "time_limit",
        "upper_limits",
        "thin",
        "small_budgets",
        "batch",
        "overrun",
    ]
    main(["--only", *names, "--seeds", "0", "--output", str(tmp_path)])
    assert set(re.findall(r"^\| ([a-z_]+) ", (tmp_path / "bench.md").read_text(), re.MULTILINE)) == set(names)
