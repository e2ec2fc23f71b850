"""What the prose may say of the runs. It names each public value of these modules as `module.name`.

A fact gives the text of a number. A condition gives a bool, and its docstring says what must be so.
Both take the `Results`, and raise `UnavailableError` if the runs lack something that they need.
"""

from collections.abc import Callable
from typing import Any

from experiments.report.facts import algorithm, clouds, courses, objects, proteins, run, speed, tasks, theory
from experiments.report.results import Results

_TOPICS = algorithm, clouds, courses, objects, proteins, run, speed, tasks, theory


def named(name: str) -> Callable[[Results], Any]:
    topic, _, member = name.partition(".")
    for module in _TOPICS:
        if module.__name__ == f"{__name__}.{topic}" and hasattr(module, member):
            return getattr(module, member)
    raise ValueError(f"experiments/report/facts has nothing named {name}")
