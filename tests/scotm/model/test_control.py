"""Limits, warm starts, bounds, threads and interrupts."""

import itertools
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
import pytest

import scotm
from scotm._kernels import threads as _threads
from scotm._model import control as _control
from scotm._model import instances

PROBLEM = instances.clouds(120, 120, 4, 0)


def passes(result):
    return sum(step.phase == "relax" for step in result.history)


def valid(result, problem=PROBLEM):
    return scotm.verify(plan=result, **problem).ok


@pytest.mark.parametrize("method", ["certified", "penalty"])
def test_an_iteration_limit_warns_and_still_gives_a_plan(method):
    with pytest.warns(scotm.ConvergenceWarning):
        result = scotm.solve(**PROBLEM, method=method, max_iterations=1)
    assert result.status == "iteration_limit"
    assert valid(result)


@pytest.mark.parametrize("method", ["certified", "penalty"])
@pytest.mark.parametrize("gamma", [0, 1e-4, 0.1])
@pytest.mark.parametrize("ticks", [0, 4])
def test_a_time_limit_gives_a_feasible_plan(method, gamma, ticks, monkeypatch):
    clock = itertools.count()
    monkeypatch.setattr(_control, "monotonic", lambda: next(clock))
    problem = instances.priority(128, 8, 0) | {"gamma": gamma}
    result = scotm.solve(**problem, method=method, time_limit=ticks, progress=False)
    assert result.status == "time_limit"
    assert valid(result, problem)


def test_a_time_limit_that_is_not_reached_changes_nothing():
    assert (scotm.solve(**PROBLEM, time_limit=1e6).plan != scotm.solve(**PROBLEM).plan).nnz == 0


def test_a_target_gap_sets_the_effort():
    usual = scotm.solve(**PROBLEM)
    loose, tight = (scotm.solve(**PROBLEM, target_gap=gap) for gap in (1e-2, usual.gap / 2))
    assert loose.status == tight.status == "target_gap"
    assert passes(loose) < passes(usual) < passes(tight)
    assert loose.gap <= 1e-2
    assert tight.gap <= usual.gap / 2
    assert scotm.solve(**instances.priority(64, 7, 0), target_gap=0).status == "stalled"


@pytest.mark.parametrize("gamma", [0, 0.1])
def test_a_cutoff_stops_with_its_proof(gamma):
    problem = PROBLEM | {"gamma": gamma}
    full = scotm.solve(**problem)
    cutoff = full.lower_bound - 0.01
    with pytest.raises(scotm.CutoffError) as caught:
        scotm.solve(**problem, cutoff=cutoff)
    for bound in caught.value.bound, scotm.lower_bound(**problem, cutoff=cutoff):
        proved = scotm.verify(plan=full.plan, certificate=bound.certificate, **problem).lower_bound
        assert bound.status == "cutoff"
        assert cutoff < bound.lower_bound == pytest.approx(proved)
    assert scotm.solve(**problem, cutoff=full.objective + 1e-9).objective == full.objective


def test_the_bound_alone_is_as_good():
    bound, result = scotm.lower_bound(**PROBLEM), scotm.solve(**PROBLEM)
    assert bound.status == "converged"
    assert result.objective - 1e-4 < bound.lower_bound <= result.objective


@pytest.mark.parametrize("change", [{}, {"gamma": 0.13}, {"q": 0.87}, {"row_budget": 5, "col_budget": 5}])
def test_a_warm_start_saves_passes(change):
    first = instances.clouds(400, 400, 4, 0)
    problem = first | change
    cold, warm = scotm.solve(**problem), scotm.solve(**problem, warm_start=scotm.solve(**first))
    assert valid(warm, problem)
    assert passes(warm) < passes(cold)
    assert warm.gap < 1e-4


def test_a_warm_start_from_another_problem_does_no_harm():
    other = scotm.solve(**instances.clouds(120, 120, 9, 1))
    assert scotm.solve(**PROBLEM, warm_start=other).gap < 1e-4
    with pytest.raises(ValueError, match=r"shape \(120, 120\)"):
        scotm.solve(**instances.clouds(30, 30, 4, 0), warm_start=other)
    with pytest.raises(ValueError, match="needs method='certified'"):
        scotm.solve(**PROBLEM, warm_start=other, method="penalty")


