import dataclasses
import io
import itertools
import zipfile
from functools import cache

import numpy as np
import ot
import pytest
from scipy.optimize import linprog
from scipy.spatial.distance import pdist
from scipy.stats import binom

import scotm
from baselines import exact, q_dot, scotm_certified, sparsity_constrained
from baselines.scotm_certified import result_for
from experiments import render
from experiments.coil20 import (
    METHOD_NAMES,
    Settings,
    bounds,
    images,
    picks,
    rates,
    run,
    search,
    skeletons,
    tables,
)
from experiments.coil20.database import Database, Shape, split
from experiments.coil20.objectives import objective
from experiments.composition import composed
from experiments.config import ConfigError, resolve
from experiments.harness import fetch, provenance, runner, studies
from experiments.records import DataUsed, Record
from experiments.scoring import score
from experiments.worker import Trial

METHODS = ["network_simplex", "sparsity_constrained", "q_dot", "scotm_certified"]


@cache
def config(method="scotm_certified", **settings):
    overrides = [f"experiment.{key}={value}" for key, value in settings.items()]
    return resolve(composed("experiment=coil20", "preset=smoke", f"method={method}", *overrides))


def settings(method="scotm_certified", **changes):
    return Settings(**config(method, **changes).experiment)


def perform(chosen, origin="generated stand-in"):
    record = runner.perform(chosen, DataUsed(name="coil20", origin=origin))
    assert record.status == "ok", record.message
    return record


def bound(chosen, x, y, stages=bounds.STAGES):
    return objective(chosen).bounds(x, Database([Shape((1, 0), y)]), np.arange(1), stages)[0]


def clouds(m, n, seed=0):
    rng = np.random.default_rng(seed)
    return rng.normal(0, 0.3, (m, 2)), rng.normal(0, 0.3, (n, 2))


def test_a_silhouette_is_the_largest_region_without_holes():
    image = np.full((40, 40), 5, np.uint8)
    image[10:30, 5:25] = image[2:5, 35:38] = 200
    image[15:20, 10:15] = 0
    expected = np.zeros((40, 40), bool)
    expected[10:30, 5:25] = True
    assert (skeletons.silhouette(image, 20) == expected).all()
    with pytest.raises(ValueError, match="no pixel above"):
        skeletons.silhouette(image, 200)


def test_an_upright_bar_becomes_64_points_along_the_first_axis():
    image = np.zeros((128, 128), np.uint8)
    image[4:124, 30:37] = 255
    points = skeletons.spread_sample(skeletons.skeleton(image, 40), 64)
    points = skeletons.posed(points, settings().preprocessing)
    assert points.shape == (64, 2)
    assert np.abs(points[:, 1]).max() < 3
    assert np.ptp(points[:, 0]) > 110
    assert np.diff(np.sort(points[:, 0])).max() < 3.1


def test_signs_by_skew_undo_any_rotation_and_shift():
    points = np.random.default_rng(0).exponential([3, 1], (50, 2))
    turn = np.array([[np.cos(2), np.sin(2)], [-np.sin(2), np.cos(2)]])
    assert np.allclose(skeletons.aligned(points @ turn + 7, "skew"), skeletons.aligned(points, "skew"))


def test_queries_are_the_other_views_and_a_subset_is_a_balanced_start():
    database, whole = split(settings(queries=6), 0, None)
    _, some = split(settings(queries=3, removal=0.3), 0, None)
    assert [view.name for view in database.views] == list(itertools.product((1, 2, 3), (0, 36)))
    assert sorted(query.name for query in whole) == list(itertools.product((1, 2, 3), (18, 54)))
    assert sorted(query.name[0] for query in some) == [1, 2, 3]
    for full, thin in zip(whole, some, strict=False):
        assert set(map(tuple, thin.points)) < set(map(tuple, full.points))
        assert abs(len(thin.points) - 0.7 * len(full.points)) <= 0.5


def test_aligning_after_the_removal_turns_the_same_points_onto_their_own_axes():
    before, after = (
        split(settings(removal=0.3, align=way), 0, None)[1][0].points for way in ("before", "after")
    )
    np.testing.assert_allclose(pdist(before), pdist(after))
    assert np.abs([*after.mean(0), np.cov(after.T)[0, 1]]).max() < 1e-12 < np.abs(before.mean(0)).max()


