"""The benchmark runs and can report a miss. Its timings are not judged here."""

from functools import partial

from baselines.internals import instances
from experiments.bench import parts
from experiments.bench.__main__ import main


def test_the_benchmark_writes_its_tables_and_figure(tmp_path, monkeypatch):
    monkeypatch.setattr(parts, "MAIN", {"tiny": (partial(instances.clouds, 12, 12, 3), 0)})
    monkeypatch.setattr(parts, "SMALL", {})
    monkeypatch.setattr(parts, "GROWTH_SIZES", (30, 300))
    folders = ["--yardstick", str(tmp_path), "--output", str(tmp_path)]
    main(["--only", "speed", "penalty", "growth", "--seeds", "0", *folders])
    lines = (tmp_path / "bench.md").read_text().splitlines()
    assert "MISSED" in next(line for line in lines if "time over ot.emd" in line)
    assert "skipped" in next(line for line in lines if "Penalty iteration" in line)
    assert sum(line.startswith("| tiny ") for line in lines) == 5
    assert (tmp_path / "growth.png").read_bytes().startswith(b"\x89PNG")
