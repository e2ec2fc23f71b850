import dataclasses
import itertools
import tracemalloc

import numba
import numpy as np
import pytest
from scipy.optimize import brentq

import scotm
from scotm._kernels import threads
from scotm._model import instances
from scotm._penalty import state as state_module
from scotm._penalty.loop import memory_needed, run_stages
from scotm._penalty.projections import keep_largest, simplex_shift
from scotm._penalty.state import State


@dataclasses.dataclass
class Case:
    """A problem, and a transcription of the paper's formulas for it."""

    cost: np.ndarray
    a: np.ndarray
    b: np.ndarray
    row_budget: np.ndarray
    col_budget: np.ndarray
    gamma: float = 0.1
    q: float = 0.9

    @classmethod
    def random(cls, seed, m=7, n=9, forbidden=0, **options):
        rng = np.random.default_rng(seed)
        cost, a, b = rng.random((m, n)), 1 + rng.random(m), 1 + rng.random(n)
        case = cls(cost, a / a.sum(), b / b.sum(), rng.integers(4, 6, m), rng.integers(3, 5, n), **options)
        cost[(rng.random((m, n)) < forbidden) & (case.corner() == 0)] = np.inf
        return case

    def corner(self):
        ends_a, ends_b = np.cumsum(self.a)[:, None], np.cumsum(self.b)
        plan = np.minimum(ends_a, ends_b) - np.maximum(ends_a - self.a[:, None], ends_b - self.b)
        return plan.clip(0)

    def run(self, interrupted=lambda: False, **settings):
        history, settings = [], scotm.Penalty(**settings)
        start = self.corner() if settings.form == "printed" else None
        return run_stages(*vars(self).values(), settings, start, history.append, interrupted), history

    def objective(self, t):
        entropy = -((t ** (2 - self.q) - t) / (1 - self.q) - t).sum() / (2 - self.q)
        return self.cost[t > 0] @ t[t > 0] - self.gamma * entropy

    def penalised(self, t, copies, sigma):
        return self.objective(t) + sigma / 2 * sum(((t - copy) ** 2).sum() for copy in copies)

    def onto_rows(self, t):
        return onto_sums(np.where(self.cost < np.inf, t, -np.inf), self.a)

    def copies(self, t):
        u = onto_sums(np.where(self.cost < np.inf, t, -np.inf).T, self.b).T
        return u, largest(t, self.row_budget), largest(t.T, self.col_budget).T

    def step(self, t, copies, sigma):
        log_q = (t ** (1 - self.q) - 1) / (1 - self.q)
        slope, size = self.cost + self.gamma * log_q + sigma * (3 * t - sum(copies)), 1 / (3 * sigma)
        while True:
            new = self.onto_rows(t - size * slope)
            fall = self.penalised(t, copies, sigma) - self.penalised(new, copies, sigma)
            if fall >= 1e-4 * slope[new != t] @ (t - new)[new != t] - 1e-15:
                return new
            size /= 2

    def algorithm(self, form, stages, max_steps):
        """The four iterates, and the counts of steps and restarts."""
        start = self.corner() if form == "printed" else self.onto_rows(np.outer(self.a, self.b))
        t, copies, steps, restarts = start, [start] * 3 if form == "printed" else self.copies(start), 0, 0
        for k in range(stages):
            sigma = 10 * 2**k
            trial = self.step(t, copies, sigma)
            if form == "printed" and self.penalised(trial, copies, sigma) > self.objective(start):
                t, copies, restarts = start, [start] * 3, restarts + 1
            for _ in range(max_steps):
                old, t = t, self.step(t, copies, sigma)
                copies, steps = self.copies(t), steps + 1
                if np.linalg.norm(t - old) <= 1e-4 * 0.99**k:
                    break
            if np.linalg.norm(t - np.array(copies)) <= 1e-4:
                break
        return [t, *copies], steps, restarts


def onto_sums(x, sums):
    """The shift of a simplex projection is the largest of those that its top entries would give."""
    tops = np.cumsum(np.sort(x)[:, ::-1], axis=1)
    return np.maximum(x - ((tops - sums[:, None]) / np.arange(1, x.shape[1] + 1)).max(1, keepdims=True), 0)


def largest(x, budgets):
    return x * ((-x).argsort(stable=True).argsort() < budgets[:, None])


@numba.njit
def shift_of(values, total):
    return simplex_shift(values, total, -np.inf)


@numba.njit
def largest_of(values, budget, guess):
    return keep_largest(values, budget, guess, np.empty(len(values)))


def dense(run):
    return np.array(dataclasses.astuple(run.iterates))