def test_a_feasible_start_is_never_made_worse():
    good = scotm.solve(**PROBLEM, target_gap=0)
    assert scotm.solve(**PROBLEM, warm_start=good, target_gap=1.0).objective <= good.objective + 1e-15


def test_ties_are_broken_by_the_seed():
    plans = [scotm.solve(np.ones((60, 60)), row_budget=3, col_budget=3, seed=seed).plan for seed in (0, 0, 1)]
    assert (plans[0] != plans[1]).nnz == 0
    assert plans[0].multiply(plans[2]).nnz < 60


def fingerprint(problem):
    result = scotm.solve(**problem)
    return result.plan.data.tobytes(), result.plan.indices.tobytes(), result.lower_bound


@pytest.mark.parametrize("problem", [instances.cube(2500, 16, 0), instances.ties(900, 1000, 48, 0.003, 0)])
def test_the_thread_count_does_not_change_the_answer(problem, monkeypatch):
    answers = set()
    for threads in (1, 2, 5):
        monkeypatch.setattr(_threads, "thread_count", lambda threads=threads: threads)
        answers.add(fingerprint(problem))
    assert len(answers) == 1


def test_shared_work_lets_go_of_its_arrays_while_the_other_threads_are_busy(monkeypatch):
    monkeypatch.setattr(_threads, "thread_count", lambda: 2)
    finished = threading.Event()
    _threads._pool(1, os.getpid()).submit(finished.wait)
    try:
        array = np.zeros(4)
        held = weakref.ref(array)
        _threads.in_parts(lambda start, stop, out: out[start:stop].fill(1), 0, 4, array)
        assert array.all()
        del array
        assert held() is None
    finally:
        finished.set()


def test_the_thread_count_follows_the_environment(monkeypatch):
    monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", 8)
    monkeypatch.delenv("NUMBA_NUM_THREADS", raising=False)
    monkeypatch.setenv("OMP_NUM_THREADS", "3")
    assert _threads.thread_count() == 3
    monkeypatch.setenv("NUMBA_NUM_THREADS", "8")
    assert _threads.thread_count() == 8


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_solves_work_side_by_side_and_after_a_fork():
    problem = instances.cube(1200, 16, 0)
    expected = fingerprint(problem)
    with ThreadPoolExecutor(3) as pool:
        assert set(pool.map(fingerprint, [problem] * 3)) == {expected}
    child = multiprocessing.get_context("fork").Process(
        target=lambda: sys.exit(fingerprint(problem) != expected)
    )
    child.start()
    child.join(120)
    assert child.exitcode == 0


def test_a_progress_bar_shows_only_when_asked_or_long(capsys):
    scotm.solve(**PROBLEM)
    assert capsys.readouterr().err == ""
    scotm.solve(**PROBLEM, progress=True)
    assert "bound" in capsys.readouterr().err


@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
def test_ctrl_c_ends_a_solve_that_would_take_an_hour():
    script = """
import numpy, scotm, signal, threading
signal.signal(signal.SIGINT, signal.default_int_handler)
points = numpy.random.default_rng(0).random((2, 1_000_000, 3))
scotm.solve(scotm.PointCost(*points[:, :50]), row_budget=2, col_budget=2)
threading.Timer(1.5, print, ["solving"], {"flush": True}).start()
scotm.solve(scotm.PointCost(*points), row_budget=2, col_budget=2)
"""
    with subprocess.Popen(
        [sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as child:
        try:
            child.stdout.readline()
            child.send_signal(signal.SIGINT)
            assert b"KeyboardInterrupt" in child.communicate(timeout=60)[1]
        finally:
            child.kill()


def test_an_early_stop_proves_at_least_the_trivial_bound():
    random = np.random.default_rng(0)
    cost = scotm.PointCost(random.random(1000), random.random(800) ** 2)
    with pytest.warns(scotm.ConvergenceWarning):
        assert scotm.lower_bound(cost, row_budget=8, col_budget=8, max_iterations=2).lower_bound > -1.001
