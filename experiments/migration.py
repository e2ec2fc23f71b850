"""Bring a record of format 1 to format 2. Nothing that it measured is lost or changed."""

from typing import Any

Plain = dict[str, Any]

# Settings that were added while format 1 was current, with the values under which earlier runs ran.
ADDED_TO_EXPERIMENT: dict[str, Plain] = {
    "coil20": {"align": "before", "rank_by": "objective"},
    "course_allocation": {"zipf_power": 2.5, "zipf_shift": 1.0},
    "custom": {"delimiter": None, "encoding": None, "sigma0": None},
    "proteins": {"level": 5, "root_level": 0, "part_of": False},
}
ADDED_TO_PENALTY: Plain = {"start": "corner", "pairs_from": "VW"}
# In format 1, a limit of null stood for these.
LIMITS = {
    "working": {"max_stages": 20, "max_steps": 100},
    "printed": {"max_stages": 40, "max_steps": 10_000},
}
MARGINAL_MISS = 1e-4  # the scorer's, when format 2 began
RANKED_AS = {
    "network_simplex": "transport_cost",
    "q_dot": "g_without_budgets",
    "sparsity_constrained": "semi_dual",
    **dict.fromkeys(["scotm_certified", "scotm_penalty", "scotm_finish"], "g"),
}
NOW_PRIMARY = ("reg_factor_1", "calibrated_rankings")  # readings of the paper


def from_format_1(record: Plain) -> Plain:
    config = record["config"]
    sections = {"experiment": _experiment(config["experiment"]), "method": _method(config["method"])}
    reading = {"reading": None} if config.get("reading") in NOW_PRIMARY else {}
    migrated = record | {"format": 2, "config": config | sections | reading}
    if _misses_marginals(metrics := record.get("metrics", {})):
        migrated["metrics"] = {"misses_marginals": True} | metrics
    return migrated


def _misses_marginals(metrics: Plain) -> bool:
    """The first release stored the errors but no verdict, without which any plan would pass as valid."""
    if metrics.get("transport_cost") is None:  # A matching has no marginals to keep.
        return False
    errors = (metrics.get(f"{side}_marginal_error", 0) for side in ("row", "col"))
    return any(error is None or error > MARGINAL_MISS for error in errors)


def _experiment(stored: Plain) -> Plain:
    experiment = stored | _missing(stored, ADDED_TO_EXPERIMENT.get(stored["name"], {}))
    if experiment["name"] == "coil20":
        experiment["preprocessing"] = {"sampling": "capped"} | experiment["preprocessing"]
        experiment["ranked_as"] = RANKED_AS.get(experiment["ranked_as"], experiment["ranked_as"])
    return experiment


def _method(stored: Plain) -> Plain:
    """The working form always ended with our rounding, so its runs are not what SCOTM now names."""
    if stored["solver"] not in ("scotm_penalty", "scotm_textbook"):
        return stored
    method = stored | _missing(stored, ADDED_TO_PENALTY) | {"rounding": stored["form"] == "working"}
    method |= {key: method[key] or limit for key, limit in LIMITS[method["form"]].items()}
    if method["name"] == "scotm_penalty" and method["rounding"]:
        method["name"] = "scotm_rounded"
        if method["label"] == "SCOTM":
            method["label"] = f"SCOTM, {method['max_stages']} stages, with our rounding"
    if method["label"] == "Finish alone":
        method["label"] = "Rounding alone"
    return method


def _missing(stored: Plain, added: Plain) -> Plain:
    return {key: value for key, value in added.items() if key not in stored}
