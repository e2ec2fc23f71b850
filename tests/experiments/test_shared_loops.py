"""SCOTM and its rounded row come from one run of the loops, and equal what each gives alone."""

from unittest import mock

import pytest

from baselines import scotm_penalty
from experiments import worker
from experiments.composition import composed
from experiments.config import resolve
from experiments.harness import batch, studies


def performed(*jobs):
    """The outcome of each job, in order on this process as on a worker, and how often the loops ran."""
    outcomes, loops = [], 0
    for job in jobs:
        worker.prepare(resolve(composed("experiment=clouds", "preset=smoke", *job.split())), None)
        with mock.patch.object(scotm_penalty, "result_for", wraps=scotm_penalty.result_for) as spy:
            outcomes.append(worker.execute())
        loops += spy.call_count
    return outcomes, loops


def test_the_rounded_run_takes_over_the_loops_and_their_time():
    (plain, shared), loops = performed("method=scotm_penalty", "method=scotm_rounded")
    (alone,), _ = performed("method=scotm_rounded")
    assert loops == 1 and shared.seconds > plain.seconds
    assert shared.model_dump(exclude={"seconds"}) == alone.model_dump(exclude={"seconds"})
    assert shared.metrics["feasible"] and not plain.metrics["feasible"]


@pytest.mark.parametrize("other", ["seed=1", "method.theta=3", "experiment.gamma=0.2", "timed=true"])
def test_a_run_with_other_settings_takes_over_nothing(other):
    assert performed("method=scotm_penalty", f"method=scotm_rounded {other}")[1] == 2


def test_the_two_runs_share_a_job_and_follow_each_other():
    runs = studies.batches("table10", "paper", "generated")["scotm_penalty"]
    assert [runs[number].method["name"] for number in batch._order(runs)] == 4 * [
        "scotm_penalty",
        "scotm_rounded",
    ]
