"""The scripts in docs/examples run at small sizes, and their pictures show what they say."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from skimage import data

EXAMPLES = Path(__file__).parent.parent / "docs/examples"


def axes_of(name, size):
    figure = runpy.run_path(str(EXAMPLES / f"{name}.py"))["main"](size)
    figure.draw_without_rendering()
    return figure.axes


def test_colour_transfer_takes_the_palettes_mean_colour():
    source, _, repainted = (
        ax.images[0].get_array().mean(axis=(0, 1)) for ax in axes_of("colour_transfer", 150)
    )
    wanted = data.coffee().mean(axis=(0, 1)) / 255
    assert np.abs(repainted - wanted).max() < np.abs(source - wanted).max() / 2


def test_routing_keeps_the_capacity_that_the_best_experts_pass():
    greedy, routed = (np.array([bars.datavalues for bars in ax.containers]) for ax in axes_of("routing", 64))
    assert greedy.sum() == routed.sum() == 64
    assert greedy[1].any() and not routed[1].any()


def test_outliers_are_the_points_left_out():
    _, partial = axes_of("outliers", 40)
    left = [dots.get_offsets() for dots in partial.collections if "unmatched" in dots.get_label()]
    assert [len(points) for points in left] == [6, 6]
    assert np.linalg.norm(np.concatenate(left), axis=1).min() > 2


def test_comparison_tells_feasible_plans_from_the_others():
    marginal, excess, above_bound, seconds = (ax.containers[0].datavalues for ax in axes_of("comparison", 20))
    assert marginal[1] > 0.01 and marginal[2:].max() <= 1e-8
    assert not excess[2:].any() and above_bound[2:].min() >= -1e-9
    assert len(seconds) == 4


def test_training_lowers_the_loss():
    pytest.importorskip("torch")
    losses = axes_of("training", 40)[0].lines[0].get_ydata()
    assert losses[-1] < losses[0] / 3
