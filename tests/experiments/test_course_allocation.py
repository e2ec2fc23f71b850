from types import SimpleNamespace

import numpy as np
import pytest
from scipy.sparse import csr_array

from baselines.interface import Problem, Solution
from experiments.composition import composed
from experiments.config import resolve
from experiments.course_allocation import Settings, preferences
from experiments.course_allocation.run import Instance, load, run
from experiments.harness import fetch
from experiments.harness.files import sha256
from experiments.scoring import score
from experiments.tables import paper_figures, reported
from experiments.worker import Trial


def test_top_k_counts_students_and_not_pairs():
    ranks = np.array([[1, 2, 6, np.inf], [2, 5, 1, 1]])
    granted = Solution(csr_array(np.array([[1, 1, 1, 1], [1, 1, 0, 0]])), "matching")
    problem = Problem(1 - 1 / ranks, np.full(2, 1 / 2), np.full(4, 1 / 4), np.full(2, 4), np.full(4, 2))
    found = run(Instance(problem, ranks), SimpleNamespace(solve=lambda _: granted, score=score)).metrics
    assert (found["top1"], found["top5"], found["pairs"]) == (25, 50, 6)
    assert found["preference"] == pytest.approx(1 + 1 / 2 + 1 / 2 + 1 / 5 + 1 / 6)


def test_ranks_follow_ratings_and_ties_fall_at_random():
    ratings = np.array([[8, 1, 3, 7, 7, 2], [8, 8, 8, 8, 1, 1]], dtype=float).T  # the second wants too few
    drawn = {
        tuple(preferences.sample_ranks(ratings, 6, 1, np.random.default_rng(s))[:, 0]) for s in range(20)
    }
    assert drawn == {(1, np.inf, 4, 2, 3, 5), (1, np.inf, 4, 3, 2, 5)}
    with pytest.raises(ValueError, match="2 students are asked for, and 1 want"):
        preferences.sample_ranks(ratings, 6, 2, np.random.default_rng(0))


@pytest.mark.parametrize("dataset", ["umass", "contested", "calibrated"])
def test_generated_problems_depend_on_the_seed_alone(dataset):
    sizes = {"courses": 12, "students": 30, "row_budget": 9, "col_budget": 5}
    settings = Settings(name="course_allocation", dataset=dataset, gamma=0.1, q=0.9, **sizes)
    first, again, other = (load(settings, seed, None).problem.cost for seed in (0, 0, 1))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)
    assert np.allclose(np.sort(first, axis=0)[:5].T, [0, 1 / 2, 2 / 3, 3 / 4, 4 / 5])


def test_sections_are_joined_by_course_and_first_section_number(tmp_path, survey_files):
    (tmp_path / "anonymized_courses.xlsx").write_bytes(survey_files["anonymized_courses.xlsx"])
    asked = ["108", "107-01,02", "106-01", "105-01", "104-01", "103-01", "102-01", "101-01", "101-02"]
    mapping = [
        "question|description",
        "2|How many?",
        *(f"7_{i}|DEPT {name} " for i, name in enumerate(asked)),
    ]
    (tmp_path / "survey_column_mapping.csv").write_text("\n".join(mapping))
    (tmp_path / "survey_data.csv").write_text(",".join(f"7_{i}" for i in range(9)) + "\n8,7,6,5,4,3,2,,8\n")
    assert preferences.read_umass(tmp_path).tolist() == [[1], [2], [3], [4], [5], [6], [7], [8]]


def test_the_real_survey_has_its_known_counts(mirror):
    if not mirror:
        pytest.skip("SCOTM_DATA_MIRROR is not set")
    for name, source in fetch.manifest()["umass"].items():
        assert sha256((mirror / "umass" / name).read_bytes()) in source["sha256"]
    ratings = preferences.read_umass(mirror / "umass")
    wishes = (ratings > 1).sum(axis=0)
    assert ratings.shape == (96, 1061)
    assert ((wishes >= 1).sum(), (wishes >= 5).sum()) == (700, 626)
    assert np.bincount(ratings.astype(int).ravel())[2:].tolist() == [1523, 2229, 2727, 2901, 1763, 2866, 2356]


def test_calibrated_rankings_give_kmb_the_values_that_the_paper_reports_for_it():
    paper = paper_figures("table02")
    for seats in (10, 20, 40):
        overrides = "preset=paper", "method=kmb", "experiment.dataset=calibrated"
        config = resolve(composed(*overrides, f"experiment.row_budget={seats}"))
        found = run(load(Settings(**config.experiment), 0, None), Trial(config)).metrics
        for metric in ("top1", "top5"):
            (value,) = reported(paper, {"method": "kmb", "row_budget": seats, "metric": metric})
            assert found[metric] == pytest.approx(float(value), abs=6)
