"""Which runs the store performs, and which it finds. A stub stands in for the worker."""

import errno
import gzip
import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from experiments import records
from experiments.composition import composed
from experiments.config import ConfigError, resolve
from experiments.harness import batch, code, memory, provenance, runner
from experiments.harness.store import Store

RUN = resolve(composed("experiment=priority", "method=kmb", "data=generated"))
RUNS = [RUN.model_copy(update={"seed": seed}) for seed in range(3)]
TIMED = [run.model_copy(update={"timed": True}) for run in RUNS]


@pytest.fixture
def perform(tmp_path, monkeypatch):
    """Perform a batch into `view.jsonl`, and say how many runs have been performed so far."""

    def outcome(run, *_):
        performed.append(run)
        time.sleep(0.01)
        return records.Outcome(status=call.status, seconds=len(performed))

    def call(runs, **options):
        found = batch.perform_all("test", runs, Store(**options))
        assert [record.config for record in found] == runs
        records.write(tmp_path / "view.jsonl", found)
        return len(performed)

    performed, call.status = [], "ok"
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(runner, "_outcome", outcome)
    return call


def test_no_run_is_repeated_under_another_name(perform):
    names = {"method": RUN.method | {"name": "x", "label": "X"}, "reading": "y", "preset": "z"}
    assert (perform(RUNS[:2]), perform([run.model_copy(update=names) for run in RUNS])) == (2, 3)


def test_two_batches_of_the_same_runs_perform_different_ones_at_once(perform, monkeypatch):
    both, outcome = threading.Barrier(2, timeout=20), runner._outcome
    monkeypatch.setattr(runner, "_outcome", lambda run, *_: (both.wait(), outcome(run))[1])
    with ThreadPoolExecutor(2) as pool:
        assert max(pool.map(perform, [RUNS[:2], RUNS[:2]])) == 2


def test_batches_that_start_together_read_their_methods_code_in_turn(monkeypatch):
    def parse(source):
        assert inside.acquire(blocking=False), "Python 3.11 fails if two threads parse at once"
        time.sleep(0.05)
        inside.release()
        parsed.append(source)

    inside, parsed = threading.Lock(), []
    monkeypatch.setattr(code, "ast", SimpleNamespace(parse=parse, walk=lambda _: []))
    monkeypatch.setattr(code, "_imports", code._imports.__wrapped__)
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(code.of_run, ["priority"] * 2, ["kmb", "lbf"]))
    assert len(parsed) == 2


def test_a_timed_run_serves_for_an_untimed_one_but_not_the_other_way(perform):
    assert [perform(runs) for runs in (TIMED[:1], RUNS, TIMED, TIMED)] == [1, 3, 5, 5]


def test_each_kind_of_processor_has_its_own_times(perform, tmp_path, monkeypatch):
    assert perform(RUNS[:1] + TIMED[1:]) == 3
    with monkeypatch.context() as elsewhere:
        elsewhere.setattr(provenance, "processor", lambda: "another")
        view, runs = tmp_path / "view.jsonl", RUNS[:1] + TIMED[1:]
        assert not batch.is_current(view, runs, Store())
        assert batch.is_current(view, runs, Store(), on_this_machine=False)  # as a login node asks
        assert perform(runs) == 5
    assert perform(runs) == 5


def test_a_forced_run_is_performed_once_and_replaces_the_stored_one(perform, tmp_path):
    perform(RUNS), perform(TIMED)
    now = runner.now()
    assert [perform(RUNS, forced_at=now), perform(RUNS, forced_at=now), perform(RUNS)] == [9, 9, 9]
    assert [record.seconds for record in records.read(tmp_path / "view.jsonl")] == [7, 8, 9]


@pytest.mark.parametrize(("status", "count"), [("error", 6), ("timeout", 3), ("infeasible", 3)])
def test_only_an_error_is_tried_again(perform, status, count):
    perform.status = status
    assert [perform(RUNS), perform(RUNS)] == [3, count]


def test_a_damaged_entry_is_run_again(perform, tmp_path):
    perform(RUNS)
    empty, cut, _ = tmp_path.glob("results/store/runs/*/*")
    empty.write_text("")
    cut.write_text(cut.read_text()[:100])
    assert [perform(RUNS), perform(RUNS)] == [5, 5]


def test_a_full_disk_leaves_the_store_whole(perform, tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    perform(RUNS[:1])
    with monkeypatch.context() as disk, pytest.raises(OSError, match="No space"):
        disk.setattr(os, "fsync", full)
        perform(RUNS)
    assert len(list(tmp_path.glob("results/store/runs/*/*"))) == 1
    assert perform(RUNS) == 2 + 2


def test_a_view_is_checked_against_its_runs(perform, tmp_path):
    perform(RUNS)
    view = tmp_path / "view.jsonl"
    assert batch.is_current(view, RUNS, Store()) and not batch.is_current(view, TIMED, Store())
    lines = view.read_text().splitlines(keepends=True)
    for damaged in ([], lines[:2], [*lines[:2], lines[2][:50]], [*lines[:2], lines[1]]):
        view.write_text("".join(damaged))
        assert not batch.is_current(view, RUNS, Store())


def test_an_upgraded_package_makes_other_runs(perform, tmp_path, monkeypatch):
    perform(RUNS)
    (tmp_path / "site/ortools-99.dist-info").mkdir(parents=True)
    (tmp_path / "site/ortools-99.dist-info/METADATA").write_text("Name: ortools\nVersion: 99\n")
    monkeypatch.syspath_prepend(tmp_path / "site")
    assert code.packages()["ortools"] == "99"
    assert not batch.is_current(tmp_path / "view.jsonl", RUNS, Store())
    assert perform(RUNS) == 6


def test_a_published_record_stands_in_only_when_asked_and_is_marked(perform, tmp_path):
    view, published = tmp_path / "view.jsonl", tmp_path / "published"
    with pytest.raises(ConfigError, match="no published records"):
        perform(RUNS, published=published)
    perform([TIMED[0], RUNS[1]])
    (published / "runs/study").mkdir(parents=True)
    elsewhere = view.read_text().replace('"code":"', '"code":"old').replace('"processor":"', '"processor":"x')
    (published / "runs/study/kmb.jsonl.gz").write_bytes(gzip.compress(elsewhere.encode()))

    assert perform(TIMED, published=published) == 2 + 2  # One was not timed, and one is not there.
    assert [record.published for record in records.read(view)] == [True, False, False]
    assert batch.is_current(view, TIMED, Store(published=published))
    assert not batch.is_current(view, TIMED, Store())
    assert perform(TIMED[:1], published=published, forced_at=runner.now()) == 5
    other = TIMED[0].model_copy(update={"experiment": RUN.experiment | {"h": 7}})
    assert perform([other], published=published) == 6


@pytest.mark.parametrize(
    ("groups", "file"),
    [("0::/job/step", "job/memory.max"), ("4:memory:/job/step", "memory/job/memory.limit_in_bytes")],
)
def test_batches_share_out_the_memory_of_their_container_or_job(tmp_path, groups, file):
    for name, text in {"proc/self/cgroup": groups, f"sys/fs/cgroup/{file}": "1000\n"}.items():
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_text(text)
    (tmp_path / "sys/fs/cgroup/memory.max").write_text("max\n")
    assert memory.limit_bytes(tmp_path) == 1000
