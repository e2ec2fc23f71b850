import itertools
import tracemalloc
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import Bounds, LinearConstraint, linear_sum_assignment, milp
from scipy.sparse import coo_array

import scotm
from scotm._matching import candidates, min_cost, network, search

ROUNDS = 12


def brute_force(cost, row_min, row_budget, col_min, col_budget, col_groups):
    """The (pairs, cost) of the best 0/1 matrix, or None."""
    every = np.array(list(itertools.product([False, True], repeat=cost.size))).reshape(-1, *cost.shape)
    rows, cols, totals = every.sum(2), every.sum(1), np.where(every, cost, 0).sum((1, 2))
    ok = ((row_min <= rows) & (rows <= row_budget)).all(1) & ((col_min <= cols) & (cols <= col_budget)).all(1)
    ok &= totals < np.inf
    for group in set(col_groups):
        ok &= (every[:, :, col_groups == group].sum(2) <= 1).all(1)
    if not ok.any():
        return None
    most = rows[ok].sum(1).max()
    return most, totals[ok & (rows.sum(1) == most)].min()


def test_agrees_with_brute_force_on_answers_and_on_clashes():
    rng, clashes = np.random.default_rng(0), 0
    for _ in range(200):
        m, n = rng.integers(1, 4), rng.integers(1, 5)
        cost = rng.normal(size=(m, n)).round(rng.choice([0, 9]))
        cost[rng.random((m, n)) < 0.2] = np.inf
        limits = {"row_budget": rng.integers(0, 5, m), "col_budget": rng.integers(0, 4, n)}
        for side in ("row", "col"):
            budget = limits[f"{side}_budget"]
            limits[f"{side}_min"] = rng.integers(0, budget + 1) * (rng.random(len(budget)) < 0.4)
        limits["col_groups"] = rng.integers(0, 3, n) if rng.random() < 0.5 else np.arange(n)
        best = brute_force(cost, **limits)
        if best is None:
            clashes += 1
            with pytest.raises(scotm.InfeasibleError) as caught:
                scotm.exact_matching(cost, **limits)
            assert caught.value.proven and (caught.value.rows or caught.value.cols)
            continue
        found = scotm.exact_matching(cost, **limits)
        assert (len(found.pairs), found.cost) == pytest.approx(best)
        assert np.array_equal(np.argwhere(found.plan.toarray() == 1), found.pairs)
        for side, counts in [("row", found.plan.sum(1)), ("col", found.plan.sum(0))]:
            assert (limits[f"{side}_min"] <= counts).all() and (counts <= limits[f"{side}_budget"]).all()
    assert 20 < clashes < 150


@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (1e-200, 0), (1e300, 0), (1, -1e6)])
def test_finds_the_best_assignment_at_any_scale_beyond_the_first_candidates(scale, offset):
    rng = np.random.default_rng(1)
    cost = (rng.random((60, 1)) - rng.random(70) - 0.5) ** 2 + 0.01 * rng.random((60, 70))
    found = scotm.exact_matching(cost * scale + offset, row_budget=1, col_budget=1)
    assert np.array_equal(found.pairs.T, linear_sum_assignment(cost))


@pytest.mark.parametrize("seed", range(5))
def test_groups_agree_with_an_integer_program_beyond_the_first_candidates(seed):
    rng, (m, n) = np.random.default_rng(seed), (24, 30)
    cost = (rng.random((m, 1)) - rng.random(n) - 0.5) ** 2 + 0.05 * rng.random((m, n))
    groups = rng.integers(0, 4, n)
    found = scotm.exact_matching(cost, row_budget=3, col_budget=3, col_min=1, col_groups=groups.astype(str))
    constraints = [
        LinearConstraint(np.kron(np.eye(m), np.ones(n)), 0, 3),
        LinearConstraint(np.kron(np.ones(m), np.eye(n)), 1, 3),
        LinearConstraint(np.kron(np.eye(m), groups == np.arange(4)[:, None]), 0, 1),
    ]
    reward = 1000  # for each pair, so that their number comes first
    best = milp(
        cost.ravel() - reward,
        constraints=constraints,
        bounds=Bounds(0, 1),
        integrality=1,
        options={"mip_rel_gap": 0},
    )
    assert (len(found.pairs), found.cost) == pytest.approx((best.x.sum(), best.x @ cost.ravel()))


