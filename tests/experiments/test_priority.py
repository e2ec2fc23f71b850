from types import SimpleNamespace

import numpy as np
import pytest
from scipy.sparse import csr_array

from baselines.interface import Problem, Solution
from experiments.composition import composed
from experiments.config import resolve
from experiments.priority import Settings
from experiments.priority.run import load, run
from experiments.scoring import score
from experiments.worker import Trial


def test_metrics_count_the_pairs_of_prioritised_rows():
    thirds, budget = np.full(3, 1 / 3), np.full(3, 3)
    problem = Problem(
        np.arange(9.0).reshape(3, 3), thirds, thirds, budget, budget, row_min=np.array([2, 0, 2])
    )
    granted = Solution(csr_array(np.array([[1, 1, 0], [1, 1, 0], [0, 0, 1]])), "matching")
    found = run(problem, SimpleNamespace(solve=lambda _: granted, score=score)).metrics
    assert [found[key] for key in ("pppm", "psmbpp", "fewest", "mean_cost")] == [60, 50, 1, 3.2]


@pytest.mark.parametrize(
    ("method", "kept"),
    [("scotm_penalty", True), ("scotm_certified", True), ("exact_minimum", True), ("exact", False)],
)
def test_only_methods_that_are_told_of_priorities_keep_them(method, kept):
    config = resolve(composed("experiment=priority", "experiment.h=8", f"method={method}"))
    problem = load(Settings(**config.experiment), 0, None)
    assert problem.a[problem.row_min > 0] == pytest.approx([8 / 32] * 3)
    assert (run(problem, Trial(config)).metrics["fewest"] >= 8) == kept