def test_proportional_skeletons_keep_one_share_of_their_pixels():
    names = images.names(3, 4)[::2]
    lengths = np.array(
        [len(skeletons.skeleton(image, 40)) for image in images.read(images.stand_in(names), names)]
    )
    database, _ = split(settings(**{"preprocessing.sampling": "proportional"}), 0, None)
    assert np.ptp(database.sizes) > 2
    np.testing.assert_allclose(database.sizes, np.minimum(64 * lengths / lengths.mean(), lengths), atol=1)


@pytest.mark.parametrize(("name", "declared"), METHOD_NAMES.items())
def test_a_methods_name_ranks_as_its_config_declares(name, declared):
    assert settings(name).ranked_as == declared
    assert objective(settings("exact", ranked_as=name, reg_factor=1)) == objective(
        settings(name, reg_factor=1)
    )


@pytest.mark.parametrize("method", ["q_dot", "sparsity_constrained", "scotm_certified"])
def test_ranking_by_transport_cost_picks_the_view_of_the_cheapest_plan(method):
    chosen = config(method, rank_by="transport_cost", queries=1)
    own, trial = Settings(**chosen.experiment), Trial(chosen)
    query, views = clouds(9, 9)[0], [Shape((k, 0), clouds(9, 9, k)[1]) for k in range(1, 7)]
    problems = [run.problem_between(query, view.points, own) for view in views]
    paid = [score(problem, trial.solve(problem)).metrics["transport_cost"] for problem in problems]
    outcome = run.run(run.Instance(own, objective(own), Database(views), [Shape((1, 1), query)]), trial)
    assert picks.read(outcome.details) == {(1, 1): views[np.argmin(paid)].name}
    assert outcome.metrics["discrepancy"] == pytest.approx(min(paid), rel=0.02)


def test_the_printed_form_ranks_by_its_last_iterate_and_its_endings_are_kept():
    chosen = config("scotm_printed", queries=1, budget=3)
    own, trial = Settings(**chosen.experiment), Trial(chosen)
    x, y = clouds(30, 30)
    alone = trial.solve(run.problem_between(x, y, own)).details
    twice = [Shape((1, 1), x), Shape((2, 1), x)]
    outcome = run.run(run.Instance(own, objective(own), Database([Shape((1, 0), y)]), twice), trial)
    assert outcome.metrics["discrepancy"] == alone["last_objective"]
    assert outcome.details["restarts"] == 2 * alone["restarts"] > 0
    assert (outcome.details["ended_by"], outcome.details["rounding"]) == ("tolerance", "none")
    assert picks.rates_by_object(outcome) == {1: 100, 2: 0}


def test_the_stand_in_has_the_real_layout_and_a_missing_image_is_named():
    archive = images.stand_in([(2, 0), (2, 10)])
    assert zipfile.ZipFile(io.BytesIO(archive)).namelist()[1] == "coil-20-proc/obj2__10.png"
    assert images.read(archive, [(2, 10)])[0].shape == (128, 128)
    with pytest.raises(fetch.DataError, match=r"lacks obj2__1\.png"):
        images.read(archive, [(2, 1)])


@pytest.mark.parametrize(("m", "n"), [(12, 17), (17, 12), (1, 5), (1, 1)])
def test_the_bound_of_plain_transport_is_just_below_the_linear_programme(m, n):
    x, y = clouds(m, n)
    problem = run.problem_between(x, y, settings())
    sums = np.r_[np.kron(np.eye(m), np.ones(n)), np.kron(np.ones(m), np.eye(n))]
    optimum = linprog(problem.cost.ravel(), A_eq=sums, b_eq=np.r_[problem.a, problem.b]).fun
    sliced, loose, tight = (bound(settings("network_simplex"), x, y, k) for k in (0, 1, bounds.STAGES))
    assert sliced <= loose <= tight <= optimum + 1e-12
    assert tight > 0.98 * optimum


@pytest.mark.parametrize("direction", [(1, 0), (0, 1), (1, -1)])
def test_the_sliced_bound_is_exact_along_its_axes_and_for_an_even_plan(direction):
    x, y = (points[:, :1] * direction for points in clouds(12, 17))
    problem = run.problem_between(x, y, settings())
    assert bounds.sliced(x, y, 1, 0.0, 0.9) == pytest.approx(ot.emd2(problem.a, problem.b, problem.cost))
    assert bounds.sliced(0 * x, 0 * y, 30, 0.1, 0.9) == pytest.approx(
        -0.1 * scotm.q_entropy(np.full(30, 1 / 30), 0.9)
    )


