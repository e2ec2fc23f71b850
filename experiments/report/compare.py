"""List what moved between two results folders."""

import json
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from experiments import records
from experiments.claims import forms
from experiments.records import Record, Value
from experiments.report.contents import ResultsError

RELATIVE = 1e-6
ABSOLUTE = 1e-8  # the solvers' tolerance on the marginals, below which a residual is noise

Key = tuple[str, str]  # a study, and the settings of one of its runs


@dataclass
class Comparison:
    """Each counter has the number of runs by study."""

    moved: list[str] = field(default_factory=list)
    compared: int = 0
    verdicts: int = 0
    stopped: Counter[str] = field(default_factory=Counter)
    other_data: Counter[str] = field(default_factory=Counter)
    missing: Counter[str] = field(default_factory=Counter)
    extra: Counter[str] = field(default_factory=Counter)

    def __str__(self) -> str:
        left_out = {
            "Missing from the fresh results": self.missing,
            "Missing from the reference": self.extra,
            "Stopped by a time limit on either side": self.stopped,
            "Run on other data": self.other_data,
        }
        lines = list(self.moved)
        for title, counts in left_out.items():
            if counts:
                studies = ", ".join(f"{study} ({count})" for study, count in sorted(counts.items()))
                lines.append(f"{title}, so not compared: {studies}.")
        ending = f"{len(self.moved)} moved" if self.moved else "none moved"
        return "\n".join([*lines, f"Compared {self.compared} runs and {self.verdicts} verdicts: {ending}."])


def compare(fresh: Path, reference: Path, tolerance: float = RELATIVE) -> Comparison:
    """Runs are paired by their settings, whatever preset or batch they belong to."""
    new, old = _runs(fresh), _runs(reference)
    result = Comparison()
    result.missing.update(study for study, _ in old.keys() - new.keys())
    result.extra.update(study for study, _ in new.keys() - old.keys())
    for key in sorted(old.keys() & new.keys()):
        study, before, after = key[0], old[key], new[key]
        if before.data != after.data:
            result.other_data[study] += 1
        elif any(run.status == "timeout" or run.stop == "time_limit" for run in (before, after)):
            result.stopped[study] += 1
        else:
            result.compared += 1
            if changes := list(_changes(before, after, tolerance)):
                result.moved.append(f"{study}: {_name(after, key, new)}: {'; '.join(changes)}")
    # A verdict weighs the preset and all of a study's runs, so it must agree only where these do.
    if not (result.missing or result.extra or result.other_data) and _presets(new) == _presets(old):
        _compare_verdicts(fresh, reference, result)
    return result


def _runs(folder: Path) -> dict[Key, Record]:
    files = sorted([*folder.glob("runs/*/*.jsonl"), *folder.glob("runs/*/*.jsonl.gz")])
    if not files:
        raise ResultsError(f"there are no finished batches in {folder / 'runs'}")
    return {
        (file.parent.name, json.dumps(_settings(run), sort_keys=True)): run
        for file in files
        for run in records.read(file)
    }


def _presets(runs: dict[Key, Record]) -> set[str]:
    return {run.config.preset for run in runs.values()}


def _settings(run: Record) -> dict[str, object]:
    method = {f"method.{key}": value for key, value in run.config.method_settings.items()}
    return {"method": run.config.method["name"], **method, **run.config.experiment, "seed": run.seed}


def _name(run: Record, key: Key, runs: dict[Key, Record]) -> str:
    """The method, and the settings that tell a run from that method's others in its study."""
    own = _settings(run)
    peers = [_settings(peer) for (study, _), peer in runs.items() if study == key[0]]
    varied = {
        name
        for peer in peers
        if peer["method"] == own["method"]
        for name in own
        if peer.get(name) != own[name]
    }
    return " ".join([str(own["method"]), *(f"{name}={own[name]}" for name in own if name in varied)])


def _changes(before: Record, after: Record, tolerance: float) -> Iterator[str]:
    if before.status != after.status:
        yield f"status {before.status} -> {after.status}"
        return
    old, new = ({"stop": run.stop, **run.metrics} for run in (before, after))
    for name in old | new:
        if "seconds" not in name and not _agree(old.get(name), new.get(name), tolerance):
            yield f"{name} {_shown(old.get(name))} -> {_shown(new.get(name))}"


def _agree(old: Value, new: Value, tolerance: float) -> bool:
    if isinstance(old, int | float) and isinstance(new, int | float) and not isinstance(old, bool):
        return math.isclose(old, new, rel_tol=tolerance, abs_tol=ABSOLUTE)
    return old == new


def _shown(value: Value) -> str:
    return f"{value:.8g}" if isinstance(value, float) else str(value)


def _compare_verdicts(fresh: Path, reference: Path, result: Comparison) -> None:
    new, old = (forms.read_csv(folder / "claims.csv") for folder in (fresh, reference))
    for name, line in old.items():
        if (
            name in new
            and line["about"] != "speed"
            and "time limit" not in line["reason"] + new[name]["reason"]
        ):
            result.verdicts += 1
            if line["verdict"] != new[name]["verdict"]:
                result.moved.append(f"claim {name}: {line['verdict']} -> {new[name]['verdict']}")