def test_a_few_huge_costs_do_not_hide_the_others():
    rng = np.random.default_rng(2)
    cost = np.where(rng.random((30, 30)) < 0.2, 1e18, rng.random((30, 30)))
    found = scotm.exact_matching(cost, row_budget=1, col_budget=1)
    assert np.array_equal(found.pairs.T, linear_sum_assignment(np.minimum(cost, 100)))


@pytest.mark.parametrize("transposed", [False, True])
def test_a_clash_names_its_group(transposed):
    cost = np.array([[0, np.inf, np.inf], [0, np.inf, np.inf], [0, 0, 0]])
    cost, limit = (cost.T, {"col_min": 1}) if transposed else (cost, {"row_min": 1})
    with pytest.raises(scotm.InfeasibleError, match=r"s 0, 1 add up to 2 pairs.*room for 1") as caught:
        scotm.exact_matching(cost, row_budget=1, col_budget=1, **limit)
    blocked = caught.value.rows, caught.value.cols
    assert (blocked[::-1] if transposed else blocked) == ((0, 1), (0,))


def test_a_minimum_above_its_budget_is_named():
    with pytest.raises(scotm.InfeasibleError, match=r"row 1 needs 3 pairs, but its budget is 2"):
        scotm.exact_matching(np.ones((2, 4)), row_budget=2, col_budget=2, row_min=[0, 3])