@pytest.mark.parametrize(("gamma", "q"), [(0.01, 0.9), (0.3, 0.9), (0.1, 0.5), (0.1, 0.0)])
def test_the_bounds_on_the_papers_objective_are_just_below_the_solvers(gamma, q):
    for name, method in [("q_dot", q_dot), ("scotm_certified", scotm_certified)]:
        chosen = settings(name, gamma=gamma, q=q, budget=4)
        for x, y in (clouds(20, 30), clouds(30, 20, 1)):
            problem = run.problem_between(x, y, chosen)
            value = score(problem, method.solve(problem, seed=0)).metrics["objective"]
            assert value - 0.05 * gamma < bound(chosen, x, y) <= value + 1e-7


def test_scotm_s_value_is_g_of_its_last_t():
    chosen = config("scotm_penalty")
    own = Settings(**chosen.experiment)
    problem = run.problem_between(*clouds(14, 19), own)
    last = result_for(problem, method=scotm.Penalty(sigma0=10)).iterates.T
    value = objective(own).value(problem, Trial(chosen).solve(problem), None)
    assert value == pytest.approx((problem.cost * last).sum() - own.gamma * scotm.q_entropy(last, own.q))


def test_the_semi_dual_is_pots_own_at_pots_point():
    from ot.smooth import SparsityConstrained, semi_dual_obj_grad

    chosen = settings("sparsity_constrained", gamma=0.5, budget=3, reg_factor=2)
    problem = run.problem_between(*clouds(14, 19), chosen)
    solution = sparsity_constrained.solve(problem, seed=0, reg_factor=2)
    for point in (np.zeros(14), solution.row_potentials):
        expected, _ = semi_dual_obj_grad(
            point, problem.a, problem.b, problem.cost, SparsityConstrained(3, 1.0)
        )
        assert bounds.semi_dual(problem.cost.T.copy(), point, 3, 1.0, 0.0) + 1 == pytest.approx(expected)
    assert objective(chosen).value(problem, solution, None) == pytest.approx(expected, rel=1e-3)
    unfinished = dataclasses.replace(solution, row_potentials=np.zeros(14))
    floor = bound(chosen, problem.row_points, problem.col_points)
    assert objective(chosen).value(problem, unfinished, None) == floor


def test_the_search_is_exact_under_any_valid_bounds_and_takes_the_first_of_equals():
    rng = np.random.default_rng(0)
    for _ in range(200):
        values = rng.choice([*range(1, 12), np.inf], 15)
        lower = np.minimum(values, 12) - rng.integers(0, 5, 15)
        found = search.bounded(
            np.arange(15),
            lambda views, stages, _, low=lower: low[views] - (stages == 1),
            values.__getitem__,
            0,
        )
        assert search.winner(found) == values.argmin()


@pytest.mark.parametrize("origin", ["generated stand-in", "real"])
@pytest.mark.parametrize("method", METHODS)
def test_skipping_views_picks_what_exhaustive_search_picks(method, origin, mirror, monkeypatch):
    if origin == "real" and not (mirror and (mirror / "coil20").is_dir()):
        pytest.skip("needs COIL-20 under SCOTM_DATA_MIRROR")
    monkeypatch.setattr(fetch, "CACHE", mirror)
    sizes = {"objects": 4, "views": 8, "queries": 3, "removal": 0.3}
    bounded, exhaustive = (
        perform(config(method, search=way, **sizes), origin) for way in ("bounded", "exhaustive")
    )
    assert bounded.details["picks"] == exhaustive.details["picks"]
    assert bounded.metrics["discrepancy"] == exhaustive.metrics["discrepancy"]
    assert exhaustive.metrics["solves"] == 3 * 16 > 3 * bounded.metrics["solves"]
    assert exhaustive.metrics["below_bound"] == (None if method == "sparsity_constrained" else 0)


def test_a_database_view_cannot_pick_itself():
    picked = picks.read(perform(config("network_simplex", split="database", queries=6)).details)
    assert len(picked) == 6
    assert all(pick and pick != query for query, pick in picked.items())


