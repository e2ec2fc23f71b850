"""Which runs a batch performs, and which it finds stored. A stub stands in for the worker."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numba
import pytest

from experiments import records, worker
from experiments.harness import batch, provenance, runner, studies
from experiments.harness.journal import Journal

RUNS = studies.batches("table03", "smoke", "generated")["all"][:3]
TIMED = [run.model_copy(update={"timed": True}) for run in RUNS]


@pytest.fixture
def perform(tmp_path, monkeypatch):
    """Perform a batch of a study, and say how many runs have been performed so far."""

    def outcome(run, *_):
        performed.append(run)
        time.sleep(0.01)
        return records.Outcome(status=call.status, seconds=len(performed))

    def call(study, runs):
        batch.perform_all(runs, tmp_path / study / "all.jsonl")
        assert [record.config for record in records.read(tmp_path / study / "all.jsonl")] == runs
        return len(performed)

    performed, call.status = [], "ok"
    monkeypatch.setattr(runner, "_outcome", outcome)
    return call


def test_no_run_is_repeated_by_another_study(perform):
    renamed = [run.model_copy(update={"method": run.method | {"label": "x"}, "reading": "y"}) for run in RUNS]
    assert (perform("one", RUNS[:2]), perform("two", renamed)) == (2, 3)


def test_nor_by_one_that_runs_beside_it(perform):
    with ThreadPoolExecutor(2) as pool:
        assert max(pool.map(perform, ["one", "two"], [RUNS, RUNS])) == 3


def test_two_batches_of_the_same_runs_perform_different_ones_at_once(perform, monkeypatch):
    both, outcome = threading.Barrier(2, timeout=20), runner._outcome
    monkeypatch.setattr(runner, "_outcome", lambda run, *_: (both.wait(), outcome(run))[1])
    with ThreadPoolExecutor(2) as pool:
        assert max(pool.map(perform, ["one", "two"], [RUNS[:2], RUNS[:2]])) == 2


def test_a_reported_time_is_never_taken_from_a_run_that_shared_the_machine(perform):
    assert [perform("one", RUNS), perform("two", TIMED), perform("three", TIMED)] == [3, 6, 6]


def test_a_repeated_batch_and_a_failed_run_are_performed_again(perform):
    assert [perform("one", RUNS), perform("one", RUNS)] == [3, 6]
    perform.status = "timeout"
    assert [perform("two", TIMED), perform("three", TIMED)] == [9, 12]


def interrupted(perform, folder):
    """Leave a journal of every run, as a batch that was killed at its very end does."""
    perform(folder.name, RUNS)
    for record in records.read(folder / "all.jsonl"):
        Journal(folder / "all.journal").add(record)
    (folder / "all.jsonl").unlink()
    return sorted(folder.glob("all.journal/*"))


def test_a_damaged_journal_entry_is_run_again(perform, tmp_path):
    empty, cut, _ = interrupted(perform, tmp_path / "one")
    empty.write_text("")
    cut.write_text(cut.read_text()[:100])
    assert perform("one", RUNS) == 3 + 2


def test_nothing_is_reused_once_the_code_has_changed(perform, tmp_path, monkeypatch):
    interrupted(perform, tmp_path / "one")
    perform("two", RUNS)
    monkeypatch.setattr(provenance, "code_hash", lambda *_: "edited")
    assert perform("one", RUNS) == 3 + 3


def test_a_batch_is_checked_against_its_grid(perform, tmp_path):
    perform("one", RUNS)
    path = tmp_path / "one/all.jsonl"
    assert batch.is_whole(path, RUNS)
    lines = path.read_text().splitlines(keepends=True)
    for damaged in ([], lines[:2], [*lines[:2], lines[2][:50]], [*lines[:2], lines[1]]):
        path.write_text("".join(damaged))
        assert not batch.is_whole(path, RUNS)


@pytest.mark.parametrize("compiles", [False, True])
def test_a_worker_compiles_every_kernel_only_if_its_cache_is_new(compiles, monkeypatch):
    calls = []
    monkeypatch.setattr(worker, "_warmed", set())
    monkeypatch.setattr(worker.scotm, "warm_up", lambda: calls.append("all kernels"))
    monkeypatch.setattr(worker, "_solve_small_problems", lambda run: compiles and numba.njit(lambda: 0)())
    worker._warm_up(SimpleNamespace(method={"name": "mine"}))
    assert calls == ["all kernels"] * compiles
