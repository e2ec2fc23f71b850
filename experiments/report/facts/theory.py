"""The checks of the paper's theorems."""

from functools import partial

from experiments.report.facts.sources import CERTIFIED, measured, most, one, only, two_digits, whole
from experiments.report.results import Results

_example = partial(measured, "theory", method=CERTIFIED, check="example")
_first_order = partial(measured, "theory", method="scotm_printed", check="first_order")

random_problems = most(measured("theory", "cases", method=CERTIFIED, check="guarantees"), whole)

example_size = one(_example("n"), whole)
example_partners = one(_example("h"), whole)
example_column = one(_example("heaviest"), two_digits)
example_lightest_rows = one(_example("lightest"), two_digits)

least_descent = one(_first_order("slope_bound"), two_digits)


def example_has_a_plan(results: Results) -> bool:
    """The problem that misses the example's condition has a feasible plan."""
    return bool(only(_example("feasible"), results))
