"""Seeded problems of every awkward kind, and the check that each answer must pass.

`python tests/scotm/random_problems.py FIRST LAST` runs a range of seeds; the tests run a sample. Problems
have up to 40 rows and columns, or from seed 1,000,000 on, 200 to 2,000.
"""

import sys
import time
import warnings
from collections import Counter, defaultdict

import numpy as np
from scipy.sparse import coo_array

import scotm

FIRST_MID_SIZED = 1_000_000


def random_costs(random, m, n):
    kind = random.choice(
        ["uniform", "integers", "constant", "ranks", "points", "listed", "heavy", "outliers"]
    )
    if kind == "points":
        return scotm.PointCost(random.normal(size=(m, 2)), random.normal(size=(n, 2)) + random.choice([0, 3]))
    if kind == "listed":
        listed = coo_array(random.random((m, n)) * (random.random((m, n)) < random.choice([0.1, 0.7])))
        return scotm.SparseCost(listed, default=random.choice([1.0, 1.0, 0.0, np.inf]))
    cost = {
        "uniform": random.random((m, n)),
        "integers": random.integers(-2, 3, (m, n)),
        "constant": np.full((m, n), random.choice([0.0, 1.0, -7.0])),
        "ranks": 1 - 1 / (random.random((m, n)).argsort(axis=0) + 1),
        "heavy": random.lognormal(sigma=4, size=(m, n)),
        "outliers": np.where(random.random((m, n)) < 0.3, random.choice([1e6, 1e30]), random.random((m, n))),
    }[kind]
    if random.random() < 0.3:
        cost = cost * random.choice([1e-100, 1e-12, 1e-3, -1, 1e3, 1e6, 1e12, 1e100])
    if random.random() < 0.1:
        cost = cost + random.choice([-1e3, 1e6, 1e12])
    if random.random() < 0.2:
        cost = np.where(random.random((m, n)) < random.choice([0.1, 0.5]), np.inf, cost)
    return random.choice([np.asarray, np.asfortranarray, np.ndarray.tolist])(cost)


def random_weights(random, size, total):
    kind = random.choice(["equal", "equal", "uneven", "integers", "extreme", "zeros"])
    weights = {
        "equal": np.ones(size),
        "uneven": random.lognormal(size=size),
        "integers": random.integers(1, 4, size),
        "extreme": 10.0 ** random.uniform(random.choice([-8, -14, -30]), 0, size),
        "zeros": random.random(size) * (np.arange(size) % 3 == 0),
    }[kind]
    weights = weights / weights.sum() * total
    return weights.astype(np.float32) if random.random() < 0.1 else weights


def random_side(random, seed):
    if seed >= FIRST_MID_SIZED:
        return int(200 * 10 ** random.random())
    return int(random.integers(1, random.choice([3, 6, 12, 12, 40]) + 1))


def random_problem(seed):
    """The arguments of `solve`, and whether the problem is known to be feasible."""
    random = np.random.default_rng(seed)
    m, n = random_side(random, seed), random_side(random, seed)
    cost, total = random_costs(random, m, n), random.choice([1, 1, 1, 1000, 1e-9, 1e9])
    a, b = random_weights(random, m, total), random_weights(random, n, total)
    row_budget = int(random.choice([random.integers(1, n + 1), -(-n // m) + 1, -(-n // m) + 3, n, 10**9]))
    col_budget = int(random.choice([random.integers(1, m + 1), -(-m // n) + 1, -(-m // n) + 3, m, 10**9]))
    allowed = np.isfinite(cost.rows(0, m) if hasattr(cost, "rows") else cost)
    feasible = allowed.all() and row_budget >= n and col_budget >= m
    support = allowed & (random.random((m, n)) < 2.5 / min(m, n))
    if random.random() < 0.3 and support.any():
        plan = support * random.lognormal(size=(m, n)) * total
        a, b, spare, feasible = plan.sum(axis=1), plan.sum(axis=0), random.integers(0, 3), True
        row_budget, col_budget = support.sum(axis=1) + spare, support.sum(axis=0) + spare
    return {
        "cost": cost,
        "a": a,
        "b": b,
        "row_budget": row_budget,
        "col_budget": col_budget,
        "gamma": float(random.choice([0, 1e-12, 1e-6, 1e-3, 0.01, 0.1, 0.1, 0.1, 1, 1e3])),
        "q": float(random.choice([0, 0.1, 0.5, 0.87, 0.9, 0.9, 0.9, 0.999])),
    }, feasible


def with_upper_limits(problem, seed):
    """Raise one side's weights, or both, and make them limits. A plan of `problem` is still a plan."""
    random = np.random.default_rng([seed, 1])
    sides, changes = random.choice(["a", "b", "ab"]), {}
    if sides == "ab":
        changes["mass"] = float(np.sum(problem["a"], dtype=float)) * random.choice([1, 0.8, 1e-3])
    for side in sides:
        weights = np.asarray(problem[side], float)
        factor = random.choice([0, 1e-7, 0.3, 5, 1e6])
        more = random.choice([weights, random.random(len(weights)) * weights.mean()])
        changes[side] = (weights + factor * more).astype(problem[side].dtype)
        changes["row_marginal" if side == "a" else "col_marginal"] = "at_most"
    return problem | changes


def outcome(seed, makers=None):
    """Solve one problem, assert that the answer is honest, and say how it ended.

    `makers` gains the seed under each step that made its plan.
    """
    problem, feasible = random_problem(seed)
    method = scotm.Penalty(max_stages=3, max_steps=10) if seed % 5 == 0 else "certified"
    if method == "certified" and seed % 4 == 2:
        problem = with_upper_limits(problem, seed)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            warnings.simplefilter("ignore", scotm.ConvergenceWarning)
            result = scotm.solve(**problem, method=method, seed=seed)
    except scotm.InfeasibleError as error:
        assert not (feasible and error.proven), error
        return "none exists" if error.proven else "none found, though planted" if feasible else "none found"
    check = scotm.verify(plan=result, **problem)
    assert check.ok, check.failures
    if makers is not None:
        made_by = next(step.made_by for step in reversed(result.history) if step.made_by)
        for step in made_by.split(", "):
            makers[step].append(seed)
    return result.status


if __name__ == "__main__":
    scotm.warm_up()
    outcomes, makers, slowest = Counter(), defaultdict(list), (0.0, 0)
    for seed in range(*map(int, sys.argv[1:])):
        started = time.perf_counter()
        try:
            outcomes[outcome(seed, makers)] += 1
        except Exception as error:
            outcomes["FAILED"] += 1
            print(f"seed {seed}: {error!r}", flush=True)
        slowest = max(slowest, (time.perf_counter() - started, seed))
    for step, seeds in sorted(makers.items()):
        print(f"{step} made {len(seeds)} plans, first on seeds {seeds[:3]}")
    print(dict(outcomes), f"slowest: {slowest[0]:.2f} s, seed {slowest[1]}")
    sys.exit("FAILED" in outcomes)