def random_problem(rng, m, n):
    """Sparse costs with many ties, and every kind of limit."""
    listed = rng.random((m, n)) < rng.choice([0.15, 0.9])
    values = rng.integers(0, 4, (m, n)) / rng.choice([1, 10, 3])
    values[rng.random((m, n)) < 0.1] = np.inf
    default = rng.choice([np.inf, 0.5, 5])
    sparse = scotm.SparseCost(coo_array((values[listed], np.nonzero(listed)), shape=(m, n)), default)
    dense = np.where(listed, values, default)
    allowed = np.argwhere(dense < np.inf)
    limits = {
        "row_budget": rng.integers(1, 5, m),
        "col_budget": rng.integers(1, 5, n),
        "row_min": (rng.random(m) < 0.2).astype(int),
        "col_min": (rng.random(n) < 0.1).astype(int),
        "col_groups": rng.integers(0, n // 2, n) if rng.random() < 0.5 else np.arange(n),
        "col_pools": [rng.choice(["a", "b", "c", None]) for _ in range(n)],
        "pool_budget": dict(zip("abc", rng.integers(1, 9, 3), strict=True)),
        "force": allowed[rng.permutation(len(allowed))[: rng.integers(3)]],
    }
    return sparse, dense, limits


def squared_loads(plan):
    return (plan.sum(0) ** 2).sum() + (plan.sum(1) ** 2).sum()


def integer_program(cost, limits):
    """The best 0/1 matrix by pairs, then cost, then squared loads; or None. Costs are multiples of 1/30."""
    (m, n), steps = cost.shape, np.arange(4)  # a variable for each unit of load, at the rise of its square
    node_sums = np.r_[np.kron(np.eye(m), np.ones(n)), np.kron(np.ones(m), np.eye(n))]
    pools, groups = np.array(limits["col_pools"]), limits["col_groups"]
    low, high = (np.r_[limits[f"row_{end}"], limits[f"col_{end}"]] for end in ("min", "budget"))

    def on_pairs(matrix, *bounds):
        return LinearConstraint(np.pad(matrix, [(0, 0), (0, 4 * (m + n))]), *bounds)

    constraints = [
        LinearConstraint(np.c_[node_sums, -np.kron(np.eye(m + n), np.ones(4))], 0, 0),
        on_pairs(node_sums, low, high),
        on_pairs(np.kron(np.eye(m), groups == np.unique(groups)[:, None]), 0, 1),
        *(
            on_pairs(np.tile(pools == name, (1, m)) * 1.0, 0, most)
            for name, most in limits["pool_budget"].items()
        ),
    ]
    forced = np.zeros((m, n))
    forced[*limits["force"].T] = 1
    weights = np.r_[(np.nan_to_num(cost, posinf=0).ravel() - 200) * 30_000, np.tile(2 * steps + 1, m + n)]
    bounds = Bounds(
        np.r_[forced.ravel(), np.zeros(4 * (m + n))], np.r_[cost.ravel() < np.inf, np.ones(4 * (m + n))]
    )
    best = milp(weights, constraints=constraints, bounds=bounds, integrality=1, options={"mip_rel_gap": 0})
    return best.x[: m * n].reshape(m, n).round() if best.success else None


@pytest.mark.parametrize("as_chains", [False, True])
@pytest.mark.parametrize("through_the_hub", [False, True])
def test_all_limits_together_agree_with_an_integer_program(monkeypatch, through_the_hub, as_chains):
    monkeypatch.setattr(network.Network, "may_hold_long_chains", as_chains)
    if through_the_hub:  # as on large problems
        for name, value in {"_FEW_PAIRS": 0, "_SHORTLIST_BASE": 1, "_SHORTLIST_PER_LOAD": 0}.items():
            monkeypatch.setattr(candidates, name, value)
    rng, clashes = np.random.default_rng(0), 0
    for _ in range(ROUNDS):
        sparse, dense, limits = random_problem(rng, rng.integers(2, 9), rng.integers(6, 13))
        best = integer_program(dense, limits)
        for cost in sparse, dense:
            if best is None:
                clashes += 1
                with pytest.raises(scotm.InfeasibleError):
                    scotm.exact_matching(cost, **limits)
                continue
            found = scotm.exact_matching(cost, **limits)
            plan = found.plan.toarray()
            assert (plan.sum(), found.cost) == pytest.approx((best.sum(), dense[best > 0].sum()))
            assert squared_loads(plan) == squared_loads(best)
            assert plan[*limits["force"].T].all()
            assert integer_program(dense, limits | {"force": found.pairs}) is not None  # it keeps every limit
    assert 0 < clashes < ROUNDS


def test_a_pool_can_make_two_minimums_clash_that_could_each_be_met():
    cost = [[np.inf, 0], [0, np.inf]]
    limits = {"row_min": [1, 0], "col_min": [1, 0], "col_pools": ["lab", "lab"], "pool_budget": 1}
    with pytest.raises(scotm.InfeasibleError, match=r"row 0 needs 1 pair.*room for 0; full pools: lab \(1\)"):
        scotm.exact_matching(cost, row_budget=1, col_budget=1, **limits)


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ({"force": [(0, 2)]}, "row 0 and column 2 is both forced and forbidden"),
        ({"force": [(0, 0), (1, 0)]}, "column 0 has 2 forced pairs, but its budget is 1"),
        ({"force": [(0, 0), (0, 1)], "col_groups": list("aab")}, "row 0 is forced to take 0, 1"),
        (
            {"force": [(0, 0), (1, 1)], "col_pools": list("aab"), "pool_budget": 1},
            "pool a has 2 forced pairs",
        ),
        ({"col_min": 1, "col_pools": list("aab"), "pool_budget": 1}, "pool a need 2 pairs"),
        ({"force": [(0, 3)]}, r"force\[0, 1\] is 3"),
        ({"force": [(-1, 0)]}, r"force\[0, 0\] is -1"),
        ({"force": [0, 1]}, r"list of \(row, column\)"),
        ({"pool_budget": 1}, "needs col_pools"),
        ({"col_pools": list("aab"), "pool_budget": {"a": 1}}, "no number for b"),
        ({"col_pools": list("aab"), "pool_budget": [1, 1]}, "mapping"),
    ],
)
def test_impossible_or_faulty_limits_are_named(limits, message):
    with pytest.raises(ValueError, match=message):
        scotm.exact_matching([[0, 0, np.inf], [0, 0, 0]], row_budget=2, col_budget=1, **limits)


def test_series_follow_the_labels_of_the_cost():
    cost = pd.DataFrame([[0, 0, 0], [1, 2, 3]], index=["Ann", "Bo"], columns=list("xyz"))
    found = scotm.exact_matching(
        cost,
        row_budget=pd.Series({"Bo": 3, "Ann": 0}),
        col_budget=None,
        col_pools=pd.Series({"z": None, "y": "lab", "x": "lab"}),
        pool_budget=pd.Series({"other": 5, "lab": 1}),
    )
    assert found.pairs.tolist() == [[1, 0], [1, 2]]
    with pytest.raises(ValueError, match="labels of row_budget"):
        scotm.exact_matching(cost, row_budget=pd.Series({"Bo": 3, "Cy": 0}), col_budget=None)
    with pytest.raises(scotm.InfeasibleError, match="row 'Bo' needs 4 pairs"):
        scotm.exact_matching(cost, row_budget=None, col_budget=1, row_min=pd.Series({"Bo": 4, "Ann": 0}))


