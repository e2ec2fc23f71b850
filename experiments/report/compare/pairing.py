"""Pair the runs of two folders by study and settings, whatever preset or batch they belong to."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from experiments import records
from experiments.collect import sweep
from experiments.harness import fetch
from experiments.records import Record
from experiments.report.contents import ResultsError

SWEEP = "sweep"  # in place of a study's name
Key = tuple[str, str]  # a study, and the settings of one of its runs as JSON


@dataclass(frozen=True)
class Pair:
    study: str
    settings: dict[str, Any]
    before: Record
    after: Record


@dataclass
class Pairing:
    """`pairs` are the runs that can be compared. Each counter has the number of the others, by study."""

    old: dict[Key, Record]
    new: dict[Key, Record]
    pairs: list[Pair] = field(default_factory=list)
    stopped: Counter[str] = field(default_factory=Counter)
    other_data: Counter[str] = field(default_factory=Counter)
    missing: Counter[str] = field(default_factory=Counter)
    extra: Counter[str] = field(default_factory=Counter)

    def name(self, pair: Pair, *, without: str = "") -> str:
        """The study, the method, and the settings that tell a run from that method's others in the study."""
        method, varied = pair.settings["method"], self._varied[pair.study, pair.settings["method"]]
        words = [f"{key}={value}" for key, value in pair.settings.items() if key in varied and key != without]
        return " ".join([f"{pair.study}:", method, *words])

    def processors(self) -> tuple[str, str]:
        """Those of the fresh runs, and of the reference's."""
        return _processors(self.new.values()), _processors(self.old.values())

    @cached_property
    def _varied(self) -> dict[tuple[str, str], set[str]]:
        first: dict[tuple[str, str], dict[str, Any]] = {}
        varied: dict[tuple[str, str], set[str]] = defaultdict(set)
        for study, text in self.old:
            settings = json.loads(text)
            group = study, settings["method"]
            other = first.setdefault(group, settings)
            varied[group] |= {key for key, value in settings.items() if other.get(key) != value}
        return varied


def pair(fresh: Path, reference: Path) -> Pairing:
    new, old = _runs(fresh), _runs(reference)
    found = Pairing(new=_placed(new, among=old), old=_placed(old, among=new))
    found.extra.update(study for study, _ in found.new.keys() - found.old.keys())
    for (study, settings), before in found.old.items():
        after = found.new.get((study, settings))
        if after is None:
            found.missing[study] += 1
        elif not fetch.same_data(before.data, after.data):
            found.other_data[study] += 1
        elif any(run.status == "timeout" or run.stop == "time_limit" for run in (before, after)):
            found.stopped[study] += 1
        else:
            found.pairs.append(Pair(study, json.loads(settings), before, after))
    return found


def _runs(folder: Path) -> dict[Key, Record]:
    """A published record that stood in for a run is left out, since it would only agree with itself."""
    if (folder / "multirun.yaml").is_file():
        found = [(SWEEP, run) for run in sweep.read(folder).records]
    else:
        files = sorted([*folder.glob("runs/*/*.jsonl"), *folder.glob("runs/*/*.jsonl.gz")])
        files = [file for file in files if file.parent.name != "asked"]  # a user's own readings, and no study
        if not files:
            raise ResultsError(f"there are no finished batches in {folder / 'runs'}, and it holds no sweep")
        found = [(file.parent.name, run) for file in files for run in records.read(file)]
    return {(study, settings_of(run)): run for study, run in found if not run.published}


def _placed(runs: dict[Key, Record], among: dict[Key, Record]) -> dict[Key, Record]:
    """A sweep's run belongs to each study that has its settings on the other side."""
    studies = defaultdict(list)
    for study, settings in among:
        studies[SWEEP, settings].append(study)
    return {(study, key[1]): run for key, run in runs.items() for study in studies.get(key, key[:1])}


def settings_of(record: Record) -> str:
    """As JSON. Two runs are compared only if these are equal."""
    run = record.config
    own = {f"method.{key}": value for key, value in run.method_settings.items()}
    settings = {
        "method": run.method["name"],
        **own,
        **run.experiment,
        "reading": run.reading,
        "seed": record.seed,
    }
    return json.dumps(settings, sort_keys=True)


def _processors(runs: Iterable[Record]) -> str:
    return " and ".join(sorted({str(run.machine.get("processor", "not recorded")) for run in runs}))