@pytest.mark.parametrize("form", ["printed", "working"])
@pytest.mark.parametrize(
    "options", [{}, {"q": 0}, {"q": 0.5, "forbidden": 0.3}, {"gamma": 0}, {"forbidden": 0.3, "gamma": 0.01}]
)
def test_follows_a_transcription_of_the_paper(form, options):
    case = Case.random(1, **options)
    expected, steps, restarts = case.algorithm(form, 24, 5)
    run, history = case.run(form=form, max_stages=24, max_steps=5)
    assert run.steps == history[-1].steps == steps and (restarts > 0) == (form == "printed")
    np.testing.assert_allclose(dense(run), expected, rtol=0, atol=1e-9)
    assert history[-1].objective == pytest.approx(case.objective(expected[0]))
    assert history[-1].residual == pytest.approx(np.linalg.norm(expected[0] - np.array(expected[1:])))
    assert not dense(run)[:, case.cost == np.inf].any()


def test_the_printed_form_restarts_at_the_default_base_and_not_at_a_smaller_one():
    case = Case.random(0, q=0.5)
    expected, steps, _ = case.algorithm("printed", 40, 10_000)
    run, history = case.run(form="printed")
    assert (run.status, run.steps) == ("converged", steps)
    np.testing.assert_allclose(dense(run), expected, rtol=0, atol=1e-9)
    assert np.abs(run.iterates.T - case.corner()).max() < 1e-3
    assert min(stage.objective for stage in history) < case.objective(case.corner()) - 0.1
    assert any(stage.restarted for stage in history)
    run, history = case.run(form="printed", epsilon_decay=0.8)
    assert run.status == "converged" and not any(stage.restarted for stage in history)
    assert history[-1].objective < case.objective(case.corner()) - 0.1


def test_of_equal_entries_the_first_are_kept():
    case = Case.random(0)
    t = np.random.default_rng(0).integers(0, 3, (7, 9)) / 64
    state = State(*vars(case).values())
    state.reset(t)
    np.testing.assert_allclose(dataclasses.astuple(state.iterates(1.0)), [t, *case.copies(t)], atol=1e-15)


def test_the_thread_count_changes_no_bit(monkeypatch):
    case, found = Case.random(7, 450, 300), []
    for count in (1, 2, 3):
        monkeypatch.setattr(threads, "thread_count", lambda count=count: count)
        run, history = case.run(sigma0=1e3, max_stages=2, max_steps=3)
        found.append((dense(run).tobytes(), history))
    assert state_module.PASS_WORK * case.cost.size > threads.SMALLEST_SHARED_WORK
    assert found[0] == found[1] == found[2]


def test_the_gradient_matches_finite_differences():
    case = Case.random(2)
    t = case.onto_rows(np.random.default_rng(0).random((7, 9)) / 100)
    state, copies, numeric = State(*vars(case).values()), case.copies(t), np.empty_like(t)
    state.reset(t)
    state.search(10.0)
    for index in np.ndindex(t.shape):
        nudge = np.zeros_like(t)
        nudge[index] = 1e-6
        numeric[index] = (
            case.penalised(t + nudge, copies, 10) - case.penalised(t - nudge, copies, 10)
        ) / 2e-6
    np.testing.assert_allclose(state.slope, numeric - numeric.min(1, keepdims=True), atol=1e-7)


@pytest.mark.parametrize("seed", range(10))
def test_projections_match_a_root_finder_and_a_sort(seed):
    rng = np.random.default_rng(seed)
    values, total = rng.integers(1, 20, 40) / 7, rng.lognormal()
    root = brentq(lambda s: np.maximum(values - s, 0).sum() - total, -99, 99)
    assert shift_of(values, total) == pytest.approx(root)
    values[rng.random(40) < seed / 10] = 0
    for budget, guess in itertools.product((1, 2, 7, 39, 40), (0.0, values[0], 1.5, 9.0)):
        cutoff, tie_end, squares = largest_of(values, budget, guess)
        kept = (values > cutoff) | ((values == cutoff) & (np.arange(40) < tie_end))
        expected = largest(values[None], np.array([budget]))[0]
        assert (values * kept == expected).all()
        assert squares == pytest.approx(((values - expected) ** 2).sum(), abs=1e-12)


@pytest.mark.parametrize("sigma", [1e30, 1e100, 1e200])
def test_at_a_huge_sigma_a_step_is_the_mean_of_the_three_copies(sigma):
    case = Case.random(8, forbidden=0.2)
    t = case.run(max_stages=30)[0].iterates.T
    state = State(*vars(case).values())
    state.reset(t)
    for _ in range(50):
        t = case.onto_rows(sum(case.copies(t)) / 3)
        state.take_step(sigma)
    np.testing.assert_allclose(state.iterates(1.0).T, t, rtol=0, atol=1e-15)


@pytest.mark.parametrize("q", [0, 0.5, 0.9, 1 - 1e-12])
def test_the_compiled_logarithms_match_numpys(q):
    case = Case.random(9, 30, 41, q=q)
    state = State(*vars(case).values())
    state.reset(None)
    state.take_step(10.0)
    t, logs = state.iterate
    with np.errstate(divide="ignore"):
        np.testing.assert_allclose(logs, np.expm1((1 - q) * np.log(t)) / (1 - q), rtol=1e-14)


