import os
import shutil
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest

from scotm._command.cli.reproduce import suite_files

ROOT = Path(__file__).parents[1]
LOCAL = ["data/cache/a/download.csv", "results/quick/table.md", "experiments/__pycache__/a.pyc", "notes.txt"]
NEW = ["experiments/new/rules.txt", "data/new/claims.csv"]


def python(*args, cwd, **env):
    return subprocess.run(
        [sys.executable, *args], cwd=cwd, env=os.environ | env, capture_output=True, text=True
    )


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """A folder with a used checkout, its sdist unpacked, and the wheels of both unpacked."""
    folder = tmp_path_factory.mktemp("built")
    checkout = folder / "checkout"
    shutil.copytree(ROOT, checkout, ignore=shutil.ignore_patterns(".*", "cache", "results", "dist", "*venv"))
    for name in LOCAL + NEW:
        (checkout / name).parent.mkdir(parents=True, exist_ok=True)
        (checkout / name).write_text("x")

    def build(source, target):
        done = python("-m", "hatchling", "build", "-t", target, cwd=source)
        assert done.returncode == 0, done.stderr
        return next(source.glob("dist/*.whl" if target == "wheel" else "dist/*.tar.gz"))

    with tarfile.open(build(checkout, "sdist")) as sdist:
        sdist.extraction_filter = getattr(tarfile, "data_filter", None)  # Filters came with Python 3.11.4.
        sdist.extractall(folder)
    next(folder.glob("scotm-*")).rename(folder / "sdist")
    for source in ("checkout", "sdist"):
        with zipfile.ZipFile(build(folder / source, "wheel")) as wheel:
            wheel.extractall(folder / f"from_{source}")
    return folder


def listing(folder):
    return {file.relative_to(folder) for file in folder.rglob("*") if file.is_file()}


def test_the_wheel_holds_scotm_and_the_suite_and_nothing_local(built):
    wheel = built / "from_checkout"
    assert [path.name for path in wheel.iterdir() if path.suffix != ".dist-info"] == ["scotm"]
    assert (wheel / "scotm/py.typed").exists()
    assert "scotm = scotm._command.cli.main:main" in next(wheel.glob("*/entry_points.txt")).read_text()
    assert listing(wheel / "scotm/_suite") == {*suite_files(), *map(Path, NEW)}
    assert not any((built / "sdist" / name).exists() for name in LOCAL)
    assert listing(wheel) == listing(built / "from_sdist")


def test_a_match_loads_no_heavy_package_and_compiles_nothing(built, tmp_path):
    code = f"""
import sys, scotm
from scotm._command.cli.main import main
main(["match", {str(ROOT / "data/examples/bids.csv")!r}, "--col-budget", "1", "-o", "out.xlsx"])
print(scotm.__file__, {{"hydra", "snakemake", "pandas", "matplotlib"}} & set(sys.modules))
"""
    wheel = built / "from_checkout"
    done = python("-Bc", code, cwd=tmp_path, PYTHONPATH=str(wheel), NUMBA_CACHE_DIR=str(tmp_path))
    assert done.stdout.endswith(f"{wheel / 'scotm/__init__.py'} set()\n"), done.stderr
    assert listing(tmp_path) == {Path("out.xlsx")}


def test_reproduce_runs_snakemake_in_a_copy_and_keeps_edits(built, tmp_path):
    def reproduce():
        args = ["reproduce", "run", "figure1", "--dry-run", "--config", "preset=smoke", "data=generated"]
        return python("-Bm", "scotm", *args, cwd=tmp_path, PYTHONPATH=str(built / "from_checkout"))

    first = reproduce()
    assert first.returncode == 0 and "results/smoke" in first.stdout + first.stderr, first.stderr
    assert (tmp_path / "run" / NEW[0]).exists()
    (tmp_path / "run/Snakefile").write_text("import os\nos._exit(42)\n")
    second = reproduce()
    assert second.returncode == 42 and "kept run/Snakefile" in second.stderr
