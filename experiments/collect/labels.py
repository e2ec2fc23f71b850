"""What a plot calls a sweep's keys, values and metrics."""

from collections import Counter
from typing import Any

from experiments.collect.sweep import Sweep
from experiments.style import literal

INVALID = "invalid plan"
SYMBOLS = {
    "gamma": r"$\gamma$",
    "q": "$q$",
    "n": "$n$",
    "h": "$h$",
    "sigma0": r"$\sigma_0$",
    "theta": r"$\theta$",
    "epsilon": r"$\epsilon$",
}
PHRASES = {
    "gamma": r"Regularisation $\gamma$",
    "q": "Entropy's shape $q$",
    "col_budget": "Column budget",
    "top1": "Top-1 (%)",
    "top5": "Top-5 (%)",
    "nonzero": "Non-zero entries (%)",
    "pppm": "PPPM (%)",
    "psmbpp": "PSMBPP (%)",
    "f1": "F1 (%)",
    "recall": "Recall (%)",
    "precision": "Precision (%)",
    "rate": "Recognition rate (%)",
    "objective": "Objective $G$",
    "gap": "Gap to the lower bound",
    "seconds": "Time (s)",
}


def short(key: str) -> str:
    return key.removeprefix("experiment.").removeprefix("method.")


def axis(key: str) -> str:
    """For a swept key or a metric."""
    name = short(key)
    return PHRASES.get(name) or SYMBOLS.get(name) or literal(name.replace("_", " ").capitalize())


def value(sweep: Sweep, key: str, level: Any) -> str:
    """A method goes by its label, unless another has the same."""
    if key == "method" and Counter(sweep.labels.values())[sweep.labels.get(level, "")] == 1:
        return literal(sweep.labels[level])
    return f"{level:g}" if isinstance(level, float) else literal(level)


def setting(sweep: Sweep, key: str, level: Any) -> str:
    if key == "method":
        return value(sweep, key, level)
    return f"{SYMBOLS.get(short(key)) or axis(key).lower()} = {value(sweep, key, level)}"