@pytest.mark.parametrize("seed", range(3))
def test_the_defaults_meet_the_papers_tolerance(seed):
    result = scotm.solve(**instances.clouds(30, 30, 4, seed), method=scotm.Penalty(rounding=False))
    t, u, v, w = dataclasses.astuple(result.iterates)
    assert result.status == "converged" and np.linalg.norm([t - u, t - v, t - w]) <= 1e-4
    assert not any(stage.capped for stage in result.history)
    np.testing.assert_array_equal(result.plan.toarray(), v * (w > 0))


@pytest.mark.parametrize("schedule", [{}, {"epsilon_decay": 0.8}, {"sigma0": 1e8, "epsilon": 1e-300}])
def test_a_run_that_stops_making_progress_ends_soon_and_still_gives_a_plan(schedule):
    problem = instances.priority(32, 8, 0)
    result = scotm.solve(**problem, method=scotm.Penalty(**schedule), max_iterations=5000)
    assert result.status == "stalled"
    assert result.history[-2].residual > 1e-3 and scotm.verify(problem["cost"], result).ok


def test_a_slow_schedule_is_not_taken_for_a_stall():
    """Until sigma matches the costs, each row stays on its cheapest pair and the residual does not move."""
    run, history = Case.random(0, gamma=0).run(sigma0=1e-20, theta=1.05, epsilon_decay=1)
    assert history[600].residual == pytest.approx(history[1].residual) and run.status == "converged"


def test_the_working_form_is_the_same_for_any_total():
    case, total = Case.random(3), 1000
    scaled = dataclasses.replace(case, a=case.a * total, b=case.b * total, gamma=0.1 / total**0.1)
    (run, _), (scaled_run, history) = case.run(max_steps=3), scaled.run(max_steps=3)
    np.testing.assert_allclose(dense(scaled_run) / total, dense(run), atol=1e-9)
    assert history[-1].objective == pytest.approx(scaled.objective(scaled_run.iterates.T))


@pytest.mark.parametrize("form", ["printed", "working"])
@pytest.mark.parametrize("scale", [0, -1, 1e-200, 1e12, 1e200])
def test_iterates_keep_their_constraints_on_hard_input(form, scale):
    for (m, n), (gamma, q) in itertools.product([(1, 1), (1, 6), (6, 1), (7, 9)], [(0, 0), (1e6, 0.999999)]):
        case = Case.random(4, m, n, gamma=gamma, q=q)
        case.cost *= scale
        case.cost.flags.writeable = False
        case.row_budget, case.col_budget = np.full(m, n if m == 1 else 3).clip(1, n), np.full(n, m)
        t, u, v, _ = dense(case.run(form=form, max_stages=40, max_steps=5)[0])
        np.testing.assert_allclose(np.r_[t.sum(1), u.sum(0)], np.r_[case.a, case.b], rtol=1e-11)
        assert t.min() >= 0 and u.min() >= 0 and ((v > 0).sum(1) <= case.row_budget).all()


def test_statuses():
    case, polls = Case.random(5), itertools.count()
    run, history = case.run(max_stages=1, max_steps=1)
    assert (run.status, run.steps, len(history)) == ("step_cap", 1, 1)
    assert case.run(form="printed", max_stages=2)[0].status == "iteration_limit"
    assert case.run(tolerance=1)[0].status == "converged"
    run, _ = case.run(interrupted=lambda: next(polls) == 3)
    assert (run.status, run.steps) == ("interrupted", 3)


@pytest.mark.parametrize("form", ["printed", "working"])
@pytest.mark.parametrize("thread_count", [1, 4])
def test_memory_needed_is_true(form, thread_count, monkeypatch):
    monkeypatch.setattr(threads, "thread_count", lambda: thread_count)
    Case.random(6).run(max_stages=1)  # Compiling allocates too.
    case = Case.random(6, 300, 400)
    arguments = *vars(case).values(), scotm.Penalty(form=form, sigma0=1e6, max_stages=2, max_steps=2)
    start = case.corner() if form == "printed" else None
    tracemalloc.start()
    run_stages(*arguments, start, lambda _: None, lambda: False)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert 0.9 * memory_needed(300, 400) < peak <= memory_needed(300, 400)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("form", "paper"),
        ("sigma0", 0),
        ("theta", 1),
        ("epsilon", np.nan),
        ("epsilon_decay", 1.5),
        ("tolerance", "1e-4"),
        ("start", "northwest"),
        ("start", "simplex"),
        ("rounding", "no"),
        ("max_stages", 0),
        ("max_steps", 2.5),
    ],
)
def test_bad_settings_are_named(name, value):
    with pytest.raises(ValueError, match=name):
        scotm.Penalty(**{name: value})