@pytest.mark.parametrize("way", ["bounded", "exhaustive"])
def test_a_view_without_a_plan_cannot_win_and_no_pick_is_a_miss(way):
    chosen = config(budget=2, search=way)
    x, far = clouds(4, 4)
    near = Shape((1, 0), np.repeat(x, 3, axis=0))  # 12 points need 12 pairs, and 4 points allow 8
    for views, pick in [([near, Shape((2, 0), far)], (2, 0)), ([near], None)]:
        own = Settings(**chosen.experiment)
        outcome = run.run(
            run.Instance(own, objective(own), Database(views), [Shape((1, 1), x)]), Trial(chosen)
        )
        assert picks.read(outcome.details) == {(1, 1): pick}
        assert [outcome.metrics[key] for key in ("rate", "no_plan", "unanswered")] == [0, 1, pick is None]


def test_an_unknown_method_is_solved_on_every_view():
    outcome = perform(config("exact", queries=1))
    database, (query,) = split(settings(queries=1), 0, None)
    problems = [run.problem_between(query.points, view.points, settings()) for view in database.views]
    costs = [problem.cost[exact.solve(problem, seed=0).plan.nonzero()].mean() for problem in problems]
    assert outcome.metrics["solves"] == 6
    assert picks.read(outcome.details) == {query.name: database.views[np.argmin(costs)].name}


def test_intervals_and_the_paired_test_by_hand():
    assert rates.rate([True] * 8 + [False] * 2) == pytest.approx((80, 49.02, 94.33), abs=0.01)
    first = dict(enumerate([True] * 9 + [False] * 2 + [True] * 87))
    second = dict(enumerate([False] * 9 + [True] * 89))
    lead, wins, losses, p = rates.compare(first, second)
    assert (wins, losses, p) == (9, 2, pytest.approx(2 * binom.cdf(2, 11, 0.5)))
    assert lead == pytest.approx((700 / 98, 7 - 6.65, 7 + 6.65), abs=0.01)
    assert rates.compare(first, first).p == 1


def test_table10_pairs_the_queries_and_shows_a_time_out():
    def record(method, right, queries=3, way="bounded", **outcome):
        chosen = config(method, removal=0.3, queries=queries, search=way)
        picked = {(k + 1, 18): (k + 1 if k in right else 9, 0) for k in range(queries)}
        return Record(
            config=chosen,
            seed=0,
            data=DataUsed(name="coil20", origin="generated stand-in"),
            versions=provenance.versions(chosen),
            machine={},
            **(outcome or {"details": {**picks.stored(picked), "search_seconds": 1.0}}),
        )

    table = tables.table10_recognition(
        [
            record("network_simplex", {0}),
            record("q_dot", {}, status="timeout"),
            record("scotm_certified", {1, 2}),
            record("scotm_penalty", {0, 1}, 2),
            record("scotm_certified", {}, 2, "exhaustive"),
        ]
    )
    rate, lead, subset, _, agreement = (
        [[getattr(entry, "text", entry) for entry in row] for row in panel.rows] for panel in table.panels
    )
    assert rate[1:] == [["q-DOT", "time-out [30.9]"], ["Certified", "66.7 (20.8 to 93.9) [79.0]"]]
    assert (lead[0][2][:5], lead[0][2][-7:], *lead[0][3:5]) == ("+33.3", "[+11.3]", "2", "1")
    assert [row[1][:4] for row in subset] == ["100.", "50.0", "time", "50.0", "1"]
    assert agreement[0][2:4] == ["2", "1"]
    assert "GENERATED STAND-IN" in render.as_markdown(table)


def test_the_paper_preset_has_every_query_and_view():
    runs = [run for batch in studies.batches("table10", "paper", "generated").values() for run in batch]
    assert len({run.identity() for run in runs}) == 24
    assert {tuple(run.experiment[key] for key in ("objects", "views", "queries")) for run in runs} == {
        (20, 72, 720)
    }


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("views", 10, "divide 72"),
        ("queries", 7, "at most 6"),
        ("preprocessing.points", 63, "64"),
        ("removal", 1, "less than 1"),
    ],
)
def test_a_bad_setting_is_named(key, value, message):
    with pytest.raises(ConfigError, match=message):
        config(**{key: value})
