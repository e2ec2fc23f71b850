import numpy as np
import pytest
from matplotlib.text import Text

from experiments.clouds import Settings, figures, run
from experiments.composition import composed
from experiments.config import resolve
from experiments.harness import provenance
from experiments.records import Record
from experiments.worker import Trial


def load(*overrides):
    config = resolve(composed("experiment=clouds", "keep_plan=true", *overrides))
    return run.load(Settings(**config.experiment), config.seed, None), config


def outcome(*overrides):
    problem, config = load(*overrides)
    return run.run(problem, Trial(config))


def test_clouds_follow_the_mixture_and_both_scalings_share_them():
    (raw, _), (scaled, _) = (
        load("experiment.points=1000", f"experiment.scaling={s}") for s in ("raw", "max")
    )
    points = np.vstack([raw.row_points, raw.col_points])
    assert points.mean(axis=0) == pytest.approx([1, 1], abs=0.1)
    assert np.cov(points.T) == pytest.approx(np.array([[2, 1], [1, 2]]), abs=0.2)
    assert raw.cost[3, 7] == pytest.approx(((raw.row_points[3] - raw.col_points[7]) ** 2).sum())
    assert np.array_equal(scaled.cost, raw.cost / raw.cost.max())


def test_structured_plans_are_the_same_at_both_scalings_as_table_1_assumes():
    raw, scaled = (
        outcome("method=structured", "method.clusters=2", "experiment.points=10", f"experiment.scaling={s}")
        for s in ("raw", "max")
    )
    assert raw.metrics["nonzero"] > 10
    assert (raw.plan.rows, raw.plan.cols) == (scaled.plan.rows, scaled.plan.cols)
    assert raw.plan.values == pytest.approx(scaled.plan.values)


def test_figure_1_draws_the_stored_pairs_and_names_a_failed_run():
    problem, config = load("method=network_simplex", "experiment.points=5")
    found = run.run(problem, Trial(config))
    assert found.metrics["nonzero"] == 20  # a permutation
    data = {"name": "two_gaussians", "origin": "generated"}
    rest = {"config": config, "seed": 0, "data": data, "versions": provenance.versions(config), "machine": {}}
    figure = figures.figure1_matched_points([Record(**dict(found), **rest), Record(status="timeout", **rest)])
    ends = np.stack([problem.row_points[found.plan.rows], problem.col_points[found.plan.cols]], axis=1)
    assert np.array_equal(figure.axes[0].collections[0].get_segments(), ends)
    assert "time-out" in {text.get_text() for text in figure.findobj(Text)}