def test_unlisted_pairs_are_matched_without_being_stored():
    size = 20_000  # a dense cost would take 3.2 GB
    favourites = coo_array((np.full(size, -1.0), (np.arange(size), np.arange(size) // 2)), shape=(size, size))
    tracemalloc.start()
    found = scotm.exact_matching(scotm.SparseCost(favourites, default=0), row_budget=1, col_budget=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (len(found.pairs), found.cost) == (size, -size / 2) and peak < 50e6


def test_a_chain_of_cheap_pairs_that_leads_nowhere_never_reaches_the_solver(monkeypatch):
    size, offered = 600, []

    def spy(graph, pairs, units, keep):
        offered.append(len(pairs.keys))
        return min_cost.cheapest_flow(graph, pairs, units, keep)

    monkeypatch.setattr(search, "cheapest_flow", spy)
    cost = np.full((size, size), np.inf)
    np.fill_diagonal(cost, 1)
    np.fill_diagonal(cost[:, 1:], 0)
    found = scotm.exact_matching(cost, row_budget=1, col_budget=1)
    assert (len(found.pairs), found.cost, offered) == (size, size, [size])


def test_too_many_pairs_are_refused(monkeypatch):
    monkeypatch.setattr(candidates, "MAX_ARCS", 99)
    with pytest.raises(MemoryError, match="needs 100 pairs"):
        scotm.exact_matching(np.ones((10, 10)), row_budget=1, col_budget=1)


WIDE = {
    "a constant row": lambda cost, huge, rng: np.r_[np.full((1, 20), huge), cost[1:]],
    "a column": lambda cost, huge, rng: np.c_[np.full(20, huge), cost[:, 1:]],
    "three rows for two columns": lambda cost, huge, rng: np.where(
        (np.arange(20)[:, None] < 3) & (np.arange(20) > 1), huge, cost
    ),
    "a reward": lambda cost, huge, rng: np.where(rng.random(cost.shape) < 0.01, -huge, cost),
}


@pytest.mark.parametrize("offset", [1e12, 1e14, 1e15])
def test_fractions_beside_a_large_offset_are_not_rounded_to_simpler_ones(offset):
    for seed in range(20):
        cost = np.random.default_rng(seed).integers(8 if seed % 2 else 100, size=(4, 4)) / (
            8 if seed % 2 else 100
        )
        cost[: 1 + seed % 4] += offset
        above_least = cost - cost.min(axis=1, keepdims=True)
        pairs = scotm.exact_matching(cost, row_budget=1, col_budget=1).pairs
        best = above_least[linear_sum_assignment(above_least)].sum()
        assert above_least[tuple(pairs.T)].sum() == pytest.approx(best, abs=1e-12)


@pytest.mark.parametrize("huge", [1e8, 1e10, 1e17, 1e300])
@pytest.mark.parametrize("shape", WIDE)
def test_unavoidable_huge_costs_do_not_hide_the_others(shape, huge):
    for seed in range(3):
        cost, alike = (
            WIDE[shape]((rng := np.random.default_rng(seed)).random((20, 20)), size, rng)
            for size in (huge, 100)
        )  # 100 already outweighs all the small costs, and SciPy's floats can hold it
        found = scotm.exact_matching(cost, row_budget=1, col_budget=1)
        assert alike[*found.pairs.T].sum() == pytest.approx(
            alike[linear_sum_assignment(alike)].sum(), abs=1e-10
        )


def test_costs_of_every_magnitude_give_the_exact_optimum():
    rng, orders = np.random.default_rng(0), list(itertools.permutations(range(4)))
    for _ in range(60):
        cost = rng.normal(size=(4, 4)) * 10.0 ** rng.choice([-300, -20, 0, 9, 307], (4, 1))
        exact = np.frompyfunc(Fraction, 1, 1)(cost)
        found = scotm.exact_matching(cost, row_budget=1, col_budget=1)
        assert exact[*found.pairs.T].sum() == min(exact[range(4), order].sum() for order in orders)
