"""A kernel is compiled again exactly when what it is made of has changed."""

import errno
import importlib
import sys

import pytest

from scotm._kernels import cache

CALLER = """
import callee
from callee import inner
from scotm._kernels.jit import kernel

@kernel
def outer(pair):
    return inner(pair) + callee.OFFSET + callee.STEPS[0]
"""
CALLEE = """
from collections import namedtuple
from scotm._kernels.jit import leaf

Pair = namedtuple("Pair", "first second")
FACTOR, OFFSET, UNUSED = 10, 0, 0
STEPS = (0, 1)

@leaf
def inner(pair):
    return FACTOR * pair.first + 1
"""


@pytest.fixture
def call(tmp_path, monkeypatch):
    """Import the two modules afresh from a new folder; give the result, and whether it was compiled."""
    monkeypatch.setattr(cache, "FOLDER", tmp_path / "cache")

    def call(callee=CALLEE):
        folder = tmp_path / str(len(list(tmp_path.iterdir())))
        folder.mkdir()
        (folder / "caller.py").write_text(CALLER)
        (folder / "callee.py").write_text(callee)
        monkeypatch.syspath_prepend(folder)
        try:
            caller = importlib.import_module("caller")
            return caller.outer(caller.callee.Pair(2, 3)), bool(caller.outer.stats.cache_misses)
        finally:
            del sys.modules["caller"], sys.modules["callee"]

    return call


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("+ 1", "+ 2", (22, True)),
        ("10, 0, 0", "20, 0, 0", (41, True)),
        ("10, 0, 0", "10, 5, 0", (26, True)),
        ("(0, 1)", "(3, 1)", (24, True)),
        ("first second", "second first", (31, True)),
        ("10, 0, 0", "10, 0, 7", (21, False)),
        ("@leaf", "def helper():\n    pass\n\n# A comment.\n@leaf", (21, False)),
    ],
)
def test_only_an_edit_to_what_is_compiled_compiles_again(call, old, new, expected):
    assert call() == (21, True)
    assert call(CALLEE.replace(old, new)) == expected


@pytest.mark.parametrize("package", ["numba", "llvmlite"])
def test_another_compiler_has_entries_of_its_own(call, package, monkeypatch):
    call()
    entries = len(list(cache.FOLDER.glob("*.nbi")))
    monkeypatch.setattr(f"{package}.__version__", "0.0.1")
    assert call() == (21, True)
    assert len(list(cache.FOLDER.glob("*.nbi"))) == 2 * entries


@pytest.mark.parametrize("files", ["*.nbi", "*.nbc"])
def test_a_damaged_entry_is_replaced(call, caplog, files):
    call()
    for file in cache.FOLDER.glob(files):
        file.write_bytes(file.read_bytes()[:20])
    assert call() == (21, True)
    assert f"a damaged kernel in {cache.FOLDER}" in caplog.text
    assert call() == (21, False)


def test_a_full_disk_costs_only_time(call, caplog, monkeypatch):
    def fill_the_disk(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(cache.IndexDataCacheFile, "_save_data", fill_the_disk)
    assert [call(), call()] == [(21, True)] * 2
    assert caplog.text.count("compiling kernels") == 1
    assert caplog.text.count(f"cannot be kept in {cache.FOLDER} (No space left on device)") == 1
